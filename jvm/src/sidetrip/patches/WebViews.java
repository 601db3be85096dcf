package sidetrip.patches;

import android.view.View;
import android.view.ViewGroup;
import android.view.accessibility.AccessibilityNodeInfo;
import android.webkit.WebView;
import android.webkit.WebViewFactoryProvider;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import sidetrip.build.Patch;
import sidetrip.kernel.Limits;
import sidetrip.kernel.Reflect;
import sidetrip.system.Plain;

/** A WebView is laid out and stays blank. It is a limit once it is on screen with content, or is to run a script. */
public final class WebViews {
    private static final String USER_AGENT = "Mozilla/5.0 (Linux; Android 14; wv) AppleWebKit/537.36 Chrome/120.0.0.0 Mobile Safari/537.36";

    private WebViews() {}

    public static boolean hasContent(WebView view) {
        return ((Page) Proxy.getInvocationHandler(view.getWebViewProvider())).hasContent;
    }

    @Patch("android.webkit.WebViewFactory")
    public interface Factory {
        static WebViewFactoryProvider getProvider() {
            return (WebViewFactoryProvider) proxy(WebViewFactoryProvider.class, new Page(null, null));
        }
    }

    @Patch(
            value = {
                "android.webkit.CookieManager", "android.webkit.WebViewDatabase", "android.webkit.WebBackForwardList",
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

    private static Object proxy(Class<?> type, Page page) {
        return Proxy.newProxyInstance(WebViews.class.getClassLoader(), new Class<?>[] {type}, page);
    }

    /** All of one WebView's providers and delegates. */
    private static final class Page implements InvocationHandler {
        private final WebView view;
        private final WebView.PrivateAccess inside;
        private boolean hasContent;

        Page(WebView view, WebView.PrivateAccess inside) {
            this.view = view;
            this.inside = inside;
        }

        @Override
        public Object invoke(Object self, Method method, Object[] arguments) {
            Class<?> result = method.getReturnType();
            switch (method.getName()) {
                case "createWebView" -> {
                    return proxy(result, new Page((WebView) arguments[0], (WebView.PrivateAccess) arguments[1]));
                }
                case "setFrame" -> {
                    return inside.super_setFrame((int) arguments[0], (int) arguments[1], (int) arguments[2], (int) arguments[3]);
                }
                case "setLayoutParams" -> inside.super_setLayoutParams((ViewGroup.LayoutParams) arguments[0]);
                case "onMeasure" -> inside.setMeasuredDimension(View.MeasureSpec.getSize((int) arguments[0]), View.MeasureSpec.getSize((int) arguments[1]));
                case "onInitializeAccessibilityNodeInfo" -> ((AccessibilityNodeInfo) arguments[0]).setClassName(view.getAccessibilityClassName());
                case "loadUrl", "postUrl", "loadData", "loadDataWithBaseURL" -> hasContent = true;
                case "evaluateJavaScript", "addJavascriptInterface" -> Limits.note(Limits.Kind.WEB_VIEW, "a script in a WebView");
                default -> {}
            }
            if (!result.getName().startsWith("android.webkit.")) {
                return Plain.valueOf(result);
            } else if (result.isInterface()) {
                return proxy(result, this);
            }
            return Modifier.isAbstract(result.getModifiers()) ? null : Reflect.make(result);
        }
    }
}
