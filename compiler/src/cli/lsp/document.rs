//! An open document, and the translation between rppc's places and the protocol's.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::PathBuf;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use rpp_runtime::host::fs::unify_line_ends;
use serde_json::{Value as Json, json};

use crate::check::{Analysis, analyse};
use crate::cli::Choice;
use crate::front::detect::detect;
use crate::front::outline::{Purpose, Role};
use crate::source::{FileId, Sources, Span};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub struct Document {
    uri: String,
    /// The language that the editor or `--lang` has named.
    named: Choice,
    /// The last one that the text showed. Half-typed text may show none.
    detected: Choice,
    text: String,
    view: Option<View>,
}

/// What is known of one version of a document.
pub struct View {
    uri: String,
    pub language: Choice,
    pub sources: Sources,
    pub file: FileId,
    pub analysis: Analysis,
}

impl Document {
    pub fn new(uri: &str, named: Choice, text: &str) -> Self {
        let mut document =
            Self { uri: uri.to_owned(), named, detected: None, text: String::new(), view: None };
        document.replace(text);
        document
    }

    pub fn replace(&mut self, text: &str) {
        self.text = unify_line_ends(text.trim_start_matches('\u{feff}').to_owned());
        self.forget_analysis();
    }

    pub fn forget_analysis(&mut self) {
        self.view = None;
    }

    pub fn view(&mut self) -> &View {
        self.view.get_or_insert_with(|| {
            let (path, mut sources) = (path_of(&self.uri), Sources::default());
            let detected = detect(&path, &self.text).or_else(|error| self.detected.ok_or(error));
            self.detected = detected.as_ref().ok().copied();
            let file = sources.add(path, &self.text);
            let analysis = match self.named.map_or(detected, Ok) {
                Ok(language) => analyse(language, &mut sources, file, None, Purpose::Edit),
                Err(error) => Analysis { diagnostics: vec![error], ..Analysis::default() },
            };
            View {
                uri: self.uri.clone(),
                language: self.named.or(self.detected),
                sources,
                file,
                analysis,
            }
        })
    }
}

fn path_of(uri: &str) -> PathBuf {
    let path = uri.strip_prefix("file://").map_or(uri, |rest| rest.trim_start_matches("localhost"));
    OsString::from_vec(percent_decode_str(path).collect()).into()
}

impl View {
    pub fn text(&self) -> &str {
        &self.sources[self.file].text
    }

    /// The nearest offset to a position, whose column counts UTF-16 units.
    pub fn offset(&self, position: &Json) -> u32 {
        let [line, mut units] =
            ["line", "character"].map(|key| position[key].as_u64().unwrap_or(0) as usize);
        let start: usize = self.text().split_inclusive('\n').take(line).map(str::len).sum();
        let is_reached = |character: char| {
            let is_here = units == 0 || character == '\n';
            units = units.saturating_sub(character.len_utf16());
            is_here
        };
        self.text()[start..].find(is_reached).map_or(self.text().len(), |column| start + column)
            as u32
    }

    /// The line and the UTF-16 column, both from 0.
    pub fn position(&self, file: FileId, offset: u32) -> (usize, usize) {
        let (file, offset) = (&self.sources[file], offset as usize);
        let (line, extent) = file.lines_around(offset..offset);
        (line - 1, file.text[extent.start..offset].encode_utf16().count())
    }

    pub fn range(&self, span: Span) -> Json {
        let [start, end] = [span.start, span.end].map(|offset| {
            let (line, character) = self.position(span.file, offset);
            json!({ "line": line, "character": character })
        });
        json!({ "start": start, "end": end })
    }

    /// `None` in a file that is built into rppc.
    pub fn location(&self, span: Span) -> Option<Json> {
        let uri = match span.file == self.file {
            true => self.uri.clone(),
            false => {
                let path = self.sources[span.file].path.canonicalize().ok()?;
                format!("file://{}", percent_encode(path.as_os_str().as_bytes(), ESCAPED))
            }
        };
        Some(json!({ "uri": uri, "range": self.range(span) }))
    }

    /// The document's own tokens, in order.
    pub fn tokens(&self) -> impl Iterator<Item = (Span, Role)> {
        self.analysis.outline.tokens.iter().copied().filter(|(span, _)| span.file == self.file)
    }

    /// The token that a cursor is in, or just after.
    pub fn token_at(&self, offset: u32) -> Option<(Span, Role)> {
        self.tokens().find(|(span, _)| (span.start..=span.end).contains(&offset))
    }

    /// The same for text that is no token yet: all between two blanks.
    pub fn word_at(&self, offset: u32) -> Span {
        let (before, after) = self.text().split_at(offset as usize);
        let start = before.trim_end_matches(|character: char| !character.is_whitespace()).len();
        let length = after.find(char::is_whitespace).unwrap_or(after.len());
        Span::new(self.file, start..before.len() + length)
    }
}
