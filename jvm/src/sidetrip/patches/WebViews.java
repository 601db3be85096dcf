package sidetrip.patches;

import android.webkit.WebView;
import android.webkit.WebViewFactoryProvider;
import java.lang.reflect.Proxy;
import sidetrip.build.Patch;

/** There is no browser engine. {@link WebPage} stands in for it, and its settings and stores keep nothing. */
public final class WebViews {
    private static final String USER_AGENT =
            "Mozilla/5.0 (Linux; Android 14; wv) AppleWebKit/537.36 Chrome/120.0.0.0 Mobile Safari/537.36";

    private WebViews() {}

    /** Whether it has been given a page that it cannot show. */
    public static boolean isBlank(WebView view) {
        return ((WebPage) Proxy.getInvocationHandler(view.getWebViewProvider())).isBlank;
    }

    @Patch("android.webkit.WebViewFactory")
    public interface Factory {
        static WebViewFactoryProvider getProvider() {
            return new WebPage(null, null).as(WebViewFactoryProvider.class);
        }
    }

    @Patch(
            value = {
                "android.webkit.CookieManager",
                "android.webkit.WebViewDatabase",
                "android.webkit.WebBackForwardList",
                "android.webkit.WebIconDatabase"
            },
            skipsAbstract = true)
    public interface Stores {}

    @Patch(value = "android.webkit.WebSettings", skipsAbstract = true)
    public interface Settings {
        static String getUserAgentString(Object settings) {
            return USER_AGENT;
        }

        static String getDefaultUserAgent(Object context) {
            return USER_AGENT;
        }
    }
}
