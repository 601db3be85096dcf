package sidetrip.system;

import android.net.ConnectivityManager;
import android.net.IConnectivityManager;
import android.net.LinkProperties;
import android.net.Network;
import android.net.NetworkCapabilities;
import android.net.NetworkInfo;
import android.net.NetworkRequest;
import android.os.IBinder;
import android.os.Message;
import android.os.Messenger;
import android.os.Parcelable;
import android.os.RemoteException;
import java.util.List;
import sidetrip.kernel.Gate;

/** The phone is offline, unless some host is allowed. */
@SuppressWarnings("deprecation") // Older apps know no other way to ask.
final class Connectivity extends IConnectivityManager.Default {
    private int requests;

    @Override
    public NetworkInfo getNetworkInfo(int type) {
        boolean isUp = type == ConnectivityManager.TYPE_WIFI && Gate.exists();
        NetworkInfo info = new NetworkInfo(type, 0, ConnectivityManager.getNetworkTypeName(type), "");
        info.setDetailedState(
                isUp ? NetworkInfo.DetailedState.CONNECTED : NetworkInfo.DetailedState.DISCONNECTED, null, null);
        info.setIsAvailable(isUp);
        return info;
    }

    @Override
    public NetworkInfo getActiveNetworkInfo() {
        return Gate.exists() ? getNetworkInfo(ConnectivityManager.TYPE_WIFI) : null;
    }

    @Override
    public NetworkInfo[] getAllNetworkInfo() {
        return new NetworkInfo[] {
            getNetworkInfo(ConnectivityManager.TYPE_MOBILE), getNetworkInfo(ConnectivityManager.TYPE_WIFI)
        };
    }

    @Override
    public Network getActiveNetwork() {
        return Gate.exists() ? new Network(1) : null;
    }

    @Override
    public NetworkRequest requestNetwork(
            int uid,
            NetworkCapabilities wanted,
            int kind,
            Messenger listener,
            int timeout,
            IBinder binder,
            int type,
            int flags,
            String name,
            String tag)
            throws RemoteException {
        return listenForNetwork(wanted, listener, binder, flags, name, tag);
    }

    @Override
    public NetworkRequest listenForNetwork(
            NetworkCapabilities wanted, Messenger listener, IBinder binder, int flags, String name, String tag)
            throws RemoteException {
        NetworkRequest request = new NetworkRequest(
                wanted == null ? new NetworkCapabilities() : wanted,
                ConnectivityManager.TYPE_NONE,
                ++requests,
                NetworkRequest.Type.LISTEN);
        if (Gate.exists()) {
            Message available = Message.obtain(null, ConnectivityManager.CALLBACK_AVAILABLE);
            for (Parcelable part : List.of(
                    request,
                    getActiveNetwork(),
                    getNetworkCapabilities(getActiveNetwork(), name, tag),
                    new LinkProperties())) {
                available.getData().putParcelable(part.getClass().getSimpleName(), part);
            }
            listener.send(available);
        }
        return request;
    }

    @Override
    public Network[] getAllNetworks() {
        return Gate.exists() ? new Network[] {getActiveNetwork()} : new Network[0];
    }

    @Override
    public NetworkCapabilities getNetworkCapabilities(Network network, String name, String tag) {
        return network == null
                ? null
                : new NetworkCapabilities.Builder()
                        .addTransportType(NetworkCapabilities.TRANSPORT_WIFI)
                        .addCapability(NetworkCapabilities.NET_CAPABILITY_INTERNET)
                        .addCapability(NetworkCapabilities.NET_CAPABILITY_VALIDATED)
                        .addCapability(NetworkCapabilities.NET_CAPABILITY_NOT_METERED)
                        .build();
    }
}
