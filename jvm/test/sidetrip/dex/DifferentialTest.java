package sidetrip.dex;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.IOException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jf.dexlib2.DexFileFactory;
import org.jf.dexlib2.Opcode;
import org.jf.dexlib2.iface.ClassDef;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import sidetrip.Workshop;
import sidetrip.jdk.AppStatics;

/** Each public static method in test/programs is a case. Its translation must compute what javac's own classes do. */
class DifferentialTest {
    private static final long SEED = 1;
    private static final List<String> NAMES = new ArrayList<>();
    private static Path classes;
    private static Path optimized;
    private static Path plain;

    @BeforeAll
    static void build() throws IOException {
        List<Path> sources = new ArrayList<>();
        try (Stream<Path> files = Files.list(Workshop.JVM.resolve("test/programs"))) {
            files.sorted().forEach(sources::add);
        }
        sources.add(Files.writeString(
                Workshop.newFolder("source").resolve("Generated.java"), new RandomProgram(SEED).source()));
        sources.forEach(
                file -> NAMES.add("programs." + file.getFileName().toString().replace(".java", "")));
        classes = Code.compile(sources);
        optimized = Code.dex(classes, true);
        plain = Code.dex(classes, false);
    }

    @TestFactory
    List<DynamicTest> optimizedDexDoesWhatItsSourceDoes() throws Throwable {
        return compareWith(Code.translateWhole(optimized));
    }

    @TestFactory
    List<DynamicTest> plainDexDoesWhatItsSourceDoes() throws Throwable {
        return compareWith(Code.translateWhole(plain));
    }

    @TestFactory
    List<DynamicTest> aSecondProcessDoesWhatTheFirstDid() throws Throwable {
        ClassLoader translated = Code.translateWhole(optimized);
        for (Method each : casesIn(translated)) {
            resultsOf(each, translated);
        }
        AppStatics.forget();
        return compareWith(translated);
    }

    @Test
    void theProgramsUseEveryInstructionThatDxWritesForOrdinaryCode() throws IOException {
        Set<Opcode> unused = EnumSet.allOf(Opcode.class);
        unused.removeIf(it -> it.odexOnly()
                || !it.apiToValueMap.asMapOfRanges().keySet().stream().anyMatch(api -> api.contains(24)));
        for (Path apk : List.of(optimized, plain)) {
            for (ClassDef type : DexFileFactory.loadDexFile(apk.toFile(), null).getClasses()) {
                type.getMethods().forEach(method -> {
                    if (method.getImplementation() != null) {
                        method.getImplementation().getInstructions().forEach(it -> unused.remove(it.getOpcode()));
                    }
                });
            }
        }
        assertEquals(SmaliTest.RARE_INSTRUCTIONS, unused);
    }

    private static List<DynamicTest> compareWith(ClassLoader translated) throws IOException, ClassNotFoundException {
        ClassLoader original = Code.load(classes);
        return casesIn(original).stream()
                .map(each -> dynamicTest(each.getName(), () -> {
                    List<String> expected = resultsOf(each, original);
                    assertFalse(expected.isEmpty());
                    assertIterableEquals(expected, resultsOf(each, translated));
                }))
                .toList();
    }

    private static List<Method> casesIn(ClassLoader loader) throws ClassNotFoundException {
        List<Method> cases = new ArrayList<>();
        for (String name : NAMES) {
            Arrays.stream(loader.loadClass(name).getMethods())
                    .filter(method -> Modifier.isStatic(method.getModifiers()) && method.getParameterCount() == 1)
                    .sorted(Comparator.comparing(Method::getName))
                    .forEach(cases::add);
        }
        return cases;
    }

    private static List<String> resultsOf(Method each, ClassLoader loader) throws ReflectiveOperationException {
        Class<?> results = loader.loadClass("programs.Results");
        Object out = results.getConstructor().newInstance();
        loader.loadClass(each.getDeclaringClass().getName())
                .getMethod(each.getName(), results)
                .invoke(null, out);
        return out.toString().lines().toList();
    }
}
