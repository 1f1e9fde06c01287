//! `rppc repl --lang newrpl`.

use crate::support::repl;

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
