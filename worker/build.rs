fn main() {
    // The JVM device's sources are embedded, and Cargo would not notice a new file among them.
    println!("cargo::rerun-if-changed=../jvm/src");
}
