//! The tests that steps make of the text. Each `past_` gives the offset after what it has matched.

use std::ops::Range;

use crate::python::pattern::Subject;
use crate::python::pattern::set::{Alphabet, Category, Set};
use crate::python::pattern::syntax::Anchor;

impl Subject<'_> {
    #[inline]
    pub(super) fn past_text(&self, offset: usize, text: &[u8]) -> Option<usize> {
        let here = self.bytes.get(offset..offset + text.len())?;
        // Texts are short, and most differ at once: a call of `memcmp` would cost more.
        here.iter().zip(text).all(|(a, b)| a == b).then_some(offset + text.len())
    }

    #[inline]
    pub(super) fn past_one(&self, offset: usize, set: &Set) -> Option<usize> {
        self.char_at(offset).filter(|&(code, _)| set.contains(code)).map(|(_, next)| next)
    }

    /// Also gives how many characters there were.
    #[inline]
    pub(super) fn past_run(&self, mut offset: usize, set: &Set, most: usize) -> (usize, usize) {
        let mut taken = 0;
        loop {
            let rest = &self.bytes[offset..];
            let plain = set.ascii_run(&rest[..rest.len().min(most - taken)]);
            (offset, taken) = (offset + plain, taken + plain);
            match self.past_one(offset, set) {
                Some(next) if taken < most => (offset, taken) = (next, taken + 1),
                _ => return (offset, taken),
            }
        }
    }

    /// Matches another part of the text, in either case if there is an alphabet.
    pub(super) fn past_copy(
        &self,
        mut offset: usize,
        mut part: Range<usize>,
        caseless: Option<Alphabet>,
    ) -> Option<usize> {
        let Some(alphabet) = caseless else { return self.past_text(offset, &self.bytes[part]) };
        while !part.is_empty() {
            let (wanted, found);
            ((wanted, part.start), (found, offset)) =
                (self.char_at(part.start)?, self.char_at(offset)?);
            if alphabet.lower(wanted) != alphabet.lower(found) {
                return None;
            }
        }
        Some(offset)
    }

    #[inline]
    pub(super) fn is_at(&self, offset: usize, anchor: Anchor) -> bool {
        let (before, after) = self.bytes.split_at(offset);
        let is_edge = |alphabet: Alphabet| {
            let is_word = |start: Option<usize>| {
                let character = start.and_then(|start| self.char_at(start));
                character.is_some_and(|(code, _)| alphabet.has(Category::Word, code))
            };
            is_word(self.back(offset, 1)) != is_word(Some(offset))
        };
        match anchor {
            Anchor::Start => before.is_empty(),
            Anchor::End => after.is_empty(),
            Anchor::LineStart => matches!(before, [] | [.., b'\n']),
            Anchor::LineEnd => matches!(after, [] | [b'\n', ..]),
            Anchor::LastLineEnd => matches!(after, [] | [b'\n']),
            Anchor::WordEdge(alphabet) => is_edge(alphabet),
            Anchor::NoWordEdge(alphabet) => !self.bytes.is_empty() && !is_edge(alphabet),
        }
    }
}
