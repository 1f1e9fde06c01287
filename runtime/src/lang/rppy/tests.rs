//! What no RPPy program shows cheaply: absurd operands, and the table's own consistency.

use super::*;
use crate::Word;
use crate::error::Kind;
use crate::lang::tests::{run, sample};

fn all() -> impl Iterator<Item = &'static Word> {
    CHAPTERS.iter().flat_map(|(_, words)| words.iter().copied())
}

fn find(name: &str) -> Option<&'static Word> {
    let name = ALIASES.iter().find(|(alias, _)| *alias == name).map_or(name, |(_, real)| real);
    all().find(|word| word.name == name)
}

fn failure(name: &str, operands: &[Value]) -> Option<Kind> {
    run(find(name).unwrap(), operands).err().map(|error| error.kind())
}

#[test]
fn absurd_sizes_are_errors() {
    let operands = [
        ("*", sample(4)),
        ("*", sample(3)),
        ("**", Value::int(2)),
        ("<<", Value::int(1)),
        ("range", Value::int(0)),
        ("center", sample(3)),
        ("zfill", sample(3)),
    ];
    for (name, operand) in operands {
        let kind = failure(name, &[operand, Value::int(1_000_000_000_000)]);
        assert_eq!(kind, Some(Kind::Error(Some("MemoryError"))), "{name}");
    }
}

#[test]
fn deep_data_is_an_error() {
    let deep = || (0..100_000).fold(Value::NONE, |inner, _| Value::tuple(vec![inner]));
    let (first, second) = (deep(), deep());
    for (name, below) in [("str", &second), ("==", &second), ("<", &second), ("add", &sample(27))] {
        let kind = failure(name, &[below.clone(), first.clone()]);
        assert_eq!(kind, Some(Kind::Error(Some("RecursionError"))), "{name}");
    }
}

#[test]
fn names_are_distinct_and_aliases_lead_to_words() {
    assert!(all().all(|word| find(word.name) == Some(word)));
    assert!(ALIASES.iter().all(|(alias, real)| find(alias).is_some_and(|word| word.name == *real)));
}
