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
}

/// A set of things that may have happened to containers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Change(u8);

impl Change {
    pub const NOTHING: Self = Self(0);
    /// An item was stored in a list.
    pub const ITEMS: Self = Self(1);
    /// A list may also have been unpacked. It then had no length as values, which stays safe.
    pub const PACKING: Self = Self(Self::ITEMS.0 | 2);
    pub const LENGTHS: Self = Self(Self::PACKING.0 | 4);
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
            | Code { text: of, index } => [of, index],
        }
    }

    pub fn survives(self, change: Change) -> bool {
        use Read::*;
        !change.includes(match self {
            Item { .. } => Change::ITEMS,
            Length(_) | LengthAs(_, Layout::Values) | Start(_, Layout::Values) => Change::LENGTHS,
            LengthAs(..) | Start(..) => Change::PACKING,
            Entry { .. } => Change::ENTRIES,
            Characters(_) | AsciiLength(_) | Bytes(_) | Code { .. } | Unsigned(_) => return true,
        })
    }
}
