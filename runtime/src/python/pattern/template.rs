//! Replacements, in which `\1` and `\g<name>` stand for groups.

use super::subject::spell;
use super::syntax::{Digits, Reader, is_name};
use super::{Groups, Pattern};
use crate::host::foreign::code_point;
use crate::python::object::errors::index_error;
use crate::{Result, Value};

pub(crate) struct Template {
    text: Vec<u8>,
    /// Each group to insert, after its offset in the text.
    holes: Vec<(usize, usize)>,
}

impl Template {
    pub fn new(pattern: &Pattern, replacement: &Value) -> Result<Self> {
        let source = pattern.subject(replacement)?;
        if !source.bytes.contains(&b'\\') {
            return Ok(Self { text: source.bytes.to_vec(), holes: Vec::new() });
        }
        let (mut reader, mut text, mut holes) = (Reader::new(source), Vec::new(), Vec::new());
        while let Some(character) = reader.next() {
            let start = reader.position - 1;
            let (meaning, position) = match (character, reader.peek()) {
                ('\\', Some('g')) => (Digits::Group(labelled(&mut reader, pattern)?), start + 3),
                ('\\', Some('0'..='9')) => (reader.escaped_digits(start)?, start + 1),
                ('\\', Some(next)) if next != '\\' && !next.is_ascii_alphabetic() => {
                    (Digits::Char('\\'.into()), start)
                }
                ('\\', _) => {
                    let letter = reader.escaped()?;
                    (Digits::Char(reader.plain_escape(letter)?), start)
                }
                _ => (Digits::Char(code_point(character)), start),
            };
            match meaning {
                Digits::Char(code) => _ = spell(code, source.is_bytes(), &mut text),
                Digits::Group(group) if group > pattern.group_count() => {
                    return reader.no_such_group(group, position);
                }
                Digits::Group(group) => holes.push((text.len(), group)),
            }
        }
        Ok(Self { text, holes })
    }

    /// A group that took no part in the match is empty.
    pub fn expand(&self, groups: Groups, subject: &[u8], out: &mut Vec<u8>) {
        let mut copied = 0;
        for &(offset, group) in &self.holes {
            out.extend(&self.text[copied..offset]);
            out.extend(&subject[groups.span(group).unwrap_or_default()]);
            copied = offset;
        }
        out.extend(&self.text[copied..]);
    }
}

/// Reads `g<label>`.
fn labelled(reader: &mut Reader, pattern: &Pattern) -> Result<usize> {
    reader.next();
    if !reader.eat('<') {
        return reader.fail("missing <", reader.position);
    }
    let start = reader.position;
    let label = reader.label('>')?;
    if !is_name(&label) {
        return reader.group_number(&label, start);
    }
    pattern.group_named(&label).ok_or_else(|| index_error(format!("unknown group name '{label}'")))
}
