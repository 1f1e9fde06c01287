//! Patterns on which plain backtracking would not finish.

use super::{Flags, Pattern, Search, source_of};
use crate::Value;
use crate::python::object::repr::repr;

fn first(pattern: &str, text: &str) -> String {
    let (pattern, text) = (Value::str(pattern), Value::str(text));
    let found = Pattern::new(source_of(&pattern).unwrap(), Flags::NONE)
        .and_then(|pattern| Search::of(&pattern, &text)?.first());
    found.and_then(|groups| repr(&groups.unwrap_or_default())).unwrap_or_else(|e| e.to_string())
}

#[test]
fn ambiguous_repeats_get_their_answer() {
    let patterns = ["(a+)+$", "(a*)*b", "(a|aa)+b", "(?:a+?)+?b", r"^(\w+\s?)*$", "(?=(a+)+b)"];
    for pattern in patterns {
        for ending in ["!", "é!"] {
            assert_eq!(first(pattern, &("a".repeat(200) + ending)), "None", "{pattern}");
        }
    }
    assert_eq!(first("(a+)+b|(a)", &"a".repeat(200)), "['a', None, 'a']");
}

#[test]
fn long_runs_are_not_scanned_from_every_start() {
    for pattern in [".*x", ".*?x", r"\w+@", r"\w++@", "(?:é|a)*x"] {
        assert_eq!(first(pattern, &"é".repeat(20_000)), "None", "{pattern}");
    }
}

#[test]
fn runaway_backtracking_is_an_error() {
    for pattern in [r"^(a+)+\1$", "(?:(?:){4000000000}){4000000000}é"] {
        let verdict = first(pattern, &("a".repeat(200) + "é"));
        assert_eq!(verdict, "the pattern backtracks too much on this text");
    }
}

#[test]
fn nesting_is_bounded() {
    let nested = |depth| "(?:".repeat(depth) + "a" + &")+".repeat(depth);
    assert_eq!(first(&nested(100), "ba"), "['a']");
    assert_eq!(first(&nested(100_000), "a"), "the pattern is nested too deeply");
}
