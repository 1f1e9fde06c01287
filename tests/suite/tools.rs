//! `rppc words` and `rppc bench`.

use rppc::front::{LANGUAGES, reference};

use crate::support::Sandbox;

#[test]
fn words_lists_every_word_with_its_help() {
    for language in LANGUAGES {
        let listing = Sandbox::default().rppc(&["words", "--lang", language.name()]).stdout;
        assert!(listing.lines().count() > 30, "{}", language.name());
        for word in reference::definitions(language) {
            assert!(!word.help.is_empty(), "`{}` has no help", word.name);
            assert!(
                listing.lines().any(|line| line.contains(&word.name) && line.ends_with(&word.help))
            );
        }
    }
}

#[test]
fn words_and_suggestions_search_the_help_lines() {
    let sandbox = Sandbox::default();
    assert!(sandbox.rppc(&["words", "sort"]).stdout.contains("\nsortdes "));
    assert!(sandbox.rppc(&["words", "square root"]).stdout.starts_with("sqrt "));
    let suggests = |source: &str, expected: &str| {
        sandbox.write("a.rpp", source).rppc(&["check", "a.rpp"]).assert_fails(1, &[expected]);
    };
    suggests("[2,1] sort", "`sortasc` or `sortdes`?");
    suggests("1 2 exchange", "did you mean `swap`");
    suggests("[] length", "did you mean `len`?");
    suggests("1 prin", "did you mean `print`?");
    suggests("sorts: 1 ;\nsort", "did you mean `sorts`?");
}

#[test]
fn words_looks_one_up_or_points_to_a_near_one() {
    let sandbox = Sandbox::default();
    assert!(sandbox.rppc(&["words", "-="]).stdout.starts_with("-=  ( "));
    sandbox.rppc(&["words", "swpa"]).assert_fails(1, &["did you mean `swap`?"]);
    sandbox.rppc(&["words", "exch"]).assert_fails(1, &["`--lang rpn` has one"]);
}

#[cfg(feature = "embed-runtime")]
mod bench {
    use super::*;

    #[test]
    fn every_run_gets_the_same_arguments_and_input() {
        let sandbox = Sandbox::default();
        sandbox.write("a.rpp", "'log 'a open input args pop nip + write drop");
        let outcome = sandbox.shell("echo in | rppc bench --json --runs 2 a.rpp -x");
        assert_eq!(sandbox.read("log"), "in-x".repeat(4), "{outcome:?}");
        let report: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
        for mode in ["compiled", "interpreted"] {
            assert_eq!(report[mode]["runs"], 2);
            assert!(report[mode]["peak_memory_bytes"].as_u64().unwrap() > 0);
        }
        assert!(report["speed_up"].as_f64().unwrap() > 0.0);
        assert_eq!(sandbox.listing(), ["a.rpp", "log"]);
        assert!(outcome.stderr.contains("a.rpp will run 4 times"), "{outcome:?}");
    }

    #[test]
    fn other_commands_are_timed_if_they_print_the_same() {
        let sandbox = Sandbox::default();
        sandbox.write("a.rpp", "input print args pop nip print");
        let bench =
            |options| sandbox.shell(&format!("echo in | rppc bench {options} a.rpp 'x  y'"));
        let outcome = bench("--json --runs 2 --against 'cat; echo' --against 'echo in; echo'");
        let report: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
        for (index, command) in ["cat; echo", "echo in; echo"].into_iter().enumerate() {
            assert_eq!(report["against"][index]["command"], command);
            assert_eq!(report["against"][index]["runs"], 2);
        }
        bench("--runs 1 --against 'cat; true'")
            .assert_fails(1, &["`cat; true` disagree", "line 2"]);
        bench("--runs 1 --against ./absent").assert_fails(1, &["not found", "`./absent` failed"]);
    }

    #[test]
    fn programs_that_fail_or_vary_are_not_timed() {
        let sandbox = Sandbox::default();
        let bench = |source| sandbox.write("a.rpp", source).rppc(&["bench", "a.rpp"]);
        bench("1 print random print").assert_fails(1, &["disagree", "line 2"]);
        bench("1 0 /").assert_fails(1, &["a.rpp:1:5", "not timed"]);
        bench("oops").assert_fails(1, &["a.rpp:1:1"]);
    }
}
