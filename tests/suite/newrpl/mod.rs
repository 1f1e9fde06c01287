//! newRPL, beyond the programs in `cases/newrpl`.

mod generate;

use rppc::front::newrpl::Newrpl;
use rppc::front::{Language, Likeness, Request};
use rppc::source::Sources;

use crate::support::{
    Mode, Outcome, Program, Sandbox, assert_modes_agree, files_under, for_all, repl, repository,
};

fn interpret(source: &str) -> Outcome {
    Program::new("newrpl", source).run_as(Mode::Interpreted)
}

#[test]
fn random_programs_agree_in_every_mode() {
    for_all(25, generate::programs(), |source| drop(assert_modes_agree("newrpl", &source)));
}

/// One computed `LSTO` makes the whole program look its names up as it runs.
#[test]
fn placing_variables_changes_no_result() {
    for_all(100, generate::programs(), |source| {
        let placed = interpret(&source);
        assert_eq!(placed, interpret(&format!("{source} 0 {{ unused }} HEAD LSTO")));
    });
}

#[test]
fn any_text_gives_valid_ir_or_an_error() {
    for_all(5000, generate::token_soup(), |text| {
        let (mut sources, mut diagnostics) = (Sources::default(), Vec::new());
        let file = sources.add("soup.rpl", text.as_str());
        let request =
            Request { sources: &mut sources, file, entry: None, diagnostics: &mut diagnostics };
        assert_eq!(rppc::ir::verify(&Newrpl.compile(request)), Ok(()));
        for diagnostic in diagnostics {
            assert!(diagnostic.render(&sources, false).contains("soup.rpl:"));
        }
    });
}

#[test]
fn bad_operands_fail_with_a_reason() {
    let deep = "{ } 1 5000 START 1 →LIST NEXT";
    for (source, reason) in [
        ("1E30000 10 *", "out of range"),
        ("1E-30000 10 /", "out of range"),
        ("1E99999999999999", "out of range"),
        ("9 1E100 ^", "out of range"),
        ("9 123456789.5 ^", "out of range"),
        ("1E9 !", "out of range"),
        ("2.5 !", "whole number"),
        ("-8 0.5 ^", "no fractional power"),
        ("0 -1 ^", "division by zero"),
        ("1.5 0 MOD", "division by zero"),
        ("\"a\" \"b\" <", "expected a number, but found a string"),
        ("'a' 'a' ==", "expected a number or a string"),
        ("IF nothing THEN END", "expected a condition"),
        ("1 \"a\" START NEXT", "expected a number"),
        ("1 2 FOR k { } 'k' STO NEXT", "`NEXT`: expected a number"),
        ("1 0 PICK", "at least 1"),
        ("1 1E40 ROLL", "underflow"),
        ("EVAL", "underflow"),
        ("{ } HEAD", "no head"),
        ("{ 1 } 2 0 PUT", "from 1 to 1"),
        ("'L' 1 GET", "`L` has no value"),
        ("5 'L' STO 'L' 1 0 PUT", "expected a list"),
        ("1 2 STO", "expected a name"),
        ("{ a 1 } PURGE", "expected a name"),
        (deep, "nested more than"),
        (&format!("{deep} NEG"), "nested more than"),
        (&"« ".repeat(100_000), "nested more than"),
        (&"9".repeat(100_000), "digits"),
    ] {
        let outcome = interpret(source);
        outcome.assert_fails(1, &[reason]);
        assert_eq!(outcome.stdout, "");
    }
}

#[test]
fn endless_recursion_is_an_error() {
    let source = "« F 1 » 'F' STO F";
    Program::new("newrpl", source).run_as(Mode::Interpreted).assert_fails(1, &["too deeply"]);
}

#[test]
fn bad_arguments_are_reported_by_number() {
    for (argument, reason) in [
        ("a/b", "a string needs its double quotes"),
        ("{ 1", "`{` is never closed"),
        ("}", "closes no list"),
        ("\"open", "`\"` is never closed"),
        ("<< 1 >>", "a program cannot be an argument"),
    ] {
        let outcome = Program::new("newrpl", "").args(["1", argument]).run_as(Mode::Interpreted);
        outcome.assert_fails(1, &["argument 2", reason]);
    }
}

#[test]
fn the_entry_runs_after_the_file() {
    let sandbox = Sandbox::default();
    sandbox.write("a.rpl", "« 2 * » 'Twice' STO");
    let run = |entry| sandbox.rppc(&["run", "--interp", "--entry", entry, "a.rpl", "21"]);
    run("Twice").assert_prints("42\n");
    run("twice").assert_fails(1, &["did you mean `Twice`?"]);
}

#[test]
fn the_examples_work() {
    let average = Program::at("newrpl", "examples/newrpl/average.rpl");
    average.clone().args(["3", "5"]).run().assert_prints("4\n");
    average.args(["0.1", "0.2", "-1"]).run().assert_prints("-0.233333333333.\n");
    let factor = Program::at("newrpl", "examples/newrpl/factor.rpl").args(["360", "97", "1.5"]);
    let lines = "\"360 = 2^3 * 3^2 * 5\"\n\"97 = 97\"\n\"1.5 is not a whole number above 1\"\n";
    factor.run().assert_prints(lines);
}

#[test]
fn the_repl_keeps_globals_and_survives_errors() {
    let lines = [
        "« → n «",
        "1.5 n / » » 'F' STO 7 'n' STO",
        "3 F",
        "0 F",
        "CLEAR NEXT",
        "CLEAR n { 1 } 'L' STO",
        "'L' 5 0 PUT",
        "CLEAR 4 'n' LSTO L",
        "n",
    ];
    let outcome = repl("newrpl", &lines.join("\n"));
    let shown = "> … > 1: 0.5\n> 3: 0.5\n2: 1.5\n1: 0\n> > 1: 7\n\
        > 4: 7\n3: 'L'\n2: 5\n1: 0\n> 1: { 1 }\n> 2: { 1 }\n1: 7\n> ";
    assert_eq!(outcome.stdout.trim_end(), shown.trim_end());
    outcome.assert_fails(0, &["division by zero", "`NEXT` is out of place", "from 1 to 1"]);
    repl("newrpl", "« 1\n").assert_fails(1, &["`«` is never closed"]);
}

#[test]
fn only_its_own_programs_look_like_newrpl() {
    let likenesses = |language: &str| {
        let paths = files_under(&repository("tests/cases").join(language)).into_iter();
        paths.filter(|path| path.extension().is_some_and(|end| end == "rpl")).map(|path| {
            let text = String::from_utf8_lossy(&std::fs::read(&path).expect("a case")).into_owned();
            (Newrpl.recognise(&text), path)
        })
    };
    for (likeness, path) in likenesses("newrpl") {
        assert_ne!(likeness, Likeness::Impossible, "{}", path.display());
    }
    for (likeness, path) in likenesses("rplpp").chain(likenesses("codswallop")) {
        assert_ne!(likeness, Likeness::Distinctive, "{}", path.display());
    }
    assert_eq!(Newrpl.recognise("<< 1 >> EVAL"), Likeness::Distinctive);
    assert_eq!(Newrpl.recognise("1 2 +"), Likeness::Possible);
    assert_eq!(Newrpl.recognise("#1 DISP"), Likeness::Impossible);
}
