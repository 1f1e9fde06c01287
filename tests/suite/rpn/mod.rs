//! rpn, beyond the programs in `cases/rpn`.

mod generate;
mod random;
mod reader;
mod repl;

use crate::support::{MODES, Program, Sandbox, assert_modes_agree, interpret};

/// State files outlive the programs that write them, so this text must not change.
const STORED: &str = r#"-7
123456789012345678901234567890
10000000000000000.0
0.000015
-0.0
"-inf" float
"two words"
/key
[true [] ["nan" float] {1 add}]
[
{[ 2.5 ] {= $bad
} div}
/e 2.718281828459045 def
/kept 3 def
/renewed /kept def
/pi 3 def
"#;

#[test]
fn a_dump_has_the_stored_format() {
    let source = r#"
        /renewed 0 def /kept 1 def /kept 3 def /renewed del /renewed /kept def /pi del /pi 3 def
        -7 123456789012345678901234567890 10 16 power 0.000015 0.0 neg "-inf" float "two words" /key
        [true [] ["nan" float] {1 +}] [ {[2.50]{= $bad } /}
        "state" dump"#;
    for &mode in MODES {
        let sandbox = Sandbox::default();
        assert_eq!(Program::new("rpn", source).run_in(&sandbox, mode).status, 0);
        assert_eq!(sandbox.read("state"), STORED);
    }
}

#[test]
fn the_stored_format_reads_back() {
    let program = Program::new("rpn", r#"/pi del "old" run "new" dump"#).file("old", STORED);
    for &mode in MODES {
        let sandbox = Sandbox::default();
        program.run_in(&sandbox, mode).assert_prints("");
        assert_eq!(sandbox.read("new"), STORED);
    }
}

#[test]
fn nesting_has_a_limit() {
    let nested = |depth| format!("{}7 print{}", "true {".repeat(depth), "} if ".repeat(depth));
    assert_modes_agree("rpn", &nested(256)).assert_prints("7\n");
    assert_modes_agree("rpn", &nested(257)).assert_fails(1, &["nested more than 256 deep"]);
    let program = Program::new("rpn", "\"deep\" run").file("deep", "{".repeat(100_000));
    program.run().assert_fails(1, &["deep:1:257: procedures are nested"]);
}

/// Each round of the analysis carries the key one variable further, so it gives up.
#[test]
fn a_program_too_tangled_to_analyse_still_works() {
    let chain: String = (0..700).map(|n| format!("/v{n} v{} def ", n + 1)).collect();
    let start: String = (0..700).map(|n| format!("/v{n} 0 def ")).collect();
    let source = format!("{start} /v700 /end def 700 {{{chain}}} repeat v0 5 def end print");
    interpret("rpn", &source).assert_prints("5\n");
}
