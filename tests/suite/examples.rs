//! The RPPy programs in `examples/`. Each run costs two links, so each tool gets few.

use crate::support::{Mode, Outcome, Program};

fn tool(name: &str, args: &str) -> Program {
    Program::at("rppy", format!("examples/rppy/{name}.rpp")).args(args.split_whitespace())
}

fn interpret(program: Program) -> Outcome {
    program.run_as(Mode::Interpreted)
}

const RHYME: &str = "The cat, the hat.\nÉté\nno end";

#[test]
fn hello_greets_its_arguments_or_the_world() {
    let hello = || Program::at("rppy", "examples/hello.rpp");
    hello().run().assert_prints("Hello, world!\n");
    interpret(hello().args(["Earth", "Mars"])).assert_prints("Hello, Earth!\nHello, Mars!\n");
}

#[test]
fn tools_explain_their_command_line() {
    interpret(tool("wordcount", "--help")).assert_prints("usage: wordcount [-f] [FILE...]\n");
    interpret(tool("search", "-ix a")).assert_fails(2, &["search: unknown option -x", "usage:"]);
    interpret(tool("jsonpick", "")).assert_fails(2, &["jsonpick: missing PATH", "usage:"]);
    interpret(tool("search", "-- -v").stdin("a\nb -v\n")).assert_prints("b -v\n");
}

#[test]
fn wordcount_goes_on_after_a_missing_file() {
    let outcome = tool("wordcount", "a absent -").file("a", RHYME).stdin("x y\n").run();
    outcome.assert_fails(2, &["wordcount: ", "'absent'"]);
    let rows = ["2       7      28 a", "1       2       4", "3       9      32 total"];
    assert_eq!(Vec::from_iter(outcome.stdout.lines().map(str::trim_start)), rows);
    interpret(tool("wordcount", "-f").stdin("b, A a.\n")).assert_prints("      2 a\n      1 b\n");
}

#[test]
fn search_has_the_statuses_of_grep() {
    let search = |args| tool("search", args).file("a", RHYME).stdin("été\n");
    search("-in ÉTÉ a -").run().assert_prints("a:2:Été\n-:1:été\n");
    interpret(search("-v -c cat a")).assert_prints("2\n");
    interpret(search("dog a")).assert_fails(1, &[]);
    interpret(search("cat a absent")).assert_fails(2, &["'absent'"]);
}

#[test]
fn jsonpick_follows_keys_positions_and_stars() {
    let document = r#"{"u": [{"n": "A", "t": [1, null]}, {"n": "B"}, 3]}"#;
    let pick = |args| tool("jsonpick", args).stdin(document);
    pick("u.*.n").run().assert_prints("\"A\"\n\"B\"\n");
    interpret(pick("-r u.0.*")).assert_prints("A\n[1, null]\n");
    interpret(pick(".")).assert_prints(&format!("{document}\n"));
    interpret(pick("-l 0").stdin("[1]\n\n[2]\n")).assert_prints("1\n2\n");
    interpret(pick("u.3")).assert_fails(1, &["leads nowhere"]);
    interpret(pick("u bad").file("bad", "{\n]")).assert_fails(2, &["bad: ", "line 2 column 1"]);
}

#[test]
fn csvstat_reads_quoted_cells() {
    let table = "\u{feff}name,\"n, net\",note\r\n\"a \"\"b\"\", c\",1,\r\n\"two\nlines\",2.5,\r\n";
    tool("csvstat", "").stdin(table).run().assert_prints(
        "name: count 2, distinct 2\nn, net: count 2, min 1, max 2.5, sum 3.5, mean 1.75\nnote: empty\n",
    );
    interpret(tool("csvstat", "-t").stdin("a\tb\n1\n")).assert_fails(2, &["row 2"]);
    interpret(tool("csvstat", "").stdin("a\n\"b\n")).assert_fails(2, &["never closed"]);
}

#[test]
fn units_converts_within_a_quantity() {
    let outcome = tool("units", "F C").stdin("212\nhot\n-40\n").run();
    outcome.assert_fails(2, &["units: 'hot' is not a number"]);
    assert_eq!(outcome.stdout, "100\n-40\n");
    interpret(tool("units", "-1.5 mi km")).assert_prints("-2.414016\n");
    interpret(tool("units", "1 kg m")).assert_fails(2, &["cannot convert mass to length"]);
    interpret(tool("units", "1 ell m")).assert_fails(2, &["unknown unit 'ell'"]);
}
