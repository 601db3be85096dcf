package example.probe;

final class Split {
    static void greet(Page page) {
        App.note("from the split's code");
        App.note(page.getString(R.string.greeting));
    }
}
