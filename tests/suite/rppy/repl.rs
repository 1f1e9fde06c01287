//! RPPy's REPL, on a pipe and on a terminal.

use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{Outcome, Program, Pty, Sandbox, for_all, repl};

/// What follows the banner and the first echo of the stack.
fn transcript(outcome: &Outcome) -> &str {
    outcome.stdout.split_once(" Data stack empty\n").map_or("", |(_, rest)| rest)
}

/// What the lines print, without prompts or the echo of the stack.
fn printed(sandbox: &Sandbox, lines: &str) -> (String, String) {
    let outcome = sandbox.repl("rppy", &[], &format!("pdsoff .\n{lines}"));
    let text = transcript(&outcome).replace("ex> ", "").replace("co> ", "");
    (text.trim_end().to_owned(), outcome.stderr)
}

fn started(sandbox: &Sandbox) -> Pty {
    let mut terminal = Pty::repl(sandbox, "rppy");
    terminal.expect("ex> ");
    terminal
}

#[test]
fn prompts_and_the_echo_follow_the_mode() {
    let outcome =
        repl("rppy", "1\n2\n\ndouble: 2 *\n\n; .\ndouble \"\"\" a\nb\"\"\"\n.\n.\nquit .\n");
    let expected = "ex> ex> ex>  Data stack items: 2\n[1, 2]\n\
        ex> co> co>  Data stack items: 2\n[1, 2]\n\
        ex> \"\"> ex>  Data stack items: 3\n[1, 4, 'a \\nb']\n\
        ex> Empty line, nothing to execute\n Data stack items: 3\n[1, 4, 'a \\nb']\n\
        ex> RPPy ended; 1 definitions not saved\n";
    assert_eq!((transcript(&outcome), &*outcome.stderr, outcome.status), (expected, "", 0));
}

#[test]
fn a_run_time_error_leaves_the_stack_intact() {
    let lines = "n: 0 ;\nbump: 'x *n += ; .\n1 bump 99 print .\npds .";
    let (output, errors) = printed(&Sandbox::default(), lines);
    assert_eq!(output, " Data stack items: 3\n[1, 'x', 2]");
    assert!(errors.contains("`+=`") && errors.contains("`bump`"), "{errors}");
}

#[test]
fn input_goes_on_from_a_bad_word() {
    let lines = "f: 1 2 swax 3 ; .\nswap - ; .\nf print 5 oops 6 .\nprint .";
    let (output, errors) = printed(&Sandbox::default(), lines);
    assert_eq!(output, "1\n5");
    assert!(errors.contains("did you mean `swap`") && errors.contains("`oops`"), "{errors}");
}

#[test]
fn a_definition_that_cannot_be_closed_leaves_the_older_one() {
    let lines = "f: 1 ; .\nf: if 2 ; .\nf: 3\ng: 4 ; .\nf print g print *g print .";
    let (output, errors) = printed(&Sandbox::default(), lines);
    assert_eq!(output, "1\n4\n5");
    assert!(errors.contains("without a `then`") && errors.contains("no closing `;`"), "{errors}");
}

#[test]
fn directives_take_computed_names_and_act_on_the_rest_of_the_line() {
    let lines = "f: 1 ;\ng: f print ;\nf: 2 ;\nupdate: repdef ;\ndup: 0 ; .\n\
        g 'F lower update g .\n'dup deldef 3 dup + print .";
    let expected = "1\n  Replacing 1 older definitions\n  Replaced in 1 definitions\n2\n\
        \"dup\" at index 15 deleted\n6";
    assert_eq!(printed(&Sandbox::default(), lines), (expected.to_owned(), String::new()));
}

#[test]
fn what_is_saved_can_be_built_and_loaded() {
    let sandbox = Sandbox::default();
    printed(&sandbox, "level: 1 ;\nmain: level print ; .\n41 *level += {1} drop .\n'app save .");
    Program::new("rppy", sandbox.read("app.rpp")).run().assert_prints("42\n");
    let (output, _) = printed(&sandbox, "old: 0 ; .\n'app load 1 *level += main .");
    assert!(output.starts_with("  Definitions loaded:\n    0 level\n    1 main\n43"), "{output}");
    assert!(sandbox.repl("rppy", &["app.rpp"], "main").stdout.ends_with("42\n"));
}

#[test]
fn a_failed_load_keeps_the_definitions() {
    let sandbox = Sandbox::default();
    sandbox.write("cut.rpp", "[[[\"REPL()\", \"REPL\"], [").write("bad.rpp", "g: oops ;");
    let lines = "f: 7 ; .\n'none load .\n'cut load .\n'bad load .\nf print .";
    let (output, errors) = printed(&sandbox, lines);
    assert_eq!(output, "7");
    assert!(
        ["none.rpp", "cut.rpp:1:", "bad.rpp:1:4"].iter().all(|at| errors.contains(at)),
        "{errors}"
    );
}

