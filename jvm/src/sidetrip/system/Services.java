package sidetrip.system;

import android.app.ActivityManager;
import android.app.IActivityManager;
import android.app.IApplicationThread;
import android.app.IServiceConnection;
import android.app.Notification;
import android.app.ServiceStartArgs;
import android.content.ComponentName;
import android.content.Context;
import android.content.Intent;
import android.content.pm.ParceledListSlice;
import android.content.pm.ResolveInfo;
import android.content.pm.ServiceInfo;
import android.content.res.CompatibilityInfo;
import android.os.Binder;
import android.os.IBinder;
import android.os.RemoteException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The app's services, started and bound. No other app has any. */
final class Services extends IActivityManager.Default {
    /** It is its own token. It is known, but not yet created, while only clients that do not create it wait. */
    private static final class Running extends Binder {
        final Map<Intent.FilterComparison, Binding> bindings = new LinkedHashMap<>();
        ServiceInfo info;
        boolean isCreated;
        boolean isStarted;
        boolean isInForeground;
        int starts;
    }

    private static final class Binding {
        /** Each client, and whether it keeps the service alive. */
        final Map<IServiceConnection, Boolean> clients = new LinkedHashMap<>();

        boolean isAsked;
        boolean isPublished;
        boolean wantsRebind;
        IBinder binder;
    }

    private final SystemServer server;
    private final Map<ComponentName, Running> all = new LinkedHashMap<>();

    Services(SystemServer server) {
        this.server = server;
    }

    /** Null if the app has no such service. */
    private Running resolve(Intent intent, String type) {
        ResolveInfo resolved = server.packages.resolveService(intent, type, 0, 0);
        if (resolved == null) {
            return null;
        }
        Running service = all.computeIfAbsent(resolved.serviceInfo.getComponentName(), name -> new Running());
        service.info = resolved.serviceInfo;
        return service;
    }

    @Override
    public ComponentName startService(
            IApplicationThread client,
            Intent intent,
            String type,
            boolean isForeground,
            String name,
            String feature,
            int user)
            throws RemoteException {
        Running service = resolve(intent, type);
        if (service == null) {
            return null;
        }
        service.isStarted = true;
        update(service);
        ServiceStartArgs start = new ServiceStartArgs(false, ++service.starts, 0, intent);
        server.client().scheduleServiceArgs(service, new ParceledListSlice<>(List.of(start)));
        return service.info.getComponentName();
    }

    @Override
    public int stopService(IApplicationThread client, Intent intent, String type, int user) throws RemoteException {
        Running service = resolve(intent, type);
        return service != null && service.isCreated && stopServiceToken(null, service, -1) ? 1 : 0;
    }

    @Override
    public boolean stopServiceToken(ComponentName name, IBinder token, int start) throws RemoteException {
        if (!(token instanceof Running service) || start >= 0 && start != service.starts) {
            return false;
        }
        service.isStarted = false;
        update(service);
        return true;
    }

    @Override
    public int bindServiceInstance(
            IApplicationThread client,
            IBinder activity,
            Intent intent,
            String type,
            IServiceConnection connection,
            long flags,
            String instance,
            String name,
            int user)
            throws RemoteException {
        Running service = resolve(intent, type);
        if (service == null) {
            return 0;
        }
        Binding binding = service.bindings.computeIfAbsent(new Intent.FilterComparison(intent), it -> new Binding());
        binding.clients.merge(connection, (flags & Context.BIND_AUTO_CREATE) != 0, Boolean::logicalOr);
        if (binding.isPublished) {
            connection.connected(service.info.getComponentName(), binding.binder, false);
        }
        if (binding.wantsRebind) {
            binding.wantsRebind = false;
            server.client().scheduleBindService(service, intent, true, ActivityManager.PROCESS_STATE_TOP, 0);
        }
        update(service);
        return 1;
    }

    @Override
    public void publishService(IBinder token, Intent intent, IBinder binder) throws RemoteException {
        Running service = (Running) token;
        Binding binding = service.bindings.get(new Intent.FilterComparison(intent));
        if (binding != null && binding.isAsked) {
            binding.binder = binder;
            binding.isPublished = true;
            for (IServiceConnection connection : List.copyOf(binding.clients.keySet())) {
                connection.connected(service.info.getComponentName(), binder, false);
            }
        }
    }

    @Override
    public boolean unbindService(IServiceConnection connection) throws RemoteException {
        for (Running service : all.values()) {
            for (var entry : service.bindings.entrySet()) {
                Binding binding = entry.getValue();
                if (binding.clients.remove(connection) != null && binding.clients.isEmpty() && binding.isAsked) {
                    server.client()
                            .scheduleUnbindService(service, entry.getKey().getIntent());
                }
            }
            update(service);
        }
        return true;
    }

    @Override
    public void unbindFinished(IBinder token, Intent intent, boolean wantsRebind) {
        Binding binding = ((Running) token).bindings.get(new Intent.FilterComparison(intent));
        if (binding != null && binding.isPublished) {
            binding.wantsRebind = wantsRebind;
        }
    }

    /** Creates, binds or destroys a service, by who needs it now. */
    private void update(Running service) throws RemoteException {
        boolean isNeeded =
                service.isStarted || service.bindings.values().stream().anyMatch(it -> it.clients.containsValue(true));
        if (isNeeded && !service.isCreated) {
            server.client()
                    .scheduleCreateService(
                            service,
                            service.info,
                            CompatibilityInfo.DEFAULT_COMPATIBILITY_INFO,
                            ActivityManager.PROCESS_STATE_TOP);
        } else if (!isNeeded && service.isCreated) {
            destroy(service);
        }
        service.isCreated = isNeeded;
        for (var entry : service.bindings.entrySet()) {
            if (isNeeded
                    && !entry.getValue().isAsked
                    && !entry.getValue().clients.isEmpty()) {
                entry.getValue().isAsked = true;
                server.client()
                        .scheduleBindService(
                                service, entry.getKey().getIntent(), false, ActivityManager.PROCESS_STATE_TOP, 0);
            }
        }
    }

    private void destroy(Running service) throws RemoteException {
        for (Binding binding : service.bindings.values()) {
            for (IServiceConnection connection : binding.clients.keySet()) {
                connection.connected(service.info.getComponentName(), null, true);
            }
        }
        service.bindings.clear();
        service.isInForeground = false;
        server.client().scheduleStopService(service);
    }

    @Override
    public void setServiceForeground(
            ComponentName name, IBinder token, int id, Notification notification, int flags, int type) {
        ((Running) token).isInForeground = id != 0;
    }

    @Override
    public IBinder peekService(Intent intent, String type, String name) {
        Running service = resolve(intent, type);
        Binding binding = service == null ? null : service.bindings.get(new Intent.FilterComparison(intent));
        return binding == null ? null : binding.binder;
    }

    @Override
    public List<ActivityManager.RunningServiceInfo> getServices(int most, int flags) {
        List<ActivityManager.RunningServiceInfo> running = new ArrayList<>();
        for (Running service : all.values().stream().filter(it -> it.isCreated).toList()) {
            ActivityManager.RunningServiceInfo info = new ActivityManager.RunningServiceInfo();
            info.service = service.info.getComponentName();
            info.process = server.app.name;
            info.pid = SystemServer.pid();
            info.started = service.isStarted;
            info.foreground = service.isInForeground;
            running.add(info);
        }
        return running;
    }

    void forgetProcess() {
        all.clear();
    }
}
