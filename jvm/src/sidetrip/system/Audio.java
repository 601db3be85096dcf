package sidetrip.system;

import android.media.AudioManager;
import android.media.AudioRoutesInfo;
import android.media.IAudioRoutesObserver;
import android.media.IAudioService;
import java.util.HashMap;
import java.util.Map;

/** The volumes. */
final class Audio extends IAudioService.Default {
    private static final int LOUDEST = 15;
    private final Map<Integer, Integer> volumes = new HashMap<>();

    @Override
    public int getStreamMaxVolume(int stream) {
        return LOUDEST;
    }

    @Override
    public int getStreamVolume(int stream) {
        return volumes.getOrDefault(stream, LOUDEST / 2);
    }

    @Override
    public void setStreamVolumeWithAttribution(int stream, int volume, int flags, String name, String tag) {
        volumes.put(stream, volume);
    }

    @Override
    public int getRingerModeExternal() {
        return AudioManager.RINGER_MODE_NORMAL;
    }

    @Override
    public AudioRoutesInfo startWatchingRoutes(IAudioRoutesObserver observer) {
        return new AudioRoutesInfo();
    }
}
