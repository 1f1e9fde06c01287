//! Pieces for generating random programs.

use proptest::prelude::*;
use proptest::sample::select;

pub type Text = BoxedStrategy<String>;

/// One of the words between the spaces.
pub fn one_of(words: &'static str) -> Text {
    select(Vec::from_iter(words.split(' '))).prop_map(String::from).boxed()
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