#[test]
fn source_files_can_be_included_and_loaded() {
    let sandbox = Sandbox::default();
    sandbox.write("lib.rpp", "triple: 3 * ;\n'read print");
    let (output, errors) =
        printed(&sandbox, "f: 2 ; .\n'lib include f triple print .\n'lib load .\nf .");
    assert_eq!(output, "read\n6\nread\n  Definitions loaded:\n    0 triple");
    assert!(errors.contains("unknown word `f`"), "{errors}");
}

#[test]
fn saving_leaves_out_a_definition_that_is_being_typed() {
    let sandbox = Sandbox::default();
    let (output, _) = printed(&sandbox, "main: 1 print ; .\nmain: 2\n\x13\nprint ; .\nmain .");
    assert_eq!(output, "Saved: 1 definitions to tempsave.rpp\n2");
    Program::new("rppy", sandbox.read("tempsave.rpp")).run().assert_prints("1\n");
}

#[test]
fn edit_gives_text_that_defines_the_same_word() {
    let definition =
        r#"f: "" doc"" emptystr '" "  a b" ['x\x20y',{1:"'"}] "\n" *f 0 if ; then ; ."#;
    let (source, _) = printed(&Sandbox::default(), &format!("{definition}\n'f edit ."));
    let behaviour = |text: &str| printed(&Sandbox::default(), &format!("{text}\nf pds 'f pdef ."));
    assert_eq!(behaviour(&source), behaviour(definition));
    assert!(behaviour(&source).0.contains("Data stack items: 7"), "{source}");
}

#[test]
fn the_help_words_list_the_vocabulary() {
    let lines = "help intro license pcomp pkernall 'iloop pdef pkern .\n2\n";
    let (output, errors) = printed(&Sandbox::default(), lines);
    let counts =
        ["  ifneq ", "  zfill ", "  iloop ", "  **= "].map(|word| output.matches(word).count());
    assert_eq!((counts, &*errors), ([1, 1, 2, 2], ""));
}

#[test]
fn no_sequence_of_lines_breaks_the_session() {
    let words = "a: b: \n \n \n . ; ; if then ifneq 1 2 5 *a *b 'a 'b = += \"\" \"\"\" \" deldef repdef \
        refdef pdef edit pexlst prs save load include \x13 oops";
    let line = prop::collection::vec(select(Vec::from_iter(words.split(' '))), 0..60);
    for_all(100, line, |words| {
        let typed =
            words.join(" ").replace("\n ", "\n").replace(" a:", "\na:").replace(" b:", "\nb:");
        let outcome = repl("rppy", &typed);
        assert!(outcome.status == 0 && !outcome.stderr.contains("internal"), "{outcome:?}");
    });
}

#[test]
fn leaving_with_unsaved_definitions_asks_first() {
    let sandbox = Sandbox::default();
    let mut terminal = started(&sandbox);
    terminal.enter("f: 6 7 *", "co> ");
    terminal.enter("; .", "ex> ");
    terminal.send("\x11").expect("(y/n): ");
    terminal.enter("n", "ex> ");
    assert!(terminal.enter("f print quit .", "(y/n): ").contains("42"));
    terminal.enter("y", "1 definitions not saved");
    assert_eq!(terminal.finish(), 0);
}

#[test]
fn loading_over_definitions_asks_first() {
    let sandbox = Sandbox::default();
    sandbox.write("lib.rpp", "f: 6 7 * ;");
    let mut terminal = started(&sandbox);
    terminal.enter("f: 5 5 * ; .", "ex> ");
    for (answer, result) in [("n", "25"), ("y", "42")] {
        terminal.enter("'lib load .", "(y/n): ");
        terminal.enter(answer, "ex> ");
        assert!(terminal.enter("f print .", "ex> ").contains(result));
    }
}

#[test]
fn edit_fills_the_line_editor_and_ctrl_c_drops_an_open_definition() {
    let sandbox = Sandbox::default();
    let mut terminal = started(&sandbox);
    terminal.enter("f: 6 7 + ; .", "ex> ");
    terminal.enter("'f edit .", "f: 6 7 + ; .");
    terminal.enter("\x7f\x7f\x7f\x7f\x7f* ; .", "ex> ");
    terminal.enter("f: 0", "co> ");
    terminal.send("\x03").expect("ex> ");
    assert!(terminal.enter("f print .", "ex> ").contains("42"));
}
