package sidetrip.device;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertLinesMatch;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import sidetrip.Workshop;
import sidetrip.dex.Code;

class RefusalTest {
    private static void assertNotTranslated(Path apk) throws Exception {
        Workshop.Ending ending = Workshop.run(Workshop.main(apk.getParent(), List.of("translate", apk.toString())));
        assertEquals(2, ending.status(), ending.errors().toString());
        assertLinesMatch(List.of("the APK's code cannot be read .*"), ending.errors());
    }

    @Test
    void aFileThatIsNoZipIsRefusedInOneLine() throws Exception {
        assertNotTranslated(Files.writeString(Workshop.newFolder("apk").resolve("app.apk"), "text"));
    }

    @Test
    void aDexFileThatIsCutShortIsRefusedInOneLine() throws Exception {
        byte[] whole = Code.assemble(".class public LWhole; .super Ljava/lang/Object;");
        assertNotTranslated(Code.apkOf(Arrays.copyOf(whole, whole.length / 2)));
        assertNotTranslated(Code.apkOf(new byte[0]));
    }

    @Test
    void aClassThatExtendsItselfIsRefusedInOneLine() throws Exception {
        assertNotTranslated(Code.apkOf(Code.assemble(
                ".class public LLoop; .super LLoop; .method static run()V .registers 0 return-void .end method")));
    }
}
