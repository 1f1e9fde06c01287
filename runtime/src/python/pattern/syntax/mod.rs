//! Reads a pattern into a tree. Mistakes get Python's messages and positions.

mod escape;
mod flags;
mod group;
mod reader;
mod tree;

use std::rc::Rc;

pub(crate) use self::flags::Flags;
pub(crate) use self::reader::ERROR_CLASS;
pub(super) use self::reader::{Digits, Reader, is_name};
pub(super) use self::tree::{Anchor, Greed, Node, Repeat, UNBOUNDED, Width};
use super::Subject;
use super::set::{Member, Set};
use crate::host::foreign::code_point;
use crate::python::object::errors::overflow_error;
use crate::{Error, Result};

/// Everything that walks a tree recurses this far.
const MAX_NESTING: usize = 100;

pub(super) struct Tree {
    pub root: Node,
    pub flags: Flags,
    pub groups: usize,
    pub names: Vec<(String, usize)>,
}

pub(super) fn group_named(names: &[(String, usize)], name: &str) -> Option<usize> {
    names.iter().find(|(known, _)| known == name).map(|&(_, group)| group)
}

pub(super) fn parse(source: Subject, flags: Flags) -> Result<Tree> {
    let mut parser = Parser {
        reader: Reader::new(source),
        flags,
        nesting: 0,
        widths: vec![None],
        names: Vec::new(),
        groups_before_look_behind: None,
        tested_groups: Vec::new(),
    };
    let root = parser.choice()?;
    let Parser { reader, flags, widths, names, tested_groups, .. } = parser;
    let flags = flags.settled(source.is_bytes())?;
    if reader.peek().is_some() {
        return reader.fail("unbalanced parenthesis", reader.position);
    }
    match tested_groups.into_iter().find(|&(group, _)| group >= widths.len()) {
        Some((group, position)) => reader.no_such_group(group, position),
        None => Ok(Tree { root, flags, groups: widths.len() - 1, names }),
    }
}

struct Parser {
    reader: Reader,
    flags: Flags,
    nesting: usize,
    /// For each group so far; `None` while it is open.
    widths: Vec<Option<Width>>,
    names: Vec<(String, usize)>,
    groups_before_look_behind: Option<usize>,
    /// A condition may name a group that comes later. Each has its position.
    tested_groups: Vec<(usize, usize)>,
}

impl Parser {
    fn choice(&mut self) -> Result<Node> {
        let mut branches = vec![self.sequence(self.nesting == 0)?];
        while self.reader.eat('|') {
            branches.push(self.sequence(false)?);
        }
        Ok(if branches.len() == 1 { branches.remove(0) } else { Node::Choice(branches) })
    }

    fn sequence(&mut self, starts_pattern: bool) -> Result<Node> {
        if self.nesting > MAX_NESTING {
            return Err(Error::of("RecursionError", "the pattern is nested too deeply"));
        }
        let mut items = Vec::new();
        while let Some(character) = self.reader.next_if(|c| c != '|' && c != ')') {
            let start = self.reader.position - 1;
            let item = match character {
                ' ' | '\t'..='\r' if self.flags.has(Flags::VERBOSE) => continue,
                '#' if self.flags.has(Flags::VERBOSE) => {
                    self.reader.skip_past('\n');
                    continue;
                }
                '(' => match self.parenthesis(start, starts_pattern && items.is_empty())? {
                    Some(group) => group,
                    None => continue,
                },
                '?' => self.repeat(items.pop(), (0, 1), start)?,
                '*' => self.repeat(items.pop(), (0, UNBOUNDED), start)?,
                '+' => self.repeat(items.pop(), (1, UNBOUNDED), start)?,
                '{' => match self.counts()? {
                    Some(counts) => self.repeat(items.pop(), counts, start)?,
                    None => self.literal('{'.into()),
                },
                '[' => self.bracket(start)?,
                '\\' => self.escape(start)?,
                '.' if self.flags.has(Flags::DOTALL) => self.set(Vec::new(), true),
                '.' => self.set(vec![Member::Range(0x0A..=0x0A)], true),
                '^' if self.flags.has(Flags::MULTILINE) => Node::Anchor(Anchor::LineStart),
                '^' => Node::Anchor(Anchor::Start),
                '$' if self.flags.has(Flags::MULTILINE) => Node::Anchor(Anchor::LineEnd),
                '$' => Node::Anchor(Anchor::LastLineEnd),
                _ => self.literal(code_point(character)),
            };
            items.push(item);
        }
        Ok(Node::Sequence(items))
    }

