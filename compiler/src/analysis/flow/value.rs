//! What the flow analysis knows of one value.

use std::collections::{BTreeMap, HashMap};

use rpp_runtime::value::Tag;
use rpp_runtime::{Types, Value};

use crate::analysis::cases::Hint;
use crate::ir::{FuncId, Key, Table};

const MAX_CONSTANTS: usize = 4;
/// The tags whose payloads are tracked, as they decide branches and calls.
const KEY_TAGS: [Tag; 3] = [Tag::Bool, Tag::Int, Tag::Atom];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Abstract {
    /// Certain.
    pub types: Types,
    /// A guess, which takes it that ints do not overflow.
    pub likely: Types,
    pub(super) constants: [Constants; KEY_TAGS.len()],
    /// Which string it likely is. This is certain if nothing but a string can get here.
    pub(super) text: Text,
    /// A bit for each [site](super::heap) that likely made it.
    pub(super) sites: u128,
    /// A bit for each key of a table that it likely is.
    pub(super) keys: u128,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Text {
    Unseen,
    Literal(usize),
    Many,
}

pub(super) const CONTAINERS: Types = Types::ARRAY.or(Types::DICT).or(Types::SET);
/// Stands for every site that the analysis does not follow.
pub(super) const UNKNOWN_SITE: u128 = 1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Constants {
    Few { count: u8, numbers: [i32; MAX_CONSTANTS] },
    Many,
}

impl Constants {
    const NONE: Self = Self::Few { count: 0, numbers: [0; _] };

    fn list(&self) -> Option<&[i32]> {
        match self {
            Self::Few { count, numbers } => Some(&numbers[..usize::from(*count)]),
            Self::Many => None,
        }
    }

    fn allows(&self, number: i64) -> bool {
        self.list().is_none_or(|list| list.iter().any(|&each| i64::from(each) == number))
    }

    fn with(self, number: i64) -> Self {
        match (self, i32::try_from(number)) {
            _ if self.allows(number) => self,
            (Self::Few { count, mut numbers }, Ok(number))
                if usize::from(count) < MAX_CONSTANTS =>
            {
                numbers[usize::from(count)] = number;
                Self::Few { count: count + 1, numbers }
            }
            _ => Self::Many,
        }
    }

    fn join(self, other: Self) -> Self {
        other.list().map_or(Self::Many, |list| {
            list.iter().fold(self, |set, &number| set.with(number.into()))
        })
    }
}

impl Abstract {
    pub fn new(types: Types, likely: Types) -> Self {
        let constants =
            KEY_TAGS.map(|tag| if types.has(tag) { Constants::Many } else { Constants::NONE });
        let text = match likely.has(Tag::Str) || types.has(Tag::Str) && types != Types::ANY {
            true => Text::Many,
            false => Text::Unseen,
        };
        let sites = if likely.overlaps(CONTAINERS) { UNKNOWN_SITE } else { 0 };
        let keys = if likely.overlaps(Types::INT.or(Types::ATOM)) { u128::MAX } else { 0 };
        Self { types, likely, constants, text, sites, keys }
    }

    /// Anything is possible, and nothing has been seen yet.
    pub(super) fn unseen() -> Self {
        Self::new(Types::ANY, Types::NEVER)
    }

    /// The same guesses, where only these tags are certain.
    pub(super) fn blurred(self, types: Types) -> Self {
        let Self { constants, text, .. } = Self::new(types, Types::NEVER);
        let text = if text == Text::Many { text } else { self.text };
        Self { types, constants, text, likely: self.likely.and(types), ..self }
    }

    pub(super) fn of_known_sites(self) -> Self {
        Self { sites: self.sites & !UNKNOWN_SITE, ..self }
    }

    /// It knows nothing of what a container holds.
    pub fn exactly(value: &Value) -> Self {
        let types = Types::of(value.tag());
        let only = Constants::NONE.with(value.bits() as i64);
        let constants = KEY_TAGS.map(|tag| if tag == value.tag() { only } else { Constants::NONE });
        Self { constants, ..Self::new(types, types.without(Types::UNSET)) }
    }

    /// Returns whether that changed it.
    pub fn absorb(&mut self, other: Self) -> bool {
        let joined = Self {
            types: self.types.or(other.types),
            likely: self.likely.or(other.likely),
            constants: std::array::from_fn(|index| {
                self.constants[index].join(other.constants[index])
            }),
            text: match (self.text, other.text) {
                (Text::Unseen, text) | (text, Text::Unseen) => text,
                (mine, theirs) if mine == theirs => mine,
                _ => Text::Many,
            },
            sites: self.sites | other.sites,
            keys: self.keys | other.keys,
        };
        std::mem::replace(self, joined) != joined
    }

    pub fn hint(self) -> Hint {
        Hint::new(self.types, self.likely)
    }

    fn constants_of(&self, tag: Tag) -> &Constants {
        KEY_TAGS
            .iter()
            .position(|&each| each == tag)
            .map_or(&Constants::Many, |index| &self.constants[index])
    }

    pub fn constant(&self) -> Option<Value> {
        let tag = self.types.only()?;
        let &[number] = self.constants_of(tag).list()? else { return None };
        Value::scalar(tag, i64::from(number) as u64)
    }

    pub fn may_be_true(&self) -> bool {
        self.constants_of(Tag::Bool).allows(1)
    }

    pub fn may_be_other_than_true(&self) -> bool {
        self.types != Types::BOOL || self.constants_of(Tag::Bool).allows(0)
    }

    pub fn may_be(&self, key: Key) -> bool {
        let key = key.value();
        self.constants_of(key.tag()).allows(key.bits() as i64)
    }

    /// What it can be when it is none of the cases.
    pub fn missing<T>(mut self, cases: &BTreeMap<Key, T>) -> Self {
        for (index, key) in [(1, Key::Int as fn(i64) -> Key), (2, Key::Atom)] {
            let Some(list) = self.constants[index].list() else { continue };
            let left = list
                .iter()
                .map(|&number| i64::from(number))
                .filter(|&number| !cases.contains_key(&key(number)));
            self.constants[index] = left.fold(Constants::NONE, Constants::with);
            if self.constants[index] == Constants::NONE {
                self.types = self.types.without(Types::of(KEY_TAGS[index]));
            }
        }
        self.likely = self.likely.and(self.types);
        self
    }

    pub fn may_miss<T>(&self, cases: &BTreeMap<Key, T>) -> bool {
        !self.missing(cases).types.is_empty()
    }

    /// The part of a table that this key can select, if that is small.
    pub fn choices(&self, table: &Table) -> Option<Table> {
        let mut cases = BTreeMap::new();
        for (tag, key) in [(Tag::Int, Key::Int as fn(i64) -> Key), (Tag::Atom, Key::Atom)] {
            match self.constants_of(tag).list() {
                Some(list) => cases.extend(
                    list.iter()
                        .filter_map(|&number| table.cases.get_key_value(&key(number.into()))),
                ),
                None => cases.extend(
                    table.cases.range(key(i64::MIN)..=key(i64::MAX)).take(MAX_CONSTANTS + 1),
                ),
            }
        }
        (cases.len() <= MAX_CONSTANTS).then_some(Table { cases, default: table.default })
    }

    /// The cases that it has been seen to select, unless it is as likely to be any number.
    pub(super) fn likely_cases(
        &self,
        table: &Table,
        key_bits: &HashMap<Key, u128>,
    ) -> Option<BTreeMap<Key, FuncId>> {
        let is_seen = |case| key_bits.get(case).is_some_and(|bit| self.keys & bit != 0);
        let seen = table.cases.iter().filter(|(case, _)| is_seen(*case));
        (self.keys != u128::MAX).then(|| seen.map(|(&case, &callee)| (case, callee)).collect())
    }
}
