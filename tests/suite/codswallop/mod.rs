//! Codswallop RPL, beyond the programs in `cases/codswallop`.

mod generate;

use proptest::prop_oneof;
use rppc::front::codswallop::Codswallop;
use rppc::front::{Language, Likeness, Request, detect};
use rppc::ir::{Module, Op};
use rppc::source::Sources;

use crate::support::{
    Mode, Outcome, Program, Pty, Sandbox, assert_modes_agree, files_under, for_all, repl,
    repository,
};

fn interpret(source: &str) -> Outcome {
    Program::new("codswallop", source).run_as(Mode::Interpreted)
}

/// Also checks that the IR is valid and that each diagnostic has a place.
fn compile(source: &str) -> Module {
    let (mut sources, mut diagnostics) = (Sources::default(), Vec::new());
    let file = sources.add("soup.rpl", source);
    let request =
        Request { sources: &mut sources, file, entry: None, diagnostics: &mut diagnostics };
    let module = Codswallop.compile(request);
    assert_eq!(rppc::ir::verify(&module), Ok(()));
    for diagnostic in diagnostics {
        assert!(diagnostic.render(&sources, false).contains("soup.rpl:"));
    }
    module
}

fn has_evaluator(module: &Module) -> bool {
    let blocks = module.functions.values().flat_map(|function| function.blocks.values());
    let mut instrs = blocks.flat_map(|block| &block.instrs);
    instrs.any(|instr| matches!(instr.op, Op::Word(word) if word.name == "interpret"))
}

#[test]
fn random_programs_agree_in_every_mode() {
    let programs = prop_oneof![generate::closed_programs(), generate::open_programs()];
    for_all(12, programs, |source| drop(assert_modes_agree("codswallop", &source)));
}

/// A file read by `DSK>` is not compiled at all.
fn assert_evaluator_agrees(source: &str) {
    let loader = Program::new("codswallop", "\"text.rpl\" DSK>").file("text.rpl", source);
    let (native, evaluated) = (interpret(source), loader.run_as(Mode::Interpreted));
    assert_eq!((native.stdout, native.status), (evaluated.stdout, evaluated.status));
}

#[test]
fn closed_programs_agree_with_the_evaluator() {
    for_all(60, generate::closed_programs(), |source| {
        assert!(!has_evaluator(&compile(&source)));
        assert_evaluator_agrees(&source);
    });
}

#[test]
fn open_programs_agree_with_the_evaluator() {
    for_all(100, generate::open_programs(), |source| assert_evaluator_agrees(&source));
}

#[test]
fn any_text_gives_valid_ir_or_an_error() {
    let texts = prop_oneof![generate::token_soup(), generate::object_soup()];
    for_all(1000, texts, |text| drop(compile(&text)));
}

#[test]
fn bad_operands_fail_with_a_reason() {
    for (source, reason) in [
        ("\"ab\" #99999999999 *", "too large"),
        ("{ #1 } #99999999999999999999 *", "too large"),
        ("#99999999999999999999 >LST", "underflow"),
        ("{ #1 } #99999999999999999999 GET", "out of range"),
        ("1e308 10 * >INT", "infinity"),
        ("#1114112 >ASC", "from 0 to 1114111"),
        (":t:#0 DUP DUP STO DISP", "contains itself"),
        ("{ } #2000 :: SWAP #1 >LST SWAP #1 - DUP ; REP DROP { } STATIC", "nested more than"),
        (":: ; { #1 } LOCAL", "names and tags"),
        ("#1 :: ; { a.b } LOCAL", "must not hold a dot"),
        ("{ #1 } CASE", "rows that are lists"),
        ("{ { \"a\" #1 } } CASE", "needs a number"),
        (":: #1 REP ; 'f' STO f (last)", "`REP`: needs code"),
        ("#1 'a' STO #2 'a.b' STO", "`a` is not a directory"),
        ("{ { #1 } } #1 \"\" 'f' >BIN", "1 type numbers"),
        ("\"{ #1\" >OBJ", "at line 1, column 1 of the text"),
        ("#1 \"no/such/folder\" >DSK", "cannot write no/such/folder"),
        ("\".\" DSK>", "cannot read ."),
        (&":: ".repeat(100_000), "nested more than"),
    ] {
        interpret(source).assert_fails(1, &[reason]);
    }
}

