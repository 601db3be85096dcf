package sidetrip.dex;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.lang.reflect.Method;
import org.junit.jupiter.api.Test;
import sidetrip.jdk.AppStatics;

/** A new process keeps the classes of the one before, and none of their state. */
class NewProcessTest {
    /** The members are those of a class with a method `run`. */
    private static void assertStartsAfresh(String members, String first, String second) throws Throwable {
        ClassLoader loader =
                Code.translateWhole(Code.dex(Code.compile("State", "public class State {" + members + "}"), true));
        Method run = loader.loadClass("State").getMethod("run");
        for (int process = 0; process < 2; process++) {
            assertEquals(first, run.invoke(null));
            assertEquals(second, run.invoke(null));
            AppStatics.forget();
        }
    }

    @Test
    void fieldsWithNoInitializerGoBackToTheirDefaults() throws Throwable {
        assertStartsAfresh(
                """
                static boolean flag;
                static long count;
                static double sum;
                static String text;
                public static String run() { return (flag = !flag) + " " + count++ + " " + sum++ + " " + (text += "!"); }
                """,
                "true 0 0.0 null!",
                "false 1 1.0 null!!");
    }

    @Test
    void aFinalFieldGetsANewObject() throws Throwable {
        assertStartsAfresh(
                """
                interface Holder { StringBuilder TEXT = new StringBuilder("a"); }
                static final int[] COUNT = {5};
                public static String run() { return Holder.TEXT.append(COUNT[0]++).toString(); }
                """,
                "a5", "a56");
    }

    @Test
    void anEnumGetsNewConstantsWhichAllLookUpsAgreeOn() throws Throwable {
        assertStartsAfresh(
                """
                enum Single { ONLY; int count; }
                public static String run() {
                    Single.valueOf("ONLY").count++;
                    java.util.EnumSet.allOf(Single.class).iterator().next().count++;
                    return "" + ++Single.ONLY.count;
                }""",
                "3",
                "6");
    }

    @Test
    void aFieldThatOnlyReflectionTouchesIsClearedToo() throws Throwable {
        assertStartsAfresh(
                """
                static class Hidden { static int count; }
                public static String run() throws Exception {
                    java.lang.reflect.Field field = Hidden.class.getDeclaredField("count");
                    field.setInt(null, field.getInt(null) + 1);
                    return "" + field.get(null);
                }""",
                "1",
                "2");
    }

    @Test
    void anInitializerThatFailedIsTriedAgain() throws Throwable {
        assertStartsAfresh(
                """
                static class Broken { static int value = Integer.parseInt(""); }
                public static String run() {
                    try { return "" + Broken.value; } catch (LinkageError failure) { return failure.getClass().getSimpleName(); }
                }""",
                "ExceptionInInitializerError",
                "NoClassDefFoundError");
    }

    @Test
    void aValueThatTheDexFileGivesAFieldIsRestored() throws Throwable {
        ClassLoader loader = Code.translateWhole(
                Code.apkOf(
                        Code.assemble(
                                """
                .class public LPreset;
                .super Ljava/lang/Object;
                .field static count:I = 41
                .method public static next()I
                    .registers 1
                    sget v0, LPreset;->count:I
                    add-int/lit8 v0, v0, 1
                    sput v0, LPreset;->count:I
                    return v0
                .end method""")));
        Method next = loader.loadClass("Preset").getMethod("next");
        assertEquals(42, next.invoke(null));
        assertEquals(43, next.invoke(null));
        AppStatics.forget();
        assertEquals(42, next.invoke(null));
    }
}
