package sidetrip.patches;

import android.content.res.AssetManager;
import android.graphics.Bitmap;
import android.graphics.BitmapFactory;
import android.graphics.ImageDecoder;
import android.graphics.Paint;
import android.graphics.Rect;
import android.graphics.Region;
import android.icu.lang.UCharacter;
import android.os.Parcel;
import android.os.SharedMemory;
import android.text.FontConfig;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import org.robolectric.nativeruntime.BitmapFactoryNatives;
import org.robolectric.nativeruntime.ImageDecoderNatives;
import org.robolectric.nativeruntime.PaintNatives;
import org.robolectric.nativeruntime.PathIteratorNatives;
import org.robolectric.nativeruntime.RegionNatives;
import org.robolectric.res.android.Registries;
import sidetrip.build.Patch;
import sidetrip.kernel.Folders;
import sidetrip.kernel.Reflect;

/** Where the native graphics would reach into a native parcel or asset, both of which are Java objects here. */
public final class Graphics {
    private static final int DECODING_BUFFER = 16 << 10;

    private Graphics() {}

    private static ByteBuffer direct(InputStream source) throws IOException {
        try (source) {
            byte[] bytes = source.readAllBytes();
            return ByteBuffer.allocateDirect(bytes.length)
                    .order(ByteOrder.nativeOrder())
                    .put(bytes)
                    .flip();
        }
    }

    @Patch("android.graphics.BitmapFactory")
    public interface Decoding {
        static Bitmap nativeDecodeAsset(
                long asset, Rect padding, BitmapFactory.Options options, long reused, long colors) {
            InputStream bytes = new ByteArrayInputStream(
                    Registries.NATIVE_ASSET_REGISTRY.getNativeObject(asset).getBuffer(false));
            return BitmapFactoryNatives.nativeDecodeStream(
                    bytes, new byte[DECODING_BUFFER], padding, options, reused, colors);
        }

        static boolean nativeIsSeekable(FileDescriptor descriptor) {
            return false;
        }
    }

    @Patch("android.graphics.ImageDecoder")
    public interface NewDecoding {
        static ImageDecoder createFromAsset(
                AssetManager.AssetInputStream asset, boolean animates, ImageDecoder.Source source) throws IOException {
            ByteBuffer bytes = direct(asset);
            return ImageDecoderNatives.nCreate(bytes, 0, bytes.limit(), animates, source);
        }

        static ImageDecoder nCreate(FileDescriptor file, long length, boolean animates, ImageDecoder.Source source)
                throws IOException {
            byte[] bytes = new FileInputStream(file).readAllBytes();
            return ImageDecoderNatives.nCreate(bytes, 0, bytes.length, animates, source);
        }
    }

    @Patch(value = "android.graphics.Bitmap", skips = "nativeHasGainmap")
    public interface Bitmaps {
        static void writeToParcel(Bitmap bitmap, Parcel parcel, int flags) {
            int[] pixels = new int[bitmap.getWidth() * bitmap.getHeight()];
            bitmap.getPixels(pixels, 0, bitmap.getWidth(), 0, 0, bitmap.getWidth(), bitmap.getHeight());
            parcel.writeInt(bitmap.getWidth());
            parcel.writeInt(bitmap.getDensity());
            parcel.writeIntArray(pixels);
            parcel.writeBoolean(false);
        }

        static Bitmap nativeCreateFromParcel(Parcel parcel) {
            int width = parcel.readInt();
            int density = parcel.readInt();
            int[] pixels = parcel.createIntArray();
            Bitmap bitmap = Bitmap.createBitmap(pixels, width, pixels.length / width, Bitmap.Config.ARGB_8888)
                    .copy(Bitmap.Config.ARGB_8888, true);
            bitmap.setDensity(density);
            return bitmap;
        }

        /** There is no shared memory to move it to. */
        static Bitmap asShared(Bitmap bitmap) {
            return bitmap;
        }
    }

    @Patch("android.graphics.Paint")
    public interface Cursors {
        static int nGetTextRunCursor(
                Paint paint, long handle, char[] text, int start, int length, int direction, int offset, int move) {
            return new PaintNatives().nGetTextRunCursor(handle, text, start, length, direction, offset, move);
        }

