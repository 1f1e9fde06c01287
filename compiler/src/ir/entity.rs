//! Typed indexes, and the vectors they index.

use std::fmt;
use std::ops::{Index, IndexMut};

use cranelift_entity::PrimaryMap;
pub use cranelift_entity::{EntityRef as Entity, entity_impl};

/// Declares index types that print as a prefix and their number.
#[macro_export]
#[doc(hidden)]
macro_rules! entities {
    ($($name:ident $prefix:literal),*) => {$(
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        $crate::ir::entity_impl!($name, $prefix);
    )*};
}

entities!(FuncId "f", BlockId "b", GlobalId "g", LocalId "l", TableId "t", SiteId "s");

impl BlockId {
    pub const ENTRY: Self = Self(0);
}

/// A [`PrimaryMap`], under the names that this crate has published for its methods.
#[derive(Clone, PartialEq)]
pub struct Entities<Id: Entity, T>(PrimaryMap<Id, T>);

impl<Id: Entity, T> Entities<Id, T> {
    pub fn push(&mut self, item: T) -> Id {
        self.0.push(item)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, id: Id) -> bool {
        self.0.is_valid(id)
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = Id> + use<Id, T> {
        self.0.keys()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Id, &T)> {
        self.0.iter()
    }

    pub fn values(&self) -> std::slice::Iter<'_, T> {
        self.0.values()
    }

    pub fn values_mut(&mut self) -> std::slice::IterMut<'_, T> {
        self.0.values_mut()
    }

    /// A vector with the same indexes.
    pub fn map<U>(&self, convert: impl FnMut(&T) -> U) -> Entities<Id, U> {
        self.values().map(convert).collect()
    }
}

impl<Id: Entity, T: fmt::Debug> fmt::Debug for Entities<Id, T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_list().entries(self.values()).finish()
    }
}

impl<Id: Entity, T> Default for Entities<Id, T> {
    fn default() -> Self {
        Self(PrimaryMap::new())
    }
}

impl<Id: Entity, T> FromIterator<T> for Entities<Id, T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(PrimaryMap::from_iter(items))
    }
}

impl<Id: Entity, T> Index<Id> for Entities<Id, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: Id) -> &T {
        &self.0[id]
    }
}

impl<Id: Entity, T> IndexMut<Id> for Entities<Id, T> {
    #[inline]
    fn index_mut(&mut self, id: Id) -> &mut T {
        &mut self.0[id]
    }
}
