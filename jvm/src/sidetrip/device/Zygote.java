package sidetrip.device;

import android.content.res.Resources;
import android.content.type.DefaultMimeMapFactory;
import android.graphics.Typeface;
import android.text.Hyphenator;
import dalvik.system.CloseGuard;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.SAXParserFactory;
import libcore.content.type.MimeMap;
import org.apache.harmony.xml.parsers.DocumentBuilderFactoryImpl;
import sidetrip.kernel.Folders;
import sidetrip.kernel.Gate;
import sidetrip.kernel.SaxParsers;
import sidetrip.patches.Properties;

/** Loads what all processes share: the native graphics and SQLite, the fonts and the system's resources. */
final class Zygote {
    private Zygote() {}

    @SuppressWarnings("restricted") // java.args allows native access.
    static void boot(int density) throws IOException {
        Folders.wipe();
        System.setProperty("java.io.tmpdir", Folders.TEMPORARY.toString());
        // Libraries ask these whether they are on Android, and so whether to call back on the main thread.
        System.setProperty("java.vm.name", "Dalvik");
        System.setProperty("java.vm.version", "2.1.0");
        System.setProperty("java.vm.vendor", "The Android Project");
        System.setProperty("java.vendor", "The Android Project");
        System.setProperty("java.runtime.name", "Android Runtime");
        System.setProperty(SAXParserFactory.class.getName(), SaxParsers.class.getName());
        System.setProperty(DocumentBuilderFactory.class.getName(), DocumentBuilderFactoryImpl.class.getName());
        System.setProperty("http.agent", "Dalvik/2.1.0 (Linux; U; Android 14)");
        Properties.native_set("ro.sf.lcd_density", String.valueOf(density));
        CloseGuard.setEnabled(false);
        MimeMap.setDefaultSupplier(DefaultMimeMapFactory::create);
        // The native library reads these as it loads.
        System.setProperty("icu.data.path", onlyFileIn("icu").toString());
        System.setProperty("icu.locale.default", "en-US");
        System.setProperty(
                "hyphen.data.dir", Folders.RUNTIME.resolve("hyphen-data").toString());
        System.setProperty("robolectric.nativeruntime.fontdir", Folders.RUNTIME.resolve("fonts") + "/");
        System.load(onlyFileIn("native").toString());
        Hyphenator.init();
        Typeface.loadPreinstalledSystemFontMap();
        Resources.getSystem();
        Gate.open();
    }

    private static Path onlyFileIn(String folder) throws IOException {
        try (Stream<Path> files = Files.list(Folders.RUNTIME.resolve(folder))) {
            return files.findFirst().orElseThrow();
        }
    }
}
