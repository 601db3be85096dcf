package sidetrip.system;

import android.content.pm.ParceledListSlice;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import sidetrip.kernel.Reflect;

/** The answer of something that has nothing to tell. */
public final class Plain {
    private Plain() {}

    /** Zero, false or empty where the type has such a value, and otherwise null. */
    public static Object valueOf(Class<?> type) {
        if (type.isPrimitive()) {
            return type == void.class ? null : Array.get(Array.newInstance(type, 1), 0);
        } else if (type.isArray()) {
            return Array.newInstance(type.getComponentType(), 0);
        } else if (type.getSimpleName().equals(ParceledListSlice.class.getSimpleName())) {
            return Reflect.call(type, "emptyList");
        }
        return type == List.class ? new ArrayList<>() : type == Map.class ? new HashMap<>() : null;
    }
}
