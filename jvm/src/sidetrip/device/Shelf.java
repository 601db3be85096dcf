package sidetrip.device;

import java.util.LinkedHashMap;
import java.util.Map;
import org.json.JSONException;
import org.json.JSONObject;

/** The screens that the worker still holds, each in a numbered place. Most screens come again, and are sent once. */
final class Shelf {
    private record Shown(String activity, String layout) {}

    /** The one that was shown longest ago comes first. */
    private final Map<Shown, Integer> places = new LinkedHashMap<>(16, 0.75f, true);

    private int size;

    /** A size below 0 leaves it as it is. */
    void resize(int wanted) {
        if (wanted >= 0 && wanted != size) {
            size = wanted;
            places.clear();
        }
    }

    void put(String activity, String layout, JSONObject answer) throws JSONException {
        Shown shown = new Shown(activity, layout);
        Integer place = places.get(shown);
        if (place == null) {
            answer.put("activity", activity).put("layout", layout);
        }
        if (place == null && size > 0) {
            place = places.size() < size
                    ? places.size()
                    : places.remove(places.keySet().iterator().next());
            places.put(shown, place);
        }
        answer.putOpt("place", place);
    }
}
