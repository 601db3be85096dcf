/**
 * What stands in for Android's native code, and the few Java methods that only wrap it.
 *
 * <p>Invariant: a patch answers as a phone could, or notes a limit. It never drops a write or makes up a value that
 * the app would show.
 */
package sidetrip.patches;
