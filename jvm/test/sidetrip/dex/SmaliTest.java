package sidetrip.dex;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.reflect.InvocationTargetException;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jf.dexlib2.Opcode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sidetrip.kernel.Limits;

/** Dex that dx never writes: what R8 makes of a program, and what is broken. */
class SmaliTest {
    /** Those that only the tests here use. */
    static final Set<Opcode> RARE_INSTRUCTIONS =
            EnumSet.of(Opcode.NOT_INT, Opcode.NOT_LONG, Opcode.GOTO_32, Opcode.CONST_STRING_JUMBO);

    private static final String PARENT =
            """
            .class public LParent;
            .super Ljava/lang/Object;
            .field public value:I
            .method public constructor <init>(I)V
                .registers 2
                invoke-direct {p0}, Ljava/lang/Object;-><init>()V
                iput p1, p0, LParent;->value:I
                return-void
            .end method
            .method public toString()Ljava/lang/String;
                .registers 2
                const-string v0, "parent"
                return-object v0
            .end method""";
    private static final String CHILD = ".class public LChild;\n.super LParent;";

    /** The class `Case`, whose method `run` takes an int and gives an object. */
    private static String caseOf(String code) {
        return """
                .class public LCase;
                .super Ljava/lang/Object;
                .method public static run(I)Ljava/lang/Object;
                    .locals 12
                    %s
                .end method
                """
                .formatted(code);
    }

    private static ClassLoader load(String... classes) throws Throwable {
        return Code.translateWhole(Code.apkOf(Code.assemble(classes)));
    }

    private static Object run(ClassLoader loader, int argument) throws Throwable {
        try {
            return loader.loadClass("Case").getMethod("run", int.class).invoke(null, argument);
        } catch (InvocationTargetException thrown) {
            throw thrown.getCause();
        }
    }

    /** Code that returns a register or a pair, boxed. */
    private static String returning(String registers, String type, String box) {
        return """
                invoke-static {%1$s}, Ljava/lang/%3$s;->valueOf(%2$s)Ljava/lang/%3$s;
                move-result-object v0
                return-object v0
                """
                .formatted(registers, type, box);
    }

    @ParameterizedTest
    @CsvSource({"LParent;", "LChild;"})
    void anObjectIsMadeWithItsSuperclassesConstructorByEitherName(String owner) throws Throwable {
        Object made = run(
                load(
                        PARENT,
                        CHILD,
                        caseOf(
                                """
                new-instance v0, LChild;
                invoke-direct {v0, p0}, %s-><init>(I)V
                return-object v0"""
                                        .formatted(owner))),
                7);
        assertEquals("Child", made.getClass().getName());
        assertEquals(7, made.getClass().getField("value").get(made));
    }

    @Test
    void anObjectMadeWithTheConstructorOfObjectStillInitializesItsClass() throws Throwable {
        String counted =
                """
                .class public LCounted;
                .super Ljava/lang/Object;
                .method static constructor <clinit>()V
                    .registers 1
                    const-string v0, "initialized"
                    sput-object v0, LCase;->seen:Ljava/lang/String;
                    return-void
                .end method""";
        assertEquals(
                "initialized",
                run(
                        load(
                                counted,
                                caseOf(
                                                """
                new-instance v0, LCounted;
                invoke-direct {v0}, Ljava/lang/Object;-><init>()V
                sget-object v0, LCase;->seen:Ljava/lang/String;
                return-object v0""")
                                        + ".field public static seen:Ljava/lang/String;"),
                        0));
    }

    @Test
    void oneRegisterHoldsAnIntAFloatNullAndAWideValueInTurn() throws Throwable {
        assertEquals(
                "3 1.5 null 1.5 4",
                run(
                        load(
                                caseOf(
                                        """
                new-instance v4, Ljava/lang/StringBuilder;
                invoke-direct {v4}, Ljava/lang/StringBuilder;-><init>()V
                const/16 v5, 0x20
                move v0, p0
                invoke-virtual {v4, v0}, Ljava/lang/StringBuilder;->append(I)Ljava/lang/StringBuilder;
                invoke-virtual {v4, v5}, Ljava/lang/StringBuilder;->append(C)Ljava/lang/StringBuilder;
                int-to-float v0, v0
                const/high16 v2, 0x40000000
                div-float v2, v0, v2
                invoke-virtual {v4, v2}, Ljava/lang/StringBuilder;->append(F)Ljava/lang/StringBuilder;
                invoke-virtual {v4, v5}, Ljava/lang/StringBuilder;->append(C)Ljava/lang/StringBuilder;
                const/4 v0, 0
                invoke-virtual {v4, v0}, Ljava/lang/StringBuilder;->append(Ljava/lang/Object;)Ljava/lang/StringBuilder;
                invoke-virtual {v4, v5}, Ljava/lang/StringBuilder;->append(C)Ljava/lang/StringBuilder;
                float-to-double v0, v2
                move-wide v1, v0
                invoke-virtual {v4, v1, v2}, Ljava/lang/StringBuilder;->append(D)Ljava/lang/StringBuilder;
                invoke-virtual {v4, v5}, Ljava/lang/StringBuilder;->append(C)Ljava/lang/StringBuilder;
                const-wide/16 v0, 4
                invoke-virtual {v4, v0, v1}, Ljava/lang/StringBuilder;->append(J)Ljava/lang/StringBuilder;
                invoke-virtual {v4}, Ljava/lang/Object;->toString()Ljava/lang/String;
                move-result-object v0
                return-object v0""")),
                        3));
    }

