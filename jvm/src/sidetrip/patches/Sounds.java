package sidetrip.patches;

import android.media.MediaPlayer;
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
        return StackWalker.getInstance().walk(frames -> frames.noneMatch(it -> it.getClassName().endsWith("MediaPlayer$TimeProvider")));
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

    @Patch(
            value = {
                "android.media.AudioSystem", "android.media.SoundPool", "android.media.ToneGenerator", "android.media.MediaMetrics",
                "android.media.AudioPortEventHandler", "android.media.audiopolicy.AudioVolumeGroupChangeHandler", "android.media.audiopolicy.AudioProductStrategy"
            },
            skipsNatives = true)
    public interface Output {}
}
