//! Tuples whose items also have names, such as `time.struct_time`.

use std::cmp::Ordering;
use std::rc::Rc;

use crate::python::container::{compare, index};
use crate::python::object::native::{self, Items, Native};
use crate::python::object::types::Type;
use crate::python::object::{iterate, repr};
use crate::{Result, Value};

pub(in crate::eval) struct Record {
    class: Type,
    names: Vec<&'static str>,
    tuple: Value,
    /// Attributes that are no items, or that say more than the item of their name.
    extras: Vec<(&'static str, Value)>,
}

pub(super) fn record(
    class: Type,
    fields: impl IntoIterator<Item = (&'static str, Value)>,
) -> Value {
    record_with(class, fields, Vec::new())
}

pub(super) fn record_with(
    class: Type,
    fields: impl IntoIterator<Item = (&'static str, Value)>,
    extras: Vec<(&'static str, Value)>,
) -> Value {
    let (names, items): (_, Vec<_>) = fields.into_iter().unzip();
    let tuple = Value::tuple(items);
    native::with_key(Record { class, names, tuple: tuple.clone(), extras }, tuple)
}

impl Record {
    pub fn field(&self, name: &str) -> Option<Value> {
        let extra = self.extras.iter().find(|extra| extra.0 == name).map(|extra| extra.1.clone());
        let position = self.names.iter().position(|known| *known == name);
        extra.or_else(|| self.item(&Value::int(position? as i64))?.ok())
    }

    /// A record's plain tuple, for slices and comparisons. Other values stay as they are.
    pub fn unnamed(value: &Value) -> &Value {
        native::downcast::<Self>(value).map_or(value, |record| &record.tuple)
    }
}

impl Native for Record {
    fn class(&self) -> Type {
        self.class
    }

    fn repr(&self) -> Result<String> {
        let fields = self.names.iter().zip(iterate::collect(&self.tuple)?);
        let fields = fields.map(|(name, item)| Ok(format!("{name}={}", repr::repr(&item)?)));
        Ok(format!("{}({})", self.class.name(), fields.collect::<Result<Vec<_>>>()?.join(", ")))
    }

    fn length(&self) -> Option<usize> {
        Some(self.names.len())
    }

    fn iterate(self: Rc<Self>) -> Option<Items> {
        Some(Box::new(iterate::iterate(&self.tuple).ok()?))
    }

    fn item(&self, key: &Value) -> Option<Result<Value>> {
        Some(index::item(&self.tuple, key))
    }

    fn order(&self, other: &Value) -> Option<Ordering> {
        compare::order(&self.tuple, Self::unnamed(other), "<").ok()?
    }

    fn equals(&self, other: &Value) -> bool {
        compare::equal(&self.tuple, Self::unnamed(other)).unwrap_or(false)
    }
}
