//! Semantic highlighting.

use serde_json::{Value as Json, json};

use super::document::View;
use crate::front::outline::Role;

pub const TYPES: [&str; 6] = ["comment", "string", "number", "keyword", "function", "variable"];
pub const MODIFIERS: [&str; 3] = ["declaration", "defaultLibrary", "documentation"];

pub fn of(view: &View) -> Json {
    let (mut data, mut previous) = (Vec::new(), (0, 0));
    for (span, role) in view.tokens() {
        let (kind, modifier) = style(role, view);
        let kind = TYPES.iter().position(|&each| each == kind).unwrap_or(0);
        let modifiers =
            MODIFIERS.iter().position(|&each| each == modifier).map_or(0, |bit| 1 << bit);
        let (first_line, first_column) = view.position(span.file, span.start);
        // Not every editor takes a token that spans lines.
        for (number, part) in
            view.sources.text(span).split('\n').enumerate().filter(|(_, part)| !part.is_empty())
        {
            let (line, column) = (first_line + number, if number == 0 { first_column } else { 0 });
            let skipped = if line == previous.0 { column - previous.1 } else { column };
            data.extend([line - previous.0, skipped, part.encode_utf16().count(), kind, modifiers]);
            previous = (line, column);
        }
    }
    json!({ "data": data })
}

fn style(role: Role, view: &View) -> (&'static str, &'static str) {
    let word = |position: usize| match view.analysis.outline.declarations[position].is_variable {
        true => "variable",
        false => "function",
    };
    match role {
        Role::Comment => ("comment", ""),
        Role::Docstring => ("comment", "documentation"),
        Role::Text => ("string", ""),
        Role::Literal => ("number", ""),
        Role::Keyword => ("keyword", ""),
        Role::Builtin => ("function", "defaultLibrary"),
        Role::Header(position) => (word(position), "declaration"),
        Role::Use(position) => (word(position), ""),
    }
}
