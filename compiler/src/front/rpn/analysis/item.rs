//! What the analysis knows of one item, and of the stack.

use std::collections::BTreeSet;

use rpp_runtime::lang::rpn::item::Name;

use crate::front::rpn::program::ProcedureId;

/// An item with more possible literals than this becomes a stray.
const MAX_LITERALS: usize = 8;

/// The items whose identity decides what an operator does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Literal {
    Mark,
    Key(Name),
    Procedure(ProcedureId),
}

/// The literals that the analysis has lost track of. A stray item may be any of them.
pub type Escaped = BTreeSet<Literal>;

/// The things that an item may be. The default, nothing, is what code that never runs sees.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Item {
    /// A number, bool, string or array. No operator takes anything out of an array.
    pub data: bool,
    /// A stray is also `data`, and lists no literals.
    pub stray: bool,
    pub literals: BTreeSet<Literal>,
}

impl Item {
    pub const DATA: Self = Self { data: true, stray: false, literals: BTreeSet::new() };
    pub const STRAY: Self = Self { data: true, stray: true, literals: BTreeSet::new() };

    pub fn of(literal: Literal) -> Self {
        Self { literals: [literal].into(), ..Self::default() }
    }

    /// The one thing that it can be.
    pub fn only(&self) -> Option<Literal> {
        self.literals.first().copied().filter(|_| !self.data && self.literals.len() == 1)
    }

    pub fn keys(&self) -> impl Iterator<Item = Name> {
        keys_among(&self.literals)
    }

    pub fn procedures(&self) -> impl Iterator<Item = ProcedureId> {
        procedures_among(&self.literals)
    }

    /// What a variable that holds this item pushes rather than calls.
    pub fn without_procedures(&self) -> Option<Self> {
        let mut rest = self.clone();
        rest.literals.retain(|literal| !matches!(literal, Literal::Procedure(_)));
        (rest != Self::default()).then_some(rest)
    }

    /// Also allows whatever `other` may be. Returns whether that is news.
    pub fn widen(&mut self, other: &Self, escaped: &mut Escaped) -> bool {
        let before = (self.data, self.stray, self.literals.len());
        self.literals.extend(&other.literals);
        self.stray |= other.stray || self.literals.len() > MAX_LITERALS;
        self.data |= other.data || self.stray;
        if self.stray {
            escaped.extend(std::mem::take(&mut self.literals));
        }
        before != (self.data, self.stray, self.literals.len())
    }
}

pub fn keys_among(literals: &BTreeSet<Literal>) -> impl Iterator<Item = Name> {
    literals.iter().filter_map(|literal| match literal {
        Literal::Key(name) => Some(*name),
        _ => None,
    })
}

pub fn procedures_among(literals: &BTreeSet<Literal>) -> impl Iterator<Item = ProcedureId> {
    literals.range(Literal::Procedure(ProcedureId(0))..).filter_map(|literal| match literal {
        Literal::Procedure(id) => Some(*id),
        _ => None,
    })
}

/// The top of the stack at one point in a procedure.
#[derive(Clone, Debug, PartialEq)]
pub struct Stack {
    /// Top last.
    pub items: Vec<Item>,
    /// How many of the caller's items these have replaced. With `None`, the depth is unknown and
    /// all that lies below is stray.
    pub taken: Option<usize>,
}

impl Stack {
    pub const AT_ENTRY: Self = Self { items: Vec::new(), taken: Some(0) };

    /// Keeps track of only the top `count` items.
    pub fn keep(&mut self, count: usize, escaped: &mut Escaped) {
        let lost = self.items.len().saturating_sub(count);
        escaped.extend(self.items.drain(..lost).flat_map(|item| item.literals));
        self.taken = None;
    }
}
