//! RPL++, beyond the programs in `cases/rplpp`.

mod generate;
mod random;
mod repl;

use crate::support::{Outcome, Program, Pty, RPPC, Sandbox, assert_modes_agree};

fn run(source: &str) -> Outcome {
    assert_modes_agree("rplpp", source)
}

#[test]
fn an_import_runs_each_time_and_has_its_own_lines() {
    Program::new("rplpp", "0 \"n\" =\n\"lib/count.rpl\" .IM \"lib/count.rpl\" .IM twice .NL")
        .file("lib/count.rpl", "#LINE . \"step.rpl\" .IM \"words.rpl\" .IM 9 1 #\n\"never\" .")
        .file("lib/step.rpl", "n 1 + : \"n\" = 3 [LT] ?( \"step.rpl\" .IM ).")
        .file("step.rpl", "\"the one beside the importer wins\" .")
        .file("words.rpl", "wd-begin n 2 * wd-end twice")
        .run()
        .assert_prints("118\n");
}

#[test]
fn an_import_fails_when_it_is_reached() {
    let missing = run("1 .NL \"absent.rpl\" .IM");
    missing.assert_fails(1, &["error: `.IM`: cannot read absent.rpl"]);
    assert_eq!(missing.stdout, "1\n");
    run("\"a\" \".rpl\" + .IM").assert_fails(1, &["error: `.IM`: the path must be a string"]);
    let faulty = Program::new("rplpp", "\"other.rpl\" .IM").file("other.rpl", "\n1 +");
    faulty.run().assert_fails(1, &["other.rpl:2:3"]);
}

#[test]
fn a_computed_jump_into_a_token_is_reported_at_the_jump() {
    let program = |jump| format!("0 1 ] 0 @ \"z\" = z 0 [EQ] z 2 + 1 ;\n{jump}\n\"a\nb\" .NL");
    for jump in ["z 4 + 1 #", "4 z 1 + #"] {
        run(&program(jump)).assert_fails(1, &["`#`: the jump lands in the middle", "main.rpl:2:9"]);
    }
    run(&program("z 1.5 + 1 #")).assert_fails(1, &["cannot jump to line 1.5"]);
    run(&program("3 z #")).assert_fails(1, &["cannot jump to word 0"]);
    run(&program("notnum 1 #")).assert_prints("");
}

#[test]
fn many_subroutines_with_a_computed_jump_share_a_function() {
    let definitions = (1..=60).map(|n| format!(";add{n} {n} + #LINE 0 $ + 10 # :<\n"));
    let calls = (1..=60).map(|n| format!(":>add{n} "));
    let source = format!("0\n{}.NL", String::from_iter(definitions.chain(calls)));
    run(&source).assert_prints("1830\n");
    let sandbox = Sandbox::default();
    let ir = sandbox.write("a.rpl", source).rppc(&["build", "--emit", "ir", "-O0", "a.rpl"]);
    assert!(ir.stdout.contains("file:subroutines"), "{ir:?}");
}

#[test]
fn a_label_can_be_defined_many_times() {
    let source = "0\n".to_owned() + &":again 1 + : 3 % 0 [NE] ?>again\n".repeat(50) + ".NL";
    run(&source).assert_prints("150\n");
}

#[test]
fn calls_and_arrays_nest_deeply() {
    let source = "wd-begin : 0 [GT] ?( 1 - down 1 + ). wd-end down 200000 down .NL
        ;dive : 0 [GT] ?( 1 - :>dive 1 + ). :<
        200000 :>dive .NL
        5 0 :wrap 2 <> 1 ] 2 <> 1 + : 200000 [LT] ?>wrap \\ : .NL 1 + .NL";
    run(source).assert_prints("200000\n200000\n5\n51\n");
}

#[test]
fn absurd_requests_fail_cleanly() {
    run("1e12 [$]-").assert_fails(1, &["`[$]-`", "too large"]);
    run("0 ] 4e9 1 [$]<").assert_fails(1, &["`[$]<`", "too large"]);
    run("1 Infinity <>").assert_fails(1, &["`<>`", "the count is Infinity"]);
    run("1 notnum ]").assert_fails(1, &["`]`", "not a number"]);
    run("1e300 ! .NL").assert_prints("Infinity\n");
    run(&("wd-begin ".repeat(101) + &"wd-end w ".repeat(101))).assert_fails(1, &["100 deep"]);
}

#[test]
fn the_terminals_size_is_known_only_on_a_terminal() {
    let source = "#ROWS . \"x\" . #COLUMNS .NL";
    run(source).assert_prints("undefxundef\n");
    let sandbox = Sandbox::default();
    let mut command = sandbox.write("size.rpl", source).command(RPPC);
    command.args(["run", "--interp", "size.rpl"]);
    assert_eq!(Pty::spawn(command).expect("\n"), "50x120\r\n");
}
