package planted;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.tree.ClassNode;

class PlanterTest {
    /** Most patterns go by a method's name, so this can stand for an app and for Android. */
    public static final class App implements Supplier<List<String>> {
        private final List<String> done = new ArrayList<>(List.of("old"));

        @Override
        public List<String> get() {
            done.remove("old");
            setAdapter("first");
            setAdapter("second");
            notifyItemMoved(getAdapterPosition(), 7L);
            setOnClickListener("listener");
            onItemClick("list", "view", 2, 5L);
            return done;
        }

        void setAdapter(String adapter) {
            done.add(adapter);
        }

        int getAdapterPosition() {
            return 3;
        }

        void notifyItemMoved(int from, long to) {
            done.add(from + " to " + to);
        }

        void setOnClickListener(String listener) {
            done.add(listener);
        }

        void onItemClick(String list, String view, int position, long id) {
            done.add("row " + position + " of id " + id);
        }
    }

    private static final class Loader extends ClassLoader {
        Class<?> define(byte[] bytes) {
            return defineClass(null, bytes, 0, bytes.length);
        }
    }

    private static String runWith(String bug) throws IOException, ReflectiveOperationException {
        ClassNode type = new ClassNode();
        new ClassReader(App.class.getName()).accept(type, ClassReader.SKIP_FRAMES);
        Site.allIn(type).stream().filter(it -> it.name().matches(bug)).forEach(Site::plant);
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
        type.accept(writer);
        Object app = new Loader().define(writer.toByteArray()).getConstructor().newInstance();
        return ((Supplier<?>) app).get().toString();
    }

    @Test
    void aDroppedCallIsAllThatChanges() throws Exception {
        assertEquals("[first, second, 3 to 7, listener, row 2 of id 5]", runWith("none"));
        assertEquals("[old, first, second, 3 to 7, listener, row 2 of id 5]", runWith("delete:.*"));
        assertEquals("[first, second, listener, row 2 of id 5]", runWith("refresh:.*:notifyItemMoved#1"));
        assertEquals("[first, second, 3 to 7, row 2 of id 5]", runWith("listener:.*"));
    }

    @Test
    void aListIsFilledOnceButNotAgain() throws Exception {
        assertEquals("[first, 3 to 7, listener, row 2 of id 5]", runWith("refresh:.*:setAdapter#."));
    }

    @Test
    void aWrongPositionIsTheOneBefore() throws Exception {
        assertEquals("[first, second, 2 to 7, listener, row 1 of id 4]", runWith("position:.*"));
        assertEquals(0, Switch.position(0, "any"));
    }
}
