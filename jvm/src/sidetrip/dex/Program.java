package sidetrip.dex;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jf.dexlib2.dexbacked.DexBackedDexFile;
import org.jf.dexlib2.iface.ClassDef;
import org.jf.dexlib2.iface.Field;
import org.jf.dexlib2.iface.Method;
import org.jf.dexlib2.iface.reference.FieldReference;
import org.jf.dexlib2.iface.reference.MethodReference;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import sidetrip.kernel.AppLoader;

/** An app's classes, and what Android would resolve a reference among them to. Types are descriptors. */
final class Program {
    private static final int NEWEST_READABLE = 39;

    final StaticState statics;
    final Probes probes = new Probes();
    private final Map<String, ClassDef> classes = new LinkedHashMap<>();
    private final Map<String, Optional<Class<?>>> platform = new HashMap<>();
    private final Map<String, Set<String>> declared = new HashMap<>();

    Program(List<byte[]> dexFiles) {
        for (byte[] dex : dexFiles) {
            for (ClassDef type : new DexBackedDexFile(null, dex).getClasses()) {
                String name = nameOf(type.getType()).replace('/', '.');
                if (!AppLoader.isOutrankedByPlatform(name)) {
                    classes.putIfAbsent(type.getType(), type);
                }
            }
        }
        statics = new StaticState(classes);
    }

    static List<byte[]> dexFilesOf(List<Path> apks) throws IOException {
        List<byte[]> files = new ArrayList<>();
        for (Path apk : apks) {
            try (ZipFile zip = new ZipFile(apk.toFile())) {
                ZipEntry entry = zip.getEntry("classes.dex");
                for (int number = 2; entry != null; entry = zip.getEntry("classes" + number++ + ".dex")) {
                    files.add(readable(zip.getInputStream(entry).readAllBytes()));
                }
            }
        }
        return files;
    }

    /** Version 40 only allows more characters in names, so it can be read as the one before. */
    private static byte[] readable(byte[] dex) {
        if (dex.length > 6 && dex[5] == '4' && dex[6] == '0') {
            dex[5] = '0' + NEWEST_READABLE / 10;
            dex[6] = '0' + NEWEST_READABLE % 10;
        }
        return dex;
    }

    Collection<ClassDef> classes() {
        return classes.values();
    }

    static String nameOf(String type) {
        return Type.getType(type).getInternalName();
    }

    static String descriptorOf(MethodReference method) {
        return "(" + String.join("", method.getParameterTypes()) + ")" + method.getReturnType();
    }

    boolean has(String type) {
        return classes.containsKey(type) || ofPlatform(type).isPresent();
    }

    boolean isInterface(String type) {
        ClassDef own = classes.get(type);
        return own != null
                ? (own.getAccessFlags() & Opcodes.ACC_INTERFACE) != 0
                : ofPlatform(type).filter(Class::isInterface).isPresent();
    }

    boolean isThread(String type) {
        ClassDef own = classes.get(type);
        return own != null
                ? isThread(own.getSuperclass())
                : ofPlatform(type).filter(Thread.class::isAssignableFrom).isPresent();
    }

    private Optional<Class<?>> ofPlatform(String type) {
        return platform.computeIfAbsent(
                type, it -> AppLoader.platformClass(nameOf(it).replace('/', '.')));
    }

    /** The JVM allows a super call only through a direct parent. */
    String directParentFor(ClassDef caller, String named) {
        if (!isInterface(named)) {
            return caller.getSuperclass();
        } else if (caller.getInterfaces().contains(named) || caller.getType().equals(named)) {
            return named;
        }
        return caller.getInterfaces().stream()
                .filter(it -> inherits(it, named))
                .findFirst()
                .orElse(caller.getSuperclass());
    }

    private boolean inherits(String type, String parent) {
        ClassDef own = classes.get(type);
        if (own == null) {
            return ofPlatform(parent)
                    .flatMap(it -> ofPlatform(type).filter(it::isAssignableFrom))
                    .isPresent();
        }
        return type.equals(parent) || own.getInterfaces().stream().anyMatch(it -> inherits(it, parent));
    }

    /** Android finds a constructor in a superclass too, and R8 relies on that. */
    String declaringConstructor(MethodReference constructor) {
        String type = constructor.getDefiningClass();
        String descriptor = descriptorOf(constructor);
        while (classes.containsKey(type) && !declaredBy(type).contains(descriptor)) {
            type = classes.get(type).getSuperclass();
        }
        return type;
    }

    String declaringField(FieldReference field) {
        return declaring(field.getDefiningClass(), field.getName() + ":" + field.getType())
                .orElse("");
    }

    private Optional<String> declaring(String type, String field) {
        ClassDef own = classes.get(type);
        if (own == null || declaredBy(type).contains(field)) {
            return Optional.ofNullable(own).map(ClassDef::getType);
        }
        return own.getInterfaces().stream()
                .flatMap(parent -> declaring(parent, field).stream())
                .findFirst()
                .or(() -> declaring(own.getSuperclass(), field));
    }

    /** Its constructors' descriptors, and its static fields. */
    private Set<String> declaredBy(String type) {
        return declared.computeIfAbsent(type, it -> {
            Set<String> members = new HashSet<>();
            for (Method method : classes.get(it).getDirectMethods()) {
                if (method.getName().equals("<init>")) {
                    members.add(descriptorOf(method));
                }
            }
            for (Field field : classes.get(it).getStaticFields()) {
                members.add(field.getName() + ":" + field.getType());
            }
            return members;
        });
    }
}
