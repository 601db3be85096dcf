/**
 * A small system server. The app runs Android's own `ActivityThread` and managers, and these classes answer them.
 *
 * <p>Invariant: all its state is under {@link sidetrip.system.SystemServer#LOCK}, and a reset makes all of it anew.
 */
package sidetrip.system;
