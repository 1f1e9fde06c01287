//! `rppc repl --lang codswallop`.

use crate::support::{Pty, Sandbox, repl};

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
    terminal.send("#6 #7 * DISP :: #1 ; REP\r").expect("42");
    terminal.send("\x03").expect("interrupted");
}
