//! The REPL's shell: pipes, editing and control keys. It is the same for every language.

use crate::support::{Pty, Sandbox, repl};

const PROMPT: &str = "ex> ";

fn started(sandbox: &Sandbox) -> Pty {
    let mut terminal = Pty::repl(sandbox, "rppy");
    terminal.expect(PROMPT);
    terminal
}

#[test]
fn piped_lines_may_come_from_any_editor() {
    let outcome = repl("rppy", "\u{feff}6 7 * print .\r\n7 8 * print .");
    assert!(outcome.stdout.contains("42\n") && outcome.stdout.contains("56\n"), "{outcome:?}");
    assert_eq!((outcome.status, &*outcome.stderr), (0, ""));
}

#[test]
fn a_word_that_reads_input_gets_the_next_piped_line() {
    assert!(repl("rppy", "input upper print .\nhello\n").stdout.contains("HELLO\n"));
}

#[test]
fn a_scripts_extension_gives_the_language() {
    let sandbox = Sandbox::default();
    sandbox.write("a.rpn", "6 7 mul print").rppc(&["repl", "a.rpn"]).assert_prints("42\n");
}

#[test]
fn a_broken_output_ends_the_session() {
    let outcome = Sandbox::default().shell("yes '1 print .' | rppc repl > /dev/full");
    outcome.assert_fails(1, &["No space left"]);
}

#[test]
fn lines_can_be_edited_and_recalled_in_a_later_session() {
    let sandbox = Sandbox::default();
    let mut terminal = started(&sandbox);
    assert!(terminal.enter("7 * print .\x016 ", PROMPT).contains("42"));
    assert_eq!(terminal.send("\x04").finish(), 0);
    assert!(started(&sandbox).enter("\x1b[A", PROMPT).contains("42"));
}

#[test]
fn tab_completes_built_in_and_defined_words() {
    let sandbox = Sandbox::default();
    let mut terminal = started(&sandbox);
    terminal.enter("greeting: 'hello ; .", PROMPT);
    assert!(terminal.enter("*greet\t execidx capita\t print .", PROMPT).contains("Hello"));
}

#[test]
fn ctrl_c_stops_a_running_word_and_keeps_the_definitions() {
    let sandbox = Sandbox::default();
    let mut terminal = started(&sandbox);
    terminal.enter("answer: 6 7 * ; .", PROMPT);
    terminal.enter("spin: spin ; .", PROMPT);
    terminal.enter("'go upper print spin .", "GO");
    let shown = terminal.send("\x03").expect(PROMPT);
    assert!(shown.contains("interrupted") && shown.contains("Data stack empty"), "{shown}");
    terminal.send("discarded").expect("discarded");
    terminal.send("\x03").expect(PROMPT);
    assert!(terminal.enter("answer print .", PROMPT).contains("42"));
}

#[test]
fn ctrl_s_saves_and_keeps_the_line_and_ctrl_q_quits() {
    let sandbox = Sandbox::default();
    let mut terminal = started(&sandbox);
    terminal.enter("answer: 42 ; .", PROMPT);
    terminal.send("answer ++\x13").expect("tempsave");
    terminal.expect(PROMPT);
    assert!(sandbox.read("tempsave.rpp").contains("answer"));
    assert!(terminal.enter(" print .", PROMPT).contains("43"));
    assert_eq!(terminal.send("\x11").finish(), 0);
}

#[test]
fn pasted_lines_run_in_order() {
    let sandbox = Sandbox::default();
    let shown = started(&sandbox)
        .send("\x1b[200~answer: 6\r7 * ; .\ranswer print .\x1b[201~\r")
        .expect("42");
    assert!(!shown.contains("error"), "{shown}");
}
