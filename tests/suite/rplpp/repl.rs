//! `rppc repl --lang rplpp`.

use crate::support::{Pty, Sandbox, repl};

#[test]
fn the_repl_runs_numbered_lines_as_a_fresh_program() {
    let outcome =
        repl("rplpp", "1 \"x\" = 9\nx #LINE + .NL\nrun\nx\nrun\n.\nrun\nexit\n5 .\nrun\n");
    assert_eq!(outcome.stdout, "[1] [2] [3] 3\n\n[1] [2] \n[1] [2] \n[1] ");
    outcome.assert_fails(0, &["error: `x`", "error: `.`: stack underflow"]);
}

#[test]
fn the_repl_replaces_a_line_and_feeds_input() {
    repl("rplpp", "oops\n.NL\n#J 1\n.? 1 +\nrun\ntyped\n")
        .assert_prints("[1] [2] [3] [1] [2] typed1\n\n[1] ");
    repl("rplpp", "#J 0\n").assert_fails(0, &["takes a line from 1"]);
}

#[test]
fn ctrl_c_stops_a_run_in_the_repl() {
    let sandbox = Sandbox::default();
    let mut terminal = Pty::repl(&sandbox, "rplpp");
    terminal.expect("[1] ");
    terminal.enter("6 7 * .NL :spin >spin", "[2] ");
    terminal.enter("run", "42");
    terminal.send("\x03").expect("interrupted");
    terminal.expect("[1] ");
    assert_eq!(terminal.send("exit\r").finish(), 0);
}
