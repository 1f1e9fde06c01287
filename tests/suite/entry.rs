//! `--entry` names a word that runs after the top-level code.

use crate::support::{MODES, Sandbox};

#[test]
fn rppy() {
    let sandbox = Sandbox::default();
    sandbox.write("a.rpp", "main: 'main print ;\nother: print ;\n'left");
    sandbox.rppc(&["run", "--interp", "--entry", "other", "a.rpp"]).assert_prints("left\n");
    let misspelt = sandbox.rppc(&["run", "--interp", "--entry", "othre", "a.rpp"]);
    misspelt.assert_fails(1, &["did you mean `other`", "main other"]);
}

#[test]
fn rpn() {
    let sandbox = Sandbox::default();
    sandbox.write("a.rpn", "/report {n print} def /n 4 def \"top\" print");
    sandbox.rppc(&["run", "--interp", "--entry", "report", "a.rpn"]).assert_prints("top\n4\n");
    let misspelt = sandbox.rppc(&["run", "--interp", "--entry", "repot", "a.rpn"]);
    misspelt.assert_fails(1, &["`repot` is never defined", "did you mean `report`?"]);
}

#[test]
fn rplpp() {
    let sandbox = Sandbox::default();
    sandbox.write("a.rpl", "wd-begin n .NL wd-end show 7 \"n\" = 9 1 #\nwd-begin wd-end late");
    let enter = |word, mode| sandbox.rppc(&["run", mode, "--entry", word, "a.rpl"]);
    for mode in MODES.iter().map(|mode| mode.option()) {
        enter("show", mode).assert_prints("7\n");
        enter("late", mode).assert_fails(1, &["ended before it defined the entry word"]);
    }
    enter("shoe", "--interp").assert_fails(1, &["did you mean `show`?"]);
}

#[test]
fn newrpl() {
    let sandbox = Sandbox::default();
    sandbox.write("a.rpl", "« 2 * » 'Twice' STO");
    let run = |entry| sandbox.rppc(&["run", "--interp", "--entry", entry, "a.rpl", "21"]);
    run("Twice").assert_prints("42\n");
    run("twice").assert_fails(1, &["did you mean `Twice`?"]);
}

#[test]
fn codswallop() {
    let sandbox = Sandbox::default();
    sandbox.write("a.rpl", "#21 :: #2 * DISP ; 'twice' STO");
    let run = |entry| sandbox.rppc(&["run", "--interp", "--entry", entry, "a.rpl"]);
    run("twice").assert_prints("42\n");
    run("twine").assert_fails(1, &["did you mean `twice`?"]);
}
