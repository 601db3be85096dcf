package sidetrip.jdk;

import java.io.FileDescriptor;
import java.lang.reflect.Modifier;
import java.text.SimpleDateFormat;
import java.util.Calendar;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import jdk.internal.access.SharedSecrets;
import jdk.internal.misc.Unsafe;
import sidetrip.build.Patch;

/** Where Android's `java.*` has more than the JVM's, or takes more. */
public final class Libcore {
    private Libcore() {}

    @Patch("java.io.FileDescriptor")
    public interface Descriptors {
        @Patch.Adds
        static int getInt$(FileDescriptor descriptor) {
            return SharedSecrets.getJavaIOFileDescriptorAccess().get(descriptor);
        }

        @Patch.Adds
        static void setInt$(FileDescriptor descriptor, int number) {
            SharedSecrets.getJavaIOFileDescriptorAccess().set(descriptor, number);
        }

        @Patch.Adds
        static FileDescriptor release$(FileDescriptor descriptor) {
            FileDescriptor heir = new FileDescriptor();
            setInt$(heir, getInt$(descriptor));
            setInt$(descriptor, -1);
            return heir;
        }
    }

    /** Android's reflection asks only whether a member is public, and not whether its class is. */
    @Patch("jdk.internal.reflect.Reflection")
    public interface Access {
        static boolean verifyMemberAccess(Class<?> caller, Class<?> owner, Class<?> receiver, int modifiers) {
            return Modifier.isPublic(modifiers) && !owner.getModule().isNamed()
                    || Original.verifyMemberAccess(caller, owner, receiver, modifiers);
        }

        final class Original {
            static native boolean verifyMemberAccess(Class<?> caller, Class<?> owner, Class<?> receiver, int modifiers);
        }
    }

    @Patch("java.util.LinkedHashMap")
    public interface Maps {
        @Patch.Adds
        static Map.Entry<?, ?> eldest(LinkedHashMap<?, ?> map) {
            return map.isEmpty() ? null : map.entrySet().iterator().next();
        }
    }

    /** Apps cast this to an array of the elements' class, which only Android's is. */
    @Patch("java.util.Arrays$ArrayList")
    public interface ArrayViews {
        static Object[] toArray(Object list) {
            Unsafe memory = Unsafe.getUnsafe();
            return ((Object[]) memory.getReference(list, memory.objectFieldOffset(list.getClass(), "a"))).clone();
        }
    }

    @Patch("java.lang.System")
    public interface Logs {
        @Patch.Adds
        static void logW(String message) {
            System.err.println(message);
        }

        @Patch.Adds
        static void logW(String message, Throwable cause) {
            System.err.println(message + ": " + cause);
        }
    }

    @Patch(value = "java.text.DateFormat", addsField = "is24Hour Ljava/lang/Boolean;")
    public interface Hours {
        /** The device keeps to its locale's choice. */
        @Patch.Adds
        static void set24HourTimePref(Boolean is24Hour) {}
    }

    @Patch("sun.util.locale.provider.CalendarDataUtility")
    public interface Weeks {
        @Patch.Adds
        static int retrieveFirstDayOfWeek(Locale locale, int otherwise) {
            return Calendar.getInstance(locale).getFirstDayOfWeek();
        }
    }

    @Patch("java.text.SimpleDateFormat")
    public interface Dates {
        /** Android also has letters for a weekday that stands alone, and for the period of the day. */
        static char[] compile(SimpleDateFormat format, String pattern) {
            String[] parts = pattern.split("'", -1);
            for (int unquoted = 0; unquoted < parts.length; unquoted += 2) {
                parts[unquoted] =
                        parts[unquoted].replace('c', 'E').replace('b', 'a').replace('B', 'a');
            }
            return Original.compile(format, String.join("'", parts));
        }

        final class Original {
            static native char[] compile(SimpleDateFormat format, String pattern);
        }
    }

    /** Android's regular expressions are ICU's. They may have comments, and ignore case in all of Unicode. */
    @Patch("java.util.regex.Pattern")
    public interface Patterns {
        static Pattern compile(String regex) {
            return Original.compile(withoutComments(regex), flagsFor(0));
        }

        static Pattern compile(String regex, int flags) {
            return Original.compile((flags & Pattern.LITERAL) == 0 ? withoutComments(regex) : regex, flagsFor(flags));
        }

        private static int flagsFor(int given) {
            return AppThreads.includesCurrent() && (given & Pattern.CASE_INSENSITIVE) != 0
                    ? given | Pattern.UNICODE_CASE
                    : given;
        }

        private static String withoutComments(String regex) {
            int start = regex.indexOf("(?#");
            int end = regex.indexOf(')', start);
            boolean isComment = start >= 0 && end >= 0 && (start == 0 || regex.charAt(start - 1) != '\\');
            return isComment ? regex.substring(0, start) + withoutComments(regex.substring(end + 1)) : regex;
        }

        final class Original {
            static native Pattern compile(String regex, int flags);
        }
    }
}
