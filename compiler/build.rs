//! Builds the runtime as a static library, for `link.rs` to embed.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const LIBRARY: &str = "librpp_runtime.a";
const PROFILE: &str = "embedded";

const OPTIMISED: &[&str] = &["opt-level=3", "lto='fat'", "codegen-units=1"];
const QUICK_TO_BUILD: &[&str] = &[
    "opt-level=0",
    "lto='off'",
    "incremental=true",
    "overflow-checks=true",
    "package.'*'.opt-level=1",
    "package.'*'.overflow-checks=false",
];

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_EMBED_RUNTIME").is_none() {
        return;
    }
    let source = PathBuf::from(variable("DEP_RPP_RUNTIME_SOURCE"));
    for input in ["src", "Cargo.toml", "../Cargo.lock"].map(|name| source.join(name)) {
        if input.exists() {
            println!("cargo::rerun-if-changed={}", input.display());
        }
    }
    let out = PathBuf::from(variable("OUT_DIR"));
    let library = build(&source, &target_folder(&out));
    copy_stripped(&library, &out.join(LIBRARY));
}

/// The standard library comes with debug information and bitcode, which are most of the archive and
/// a third of every link's time. Without `objcopy` the archive works as it is.
fn copy_stripped(library: &Path, copy: &Path) {
    let mut objcopy = Command::new("objcopy");
    objcopy.args(["--strip-debug", "--remove-section=.llvmbc", "--remove-section=.llvmcmd"]);
    if !objcopy.args([library, copy]).status().is_ok_and(|status| status.success()) {
        fs::copy(library, copy).expect("the runtime library has just been built");
    }
}

/// Builds, tests and clippy each get their own `OUT_DIR`, `target/debug/build/rppc-*/out`. A folder
/// above those lets them share one build of the runtime.
fn target_folder(out: &Path) -> PathBuf {
    let builds = out.ancestors().take(4).find(|folder| folder.ends_with("build"));
    builds.and_then(Path::parent).unwrap_or(out).join("embedded-runtime")
}

fn build(source: &Path, folder: &Path) -> PathBuf {
    let target = variable("TARGET");
    let settings = if variable("PROFILE") == "release" { OPTIMISED } else { QUICK_TO_BUILD };
    let mut cargo = Command::new(variable("CARGO"));
    cargo.args(["rustc", "--lib", "--crate-type=staticlib", "--features=standalone"]);
    cargo.args(["--profile", PROFILE, "--target", &target]);
    cargo.arg("--manifest-path").arg(source.join("Cargo.toml"));
    for setting in ["inherits='release'", "panic='abort'", "debug=false"].iter().chain(settings) {
        cargo.arg("--config").arg(format!("profile.{PROFILE}.{setting}"));
    }
    // The outer Cargo holds the lock on its own folders.
    cargo.env("CARGO_TARGET_DIR", folder).env("CARGO_BUILD_BUILD_DIR", folder);
    // Executables run on any x86-64, whatever flags and lints rppc itself is built with.
    cargo.env("CARGO_ENCODED_RUSTFLAGS", "").env_remove("RUSTC_WORKSPACE_WRAPPER");
    let status = cargo.status().expect("Cargo can be started");
    assert!(status.success(), "the runtime library did not build");
    folder.join(target).join(PROFILE).join(LIBRARY)
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|_| panic!("Cargo sets {name}"))
}
