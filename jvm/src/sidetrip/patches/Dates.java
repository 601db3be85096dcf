package sidetrip.patches;

import android.icu.util.ULocale;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Locale;
import sidetrip.build.Patch;
import sidetrip.kernel.Folders;
import sidetrip.kernel.Handles;

/** Android's own tables of time zones and locales. */
public final class Dates {
    private static final Handles<ByteBuffer> MAPPED = new Handles<>();

    private Dates() {}

    /** The high half of an address names the mapping, and the low half is a place in it. */
    static long addressOf(ByteBuffer mapping) {
        return MAPPED.add(mapping) << Integer.SIZE;
    }

    private static ByteBuffer at(long address, boolean isSwapped) {
        ByteBuffer memory = MAPPED.get(address >>> Integer.SIZE).duplicate().position((int) address);
        return memory.order(isSwapped ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    }

    @Patch("com.android.i18n.timezone.internal.Memory")
    public interface Memory {
        static byte peekByte(long address) {
            return at(address, false).get();
        }

        static int peekIntNative(long address) {
            return at(address, false).getInt();
        }

        static void peekByteArray(long address, byte[] target, int start, int count) {
            at(address, false).get(target, start, count);
        }

        static void peekIntArray(long address, int[] target, int start, int count, boolean isSwapped) {
            at(address, isSwapped).asIntBuffer().get(target, start, count);
        }

        static void peekLongArray(long address, long[] target, int start, int count, boolean isSwapped) {
            at(address, isSwapped).asLongBuffer().get(target, start, count);
        }
    }

    @Patch("com.android.i18n.timezone.TimeZoneDataFiles")
    public interface Zones {
        static String[] getTimeZoneFilePaths(String name) {
            return new String[] {
                Folders.RUNTIME.resolve("zoneinfo").resolve(name).toString()
            };
        }
    }

    @Patch("libcore.icu.ICU")
    public interface Locales {
        static String getScript(String tag) {
            return ULocale.forLanguageTag(tag).getScript();
        }

        static String getDefaultLocale() {
            return Locale.getDefault().toLanguageTag();
        }
    }
}
