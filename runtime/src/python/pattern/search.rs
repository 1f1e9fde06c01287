//! Finds one match after another, and builds `findall`, `split` and `sub` on that.

use std::mem;

use super::matcher::Matcher;
use super::{Anchoring, Groups, Pattern, Subject, Template};
use crate::host::limits;
use crate::{Result, Value};

/// Where a search goes on.
#[derive(Clone, Copy, Default)]
pub(crate) struct Resume {
    pub offset: usize,
    /// A match may be empty, but not twice in one place.
    pub follows_empty: bool,
}

pub(crate) struct Search<'a> {
    pattern: &'a Pattern,
    subject: Subject<'a>,
    matcher: Matcher<'a>,
    pub resume: Resume,
}

impl<'a> Search<'a> {
    #[inline]
    pub fn new(pattern: &'a Pattern, subject: Subject<'a>, resume: Resume) -> Self {
        let matcher = Matcher::new(&pattern.program, subject, pattern.scratch.take());
        Self { pattern, subject, matcher, resume }
    }

    /// A search of the whole text.
    #[inline]
    pub fn of(pattern: &'a Pattern, text: &'a Value) -> Result<Self> {
        Ok(Self::new(pattern, pattern.subject(text)?, Resume::default()))
    }

    pub fn next(&mut self, anchoring: Anchoring) -> Result<Option<Groups<'_>>> {
        Ok(self.advance(anchoring)?.then(|| self.matcher.groups()))
    }

    fn advance(&mut self, anchoring: Anchoring) -> Result<bool> {
        let found = self.resume.offset <= self.subject.bytes.len() && self.find(anchoring)?;
        if found {
            let span = self.matcher.groups().whole();
            self.resume = Resume { offset: span.end, follows_empty: span.is_empty() };
        }
        Ok(found)
    }

    fn find(&mut self, anchoring: Anchoring) -> Result<bool> {
        let (text, from) = (self.subject.bytes, self.resume.offset);
        let first_end = match anchoring {
            Anchoring::Whole => text.len(),
            _ => from + usize::from(self.resume.follows_empty),
        };
        if anchoring != Anchoring::Anywhere || self.pattern.program.is_anchored {
            return self.matcher.find(from..from + 1, first_end);
        }
        let start = match self.subject.is_narrow.then(|| self.pattern.automaton()).flatten() {
            Some(automaton) if automaton.is_exact => match automaton.find(text, from) {
                Some(span) if self.pattern.group_count() == 0 && span.end >= first_end => {
                    self.matcher.adopt(span);
                    return Ok(true);
                }
                Some(span) => span.start,
                None => return Ok(false),
            },
            Some(automaton) if automaton.rules_out(text, from) => return Ok(false),
            _ => from,
        };
        self.matcher.find(start..text.len() + 1, first_end)
    }

    /// The text of a group of the latest match, if it took part.
    fn group(&self, group: usize) -> Option<Value> {
        self.matcher.groups().span(group).map(|span| self.subject.part(span))
    }

    /// The first match and its groups.
    pub fn first(mut self) -> Result<Option<Value>> {
        let found = self.advance(Anchoring::Anywhere)?;
        let groups = (0..=self.pattern.group_count()).map(|n| self.group(n).unwrap_or_default());
        Ok(found.then(|| Value::list(Vec::from_iter(groups))))
    }

    pub fn find_all(mut self) -> Result<Value> {
        let mut items = Vec::new();
        while self.advance(Anchoring::Anywhere)? {
            let group = |group| self.group(group).unwrap_or_else(|| self.subject.part(0..0));
            limits::reserve_items(&mut items, 1)?;
            items.push(match self.pattern.group_count() {
                only @ (0 | 1) => group(only),
                count => Value::tuple(Vec::from_iter((1..=count).map(group))),
            });
        }
        Ok(Value::list(items))
    }

    /// Splits at the first `most` matches.
    pub fn split(mut self, most: usize) -> Result<Value> {
        let (mut items, mut start, groups) = (Vec::new(), 0, self.pattern.group_count());
        for _ in 0..most {
            let Some(span) = self.next(Anchoring::Anywhere)?.map(Groups::whole) else { break };
            limits::reserve_items(&mut items, groups + 2)?;
            items.push(self.subject.part(start..span.start));
            items.extend((1..=groups).map(|group| self.group(group).unwrap_or_default()));
            start = span.end;
        }
        items.push(self.subject.part(start..self.subject.bytes.len()));
        Ok(Value::list(items))
    }

    /// Replaces the first `most` matches by what `append` writes, and tells how many there were.
    pub fn replace_with(
        mut self,
        most: usize,
        mut append: impl FnMut(Groups, &mut Vec<u8>) -> Result<()>,
    ) -> Result<(Value, usize)> {
        let (text, mut out, mut copied, mut count) = (self.subject.bytes, Vec::new(), 0, 0);
        while count < most
            && let Some(groups) = self.next(Anchoring::Anywhere)?
        {
            let span = groups.whole();
            out.extend(&text[copied..span.start]);
            append(groups, &mut out)?;
            (copied, count) = (span.end, count + 1);
            limits::check_text(out.len() + text.len() - copied)?;
        }
        out.extend(&text[copied..]);
        Ok((self.subject.like(out), count))
    }

    pub fn replace(self, most: usize, replacement: &Value) -> Result<(Value, usize)> {
        let (template, text) = (Template::new(self.pattern, replacement)?, self.subject.bytes);
        self.replace_with(most, |groups, out| {
            template.expand(groups, text, out);
            Ok(())
        })
    }
}

impl Drop for Search<'_> {
    fn drop(&mut self) {
        self.pattern.scratch.set(mem::take(&mut self.matcher.scratch));
    }
}
