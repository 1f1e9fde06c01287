//! What follows a backslash in a pattern.

use super::{Anchor, Digits, Flags, Node, Parser};
use crate::Result;
use crate::python::pattern::set::{Category, Member};

impl Parser {
    /// The backslash is at `start`, and has been read.
    pub(super) fn escape(&mut self, start: usize) -> Result<Node> {
        let anchor = match self.reader.peek() {
            Some('A') => Anchor::Start,
            Some('Z') => Anchor::End,
            Some('b') => Anchor::WordEdge(self.alphabet()),
            Some('B') => Anchor::NoWordEdge(self.alphabet()),
            Some('0'..='9') => {
                return match self.reader.escaped_digits(start)? {
                    Digits::Char(code) => Ok(self.literal(code)),
                    Digits::Group(group) if group < self.widths.len() => {
                        self.reference(group, start)
                    }
                    Digits::Group(group) => self.reader.no_such_group(group, start + 1),
                };
            }
            _ => {
                return Ok(match self.escaped_member(start)? {
                    Member::Range(only) => self.literal(*only.start()),
                    category => self.set(vec![category], false),
                });
            }
        };
        self.reader.next();
        Ok(Node::Anchor(anchor))
    }

    /// The escapes that are allowed between brackets.
    pub(super) fn escaped_member(&mut self, start: usize) -> Result<Member> {
        let is_string = !self.reader.is_bytes;
        let code = match self.reader.escaped()? {
            'd' => return Ok(Member::Inside(Category::Digit)),
            'D' => return Ok(Member::Outside(Category::Digit)),
            's' => return Ok(Member::Inside(Category::Space)),
            'S' => return Ok(Member::Outside(Category::Space)),
            'w' => return Ok(Member::Inside(Category::Word)),
            'W' => return Ok(Member::Outside(Category::Word)),
            'x' => self.hexadecimal(2, start)?,
            'u' if is_string => self.hexadecimal(4, start)?,
            'U' if is_string => self.hexadecimal(8, start)?,
            'N' if is_string => {
                return self.reader.fail("a character by name, \\N{...}, is not supported", start);
            }
            '0'..='7' => self.reader.octal(start)?,
            letter => self.reader.plain_escape(letter)?,
        };
        Ok(Member::Range(code..=code))
    }

    fn hexadecimal(&mut self, count: usize, start: usize) -> Result<u32> {
        match self.reader.digits(16, count) {
            _ if self.reader.position < start + 2 + count => {
                self.reader.fail_on("incomplete escape", start)
            }
            Some(code) if code <= char::MAX.into() => Ok(code),
            _ => self.reader.fail_on("bad escape", start),
        }
    }

    pub(super) fn reference(&self, group: usize, start: usize) -> Result<Node> {
        let Some(width) = self.widths[group] else {
            return self.reader.fail("cannot refer to an open group", start);
        };
        self.check_look_behind(group)?;
        let caseless = self.flags.has(Flags::IGNORECASE).then(|| self.alphabet());
        Ok(Node::Reference { group, width, caseless })
    }

    /// Inside a look-behind, a pattern may refer only to groups that ended before it.
    pub(super) fn check_look_behind(&self, group: usize) -> Result<()> {
        let complaint = match self.groups_before_look_behind {
            Some(_) if self.widths.get(group).is_none_or(Option::is_none) => {
                "cannot refer to an open group"
            }
            Some(count) if group >= count => {
                "cannot refer to group defined in the same lookbehind subpattern"
            }
            _ => return Ok(()),
        };
        self.reader.fail(complaint, self.reader.position)
    }
}
