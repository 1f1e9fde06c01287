//! Pieces for generating random programs.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

pub type Text = BoxedStrategy<String>;

/// One of the words between the spaces.
pub fn one_of(words: &'static str) -> Text {
    select(Vec::from_iter(words.split(' '))).prop_map(String::from).boxed()
}

/// One of the phrases between the bars.
pub fn one_phrase(phrases: &'static str) -> Text {
    select(Vec::from_iter(phrases.split(" | "))).prop_map(String::from).boxed()
}

/// Up to eleven tokens, with a space between most of them.
pub fn soup(token: Text) -> Text {
    let gap = prop_oneof![10 => Just(" "), 1 => Just(""), 1 => Just("\n")];
    let join =
        |pairs: Vec<(String, &str)>| pairs.into_iter().map(|(text, gap)| text + gap).collect();
    vec((token, gap), 0..12).prop_map(join).boxed()
}

/// Fills each `_` of a template with the next part.
pub fn fill(template: &'static str, parts: &[&Text]) -> Text {
    let parts: Vec<Text> = parts.iter().map(|&part| part.clone()).collect();
    let join = move |parts: Vec<String>| {
        let parts = parts.iter().map(String::as_str).chain([""]);
        template.split('_').zip(parts).flat_map(<[&str; 2]>::from).collect()
    };
    parts.prop_map(join).boxed()
}
