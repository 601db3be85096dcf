package sidetrip.patches;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import sidetrip.build.Patch;
import sidetrip.build.RuntimeFolder;

/** The system properties, from which `Build` tells what phone this is. */
@Patch(value = "android.os.SystemProperties", skipsNatives = true)
public final class Properties {
    private static final Map<String, String> ALL = new ConcurrentHashMap<>();

    static {
        """
        ro.build.id=UP1A.231105.001
        ro.build.display.id=UP1A.231105.001
        ro.build.type=user
        ro.build.tags=release-keys
        ro.build.fingerprint=sidetrip/jvm/jvm:14/UP1A.231105.001/1:user/release-keys
        ro.build.version.incremental=1
        ro.build.version.release=14
        ro.build.version.release_or_codename=14
        ro.build.version.codename=REL
        ro.build.version.all_codenames=REL
        ro.build.version.known_codenames=UpsideDownCake
        ro.build.version.security_patch=2023-11-05
        ro.product.manufacturer=Sidetrip
        ro.product.brand=sidetrip
        ro.product.model=JVM device
        ro.product.name=jvm
        ro.product.device=jvm
        ro.product.cpu.abilist=x86_64,arm64-v8a
        ro.product.cpu.abilist64=x86_64,arm64-v8a
        ro.opengles.version=196610
        dalvik.vm.heapgrowthlimit=256m
        dalvik.vm.heapsize=512m
        persist.sys.timezone=UTC
        """
                .lines()
                .map(line -> line.split("="))
                .forEach(pair -> ALL.put(pair[0], pair[1]));
        ALL.put("ro.build.version.sdk", String.valueOf(RuntimeFolder.API_LEVEL));
    }

    private Properties() {}

    public static void native_set(String name, String value) {
        ALL.put(name, value);
    }

    public static String native_get(String name, String otherwise) {
        return ALL.getOrDefault(name, otherwise == null ? "" : otherwise);
    }

    public static int native_get_int(String name, int otherwise) {
        return (int) native_get_long(name, otherwise);
    }

    public static long native_get_long(String name, long otherwise) {
        String value = ALL.get(name);
        return value != null && value.matches("-?\\d{1,18}") ? Long.parseLong(value) : otherwise;
    }

    public static boolean native_get_boolean(String name, boolean otherwise) {
        return ALL.containsKey(name) ? List.of("1", "true").contains(ALL.get(name)) : otherwise;
    }
}
