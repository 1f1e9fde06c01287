use super::{Refusal, literal, unsupported};
use crate::python::object::repr::repr;

fn verdict(text: &str) -> String {
    match literal(text) {
        Ok(value) => repr(&value).unwrap(),
        Err(Refusal::NotAnExpression(_)) => "not an expression".into(),
        Err(Refusal::Failed(error)) => error.message().into(),
        Err(Refusal::TooBig(_)) => "too big".into(),
    }
}

#[test]
fn tokens_have_their_python_values() {
    for (text, expected) in [
        ("-0xff", "-255"),
        ("(10+20)*3/2", "45.0"),
        ("[1,'a',(2j,),{b'k':None}]", "[1, 'a', (2j,), {b'k': None}]"),
        ("1<<70", "1180591620717411303424"),
        ("[(n*n)for(n)in(range(4))]", "[0, 1, 4, 9]"),
        (r"'\\ud800'", r"'\\ud800'"),
        (r"'\ud800'", "a string cannot hold a lone surrogate"),
        ("1/0", "division by zero"),
    ] {
        assert_eq!(verdict(text), expected, "{text}");
    }
}

#[test]
fn misspelt_words_are_not_expressions() {
    for text in ["swpa", "pow", "a-b", "[1,", "2dupe", "x=1", ""] {
        assert_eq!(verdict(text), "not an expression", "{text}");
    }
}

#[test]
fn tokens_cannot_reach_outside() {
    for text in ["print(1)", "open('x','w')", "input()", "dpop()", "__import__('os').getpid()"] {
        assert!(verdict(text).contains("only inside `eval` and `exec`"), "{text}");
    }
}

#[test]
fn extravagant_tokens_are_refused() {
    for text in [
        "9**9**9**9",
        "1<<10**10",
        "[0]*10**12",
        "'x'*10**9",
        "'x'.zfill(2*10**9)",
        "f'{1:2000000000}'",
        "'%.999999999f'%1",
        "('a'*40000).replace('a','b'*40000)",
        "['x'*9999]*9999",
        "list(range(10**8))",
        "(lambda f:f(f))(lambda f:f(f))",
        &"[".repeat(100_000),
        &"-".repeat(100_000),
    ] {
        assert_eq!(verdict(text), "too big", "{text:.40}");
    }
}

#[test]
fn constant_text_is_checked_before_it_runs() {
    for (text, complaint) in [
        ("class A: pass", "`class`"),
        ("import numpy", "'numpy'"),
        ("import math; math.sqroot(2)", "'sqroot'"),
        ("dpush(total)", "'total'"),
        ("frozenset()", "outside the Python subset"),
        ("x = (", "invalid syntax"),
    ] {
        assert!(unsupported(text, true).unwrap().contains(complaint), "{text}");
    }
    assert_eq!(unsupported("import os\nfor n in os.listdir(): print(n)", true), None);
}
