package com.android.internal.util;

/** Once part of the SDK. A phone still gives it to older apps, from a library that is not in the framework's jar. */
public interface Predicate<T> {
    boolean apply(T value);
}
