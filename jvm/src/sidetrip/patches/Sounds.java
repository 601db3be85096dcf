package sidetrip.patches;

import android.media.AudioTrack;
import android.media.MediaPlayer;
import android.os.SystemClock;
import java.lang.ref.WeakReference;
import sidetrip.build.Patch;
import sidetrip.kernel.Limits;
import sidetrip.kernel.Reflect;

/** Every sound is silent and over at once. An app that asks how long one is, or where it stands, is a player: a limit. */
public final class Sounds {
    private static final int PREPARED = 1;
    private static final int COMPLETED = 2;

    private Sounds() {}

    private static void tell(MediaPlayer player, int event) {
        Reflect.call(MediaPlayer.class, "postEventFromNative", new WeakReference<>(player), event, 0, 0, null);
    }

    /** A player also asks itself, to time subtitles. */
    private static boolean isAskedByApp() {
        return StackWalker.getInstance()
                .walk(frames -> frames.noneMatch(it -> it.getClassName().endsWith("MediaPlayer$TimeProvider")));
    }

    @Patch(value = "android.media.MediaPlayer", skipsNatives = true, skips = "scanInternalSubtitleTracks")
    public interface Players {
        static int _prepareAsync(MediaPlayer player, Object identity) {
            tell(player, PREPARED);
            return 0;
        }

        static void _start(MediaPlayer player) {
            tell(player, COMPLETED);
        }

        static int getDuration(MediaPlayer player) {
            if (isAskedByApp()) {
                Limits.note(Limits.Kind.NATIVE, "playing audio or video");
            }
            return 0;
        }

        static int getCurrentPosition(MediaPlayer player) {
            return getDuration(player);
        }
    }

    @Patch(value = "android.media.AudioSystem", skipsNatives = true)
    public interface Mixer {
        static int native_getMaxChannelCount() {
            return 8;
        }

        static int native_getMinSampleRate() {
            return 4_000;
        }

        static int native_getMaxSampleRate() {
            return 192_000;
        }
    }

    /** It takes samples as slowly as a speaker would, or an app that feeds it in a loop would never rest. */
    @Patch(value = "android.media.AudioTrack", skipsNatives = true)
    public interface Tracks {
        static int native_get_min_buff_size(int rate, int channels, int format) {
            return 4_096;
        }

        static int native_get_output_sample_rate(int stream) {
            return 48_000;
        }

        static int native_write_byte(
                AudioTrack track, byte[] samples, int start, int count, int format, boolean blocks) {
            return take(count);
        }

        static int native_write_short(
                AudioTrack track, short[] samples, int start, int count, int format, boolean blocks) {
            return take(count);
        }

        static int native_write_float(
                AudioTrack track, float[] samples, int start, int count, int format, boolean blocks) {
            return take(count);
        }

        private static int take(int count) {
            SystemClock.sleep(20);
            return count;
        }
    }

    @Patch(
            value = {
                "android.media.SoundPool", "android.media.ToneGenerator", "android.media.MediaMetrics",
                "android.media.AudioPortEventHandler", "android.media.audiopolicy.AudioVolumeGroupChangeHandler",
                        "android.media.audiopolicy.AudioProductStrategy"
            },
            skipsNatives = true)
    public interface Output {}
}
