package example.probe;

final class SecondDex {
    static void greet(Page page) {
        App.note("from the second dex file");
    }
}