    fn literal(&self, code: u32) -> Node {
        let is_caseless =
            u8::try_from(code).is_ok_and(|c| c.is_ascii() && !c.is_ascii_alphabetic());
        match self.flags.has(Flags::IGNORECASE) && !is_caseless {
            true => self.set(vec![Member::Range(code..=code)], false),
            false => Node::Char(code),
        }
    }

    fn set(&self, members: Vec<Member>, is_negated: bool) -> Node {
        let ignores_case = self.flags.has(Flags::IGNORECASE);
        Node::Set(Rc::new(Set::new(members, is_negated, self.alphabet(), ignores_case)))
    }

    /// The rest of `{least,most}`. Any other `{` stands for itself.
    fn counts(&mut self) -> Result<Option<(usize, usize)>> {
        let start = self.reader.position;
        let least = self.reader.digits(10, usize::MAX);
        let most = if self.reader.eat(',') { self.reader.digits(10, usize::MAX) } else { least };
        if self.reader.position == start || !self.reader.eat('}') {
            self.reader.position = start;
            return Ok(None);
        }
        if least == Some(u32::MAX) || most == Some(u32::MAX) {
            return Err(overflow_error("the repetition number is too large"));
        }
        match (least.unwrap_or(0) as usize, most.map_or(UNBOUNDED, |most| most as usize)) {
            (least, most) if least <= most => Ok(Some((least, most))),
            _ => self.reader.fail("min repeat greater than max repeat", start),
        }
    }

    fn repeat(&mut self, body: Option<Node>, counts: (usize, usize), start: usize) -> Result<Node> {
        let body = match body {
            None | Some(Node::Anchor(_)) => return self.reader.fail("nothing to repeat", start),
            Some(Node::Repeat(..)) => return self.reader.fail("multiple repeat", start),
            Some(body) => body,
        };
        let greed = match self.reader.next_if(|c| c == '?' || c == '+') {
            Some('?') => Greed::Lazy,
            Some(_) => Greed::Possessive,
            None => Greed::Greedy,
        };
        Ok(Node::Repeat(Repeat { least: counts.0, most: counts.1, greed }, Box::new(body)))
    }

    fn bracket(&mut self, start: usize) -> Result<Node> {
        let is_negated = self.reader.eat('^');
        let mut members = Vec::new();
        while members.is_empty() || !self.reader.eat(']') {
            let first_start = self.reader.position;
            let first = self.member(start)?;
            if self.reader.ahead(1) == Some(']') || !self.reader.eat('-') {
                members.push(first);
                continue;
            }
            match (first, self.member(start)?) {
                (Member::Range(low), Member::Range(high)) if low.start() <= high.start() => {
                    members.push(Member::Range(*low.start()..=*high.start()));
                }
                _ => return self.reader.fail_on("bad character range", first_start),
            }
        }
        Ok(self.set(members, is_negated))
    }

    /// One character or category inside the bracket that starts at `bracket`.
    fn member(&mut self, bracket: usize) -> Result<Member> {
        match self.reader.next() {
            Some('\\') => self.escaped_member(self.reader.position - 1),
            Some(character) => Ok(Member::Range(code_point(character)..=code_point(character))),
            None => self.reader.fail("unterminated character set", bracket),
        }
    }
}
