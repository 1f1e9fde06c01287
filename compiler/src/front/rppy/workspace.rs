//! What the parser makes: the dictionary with the source of each slot, and top-level code.

use std::ops::Range;

use rpp_runtime::lang::rppy::dictionary::{Dictionary, Entry, FIRST_INDEX, Slot};

use super::saves::Reload;
use crate::source::Span;

/// Everything compiled between two `load`s.
pub struct Workspace {
    pub dictionary: Dictionary,
    /// For each slot from [`FIRST_INDEX`] on.
    spans: Vec<Span>,
    pub passages: Vec<Passage>,
    pub reload: Option<Reload>,
}

/// A stretch of top-level code. It has a copy of its slots, since the next definition reuses them.
pub struct Passage {
    /// The index of its first slot.
    pub start: usize,
    pub slots: Vec<Slot>,
    pub spans: Vec<Span>,
    /// Where the definitions before it end.
    pub definitions_end: usize,
    /// The names defined since the passage before.
    pub new_names: Vec<(String, Entry)>,
}

/// The body of a definition or of a passage.
#[derive(Clone, Copy)]
pub struct Code<'a> {
    /// The definition's name; empty for top-level code.
    pub name: &'a str,
    /// The index of the first slot.
    pub start: usize,
    pub slots: &'a [Slot],
    pub spans: &'a [Span],
}

impl Workspace {
    pub fn new(generation: usize) -> Self {
        let (spans, passages, reload) = Default::default();
        Self { dictionary: Dictionary::new(generation), spans, passages, reload }
    }

    /// The index that the next slot gets.
    pub fn here(&self) -> usize {
        self.dictionary.slots.len()
    }

    pub fn push(&mut self, slot: Slot, span: Span) {
        self.dictionary.slots.push(slot);
        self.spans.push(span);
    }

    pub fn truncate(&mut self, end: usize) {
        self.dictionary.slots.truncate(end);
        self.spans.truncate(end - FIRST_INDEX);
    }

    pub fn span(&self, index: usize) -> Span {
        self.spans[index - FIRST_INDEX]
    }

    pub fn code(&self, range: Range<usize>) -> Code<'_> {
        Code {
            name: self.dictionary.name_at(range.start - 1).unwrap_or_default(),
            start: range.start,
            spans: &self.spans[range.start - FIRST_INDEX..range.end - FIRST_INDEX],
            slots: &self.dictionary.slots[range],
        }
    }

    /// The body of each definition from the one at `first` on. Its header is just before it.
    pub fn definitions(&self, first: usize) -> Vec<Code<'_>> {
        let end = self.dictionary.end;
        let is_header = |&index: &usize| self.dictionary.name_at(index).is_some();
        let bounds: Vec<_> = (first..end).filter(is_header).chain([end]).collect();
        bounds.windows(2).map(|pair| self.code(pair[0] + 1..pair[1])).collect()
    }

    /// Every slot of the definitions and the passages.
    pub fn all_slots(&self) -> impl Iterator<Item = &Slot> {
        let passages = self.passages.iter().flat_map(|passage| &passage.slots);
        self.dictionary.slots[..self.dictionary.end].iter().chain(passages)
    }
}

impl Passage {
    pub fn code(&self) -> Code<'_> {
        Code { name: "", start: self.start, slots: &self.slots, spans: &self.spans }
    }
}