    @Test
    void oneConstantIsUsedAsAnIntAndAsAFloat() throws Throwable {
        assertEquals(
                1f + 0x3f800000 / 0x100000,
                run(
                        load(caseOf(
                                """
                const/high16 v1, 0x3f800000
                move v2, v1
                shr-int/lit8 v3, v2, 20
                int-to-float v3, v3
                add-float/2addr v3, v2
                """
                                        + returning("v3", "F", "Float"))),
                        0));
    }

    @Test
    void oneWideConstantIsUsedAsALongAndAsADouble() throws Throwable {
        assertEquals(
                2d + 0x4000000000000000L / 0x1000000000000000L,
                run(
                        load(caseOf(
                                """
                const-wide/high16 v2, 0x4000000000000000L
                const/16 v1, 60
                shr-long v4, v2, v1
                long-to-double v4, v4
                add-double/2addr v4, v2
                """
                                        + returning("v4, v5", "D", "Double"))),
                        0));
    }

    @Test
    void oneZeroMeetsAnIntAFloatAndAnObjectOnDifferentPaths() throws Throwable {
        ClassLoader loader = load(
                caseOf(
                        """
                const/4 v1, 0
                move v2, v1
                move-object v3, v1
                if-eqz p0, :met
                move v1, p0
                int-to-float v2, p0
                const-string v3, "text"
                :met
                invoke-static {v1}, Ljava/lang/String;->valueOf(I)Ljava/lang/String;
                move-result-object v1
                invoke-static {v2}, Ljava/lang/String;->valueOf(F)Ljava/lang/String;
                move-result-object v2
                filled-new-array {v1, v2, v3}, [Ljava/lang/String;
                move-result-object v0
                return-object v0"""));
        assertArrayEquals(new String[] {"0", "0.0", null}, (String[]) run(loader, 0));
        assertArrayEquals(new String[] {"2", "2.0", "text"}, (String[]) run(loader, 2));
    }

    @Test
    void aHandlerNeedNotTakeItsExceptionAndMayAlsoBeReachedWithoutOne() throws Throwable {
        ClassLoader loader = load(caseOf(
                """
                const/16 v1, 12
                :from
                div-int/2addr v1, p0
                :to
                .catchall {:from .. :to} :to
                """
                        + returning("v1", "I", "Integer")));
        assertEquals(4, run(loader, 3));
        assertEquals(12, run(loader, 0));
    }

    @Test
    void aHandlerOfAMissingClassIsPassedOver() throws Throwable {
        assertInstanceOf(
                ArithmeticException.class,
                run(
                        load(
                                caseOf(
                                        """
                :from
                div-int/lit8 v1, p0, 0
                :to
                .catch Lno/such/Failure; {:from .. :to} :wrong
                .catch Ljava/lang/RuntimeException; {:from .. :to} :right
                :wrong
                const/4 v0, 0
                return-object v0
                :right
                move-exception v0
                return-object v0""")),
                        1));
    }

    @Test
    void aMissingClassFailsOnlyOnThePathThatUsesIt() throws Throwable {
        ClassLoader loader = load(
                caseOf(
                        """
                const-string v0, "fine"
                if-eqz p0, :end
                new-instance v0, Lno/such/Thing;
                invoke-direct {v0}, Lno/such/Thing;-><init>()V
                :end
                return-object v0"""));
        assertEquals("fine", run(loader, 0));
        assertThrows(NoClassDefFoundError.class, () -> run(loader, 1));
    }

    @ParameterizedTest
    @CsvSource({"Z,boolean", "B,byte", "C,char", "S,short", "I,int", "J,long", "F,float", "D,double"})
    void aPrimitiveHasAClassConstant(String descriptor, Class<?> expected) throws Throwable {
        assertEquals(expected, run(load(caseOf("const-class v0, " + descriptor + "\nreturn-object v0")), 0));
    }

