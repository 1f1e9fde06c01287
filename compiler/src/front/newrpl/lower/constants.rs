//! Literals. The IR's constants are plain data, so one that holds a decimal is built at start-up.

use std::collections::HashMap;

use rpp_runtime::Value;
use rpp_runtime::lang::newrpl::decimal::Decimal;
use rpp_runtime::lang::newrpl::process::THAW;

use crate::ir::{Builder, Module, Place};

#[derive(Default)]
pub struct Constants {
    /// By the literal's address, which the tree keeps alive.
    places: HashMap<u64, Place>,
    plain: Vec<(Value, Place)>,
}

impl Constants {
    pub fn push(&mut self, module: &mut Module, code: &mut Builder, literal: &Value) {
        if is_plain(literal) {
            return code.push(literal.clone());
        }
        code.load(*self.places.entry(literal.bits()).or_insert_with(|| {
            let place = Place::Global(module.global("literal", Value::int(0), false));
            self.plain.push((to_plain(literal), place));
            place
        }));
    }

    pub fn build(self, code: &mut Builder) {
        for (plain, place) in self.plain {
            code.push(plain);
            code.word(&THAW);
            code.store(place);
        }
    }
}

pub fn is_plain(literal: &Value) -> bool {
    match literal.as_list() {
        Some(list) => list.items().iter().all(is_plain),
        None => literal.as_object::<Decimal>().is_none(),
    }
}

fn to_plain(literal: &Value) -> Value {
    match literal.as_list() {
        Some(list) => Value::list(Vec::from_iter(list.items().iter().map(to_plain))),
        None => literal.as_object().map_or_else(|| literal.clone(), Decimal::to_plain),
    }
}
