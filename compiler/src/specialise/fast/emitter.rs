//! The builder, with what the fast lane remembers of each value.

use std::collections::HashMap;
use std::ops::{Deref, DerefMut};

use rpp_runtime::Types;
use rpp_runtime::value::Tag;
use rpp_runtime::word::Primitive;

use super::wide::Wide;
use crate::specialise::context::Kind;
use crate::ssa::{Builder, Inst, Label, Operation, Val};

/// How a value was computed, where that lets a later use be simpler.
#[derive(Clone, Copy)]
pub enum Origin {
    IntComparison(Primitive, Val, Val),
    Not(Val),
    /// A bool picks the first constant or the second, as when a language's flags are numbers.
    Choice(Val, Val, Val),
    /// A float that is exactly this int.
    Whole(Val),
}

/// The parts of a value that has no instruction yet. They are scalars and constants, so they need
/// no references.
#[derive(Clone)]
pub enum Deferred {
    Integer(Wide),
    /// A string, by the code of its one character.
    Character(Val),
    /// A list or a tuple. A list must be forced everywhere at once, to stay one object.
    Array(Tag, Vec<Val>),
}

pub struct Emitter {
    pub builder: Builder,
    pub origins: HashMap<Val, Origin>,
    deferred: HashMap<Val, Deferred>,
}

impl Emitter {
    pub fn new(builder: Builder) -> Self {
        Self { builder, origins: HashMap::new(), deferred: HashMap::new() }
    }

    pub fn defer(&mut self, parts: Deferred) -> Val {
        let value = self.value(match parts {
            Deferred::Integer(_) => Types::INT.or(Types::BIG),
            Deferred::Character(_) => Types::STR,
            Deferred::Array(tag, _) => Types::of(tag),
        });
        self.deferred.insert(value, parts);
        value
    }

    pub fn deferred(&self, value: Val) -> Option<&Deferred> {
        self.deferred.get(&value)
    }

    /// Whether its registers hold no reference.
    pub fn is_bare(&self, value: Val) -> bool {
        self.is_scalar(value) || self.deferred.contains_key(&value)
    }

    /// The bits of a deferred integer of the kind [`Kind::Unsigned`].
    pub fn unsigned_bits(&self, value: Val) -> Option<Val> {
        match self.deferred(value)? {
            Deferred::Integer(wide) => wide.as_unsigned(),
            _ => None,
        }
    }

    pub fn defer_unsigned(&mut self, bits: Val) -> Val {
        self.defer(Deferred::Integer(Wide::unsigned(bits)))
    }

    pub fn kind(&self, value: Val) -> Kind {
        self.unsigned_bits(value).map_or(Kind::of(self.types(value)), |_| Kind::Unsigned)
    }

    /// Makes a deferred value from its parts. The result is owned.
    pub fn make(&mut self, label: Label, value: Val) -> Val {
        match self.deferred[&value].clone() {
            Deferred::Integer(wide) => wide.make(self, label),
            Deferred::Character(code) => {
                self.compute(label, Operation::Character, &[code], Types::STR)
            }
            Deferred::Array(tag, items) => {
                items.iter().for_each(|&item| self.retain(label, item));
                self.compute(label, Operation::New(tag), &items, Types::of(tag))
            }
        }
    }

    pub fn store_global(&mut self, label: Label, global: crate::ir::GlobalId, value: Val) {
        self.emit(label, Inst::StoreGlobal { global, value });
    }
}

impl Deref for Emitter {
    type Target = Builder;

    fn deref(&self) -> &Builder {
        &self.builder
    }
}

impl DerefMut for Emitter {
    fn deref_mut(&mut self) -> &mut Builder {
        &mut self.builder
    }
}
