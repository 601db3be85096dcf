package planted;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;
import planted.Patterns.Match;

/** A place for a bug. Its name, as in {@code write:org.example.Notes.save:insert#1}, outlasts a new translation. */
record Site(String name, MethodNode method, Change change) {
    static List<Site> allIn(ClassNode type) {
        List<Site> sites = new ArrayList<>();
        Map<String, Integer> counts = new HashMap<>();
        for (MethodNode method : type.methods) {
            List<Match> matches = new ArrayList<>();
            Patterns.atStartOf(method).ifPresent(matches::add);
            method.instructions.forEach(it -> Patterns.at(it, method).ifPresent(matches::add));
            for (Match match : matches) {
                String place =
                        match.kind() + ":" + type.name.replace('/', '.') + "." + method.name + ":" + match.what();
                sites.add(new Site(place + "#" + counts.merge(place, 1, Integer::sum), method, match.change()));
            }
        }
        return sites;
    }

    void plant() {
        change.make(method, name);
    }
}
