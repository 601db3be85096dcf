/**
 * What is added to the JVM's own `java.base`: the device's time, threads, randomness and class initialization.
 *
 * <p>Invariant: it names nothing outside that module, and some of it runs before the JVM can link a lambda.
 */
package sidetrip.jdk;
