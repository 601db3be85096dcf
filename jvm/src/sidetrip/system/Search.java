package sidetrip.system;

import android.app.ActivityThread;
import android.app.ISearchManager;
import android.app.SearchableInfo;
import android.content.ComponentName;
import android.content.pm.ActivityInfo;
import android.content.pm.PackageManager;
import android.os.Bundle;

/** Which activity searches for which. */
final class Search extends ISearchManager.Default {
    private static final String DEFAULT = "android.app.default_searchable";
    private final Packages packages;

    Search(Packages packages) {
        this.packages = packages;
    }

    /** An activity is searchable itself, or names another that is, or its app does. */
    @Override
    public SearchableInfo getSearchableInfo(ComponentName name) {
        ActivityInfo activity = packages.getActivityInfo(name, PackageManager.GET_META_DATA, 0);
        if (activity == null) {
            return null;
        }
        Bundle own = activity.metaData == null ? Bundle.EMPTY : activity.metaData;
        Bundle ofApp = activity.applicationInfo.metaData == null ? Bundle.EMPTY : activity.applicationInfo.metaData;
        String other = own.getString(DEFAULT, ofApp.getString(DEFAULT));
        if (other != null && !own.containsKey("android.app.searchable")) {
            activity = packages.getActivityInfo(
                    ComponentName.createRelative(name.getPackageName(), other), PackageManager.GET_META_DATA, 0);
        }
        return activity == null
                ? null
                : SearchableInfo.getActivityMetaData(ActivityThread.currentApplication(), activity, 0);
    }
}