#[test]
fn the_entry_runs_after_the_file() {
    let sandbox = Sandbox::default();
    sandbox.write("a.rpl", "#21 :: #2 * DISP ; 'twice' STO");
    let run = |entry| sandbox.rppc(&["run", "--interp", "--entry", entry, "a.rpl"]);
    run("twice").assert_prints("42\n");
    run("twine").assert_fails(1, &["did you mean `twice`?"]);
}

/// The sample is never to be regenerated: later versions must read it, and write the same.
#[test]
fn a_stored_file_is_read_and_written_back_unchanged() {
    let sample = repository("tests/cases/codswallop/disk/stored-format.files/sample.rpl");
    let sample = std::fs::read_to_string(sample).expect("the sample");
    let sandbox = Sandbox::default();
    sandbox.write("sample.rpl", &sample);
    sandbox.write("a.rpl", "\"sample.rpl\" DSK> 'sample' \"copy.rpl\" >DSK");
    sandbox.rppc(&["run", "--interp", "a.rpl"]).assert_prints("");
    assert_eq!(sandbox.read("copy.rpl"), sample);
}

#[test]
fn single_steps_show_the_stack_until_they_are_resumed() {
    let program = Program::new("codswallop", ":: SST #1 #2 + ; 'f' STO f DISP");
    let prompt = "Enter steps, r resumes, b breaks: ";
    let steps = format!(
        "Stepped: #1 (frames: 2)\nStack: {{ #1 }}\n{prompt}\
        Stepped: #2 (frames: 2)\nStack: {{ #1 #2 }}\n{prompt}"
    );
    program.clone().stdin("\nr\n").run().assert_prints(&format!("{steps}3\n"));
    program.stdin("b\n").run_as(Mode::Interpreted).assert_fails(1, &["stopped while"]);
}

#[test]
fn the_examples_work() {
    let tally = Program::at("codswallop", "examples/codswallop/histogram.rpl");
    let chart = " 0 to  9 | ## 2\n10 to 19 |  0\n20 to 29 | ### 3\n";
    tally
        .stdin("3\n25\n9.5\nmany\n20\n29\n")
        .run()
        .assert_prints(&format!("skipped: many\n{chart}"));

    let sandbox = Sandbox::default();
    let todo = Program::at("codswallop", "examples/codswallop/todo.rpl");
    let run = |input: &str| todo.clone().stdin(input).run_in(&sandbox, Mode::Interpreted);
    run("add buy \"tea\"\nadd post a \\\nadd rest\ndone 3\ndone 9\n").assert_prints("no task 9\n");
    run("list\n").assert_prints("1. buy \"tea\"\n2. post a \\\n");
}

#[test]
fn the_repl_keeps_the_store_and_survives_errors() {
    let lines = [
        ":: :: #6 n /",
        "; { n } LOCAL ; 'f' STO #7 'n' STO",
        "#3 f",
        "#0 f",
        "CLR",
        "{ `n n } }",
        "{ `n n }",
    ];
    let outcome = repl("codswallop", &lines.join("\n"));
    assert_eq!(outcome.stdout.trim_end(), "> … > Stack: { #2 }\n> > > > Stack: { { #7 n } }\n>");
    outcome.assert_fails(0, &["`/`: division by zero", "`}` closes no list"]);
    repl("codswallop", ":: #1\n").assert_fails(1, &["`::` is never closed"]);
}

#[test]
fn ctrl_c_stops_a_loop_in_the_repl() {
    let sandbox = Sandbox::default();
    let mut terminal = Pty::repl(&sandbox, "codswallop");
    terminal.expect("> ");
    terminal.send("#6 #7 * DISP \"\" PROMPT :: #1 ; REP\r").expect("42");
    terminal.send("\r").send("\x03").expect("interrupted");
}

#[test]
fn only_its_own_programs_look_like_codswallop() {
    let programs = |language: &str| {
        let paths = files_under(&repository("tests/cases").join(language)).into_iter();
        paths.filter(|path| path.extension().is_some_and(|end| end == "rpl")).map(|path| {
            (String::from_utf8_lossy(&std::fs::read(&path).expect("a case")).into_owned(), path)
        })
    };
    for (text, path) in programs("codswallop") {
        let detected = detect::detect(&path, &text).ok().map(Language::name);
        assert_eq!(detected, Some("codswallop"), "{}", path.display());
    }
    for (text, path) in programs("rplpp").chain(programs("newrpl")) {
        assert_ne!(Codswallop.recognise(&text), Likeness::Distinctive, "{}", path.display());
    }
    assert_eq!(Codswallop.recognise("1 2 +"), Likeness::Possible);
    assert_eq!(Codswallop.recognise("1 2 OVER"), Likeness::Impossible);
}
