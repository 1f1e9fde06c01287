//! RPL++: imports, the entry word, the REPL, detection, limits and the examples.

use rppc::front::Language;
use rppc::front::Likeness::{Distinctive, Impossible, Possible};
use rppc::front::rplpp::Rplpp;

use crate::support::{
    MODES, Outcome, Program, Pty, RPPC, Sandbox, assert_modes_agree, files_under, repl, repository,
};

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
fn the_entry_word_runs_after_the_file() {
    let sandbox = Sandbox::default();
    sandbox.write("a.rpl", "wd-begin n .NL wd-end show 7 \"n\" = 9 1 #\nwd-begin wd-end late");
    let enter = |word, mode| sandbox.rppc(&["run", mode, "--entry", word, "a.rpl"]);
    for mode in MODES.iter().map(|mode| mode.option()) {
        enter("show", mode).assert_prints("7\n");
        enter("late", mode).assert_fails(1, &["ended before it defined the entry word"]);
    }
    enter("shoe", "--interp").assert_fails(1, &["did you mean `show`?"]);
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

#[test]
fn only_its_own_programs_look_distinctive() {
    for (language, never) in
        [("rplpp", Impossible), ("newrpl", Distinctive), ("codswallop", Distinctive)]
    {
        for path in files_under(&repository("tests/cases").join(language)) {
            if path.extension().is_some_and(|ending| ending == "rpl") {
                let text = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
                assert_ne!(Rplpp.recognise(&text), never, "{}", path.display());
            }
        }
    }
    assert_eq!(Rplpp.recognise("1 2 + .NL"), Distinctive);
    assert_eq!(Rplpp.recognise("1 2 +"), Possible);
    assert_eq!(Rplpp.recognise("1 DUP +"), Impossible);
    assert_eq!(Rplpp.recognise("@ ported from .NL\n1 2 +"), Possible);
}

#[test]
fn the_loan_example_pays_off() {
    let loan = || Program::at("rplpp", "examples/rplpp/loan.rpl");
    loan().args(["12000", "6", "2.5"]).run().assert_prints(
        "monthly payment 431.75\n\
         year    interest     balance\n   \
         1      595.26     7414.29\n   \
         2      312.42     2545.75\n   \
         3       44.74        0.00\n",
    );
    loan().run().assert_prints("usage: loan AMOUNT PERCENT YEARS\n");
}

#[test]
fn the_tally_example_sorts_by_count() {
    let tally = Program::at("rplpp", "examples/rplpp/tally.rpl");
    let (full, half) = ("#".repeat(40), "#".repeat(20));
    let expected = format!("length {full} 2\n7      {half} 1\ntea    {half} 1\n");
    tally.clone().stdin("7\nlength\ntea\nlength\n").run().assert_prints(&expected);
    tally.run().assert_prints("");
}
