package sidetrip.system;

import android.content.ClipData;
import android.content.ClipDescription;
import android.content.IClipboard;
import android.content.IOnPrimaryClipChangedListener;
import android.os.RemoteException;

/** The clipboard. */
final class Clipboard extends IClipboard.Default {
    private ClipData clip;
    /** A process has one for all of its own. */
    private IOnPrimaryClipChangedListener listener;

    @Override
    public void setPrimaryClip(ClipData data, String name, String tag, int user, int device) throws RemoteException {
        clip = data == null ? null : new ClipData(data);
        if (listener != null) {
            listener.dispatchPrimaryClipChanged();
        }
    }

    @Override
    public void clearPrimaryClip(String name, String tag, int user, int device) throws RemoteException {
        setPrimaryClip(null, name, tag, user, device);
    }

    @Override
    public ClipData getPrimaryClip(String name, String tag, int user, int device) {
        return clip;
    }

    @Override
    public ClipDescription getPrimaryClipDescription(String name, String tag, int user, int device) {
        return clip == null ? null : clip.getDescription();
    }

    @Override
    public boolean hasPrimaryClip(String name, String tag, int user, int device) {
        return clip != null;
    }

    @Override
    public boolean hasClipboardText(String name, String tag, int user, int device) {
        return clip != null && clip.getItemAt(0).getText() != null;
    }

    @Override
    public void addPrimaryClipChangedListener(
            IOnPrimaryClipChangedListener added, String name, String tag, int user, int device) {
        listener = added;
    }

    void forgetProcess() {
        listener = null;
    }
}
