//! `rppc test`

use crate::support::{MODES, Sandbox};

const TESTS: &str = "\
log: [] ;
test-first: log 1 append [0,1] assert ;
test-fails: 'noise print 1 2 assert ;
test-starts-afresh: log [0] assert ;
test-exits: 3 exit ;
main: 'main-ran abort ;
log 0 append drop
";

#[test]
fn each_test_starts_afresh_and_a_failure_stops_no_other() {
    let sandbox = Sandbox::default();
    sandbox.write("a.rpp", TESTS).write("b.rpp", "test-other: 1 1 assert ;");
    for mode in MODES {
        let outcome = sandbox.rppc(&["test", mode.option(), "a.rpp", "b.rpp"]);
        assert_eq!((outcome.status, &*outcome.stderr), (1, ""));
        for expected in [
            "running 4 tests in a.rpp\ntest test-first ... ok\ntest test-fails ... FAILED\n\
             test test-starts-afresh ... ok\ntest test-exits ... FAILED\n",
            "---- test-fails output ----\nnoise\nerror: `assert`",
            "a.rpp:3:30",
            "exit status: 3",
            "failures:\n    test-fails\n    test-exits\n",
            "test result: FAILED. 2 passed; 2 failed; 0 filtered out",
            "test result: ok. 1 passed; 0 failed",
        ] {
            assert!(outcome.stdout.contains(expected), "{expected}\nis not in\n{}", outcome.stdout);
        }
    }
}

#[test]
fn a_filter_and_an_include_leave_tests_out() {
    let sandbox = Sandbox::default();
    sandbox.write("a.rpp", TESTS).write("b.rpp", "'a include\ntest-own: log len 1 assert ;");
    let outcome = sandbox.rppc(&["test", "--interp", "--filter", "fresh", "a.rpp"]);
    assert!(outcome.status == 0 && outcome.stdout.contains("1 passed; 0 failed; 3 filtered out"));
    let outcome = sandbox.rppc(&["test", "--interp", "b.rpp"]);
    assert!(outcome.status == 0 && outcome.stdout.contains("running 1 test in"), "{outcome:?}");
    sandbox
        .write("c.rpp", "test-x: ;")
        .rppc(&["run", "c.rpp"])
        .assert_fails(1, &["rppc test c.rpp"]);
    sandbox
        .write("c.rpp", "test-x: oops ;")
        .rppc(&["test", "c.rpp"])
        .assert_fails(1, &["c.rpp:1:9"]);
}

#[test]
fn other_languages_have_tests_too() {
    let sandbox = Sandbox::default();
    sandbox.write("a.rpl", ":: #1 DISP ; 'test-a' STO\n:: #1 #0 / ; 'test-b' STO\n");
    let outcome = sandbox.rppc(&["test", "--interp", "--lang", "codswallop", "a.rpl"]);
    assert!(outcome.stdout.contains("test test-a ... ok\ntest test-b ... FAILED\n"), "{outcome:?}");
}
