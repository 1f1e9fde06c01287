//! Everything that starts with a parenthesis.

use super::{ERROR_CLASS, Flags, Node, Parser, group_named, is_name};
use crate::{Error, Result};

impl Parser {
    /// The parenthesis is at `start`, and has been read. Comments and global flags give no node.
    pub(super) fn parenthesis(&mut self, start: usize, is_first: bool) -> Result<Option<Node>> {
        if !self.reader.eat('?') {
            return self.capture(start).map(Some);
        }
        let node = match self.extension()? {
            ':' => self.body(start)?,
            '>' => Node::Atomic(Box::new(self.body(start)?)),
            sign @ ('=' | '!') => {
                Node::Look { behind: 0, is_negated: sign == '!', body: Box::new(self.body(start)?) }
            }
            '<' => match self.extension()? {
                sign @ ('=' | '!') => self.look_behind(sign == '!', start)?,
                _ => return self.reader.fail_on("unknown extension", start + 1),
            },
            'P' => match self.extension()? {
                '<' => self.name_next_group().and_then(|()| self.capture(start))?,
                '=' => {
                    let position = self.reader.position;
                    let name = self.reader.label(')')?;
                    self.reference(self.known_group(&name, position)?, position)?
                }
                _ => return self.reader.fail_on("unknown extension", start + 1),
            },
            '(' => self.condition(start)?,
            '#' if self.reader.skip_past(')') => return Ok(None),
            '#' => return self.reader.fail("missing ), unterminated comment", start),
            letter if letter == '-' || Flags::of_letter(letter).is_some() => {
                self.reader.position -= 1;
                return self.flagged(start, is_first);
            }
            _ => return self.reader.fail_on("unknown extension", start + 1),
        };
        Ok(Some(node))
    }

    fn extension(&mut self) -> Result<char> {
        let next = self.reader.next();
        next.map_or_else(|| self.reader.fail("unexpected end of pattern", self.reader.position), Ok)
    }

    /// Reads on to the parenthesis that closes the one at `start`.
    fn closed<T>(&mut self, start: usize, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.nesting += 1;
        let inside = read(self)?;
        self.nesting -= 1;
        match self.reader.eat(')') {
            true => Ok(inside),
            false => self.reader.fail("missing ), unterminated subpattern", start),
        }
    }

    pub(super) fn body(&mut self, start: usize) -> Result<Node> {
        self.closed(start, Self::choice)
    }

    fn capture(&mut self, start: usize) -> Result<Node> {
        let group = self.widths.len();
        self.widths.push(None);
        let body = self.body(start)?;
        self.widths[group] = Some(body.width());
        Ok(Node::Group(group, Box::new(body)))
    }

    fn name_next_group(&mut self) -> Result<()> {
        let (group, position) = (self.widths.len(), self.reader.position);
        let name = self.reader.label('>')?;
        if !is_name(&name) {
            return self.reader.bad_name(&name, position);
        }
        if let Some(old) = group_named(&self.names, &name) {
            let complaint =
                format!("redefinition of group name '{name}' as group {group}; was group {old}");
            return self.reader.fail(&complaint, position);
        }
        self.names.push((name, group));
        Ok(())
    }

    fn known_group(&self, name: &str, position: usize) -> Result<usize> {
        match group_named(&self.names, name) {
            Some(group) => Ok(group),
            None if !is_name(name) => self.reader.bad_name(name, position),
            None => self.reader.fail(&format!("unknown group name '{name}'"), position),
        }
    }

    fn look_behind(&mut self, is_negated: bool, start: usize) -> Result<Node> {
        let outer = self.groups_before_look_behind;
        self.groups_before_look_behind.get_or_insert(self.widths.len());
        let body = Box::new(self.body(start)?);
        self.groups_before_look_behind = outer;
        let width = body.width();
        match width.least == width.most {
            true => Ok(Node::Look { behind: width.least, is_negated, body }),
            false => Err(Error::of(ERROR_CLASS, "look-behind requires fixed-width pattern")),
        }
    }

    fn condition(&mut self, start: usize) -> Result<Node> {
        let position = self.reader.position;
        let label = self.reader.label(')')?;
        let group = match is_name(&label) {
            true => self.known_group(&label, position)?,
            false => self.reader.group_number(&label, position)?,
        };
        if group == 0 {
            return self.reader.fail("bad group number", position);
        }
        self.tested_groups.push((group, position));
        self.check_look_behind(group)?;
        self.closed(start, |parser| {
            let mut branches = [parser.sequence(false)?, Node::Sequence(Vec::new())];
            if parser.reader.eat('|') {
                branches[1] = parser.sequence(false)?;
            }
            if parser.reader.peek() == Some('|') {
                let complaint = "conditional backref with more than two branches";
                return parser.reader.fail(complaint, parser.reader.position);
            }
            Ok(Node::Condition(group, Box::new(branches)))
        })
    }
}
