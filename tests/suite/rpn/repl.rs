//! `rppc repl --lang rpn`.

use crate::support::{Pty, RPPC, Sandbox, finish_with_input, repl};

const PROMPT: &str = "rpn > ";
const CONSTANTS: &str = "/e 2.718281828459045 def\n/pi 3.141592653589793 def\n";

#[test]
fn piped_input_is_a_script() {
    repl("rpn", "/square {\ndup *\n} def 3 square 1 pop = § ? print").assert_prints("9\n");
    let failed = repl("rpn", "1 print\n1 0 / 2 print\n3 print\n");
    failed.assert_fails(1, &["`/`: cannot divide by zero", "<stdin>:2:5"]);
    assert_eq!(failed.stdout, "1\n");
}

#[test]
fn scripts_run_in_order_and_input_only_on_request() {
    let sandbox = Sandbox::default();
    sandbox.write("a.rpn", "/x 6 def 7").write("b.rpn", "x mul dup print");
    sandbox.repl("rpn", &["a.rpn", "b.rpn"], "1 add print").assert_prints("42\n");
    sandbox.repl("rpn", &["a.rpn", "-i", "b.rpn"], "1 add print").assert_prints("42\n43\n");
    let missing = sandbox.repl("rpn", &["a.rpn", "b.rpn", "c.rpn"], "");
    missing.assert_fails(1, &["c.rpn does not exist"]);
    assert_eq!(missing.stdout, "");
    sandbox.repl("rpn", &["--nonsense"], "").assert_fails(2, &["--nonsense"]);
}

#[test]
fn the_state_file_is_saved_only_after_a_normal_end() {
    let sandbox = Sandbox::default();
    let saved = format!("5\n{{1}}\n{CONSTANTS}/inc {{1 add}} def\n");
    sandbox.repl("rpn", &["-s", "state"], "/inc {1 +} def 5 {1").assert_prints("");
    assert_eq!(sandbox.read("state"), saved);
    sandbox.repl("rpn", &["-s", "state"], "pop inc print quit").assert_prints("6\n");
    sandbox.repl("rpn", &["-s", "state"], "clear error").assert_fails(1, &["`error`"]);
    assert_eq!(sandbox.read("state"), saved);
    assert_eq!(sandbox.listing(), ["state"]);
    sandbox.repl("rpn", &["-s", "no/folder"], "1").assert_fails(1, &["cannot write no/folder"]);
}

#[test]
fn a_state_file_of_the_original_reads_back() {
    let sandbox = Sandbox::default();
    let variables = "/tiny 1.5e-05 def\n/odd nan def\n/half {2 div} def\n";
    sandbox.write("state", format!("\"a b\"\n1e+16\n-inf\n{CONSTANTS}{variables}"));
    let shown = sandbox.repl("rpn", &["-s", "state"], "print half print print [tiny odd] print");
    shown.assert_prints("-inf\n5000000000000000.0\na b\n[1.5e-05 nan]\n");
}

#[test]
fn the_environment_names_the_state_file_on_request() {
    let sandbox = Sandbox::default();
    let run = |args: &[&str]| {
        let mut command = sandbox.command(RPPC);
        command.env("RPN_SESSION_FILE", "auto").args(["repl", "--lang", "rpn"]).args(args);
        finish_with_input(&mut command, "1").assert_prints("");
        sandbox.listing()
    };
    assert!(run(&[]).is_empty());
    assert_eq!(run(&["-S", "-s", "named"]), ["named"]);
    assert_eq!(run(&["-S"]), ["auto", "named"]);
}

#[test]
fn a_terminal_shows_items_and_survives_failures() {
    let sandbox = Sandbox::default();
    let mut terminal = Pty::repl(&sandbox, "rpn");
    terminal.expect(PROMPT);
    assert!(terminal.enter("1 \"a\" dup pop =", PROMPT).contains("\"a\"\r\n \"a\"\r\n 1\r\n"));
    assert!(terminal.enter("/x [2] def §", PROMPT).contains("793 def\r\n/x [2] def\r\n"));
    assert!(terminal.enter("?", PROMPT).contains("abs     : "));

    // The operands come back, the loop is abandoned, and the line goes on.
    let shown = terminal.enter("clear {3 {4} if 5} loop exit =", PROMPT);
    assert!(shown.contains("expected a bool, found an integer"), "{shown}");
    assert!(shown.contains("\r\n {4}\r\n 3\r\n"), "{shown}");

    terminal.send("{7 7 mul print {} loop} loop\r").expect("49");
    terminal.send("\x03").expect("interrupted");
    terminal.expect(PROMPT);
    assert!(terminal.enter("[x] =", PROMPT).contains(" [[2]]\r\n {4}\r\n 3\r\n"));
    assert_eq!(terminal.send("\x04").finish(), 0);
}
