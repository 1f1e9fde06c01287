//! Building for the other processor. Its executables run under QEMU, with the feature `cross`.

use crate::support::{Sandbox, files_under, repository};

/// The other processor, and its number in ELF.
const OTHER: (&str, u8) =
    if cfg!(target_arch = "aarch64") { ("x86_64", 62) } else { ("aarch64", 183) };

/// Programs that between them reach most of the code generator.
fn sample() -> impl Iterator<Item = (&'static str, std::path::PathBuf)> {
    let folders = [
        ("rppy", "optimiser"),
        ("rppy", "callers"),
        ("rppy", "values"),
        ("rplpp", "optimiser"),
        ("rpn", "flow"),
        ("newrpl", "scope"),
        ("codswallop", "frames"),
    ];
    folders.into_iter().flat_map(|(language, topic)| {
        let files = files_under(&repository("tests/cases").join(language).join(topic));
        let sources =
            files.into_iter().filter(|file| !rppc::front::detect::claimants(file).is_empty());
        sources.map(move |source| (language, source))
    })
}

#[test]
fn an_object_needs_no_runtime() {
    let (sandbox, (processor, number)) = (Sandbox::default(), OTHER);
    for (language, source) in sample() {
        let source = source.to_str().unwrap();
        let args = [
            "build",
            "--target",
            processor,
            "--emit=obj",
            "-g",
            "-oa.o",
            "--lang",
            language,
            source,
        ];
        assert_eq!(sandbox.rppc(&args).status, 0, "{source}");
        assert_eq!(std::fs::read(sandbox.path("a.o")).unwrap()[18], number);
    }
}

#[test]
fn what_cannot_be_built_says_why() {
    let (sandbox, triple) = (Sandbox::default(), format!("{}-unknown-linux-gnu", OTHER.0));
    sandbox.write("a.rpp", "1 print");
    let build = |more: &[&str]| sandbox.rppc(&[&["build", "a.rpp", "--target"], more].concat());
    build(&["sparc"]).assert_fails(2, &["possible values", &triple]);
    build(&[&triple, "--cpu=native"]).assert_fails(2, &["`--cpu native` means this machine"]);
    if !cfg!(feature = "cross") {
        build(&[&triple])
            .assert_fails(1, &[&format!("rustup target add {triple}"), "--features cross"]);
    }
    assert_eq!(sandbox.listing(), ["a.rpp"]);
}

#[cfg(feature = "cross")]
mod emulated {
    use super::*;
    use crate::support::{Mode, Program};

    #[test]
    fn executables_agree_with_the_interpreter() {
        for (language, source) in sample() {
            let program = Program::at(language, &source);
            let expected = program.run_as(Mode::Interpreted);
            for mode in [Mode::Unoptimised, Mode::Optimised] {
                assert_eq!(
                    program.emulate(OTHER.0, mode),
                    expected,
                    "{} {mode:?}",
                    source.display()
                );
            }
        }
    }

    #[test]
    fn endless_recursion_is_an_error() {
        let program = Program::new("rppy", "down: down 1 print ;\ndown");
        program.emulate(OTHER.0, Mode::Optimised).assert_fails(1, &["stack overflow"]);
    }
}
