//! Compile-time errors and warnings.

use std::borrow::Cow;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::source::{Sources, Span};

const MAX_SHOWN: usize = 100;
const MAX_MESSAGE_BYTES: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// The first is where the mistake is; the others explain it.
    pub labels: Vec<(Span, String)>,
    pub help: Vec<String>,
}

impl Diagnostic {
    pub fn error(message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, message: message.into(), labels: vec![], help: vec![] }
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    /// A fault of rppc's, not of the program.
    pub fn internal(problem: String) -> Self {
        Self::error(format!("internal compiler error: {problem}"))
            .help("this is a bug in rppc; please report it with the program that caused it")
    }

    pub fn at(mut self, span: Span, label: impl Into<String>) -> Self {
        self.labels.push((span, label.into()));
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help.push(help.into());
        self
    }

    /// Suggests the candidate nearest to a misspelt name, if one is near.
    pub fn suggest<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(name, candidates) {
            Some(near) => self.help(format!("did you mean `{near}`?")),
            None => self,
        }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let level = if self.is_error() { Level::ERROR } else { Level::WARNING };
        let mut group = Group::with_title(level.primary_title(abridged(&self.message)));
        let mut kind = AnnotationKind::Primary;
        for labels in self.labels.chunk_by(|(left, _), (right, _)| left.file == right.file) {
            let file = &sources[labels[0].0.file];
            // The renderer scans all the text that it gets, so it gets only what it shows.
            let ranges = labels.iter().map(|(span, _)| span.range());
            let extent = ranges.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
            let (line, shown) = file.lines_around(extent.unwrap_or_default());
            let mut snippet = Snippet::source(&file.text[shown.clone()])
                .line_start(line)
                .path(file.path.to_string_lossy());
            for (span, label) in labels {
                let range = span.start as usize - shown.start..span.end as usize - shown.start;
                let label = (!label.is_empty()).then(|| abridged(label));
                snippet = snippet.annotation(kind.span(range).label(label));
                kind = AnnotationKind::Context;
            }
            group = group.element(snippet);
        }
        group = group.elements(self.help.iter().map(|help| Level::HELP.message(abridged(help))));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group]) + "\n"
    }
}

/// Renders a front end's diagnostics. If they are too many to read, errors go before warnings.
pub fn render_all(diagnostics: &[Diagnostic], sources: &Sources, colour: bool) -> String {
    let mut shown: Vec<_> = diagnostics.iter().collect();
    let hidden = shown.len().saturating_sub(MAX_SHOWN);
    if hidden > 0 {
        shown.sort_by_key(|diagnostic| !diagnostic.is_error());
        shown.truncate(MAX_SHOWN);
    }
    let mut texts: Vec<_> = shown.iter().map(|shown| shown.render(sources, colour)).collect();
    texts.extend((hidden > 0).then(|| format!("note: {hidden} more not shown\n")));
    texts.join("\n")
}

/// Messages quote tokens, and a token can be as long as its file.
fn abridged(text: &str) -> Cow<'_, str> {
    if text.len() <= MAX_MESSAGE_BYTES {
        return text.into();
    }
    let head = text.floor_char_boundary(MAX_MESSAGE_BYTES / 2);
    let tail = text.ceil_char_boundary(text.len() - MAX_MESSAGE_BYTES / 2);
    format!("{} … {}", &text[..head], &text[tail..]).into()
}

pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (name, limit) = (name.to_lowercase(), name.chars().count().div_ceil(3));
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= limit)
        .map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= limit && distance < name.len())
        .min()
        .map(|(_, candidate)| candidate)
}