    @ParameterizedTest
    @CsvSource({"'.super Ljava/lang/Object; .implements LNear;'", ".super LImplementer;"})
    void aSuperCallReachesTheDefaultMethodOfAnIndirectInterface(String parents) throws Throwable {
        String far =
                """
                .class public interface abstract LFar;
                .super Ljava/lang/Object;
                .method public name()Ljava/lang/String;
                    .registers 2
                    const-string v0, "far"
                    return-object v0
                .end method""";
        String near = ".class public interface abstract LNear; .super Ljava/lang/Object; .implements LFar;";
        String implementer = ".class public LImplementer; .super Ljava/lang/Object; .implements LNear;";
        String caller =
                """
                .class public LCaller;
                %s
                .method public name()Ljava/lang/String;
                    .registers 2
                    invoke-super {p0}, LFar;->name()Ljava/lang/String;
                    move-result-object v0
                    return-object v0
                .end method"""
                        .formatted(parents);
        assertEquals(
                "far",
                run(
                        load(
                                far,
                                near,
                                implementer,
                                caller,
                                caseOf(
                                        """
                new-instance v0, LCaller;
                invoke-direct {v0}, Ljava/lang/Object;-><init>()V
                invoke-interface {v0}, LFar;->name()Ljava/lang/String;
                move-result-object v0
                return-object v0""")),
                        0));
    }

    @Test
    void aSuperCallThatNamesADistantClassReachesTheNearestOverride() throws Throwable {
        String caller =
                """
                .class public LCaller;
                .super LChild;
                .method public toString()Ljava/lang/String;
                    .registers 2
                    invoke-super {p0}, Ljava/lang/Object;->toString()Ljava/lang/String;
                    move-result-object v0
                    return-object v0
                .end method""";
        assertEquals(
                "parent",
                run(
                                load(
                                        PARENT,
                                        CHILD,
                                        caller,
                                        caseOf(
                                                """
                new-instance v0, LCaller;
                invoke-direct {v0, p0}, LParent;-><init>(I)V
                return-object v0""")),
                                0)
                        .toString());
    }

    @Test
    void theInstructionsOfHugeProgramsWorkLikeTheirShortForms() throws Throwable {
        assertEquals(
                "jumbo",
                run(
                        load(
                                caseOf(
                                        """
                const-string/jumbo v1, "jumbo"
                move-object/16 v0, v1
                goto/32 :end
                const/4 v0, 0
                :end
                return-object v0""")),
                        0));
    }

    @Test
    void notInvertsEveryBit() throws Throwable {
        assertEquals(~5, run(load(caseOf("not-int v1, p0\n" + returning("v1", "I", "Integer"))), 5));
        assertEquals(
                ~5L, run(load(caseOf("int-to-long v2, p0\nnot-long v2, v2\n" + returning("v2, v3", "J", "Long"))), 5));
    }

    @Test
    void dataThatIsTooLongForItsArrayThrows() throws Throwable {
        ClassLoader loader = load(
                caseOf(
                        """
                new-array v0, p0, [S
                fill-array-data v0, :data
                return-object v0
                :data
                .array-data 2
                    1s -2s
                .end array-data"""));
        assertArrayEquals(new short[] {1, -2, 0}, (short[]) run(loader, 3));
        assertThrows(ArrayIndexOutOfBoundsException.class, () -> run(loader, 1));
    }

    @Test
    void dataThatIsLongerThanAnyMethodOrStringOfTheJvmFillsItsArray() throws Throwable {
        int[] expected = new int[40_000];
        Arrays.setAll(expected, i -> i * 0x9e3779b9);
        assertArrayEquals(expected, (int[]) run(
                load(caseOf(
                        """
                new-array v0, p0, [I
                fill-array-data v0, :data
                return-object v0
                :data
                .array-data 4
                    %s
                .end array-data"""
                                .formatted(Arrays.toString(expected).replaceAll("[\\[\\],]", "")))),
                expected.length));
    }

    @Test
    void theFirstDexFileThatHasAClassWins() throws Throwable {
        byte[] first = Code.assemble(caseOf("const-string v0, \"first\"\nreturn-object v0"));
        byte[] second = Code.assemble(caseOf("const-string v0, \"second\"\nreturn-object v0"));
        assertEquals("first", run(Code.translateWhole(Code.apkOf(first, second)), 0));
    }

    @Test
    void aMethodThatCannotBeTranslatedIsALimitOnceItIsCalled() throws Throwable {
        Code.Translation translation = Code.translate(
                Code.apkOf(
                        Code.assemble(
                                caseOf(
                                                """
                if-eqz p0, :end
                invoke-static {p0}, LCase;->confused(I)Ljava/lang/Object;
                :end
                const-string v0, "fine"
                return-object v0""")
                                        + """
                .method static confused(I)Ljava/lang/Object;
                    .registers 1
                    return-object p0
                .end method""")));
        assertEquals(1, translation.failures().size());
        assertTrue(translation.failures().get(0).startsWith("Case.confused could not be translated"));

        Limits.reset();
        assertEquals("fine", run(translation.loader(), 0));
        assertFalse(Limits.isReached());
        assertThrows(LinkageError.class, () -> run(translation.loader(), 1));
        assertEquals(
                List.of(new Limits.Note(
                        Limits.Kind.DEVICE, translation.failures().get(0))),
                Limits.takeNew());
    }
}
