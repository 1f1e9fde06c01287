//! Going to a definition, and listing them.

use serde_json::{Value as Json, json};

use super::document::View;
use crate::front::outline::Role;

const FUNCTION: u8 = 12;
const VARIABLE: u8 = 13;

pub fn definition(view: &View, offset: u32) -> Option<Json> {
    let (_, Role::Use(position) | Role::Header(position)) = view.token_at(offset)? else {
        return None;
    };
    view.location(view.analysis.outline.declarations[position].header)
}

pub fn symbols(view: &View) -> Json {
    let own =
        view.analysis.outline.declarations.iter().filter(|each| each.header.file == view.file);
    let symbols = own.map(|declaration| {
        json!({
            "name": declaration.name,
            "detail": declaration.docstring.as_ref().map_or("", |(_, text)| text),
            "kind": if declaration.is_variable { VARIABLE } else { FUNCTION },
            "range": view.range(declaration.extent),
            "selectionRange": view.range(declaration.header),
        })
    });
    symbols.collect()
}
