//! The primitives on dicts and sets. A key that has been found is not searched for again.

use rpp_runtime::word::Primitive::Ne;
use rpp_runtime::{Types, Value};

use super::Evaluator;
use crate::specialise::fast::reads::{Change, Read};
use crate::specialise::fast::state::Hold;
use crate::specialise::tuning::MAX_INLINE_TEXT;
use crate::ssa::{Inst, Operation, Range, Val};

impl Evaluator<'_> {
    pub(super) fn lookup(&mut self, dict: Val, key: Val) -> Val {
        let address = self.find(dict, key);
        let value = self.unchecked(Operation::Entry, &[address], Types::ANY, Range::FULL);
        self.state.hold(self.out, value, Hold::Item);
        value
    }

    pub(super) fn has(&mut self, table: Val, key: Val) -> Val {
        let address = self.find(table, key);
        self.out.with_int(self.state.label, Ne, address, 0)
    }

    /// A set's members have no value.
    pub(super) fn insert(&mut self, table: Val, key: Val, value: Option<Val>, replacing: bool) {
        let is_found = self.state.reads.contains_key(&self.entry(table, key))
            || self.is_literal(key)
            || !replacing;
        let address = is_found.then(|| self.find(table, key));
        let (key, value) =
            (self.force(key), value.unwrap_or_else(|| self.out.constant(&Value::NONE)));
        let mut operands = vec![table, key, self.force(value)];
        self.state.pin(self.out, |hold| hold == Hold::Item);
        if let Some(address) = address {
            operands.push(address);
            let op = Operation::SetEntry { replacing };
            self.out
                .emit(self.state.label, Inst::Compute { op, operands, result: None, bail: None });
        } else {
            self.perform(Operation::Insert, &operands);
        }
        self.state.note_change(Change::ENTRIES);
    }

    fn entry(&self, table: Val, key: Val) -> Read {
        Read::Entry { table: self.out.root(table), key: self.out.root(key) }
    }

    fn is_literal(&self, key: Val) -> bool {
        let text = self.out.as_constant(key).and_then(Value::as_str);
        text.is_some_and(|text| text.len() <= MAX_INLINE_TEXT)
    }

    fn find(&mut self, table: Val, key: Val) -> Val {
        let is_hashable =
            |&item: &Val| self.out.is_scalar(item) || self.out.types(item) == Types::STR;
        let items = self.known_items(key).filter(|_| self.out.types(key) == Types::TUPLE);
        let items = items.filter(|items| items.iter().all(is_hashable)).map(<[Val]>::to_vec);
        let key = if items.is_some() { key } else { self.force(key) };
        self.read(self.entry(table, key), |this| match items {
            Some(items) => this.unchecked(
                Operation::FindItems,
                &[&[table], &items[..]].concat(),
                Types::INT,
                Range::FULL,
            ),
            None if this.is_literal(key) => {
                this.unchecked(Operation::FindLiteral, &[table, key], Types::INT, Range::FULL)
            }
            None => this.checked(Operation::Find, &[table, key], Types::INT, Range::FULL),
        })
    }
}
