//! Typed indexes, and the vectors they index.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

pub trait Entity: Copy {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

/// Declares index types that print as a prefix and their number.
#[macro_export]
#[doc(hidden)]
macro_rules! entities {
    ($($name:ident $prefix:literal),*) => {$(
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $crate::ir::Entity for $name {
            fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                write!(f, "{}{}", $prefix, self.0)
            }
        }
    )*};
}

entities!(FuncId "f", BlockId "b", GlobalId "g", LocalId "l", TableId "t", SiteId "s");

impl BlockId {
    pub const ENTRY: Self = Self(0);
}

#[derive(Clone, Debug, PartialEq)]
pub struct Entities<Id, T>(Vec<T>, PhantomData<Id>);

impl<Id: Entity, T> Entities<Id, T> {
    pub fn push(&mut self, item: T) -> Id {
        self.0.push(item);
        Id::new(self.0.len() - 1)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, id: Id) -> bool {
        id.index() < self.len()
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = Id> + use<Id, T> {
        (0..self.len()).map(Id::new)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Id, &T)> {
        self.0.iter().enumerate().map(|(index, item)| (Id::new(index), item))
    }

    pub fn values(&self) -> std::slice::Iter<'_, T> {
        self.0.iter()
    }

    pub fn values_mut(&mut self) -> std::slice::IterMut<'_, T> {
        self.0.iter_mut()
    }

    /// A vector with the same indexes.
    pub fn map<U>(&self, convert: impl FnMut(&T) -> U) -> Entities<Id, U> {
        self.0.iter().map(convert).collect()
    }
}

impl<Id, T> Default for Entities<Id, T> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<Id, T> FromIterator<T> for Entities<Id, T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(Vec::from_iter(items), PhantomData)
    }
}

impl<Id: Entity, T> Index<Id> for Entities<Id, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: Id) -> &T {
        &self.0[id.index()]
    }
}

impl<Id: Entity, T> IndexMut<Id> for Entities<Id, T> {
    #[inline]
    fn index_mut(&mut self, id: Id) -> &mut T {
        &mut self.0[id.index()]
    }
}
