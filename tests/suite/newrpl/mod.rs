//! newRPL, beyond the programs in `cases/newrpl`.

mod generate;
mod random;
mod repl;

use crate::support::{Mode, Program, interpret};

#[test]
fn bad_operands_fail_with_a_reason() {
    let deep = "{ } 1 5000 START 1 →LIST NEXT";
    for (source, reason) in [
        ("1E30000 10 *", "out of range"),
        ("1E-30000 10 /", "out of range"),
        ("1E99999999999999", "out of range"),
        ("9 1E100 ^", "out of range"),
        ("9 123456789.5 ^", "out of range"),
        ("1E9 !", "out of range"),
        ("2.5 !", "whole number"),
        ("-8 0.5 ^", "no fractional power"),
        ("0 -1 ^", "division by zero"),
        ("1.5 0 MOD", "division by zero"),
        ("\"a\" \"b\" <", "expected a number, but found a string"),
        ("'a' 'a' ==", "expected a number or a string"),
        ("IF nothing THEN END", "expected a condition"),
        ("1 \"a\" START NEXT", "expected a number"),
        ("1 2 FOR k { } 'k' STO NEXT", "`NEXT`: expected a number"),
        ("1 0 PICK", "at least 1"),
        ("1 1E40 ROLL", "underflow"),
        ("EVAL", "underflow"),
        ("{ } HEAD", "no head"),
        ("{ 1 } 2 0 PUT", "from 1 to 1"),
        ("'L' 1 GET", "`L` has no value"),
        ("5 'L' STO 'L' 1 0 PUT", "expected a list"),
        ("1 2 STO", "expected a name"),
        ("{ a 1 } PURGE", "expected a name"),
        (deep, "nested more than"),
        (&format!("{deep} NEG"), "nested more than"),
        (&"« ".repeat(100_000), "nested more than"),
        (&"9".repeat(100_000), "digits"),
    ] {
        let outcome = interpret("newrpl", source);
        outcome.assert_fails(1, &[reason]);
        assert_eq!(outcome.stdout, "");
    }
}

#[test]
fn endless_recursion_is_an_error() {
    let source = "« F 1 » 'F' STO F";
    interpret("newrpl", source).assert_fails(1, &["too deeply"]);
}

#[test]
fn bad_arguments_are_reported_by_number() {
    for (argument, reason) in [
        ("a/b", "a string needs its double quotes"),
        ("{ 1", "`{` is never closed"),
        ("}", "closes no list"),
        ("\"open", "`\"` is never closed"),
        ("<< 1 >>", "a program cannot be an argument"),
    ] {
        let outcome = Program::new("newrpl", "").args(["1", argument]).run_as(Mode::Interpreted);
        outcome.assert_fails(1, &["argument 2", reason]);
    }
}
