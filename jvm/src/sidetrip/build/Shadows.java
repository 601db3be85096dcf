package sidetrip.build;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * The allow-list of Robolectric's shadows.
 *
 * <p>Invariant: a shadow only ever stands in for a native method. Many are test doubles that change what Android's Java
 * code does, and that would look like a bug of the app.
 */
final class Shadows {
    private static final String SHADOWS = "org/robolectric/shadows/Shadow";
    private static final String NATIVES = "org/robolectric/nativeruntime/";

    /** Each framework class, and the classes whose methods may serve it, the likeliest first. */
    private final Map<String, List<String>> allowed = new HashMap<>();

    private final Function<String, ClassNode> classes;

    Shadows(Function<String, ClassNode> classes) {
        this.classes = classes;
        // These call Android's own Skia and Minikin, built for Linux, so sizes and pictures are a phone's.
        allowNative(
                "android/graphics/",
                """
                BaseCanvas BaseRecordingCanvas Bitmap BitmapFactory BitmapRegionDecoder BitmapShader BlendModeColorFilter
                BlurMaskFilter Canvas CanvasProperty Color ColorFilter ColorMatrixColorFilter ComposePathEffect
                ComposeShader CornerPathEffect DashPathEffect DiscretePathEffect EmbossMaskFilter FontFamily ImageDecoder
                Interpolator LightingColorFilter LinearGradient MaskFilter Matrix NinePatch Paint Path PathDashPathEffect
                PathEffect PathIterator PathMeasure Picture PorterDuffColorFilter RadialGradient RecordingCanvas Region
                RegionIterator RenderEffect RenderNode RuntimeShader Shader SumPathEffect SweepGradient TableMaskFilter
                Typeface""");
        allowNative("android/graphics/drawable/", "AnimatedImageDrawable AnimatedVectorDrawable VectorDrawable");
        allowNative("android/graphics/animation/", "NativeInterpolatorFactory RenderNodeAnimator");
        allowNative("android/graphics/text/", "LineBreaker MeasuredText PositionedGlyphs TextRunShaper");
        allowNative("android/graphics/fonts/", "Font FontFileUtil");
        allowNative("android/text/", "Hyphenator");
        allowNative("android/util/", "PathParser");
        allow("android/graphics/ColorSpace$Rgb", "NativeColorSpaceRgb");
        allow("android/graphics/text/MeasuredText$Builder", "NativeMeasuredText$ShadowNativeMeasuredTextBuilder");
        allow("android/graphics/fonts/Font$Builder", "NativeFont$ShadowNativeFontBuilder");
        allow("android/graphics/fonts/FontFamily", "NativeFontsFontFamily");
        allow("android/graphics/fonts/FontFamily$Builder", "NativeFontsFontFamily$ShadowNativeFontFamilyBuilder");
        // These only count references to such objects, and call setters for animators.
        allowNative("com/android/internal/util/", "VirtualRefBasePtr");
        allowNative("android/animation/", "PropertyValuesHolder");
        // These call Android's own build of SQLite.
        allowNative("android/database/", "CursorWindow");
        allowNative("android/database/sqlite/", "SQLiteConnection");
        // These are a line-by-line port of Android's resource library.
        allow("android/content/res/AssetManager", "ArscAssetManager14", "ArscAssetManager10");
        allow("android/content/res/ApkAssets", "ArscApkAssets9");
        allow("android/content/res/StringBlock", "StringBlock");
        allow("android/content/res/XmlBlock", "XmlBlock");
        // These hold the numbers of a touch, and the table of a plain keyboard.
        allow("android/view/MotionEvent", "MotionEvent");
        allow("android/view/KeyCharacterMap", "KeyCharacterMap");
        allow("android/view/KeyEvent", "KeyEvent");
    }

    private void allowNative(String folder, String names) {
        for (String name : names.split("\\s+")) {
            String bare = name.replaceFirst("^Native", "");
            allowed.put(folder + name, List.of(SHADOWS + "Native" + bare, NATIVES + name + "Natives"));
        }
    }

    private void allow(String target, String... shadows) {
        allowed.put(target, List.of(shadows).stream().map(SHADOWS::concat).toList());
    }

    /** A call that takes the native method's parameters, without its receiver. */
    Optional<MethodInsnNode> standIn(String owner, MethodNode method) {
        for (String name : allowed.getOrDefault(owner, List.of())) {
            ClassNode shadow = classes.apply(name);
            for (MethodNode candidate : shadow == null ? List.<MethodNode>of() : shadow.methods) {
                boolean isStatic = (candidate.access & Opcodes.ACC_STATIC) != 0;
                if (isStatic
                        && candidate.name.equals(method.name)
                        && Patcher.fits(candidate.desc, method.desc)
                        && isForOurLevel(candidate)) {
                    return Optional.of(new MethodInsnNode(Opcodes.INVOKESTATIC, name, candidate.name, candidate.desc));
                }
            }
        }
        return Optional.empty();
    }

    private static boolean isForOurLevel(MethodNode method) {
        for (AnnotationNode annotation :
                method.visibleAnnotations == null ? List.<AnnotationNode>of() : method.visibleAnnotations) {
            List<Object> values = annotation.values == null ? List.of() : annotation.values;
            for (int i = 0; i < values.size(); i += 2) {
                if (values.get(i).equals("minSdk") && (int) values.get(i + 1) > RuntimeFolder.API_LEVEL
                        || values.get(i).equals("maxSdk") && (int) values.get(i + 1) < RuntimeFolder.API_LEVEL) {
                    return false;
                }
            }
        }
        return true;
    }

    /** The framework calls them directly, so their methods must be public. */
    static void open(ClassNode shadow) {
        for (MethodNode method : shadow.methods) {
            if ((method.access & Opcodes.ACC_STATIC) != 0 && !method.name.equals("<clinit>")) {
                method.access = method.access & ~(Opcodes.ACC_PRIVATE | Opcodes.ACC_PROTECTED) | Opcodes.ACC_PUBLIC;
            }
        }
    }
}
