//! Errors and warnings as an editor takes them.

use serde_json::{Value as Json, json};

use super::document::View;
use crate::source::Span;
use crate::source::diagnostic::Diagnostic;

const MAX_PUBLISHED: usize = 200;
const ERROR: u8 = 1;
const WARNING: u8 = 2;

pub fn of(view: &View) -> Vec<Json> {
    view.analysis
        .diagnostics
        .iter()
        .filter_map(|each| convert(each, view))
        .take(MAX_PUBLISHED)
        .collect()
}

fn convert(diagnostic: &Diagnostic, view: &View) -> Option<Json> {
    let mut lines = vec![diagnostic.message.clone()];
    let own = diagnostic.labels.iter().find(|(span, _)| span.file == view.file);
    match (own, diagnostic.labels.first()) {
        (Some((_, label)), _) => lines.extend((!label.is_empty()).then(|| label.clone())),
        // An included file's warnings show when it is open itself, but its errors stop this one.
        (None, Some(_)) if !diagnostic.is_error() => return None,
        (None, Some((span, _))) => {
            let file = &view.sources[span.file];
            lines[0].insert_str(0, &format!("{}:{}: ", file.name(), file.position(span.start).0));
        }
        (None, None) => {}
    }
    lines.extend(diagnostic.help.iter().map(|help| format!("help: {help}")));
    let others = diagnostic.labels.iter().filter(|&label| Some(label) != own);
    let related = others.filter_map(|(span, label)| {
        Some(json!({ "location": view.location(*span)?, "message": label }))
    });
    Some(json!({
        "range": view.range(own.map_or(Span::new(view.file, 0..0), |&(span, _)| span)),
        "severity": if diagnostic.is_error() { ERROR } else { WARNING },
        "source": "rppc",
        "message": lines.join("\n"),
        "relatedInformation": related.collect::<Vec<_>>(),
    }))
}
