//! Splits text at every space. Empty pieces and comments are kept, because jumps count them.

use std::ops::Range;

pub struct Piece<'a> {
    pub role: Role,
    pub text: &'a str,
    /// For the first piece of a string, the range of the whole string.
    pub range: Range<usize>,
    /// The line in the file, from 0.
    pub line: usize,
}

#[derive(PartialEq)]
pub enum Role {
    Word,
    /// The first piece of a string, with the value of the whole.
    Text(String),
    /// A later piece of a string. It may be empty.
    RestOfText,
    /// An empty piece, or part of a comment.
    Gap,
}

pub struct Lexed<'a> {
    pub pieces: Vec<Piece<'a>>,
    /// What swallowed the rest of the text, and where that was opened.
    pub unclosed: Option<(&'static str, Range<usize>)>,
}

impl Piece<'_> {
    pub fn word(&self) -> Option<&str> {
        (self.role == Role::Word).then_some(self.text)
    }

    /// Whether it is left out when the words of a body are numbered.
    pub fn is_blank(&self) -> bool {
        self.role == Role::Gap || self.text.is_empty()
    }
}

pub fn lex(text: &str) -> Lexed<'_> {
    let mut pieces = split(text);
    let mut open_comment = None;
    let mut commented_line = None;
    let mut at = 0;
    while let Some(piece) = pieces.get_mut(at) {
        if commented_line == Some(piece.line) || piece.text.starts_with("//") {
            commented_line = Some(piece.line);
        } else if piece.text.starts_with('"') && open_comment.is_none() {
            let opening = piece.range.clone();
            let Some(length) = mark_string(&mut pieces[at..]) else {
                return Lexed { pieces, unclosed: Some(("string", opening)) };
            };
            at += length - 1;
        } else if piece.text.contains("*/") {
            open_comment = None;
        } else if piece.text.contains("/*") {
            open_comment.get_or_insert(piece.range.clone());
        } else if open_comment.is_none() && !piece.text.is_empty() {
            piece.role = Role::Word;
        }
        at += 1;
    }
    Lexed { pieces, unclosed: open_comment.map(|opening| ("comment", opening)) }
}

/// Every piece, as a gap.
fn split(text: &str) -> Vec<Piece<'_>> {
    let (mut pieces, mut line_start) = (Vec::new(), 0);
    for (line, whole) in text.split('\n').enumerate() {
        let content = whole.trim_start_matches([' ', '\t']);
        let mut start = line_start + whole.len() - content.len();
        for text in content.split(' ') {
            pieces.push(Piece { role: Role::Gap, text, range: start..start + text.len(), line });
            start += text.len() + 1;
        }
        line_start += whole.len() + 1;
    }
    pieces
}

/// Marks the string that the first piece opens, and gives its length in pieces. If it is never
/// closed, the pieces stay gaps.
fn mark_string(pieces: &mut [Piece]) -> Option<usize> {
    let only_opens = usize::from(pieces[0].text == "\"");
    let last = (only_opens..pieces.len()).find(|&at| pieces[at].text.ends_with('"'))?;
    let parts = pieces[..=last].iter().map(|piece| piece.text).filter(|text| !text.is_empty());
    let quoted = parts.collect::<Vec<_>>().join(" ");
    pieces[0].role = Role::Text(quoted[1..quoted.len() - 1].to_owned());
    pieces[0].range.end = pieces[last].range.end;
    pieces[1..=last].iter_mut().for_each(|piece| piece.role = Role::RestOfText);
    Some(last + 1)
}
