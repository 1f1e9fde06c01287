//! What the fast lane remembers having read from the heap, and what makes it forget.

use rpp_runtime::value::Layout;

use crate::ssa::Val;

/// The values are [roots](crate::ssa::Builder::root).
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Read {
    Length(Val),
    LengthAs(Val, Layout),
    /// It is only used for an index below the length in that layout.
    Start(Val, Layout),
    Item {
        list: Val,
        index: Val,
        wrapping: bool,
        /// Whether a packed store could be to this item.
        number: bool,
    },
    /// The address of a key's value.
    Entry {
        table: Val,
        key: Val,
    },
    // These are of values that never change.
    Characters(Val),
    AsciiLength(Val),
    Bytes(Val),
    Code {
        text: Val,
        index: Val,
    },
    Unsigned(Val),
    /// A sum, difference or product of ints, which lets indexes that are alike have one name.
    Arithmetic(u8, Val, Val),
}

/// A set of things that may have happened to containers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Change(u8);

impl Change {
    pub const NOTHING: Self = Self(0);
    /// An int or a float has replaced another in a list.
    pub const NUMBERS: Self = Self(1);
    /// Any item was stored, and its list unpacked. That had no length as values, which stays safe.
    pub const ITEMS: Self = Self(Self::NUMBERS.0 | 2);
    pub const LENGTHS: Self = Self(Self::ITEMS.0 | 4);
    pub const ENTRIES: Self = Self(8);
    pub const ANYTHING: Self = Self::LENGTHS.or(Self::ENTRIES);
    /// Anything, on a path that is rarely taken.
    pub const DETOUR: Self = Self(Self::ANYTHING.0 | 16);

    pub const fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// The same for two paths of which either could take the other's place in a steady loop.
    pub fn class(self) -> Self {
        if self.includes(Self::LENGTHS) { self.or(Self::ENTRIES) } else { Self::NOTHING }
    }

    fn includes(self, other: Self) -> bool {
        self.or(other) == self
    }
}

impl Read {
    pub fn operands(self) -> [Val; 2] {
        use Read::*;
        match self {
            Length(of) | LengthAs(of, _) | Start(of, _) => [of; 2],
            Characters(of) | AsciiLength(of) | Bytes(of) | Unsigned(of) => [of; 2],
            Item { list: of, index, .. }
            | Entry { table: of, key: index }
            | Arithmetic(_, of, index)
            | Code { text: of, index } => [of, index],
        }
    }

    pub fn survives(self, change: Change) -> bool {
        use Read::*;
        !change.includes(match self {
            Item { number: true, .. } => Change::NUMBERS,
            Length(_) | LengthAs(_, Layout::Values) | Start(_, Layout::Values) => Change::LENGTHS,
            Item { .. } | LengthAs(..) | Start(..) => Change::ITEMS,
            Entry { .. } => Change::ENTRIES,
            Characters(_)
            | AsciiLength(_)
            | Bytes(_)
            | Code { .. }
            | Unsigned(_)
            | Arithmetic(..) => return true,
        })
    }
}
