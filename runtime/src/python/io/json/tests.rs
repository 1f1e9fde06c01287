use super::*;
use crate::Value;
use crate::host::random::Random;
use crate::value::Vector;

fn round_trip(text: &str) -> String {
    loads(text).and_then(|value| dumps(&value)).unwrap_or_else(|error| error.to_string())
}

#[test]
fn values_come_back_as_cpython_writes_them() {
    for (text, expected) in [
        (" [1,-0,2.50,1E3,-1e-7,1e999] ", "[1, 0, 2.5, 1000.0, -1e-07, Infinity]"),
        ("[NaN,-Infinity,true,null]", "[NaN, -Infinity, true, null]"),
        ("-123456789012345678901234567890", "-123456789012345678901234567890"),
        (r#"{"a":1,"b":{},"a":[]}"#, r#"{"a": [], "b": {}}"#),
        (
            "\"é😀\\/\\b\\u0001\x7f\\ud83d\\ude00\"",
            r#""\u00e9\ud83d\ude00/\b\u0001\u007f\ud83d\ude00""#,
        ),
    ] {
        assert_eq!(round_trip(text), expected);
    }
}

#[test]
fn faults_give_line_and_column() {
    for (text, expected) in [
        ("", "Expecting value: line 1 column 1 (char 0)"),
        ("[\"é\",\n ]", "Expecting value: line 2 column 2 (char 7)"),
        ("[1 2]", "Expecting ',' delimiter: line 1 column 4 (char 3)"),
        ("{\"a\" 1}", "Expecting ':' delimiter: line 1 column 6 (char 5)"),
        ("{1:2}", "Expecting property name enclosed in double quotes: line 1 column 2 (char 1)"),
        ("01", "Extra data: line 1 column 2 (char 1)"),
        ("1.e3", "Extra data: line 1 column 2 (char 1)"),
        ("[\"ab", "Unterminated string starting at: line 1 column 2 (char 1)"),
        ("\"a\nb\"", "Invalid control character at: line 1 column 3 (char 2)"),
        ("\"\\q\"", "Invalid \\escape: line 1 column 2 (char 1)"),
        ("\"\\u12\"", "Invalid \\uXXXX escape: line 1 column 3 (char 2)"),
        ("\"\\ud800\"", "Lone surrogate in \\uXXXX escape: line 1 column 2 (char 1)"),
    ] {
        assert_eq!(round_trip(text), expected);
    }
}

#[test]
fn an_indent_puts_each_item_on_a_line() {
    let value = loads(r#"{"a":[1,[]],"b":{}}"#).unwrap();
    let text = dumps_with(&value, Style::indented(" ")).unwrap();
    assert_eq!(text, "{\n \"a\": [\n  1,\n  []\n ],\n \"b\": {}\n}");
}

#[test]
fn cycles_and_great_depth_are_errors() {
    assert!(round_trip(&"[".repeat(1_000_000)).starts_with("Nested too deeply"));
    let deep = (0..100_000).fold(Value::NONE, |inner, _| Value::list(vec![inner]));
    assert!(dumps(&deep).unwrap_err().message().contains("nested"));
    let cycle = Value::list(Vector::new());
    cycle.as_list().unwrap().items_mut().push(cycle.clone());
    assert_eq!(dumps(&cycle).unwrap_err().message(), "Circular reference detected");
}

#[test]
fn damaged_text_is_refused_in_place_or_reads_back_stably() {
    let sample = r#"{"k": [1, -2.5e+3, "é\u00e9\ud83d\ude00\n", null], "m": {"": [true, NaN]}}"#;
    let sample: Vec<char> = sample.chars().collect();
    let mut random = Random::seeded(1);
    let mut pick = |bound: usize| random.below(bound as u64) as usize;
    let mut accepted = 0;
    for _ in 0..20_000 {
        let mut text = sample.clone();
        for _ in 0..=pick(3) {
            let (at, other) = (pick(text.len()), sample[pick(sample.len())]);
            match pick(8) {
                0 => text.truncate(at + 1),
                1..4 => text.insert(at, other),
                _ => text[at] = other,
            }
        }
        let text = String::from_iter(text);
        match parse(&text) {
            Err(fault) => assert!(text.is_char_boundary(fault.offset), "{text}"),
            Ok(value) => {
                let written = dumps(&value).unwrap();
                assert_eq!(round_trip(&written), written, "{text}");
                accepted += 1;
            }
        }
    }
    assert!(accepted > 1000);
}
