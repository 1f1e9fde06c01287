//! Tells rppc's build script where this crate's source is, wherever Cargo has put it.

fn main() {
    let source = std::env::var("CARGO_MANIFEST_DIR").expect("Cargo sets CARGO_MANIFEST_DIR");
    println!("cargo::metadata=source={source}");
    println!("cargo::rerun-if-changed=build.rs");
}
