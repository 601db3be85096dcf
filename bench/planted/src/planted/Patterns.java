package planted;

import java.util.List;
import java.util.Optional;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** The uses of Android's API at which each kind of bug can be planted. None knows any app. */
final class Patterns {
    /** {@code what} is the member that is misused. */
    record Match(String kind, String what, Change change) {}

    /** Matches {@code owner.name(descriptor}. The owner is often open, since an app calls through its subclasses. */
    private record Call(String kind, String regex) {}

    private static final String STORE = "android/(database/sqlite/SQLiteDatabase|content/ContentResolver)\\.";
    private static final String EDITOR = "android/content/SharedPreferences\\$Editor\\.";
    private static final List<Call> DROPPED = List.of(
            new Call("refresh", ".*\\.(notifyDataSetChanged|notifyItem\\w+|notifyChange|invalidateViews)\\(.*\\)V"),
            new Call("refresh", ".*\\.(requery\\(\\)Z|restartLoader\\(.*)"),
            new Call("write", STORE + "(insert|replace|update).*"),
            new Call("write", EDITOR + "put.*|android/content/ContentValues\\.put\\(.*"),
            new Call("delete", STORE + "delete\\(.*|" + EDITOR + "(remove|clear)\\(.*"),
            new Call("delete", "java/io/File\\.delete\\(\\)Z|.*\\.deleteFile\\(Ljava/lang/String;\\)Z"),
            new Call("delete", "java/util/\\w*List\\.remove\\(.*|.*Adapter\\.remove\\(Ljava/lang/Object;\\)V"),
            new Call("state", ".*\\.(on(Save|Restore)InstanceState\\(Landroid/os/Bundle;|setRetainInstance\\(Z)\\)V"),
            new Call("listener", ".*\\.((set|add)On\\w+Listener|addTextChangedListener)\\(L[^;]+;\\)V"));
    private static final String REFILL = ".*\\.(swapCursor|changeCursor|setListAdapter|setAdapter)\\(L[^;]+;\\)[VL].*";
    private static final String POSITION =
            ".*\\.get((Binding|Child)?Adapter|Layout|SelectedItem|CheckedItem)Position\\(.*\\)I";
    private static final String TAKES_A_ROW = "on(List)?Item(Click|LongClick|Selected)\\(L[^;]+;L[^;]+;IJ\\).";
    private static final String TAKES_A_CHOICE = "onClick\\(Landroid/content/DialogInterface;IZ?\\)V";
    private static final String TAKES_STATE =
            "on(Create|CreateView|CreateDialog|ViewCreated|ActivityCreated)\\(.*Landroid/os/Bundle;\\).*";

    private Patterns() {}

    /** In what Android passes to the method. */
    static Optional<Match> atStartOf(MethodNode method) {
        String signature = method.name + method.desc;
        if ((method.access & Opcodes.ACC_STATIC) != 0 || method.instructions.size() == 0) {
            return Optional.empty();
        } else if (signature.matches(TAKES_A_ROW)) {
            return match("position", "row", Change.parameters(2, 3));
        } else if (signature.matches(TAKES_A_CHOICE)) {
            return match("position", "which", Change.parameters(1));
        } else if (signature.matches(TAKES_STATE)) {
            return match("state", "savedState", Change.parameters(Type.getArgumentCount(method.desc) - 1));
        }
        return Optional.empty();
    }

    static Optional<Match> at(AbstractInsnNode instruction, MethodNode method) {
        if (instruction instanceof MethodInsnNode call && call.getOpcode() != Opcodes.INVOKESTATIC) {
            return atCall(call, method);
        } else if (instruction instanceof FieldInsnNode field
                && field.getOpcode() == Opcodes.GETFIELD
                && (field.owner + "." + field.name).matches(".*\\$AdapterContextMenuInfo\\.(position|id)")) {
            return match("position", field.name, Change.result(field, Type.getType(field.desc)));
        }
        return Optional.empty();
    }

    private static Optional<Match> atCall(MethodInsnNode call, MethodNode method) {
        String signature = call.owner + "." + call.name + call.desc;
        Change drop = Change.drop(call, "drops");
        if (signature.matches(POSITION)) {
            return match("position", call.name, Change.result(call, Type.INT_TYPE));
        } else if (signature.matches(REFILL)) {
            return match("refresh", call.name, Change.drop(call, "dropsAgain"));
        } else if (method.name.matches(".*[sS]ave.*State") && signature.matches("android/os/Bundle\\.put.*")) {
            return match("state", call.name, drop);
        } else if (signature.matches(STORE + "execSQL.*")) {
            return kindOfSql(call).flatMap(kind -> match(kind, call.name, drop));
        }
        return DROPPED.stream()
                .filter(it -> signature.matches(it.regex))
                .findFirst()
                .flatMap(it -> match(it.kind, call.name, drop));
    }

    /** By the last text before the call that begins as a statement does. */
    private static Optional<String> kindOfSql(MethodInsnNode call) {
        for (AbstractInsnNode earlier = call; earlier != null; earlier = earlier.getPrevious()) {
            if (earlier instanceof LdcInsnNode constant && constant.cst instanceof String text) {
                if (text.matches("(?is)\\s*(insert|replace|update)\\s.*")) {
                    return Optional.of("write");
                } else if (text.matches("(?is)\\s*delete\\s.*")) {
                    return Optional.of("delete");
                } else if (text.matches("(?is)\\s*(create|alter|drop|pragma)\\s.*")) {
                    break;
                }
            }
        }
        return Optional.empty();
    }

    private static Optional<Match> match(String kind, String what, Change change) {
        return Optional.of(new Match(kind, what, change));
    }
}
