//! What a pattern means, with its flags already applied.

use std::rc::Rc;

use crate::python::pattern::set::{Alphabet, Set};

pub(in crate::python::pattern) const UNBOUNDED: usize = usize::MAX;

pub(in crate::python::pattern) enum Node {
    Char(u32),
    Set(Rc<Set>),
    Anchor(Anchor),
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    Group(usize, Box<Node>),
    Repeat(Repeat, Box<Node>),
    Atomic(Box<Node>),
    /// The body is matched from `behind` characters back, which is none for a look-ahead.
    Look {
        behind: usize,
        is_negated: bool,
        body: Box<Node>,
    },
    /// With an alphabet if case is ignored.
    Reference {
        group: usize,
        width: Width,
        caseless: Option<Alphabet>,
    },
    /// The first branch if the group has matched, else the second.
    Condition(usize, Box<[Node; 2]>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::python::pattern) enum Anchor {
    Start,
    End,
    LineStart,
    LineEnd,
    /// At the end, or before a newline that is the last character.
    LastLineEnd,
    WordEdge(Alphabet),
    NoWordEdge(Alphabet),
}

#[derive(Clone, Copy)]
pub(in crate::python::pattern) struct Repeat {
    pub least: usize,
    pub most: usize,
    pub greed: Greed,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::python::pattern) enum Greed {
    Greedy,
    Lazy,
    Possessive,
}

/// How many characters a match can have.
#[derive(Clone, Copy)]
pub(in crate::python::pattern) struct Width {
    pub least: usize,
    pub most: usize,
}

impl Node {
    pub fn width(&self) -> Width {
        let exactly = |count| Width { least: count, most: count };
        let either = |branches: &[Self]| {
            let widen = |a: Width, b: Width| Width {
                least: a.least.min(b.least),
                most: a.most.max(b.most),
            };
            branches.iter().map(Self::width).reduce(widen).unwrap_or(exactly(0))
        };
        match self {
            Self::Char(_) | Self::Set(_) => exactly(1),
            Self::Anchor(_) | Self::Look { .. } => exactly(0),
            Self::Sequence(items) => items.iter().map(Self::width).fold(exactly(0), |a, b| Width {
                least: a.least.saturating_add(b.least),
                most: a.most.saturating_add(b.most),
            }),
            Self::Choice(branches) => either(branches),
            Self::Condition(_, branches) => either(&**branches),
            Self::Group(_, body) | Self::Atomic(body) => body.width(),
            Self::Repeat(repeat, body) => {
                let once = body.width();
                Width {
                    least: once.least.saturating_mul(repeat.least),
                    most: once.most.saturating_mul(repeat.most),
                }
            }
            Self::Reference { width, .. } => *width,
        }
    }

    /// Whether it can match only at the start of the text.
    pub fn is_anchored(&self) -> bool {
        match self {
            Self::Anchor(anchor) => *anchor == Anchor::Start,
            Self::Sequence(items) => items.first().is_some_and(Self::is_anchored),
            Self::Choice(branches) => branches.iter().all(Self::is_anchored),
            Self::Group(_, body) | Self::Atomic(body) => body.is_anchored(),
            _ => false,
        }
    }
}