        static int nGetTextRunCursor(
                Paint paint, long handle, String text, int start, int end, int direction, int offset, int move) {
            return new PaintNatives().nGetTextRunCursor(handle, text, start, end, direction, offset, move);
        }
    }

    /** A phone would draw with its graphics processor. What only that can draw is left out of the picture. */
    @Patch(
            value = "android.graphics.BaseCanvas",
            skips = {"throwIfHwBitmapInSwMode", "throwIfHasHwFeaturesInSwMode"})
    public interface Features {}

    @Patch(value = "android.graphics.Canvas", skips = "drawRenderNode")
    public interface Canvases {}

    @Patch("android.graphics.fonts.Font$Builder")
    public interface FontFiles {
        static ByteBuffer createBuffer(AssetManager assets, String path, boolean isAsset, int cookie)
                throws IOException {
            return direct(isAsset ? assets.open(path) : assets.openNonAsset(cookie, path));
        }
    }

    @Patch("android.graphics.fonts.SystemFonts")
    public interface Fonts {
        static FontConfig getSystemFontConfigInternal(
                String list,
                String folder,
                String makersList,
                String makersFolder,
                Map<String, File> updates,
                long date,
                int version) {
            String fonts = Folders.RUNTIME.resolve("fonts") + "/";
            return Original.getSystemFontConfigInternal(fonts + "fonts.xml", fonts, null, null, updates, date, version);
        }

        final class Original {
            static native FontConfig getSystemFontConfigInternal(
                    String list,
                    String folder,
                    String makersList,
                    String makersFolder,
                    Map<String, File> updates,
                    long date,
                    int version);
        }
    }

    /** The fonts are loaded once, for all processes. */
    @Patch("android.graphics.Typeface")
    public interface Typefaces {
        static void setSystemFontMap(SharedMemory fonts) {}
    }

    @Patch("android.graphics.PathIterator")
    public interface Paths {
        static int nNext(long iterator, long address) {
            float[] points = NativeMemory.arrayAt(address, float[].class);
            ByteBuffer memory =
                    ByteBuffer.allocateDirect(points.length * Float.BYTES).order(ByteOrder.nativeOrder());
            int verb = PathIteratorNatives.nNext(iterator, Reflect.<Long>get(memory, "address"));
            memory.asFloatBuffer().get(points);
            return verb;
        }
    }

    /** Its native methods read their pointer from an object of Robolectric's. */
    @Patch("android.graphics.Region")
    public interface Regions {
        private static RegionNatives twin(Region region) {
            RegionNatives twin = new RegionNatives();
            twin.mNativeRegion = region.mNativeRegion;
            return twin;
        }

        static boolean isEmpty(Region region) {
            return twin(region).isEmpty();
        }

        static boolean isRect(Region region) {
            return twin(region).isRect();
        }

        static boolean isComplex(Region region) {
            return twin(region).isComplex();
        }

        static boolean contains(Region region, int x, int y) {
            return twin(region).contains(x, y);
        }

        static boolean quickContains(Region region, int left, int top, int right, int bottom) {
            return twin(region).quickContains(left, top, right, bottom);
        }

        static boolean quickReject(Region region, int left, int top, int right, int bottom) {
            return twin(region).quickReject(left, top, right, bottom);
        }

        static boolean quickReject(Region region, Region other) {
            return twin(region).quickReject(other);
        }

        static void translate(Region region, int x, int y, Region result) {
            twin(region).translate(x, y, result);
        }

        static void scale(Region region, float factor, Region result) {
            twin(region).scale(factor, result);
        }
    }

    /** Perspective and filtering change only pixels. */
    @Patch(
            value = {"android.graphics.Camera", "android.graphics.DrawFilter", "android.graphics.PaintFlagsDrawFilter"},
            skipsNatives = true)
    public interface Effects {}

    /** Image loaders ask these for the largest texture, and do without. Drawing would need a surface, which is a limit. */
    @Patch(
            value = {"android.opengl.GLES10", "android.opengl.GLES20"},
            skipsNatives = true)
    public interface Textures {}

    @Patch("android.text.AndroidCharacter")
    public interface Characters {
        static char getMirror(char character) {
            return (char) UCharacter.getMirror(character);
        }
    }
}
