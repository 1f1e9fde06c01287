//! Codswallop RPL, beyond the programs in `cases/codswallop`.

mod generate;
mod random;
mod repl;

use crate::support::{Mode, Program, Sandbox, interpret, repository};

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
        interpret("codswallop", source).assert_fails(1, &[reason]);
    }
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
