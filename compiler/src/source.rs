//! Source files, and positions in them.

use std::ops::{Index, Range};
use std::path::{Path, PathBuf};

use crate::diagnostic::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileId(u32);

/// A range of bytes in a file's decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(file: FileId, range: Range<usize>) -> Self {
        Self { file, start: range.start as u32, end: range.end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

pub struct SourceFile {
    pub path: PathBuf,
    /// Decoded, with `\n` for every line end.
    pub text: String,
    line_starts: Vec<u32>,
}

impl SourceFile {
    /// The line and column of a byte offset, both from 1.
    pub fn position(&self, offset: u32) -> (u32, u32) {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let before = &self.text[self.line_starts[line - 1] as usize..offset as usize];
        (line as u32, before.chars().count() as u32 + 1)
    }

    /// The name without its folder, which is all that an executable knows of its source.
    pub fn name(&self) -> &str {
        self.path.file_name().and_then(|name| name.to_str()).unwrap_or("program")
    }
}

/// Every file that a program is made of.
#[derive(Default)]
pub struct Sources(Vec<SourceFile>);

impl Sources {
    /// Reads and decodes a file. All front ends get their text this way.
    pub fn load(&mut self, path: &Path) -> Result<FileId, Diagnostic> {
        let text = std::fs::read_to_string(path).map_err(|error| {
            Diagnostic::error(format!("cannot read {}: {error}", path.display()))
        })?;
        Ok(self.add(path, text.replace("\r\n", "\n").replace('\r', "\n")))
    }

    pub fn add(&mut self, path: impl Into<PathBuf>, text: impl Into<String>) -> FileId {
        let text = text.into();
        let breaks = text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        self.0.push(SourceFile { path: path.into(), text, line_starts });
        FileId(self.0.len() as u32 - 1)
    }

    pub fn text(&self, span: Span) -> &str {
        &self[span.file].text[span.range()]
    }
}

impl Index<FileId> for Sources {
    type Output = SourceFile;

    fn index(&self, file: FileId) -> &SourceFile {
        &self.0[file.0 as usize]
    }
}
