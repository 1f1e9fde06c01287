//! How rpn's items are values.
//!
//! | Item | Value |
//! |---|---|
//! | key | an atom from 0 up: the number of its name |
//! | procedure in the source | an atom from -1 down |
//! | procedure read at run time | an object holding its [`Code`] |
//! | array | a list that never changes |
//! | mark | `none` |

use std::f64::consts::{E, PI};
use std::ops::Index;

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::syntax::Code;
use crate::{Error, Value, View};

pub const MARK: Value = Value::NONE;

/// The variables that every program starts with.
pub const CONSTANTS: [(&str, f64); 2] = [("e", E), ("pi", PI)];

pub const UNDEFINED: &str = "no variable or operator has this name";
pub const BAD_TOKEN: &str = "this is not a valid token";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(u32);

impl Name {
    pub fn of_key(item: &Value) -> Option<Self> {
        match item.view() {
            View::Atom(number) => u32::try_from(number).ok().map(Self),
            _ => None,
        }
    }

    pub fn key(self) -> Value {
        Value::atom(self.0.into())
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Numbers names in the order in which they are first seen.
#[derive(Default)]
pub struct Names(IndexSet<Box<str>, RandomState>);

impl Names {
    pub fn intern(&mut self, text: &str) -> Name {
        self.find(text).unwrap_or_else(|| Name(self.0.insert_full(text.into()).0 as u32))
    }

    pub fn find(&self, text: &str) -> Option<Name> {
        self.0.get_index_of(text).map(|index| Name(index as u32))
    }

    pub fn iter(&self) -> impl Iterator<Item = (Name, &str)> {
        (0..).map(Name).zip(self.0.iter().map(|text| &**text))
    }
}

impl Index<Name> for Names {
    type Output = str;

    fn index(&self, name: Name) -> &str {
        &self.0[name.index()]
    }
}

/// Whether a key can spell this operator, and so hide it. `[` and `?` are among those it cannot.
pub fn is_spelled_as_name(operator: &str) -> bool {
    operator.starts_with(|first: char| first.is_ascii_alphabetic())
}

pub fn compiled_procedure(number: usize) -> Value {
    Value::atom(!(number as i64))
}

/// The inverse of [`compiled_procedure`].
pub fn procedure_number(item: &Value) -> Option<usize> {
    match item.view() {
        View::Atom(number) => usize::try_from(!number).ok(),
        _ => None,
    }
}

pub fn is_procedure(item: &Value) -> bool {
    procedure_number(item).is_some() || item.as_object::<Code>().is_some()
}

/// The item's type, for a message.
pub fn type_of(item: &Value) -> &'static str {
    match item.view() {
        View::Bool(_) => "a bool",
        View::Int(_) | View::Big(_) => "an integer",
        View::Float(_) => "a float",
        View::Str(_) => "a string",
        View::List(_) => "an array",
        View::Atom(0..) => "a key",
        View::Atom(_) | View::Object(_) => "a procedure",
        _ => "a mark",
    }
}

#[cold]
pub fn expected(wanted: &str, found: &Value) -> Error {
    Error::new(format!("expected {wanted}, found {}", type_of(found)))
}
