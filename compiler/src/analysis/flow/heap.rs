//! Guesses what containers hold, by their *site*: the literal or the word that made them.
//!
//! Items are kept apart by a constant position or a literal key, so that the fields of a record
//! have tags of their own. Nothing here is certain.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use rpp_runtime::value::Tag;
use rpp_runtime::{Types, Value, View};

use super::solve::Start;
use super::value::{Text, UNKNOWN_SITE};
use super::{Abstract, Prospect};
use crate::ir::{FuncId, Key, Point, Table};

/// Further sites, and further keys, share these bits.
const BITS: usize = u128::BITS as usize;
/// A longer literal is no record.
const MAX_FIELDS: usize = 32;
const MAX_LITERAL_NESTING: u32 = 4;

/// The instruction being analysed, and where the run that has reached it started.
#[derive(Clone, Copy)]
pub struct Visit {
    pub start: Start,
    pub point: Point,
}

impl Visit {
    pub fn place(self) -> (FuncId, Point) {
        (self.start.0, self.point)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Field {
    Position(i64),
    Name(usize),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Maker {
    Word(FuncId, Point, Types),
    Literal(u64),
    /// The containers that a site's literal has in one place, such as the rows of a matrix.
    Part(usize, Option<Field>, Tag),
}

#[derive(Clone)]
struct Site {
    fields: BTreeMap<Field, Abstract>,
    /// What was stored under no constant key, and what was stored under any.
    anywhere: Abstract,
    all: Abstract,
    /// The keys, if it makes dicts.
    keys: Abstract,
    /// Items may have left their positions.
    shuffled: bool,
    /// Its containers may differ in length.
    ragged: bool,
    readers: BTreeSet<Start>,
}

pub struct Heap {
    unknown: Abstract,
    /// The first has what was stored in containers of unknown origin, and so maybe in any.
    sites: Vec<Site>,
    site_numbers: HashMap<Maker, usize>,
    texts: HashMap<String, usize>,
    literals: HashMap<u64, Abstract>,
    pub key_bits: HashMap<Key, u128>,
    /// The runs that have read what has since changed.
    pub stale: Vec<Start>,
}

fn members(mut sites: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (sites != 0).then(|| sites.trailing_zeros() as usize)?;
        sites &= sites - 1;
        Some(lowest)
    })
}

pub fn position(index: usize) -> Abstract {
    Abstract::exactly(&Value::int(index as i64))
}

fn field(key: Abstract) -> Option<Field> {
    match key.text {
        Text::Literal(name) if key.likely == Types::STR => Some(Field::Name(name)),
        _ => key.constant()?.as_int().filter(|&position| position >= 0).map(Field::Position),
    }
}

impl Heap {
    pub fn new<'a>(unknown: Abstract, tables: impl Iterator<Item = &'a Table>) -> Self {
        let keys: BTreeSet<Key> = tables.flat_map(|table| table.cases.keys().copied()).collect();
        let key_bits =
            keys.into_iter().zip(0..).map(|(key, rank)| (key, 1 << (rank % BITS))).collect();
        let (fields, readers, site_numbers, texts, literals, stale) = Default::default();
        let nothing = Abstract::unseen();
        let site = Site {
            fields,
            anywhere: nothing,
            all: nothing,
            keys: nothing,
            shuffled: false,
            ragged: false,
            readers,
        };
        Self { unknown, sites: vec![site; BITS], site_numbers, texts, literals, key_bits, stale }
    }

    pub fn text(&mut self, text: &str) -> Text {
        let next = self.texts.len();
        Text::Literal(*self.texts.entry(text.to_owned()).or_insert(next))
    }

    pub fn literal(&mut self, value: &Value) -> Abstract {
        if !value.tag().is_counted() {
            return self.describe(value, Maker::Literal(0), 0);
        }
        if !self.literals.contains_key(&value.bits()) {
            let described = self.describe(value, Maker::Literal(value.bits()), 0);
            self.literals.insert(value.bits(), described);
        }
        self.literals[&value.bits()]
    }

    fn describe(&mut self, value: &Value, maker: Maker, nesting: u32) -> Abstract {
        let exact = Abstract::exactly(value);
        let items: Vec<(Value, Value)> = match value.view() {
            View::Str(text) => return Abstract { text: self.text(text), ..exact },
            View::Int(_) | View::Atom(_) => {
                let keys = Key::of(value).and_then(|key| self.key_bits.get(&key).copied());
                return Abstract { keys: keys.unwrap_or(0), ..exact };
            }
            _ if nesting == MAX_LITERAL_NESTING => return exact,
            View::List(list) | View::Tuple(list) => {
                (0..).map(Value::int).zip(list.iter()).collect()
            }
            View::Dict(dict) => dict.table().iter().map(|(k, v)| (k.clone(), v.clone())).collect(),
            View::Set(set) => set.table().keys().map(|key| (Value::NONE, key.clone())).collect(),
            _ => return exact,
        };
        let site = self.site(maker);
        let container = Abstract { sites: 1 << site, ..exact };
        if !self.sites[site].fields.is_empty() && self.sites[site].fields.len() != items.len() {
            self.sites[site].ragged = true;
        }
        for (key, item) in &items {
            let key = (items.len() <= MAX_FIELDS || value.tag() == Tag::Dict)
                .then(|| self.describe(key, Maker::Part(site, None, Tag::None), nesting + 1));
            let name = key.and_then(field).filter(|field| matches!(field, Field::Name(_)));
            let item = self.describe(item, Maker::Part(site, name, item.tag()), nesting + 1);
            self.write(container, key, item);
        }
        container
    }

    fn site(&mut self, maker: Maker) -> usize {
        let next = 1 + self.site_numbers.len() % (BITS - 1);
        *self.site_numbers.entry(maker).or_insert(next)
    }

    /// The list or tuple that an instruction makes of these items.
    pub fn record(
        &mut self,
        visit: Visit,
        types: Types,
        items: impl IntoIterator<Item = Abstract>,
    ) -> Abstract {
        self.make(visit, types, (0..).map(|index| Some(position(index))).zip(items))
    }

    /// The container that an instruction makes of these items, under their keys.
    pub fn make(
        &mut self,
        visit: Visit,
        types: Types,
        items: impl IntoIterator<Item = (Option<Abstract>, Abstract)>,
    ) -> Abstract {
        let sites = 1 << self.site(Maker::Word(visit.start.0, visit.point, types));
        let container = Abstract { sites, ..Abstract::new(types, types) };
        items.into_iter().for_each(|(key, item)| self.write(container, key, item));
        container
    }

    /// Without a key, it gives any of the items.
    pub fn read(&mut self, visit: Visit, container: Abstract, key: Option<Abstract>) -> Abstract {
        let mut item = Abstract::unseen();
        if container.sites == 0 {
            return item;
        }
        for number in members(container.sites | UNKNOWN_SITE) {
            let site = &mut self.sites[number];
            site.readers.insert(visit.start);
            let field = key.and_then(field);
            match field.filter(|field| !site.shuffled || matches!(field, Field::Name(_))) {
                Some(field) => {
                    item.absorb(site.anywhere);
                    site.fields.get(&field).into_iter().for_each(|&known| _ = item.absorb(known));
                }
                None => _ = item.absorb(site.all),
            }
        }
        if container.sites & UNKNOWN_SITE != 0 {
            item.absorb(self.unknown);
        }
        item
    }

    pub fn prospect(&mut self, visit: Visit, container: Abstract, item: Abstract) -> Prospect {
        let all = self.read(visit, container, None).likely;
        // Only lists are packed.
        let is_list = container.likely.without(Types::NONE) == Types::LIST;
        Prospect { all: if is_list { all } else { all.or(Types::NONE) }, item: item.likely }
    }

    pub fn keys(&mut self, visit: Visit, dict: Abstract) -> Abstract {
        let mut keys =
            if dict.sites & UNKNOWN_SITE == 0 { Abstract::unseen() } else { self.unknown };
        for number in members(dict.sites) {
            self.sites[number].readers.insert(visit.start);
            keys.absorb(self.sites[number].keys);
        }
        keys
    }

    /// The length of a record: a container whose items were all given their places when it was made.
    pub fn length(&mut self, visit: Visit, container: Abstract) -> Option<usize> {
        let length = |number| {
            let site: &mut Site = &mut self.sites[number];
            site.readers.insert(visit.start);
            let is_record = number != 0
                && !site.shuffled
                && !site.ragged
                && site.anywhere == Abstract::unseen();
            is_record.then_some(site.fields.len())
        };
        let lengths: Vec<Option<usize>> = members(container.sites).map(length).collect();
        lengths.iter().all(|&each| each == lengths[0]).then(|| *lengths.first()?)?
    }

    pub fn write(&mut self, container: Abstract, key: Option<Abstract>, item: Abstract) {
        let item = item.blurred(Types::ANY);
        if container.likely.has(Tag::Dict) {
            let key = key.unwrap_or(self.unknown).blurred(Types::ANY);
            self.change(container.of_known_sites().sites, |site| site.keys.absorb(key));
        }
        // Passing what is unknown from one unknown container to another says nothing of the rest.
        let unknown = if item.hint().is_vague() { UNKNOWN_SITE } else { 0 };
        self.change(container.sites & !unknown, |site| {
            let has_room =
                |field: &Field| site.fields.len() < MAX_FIELDS || site.fields.contains_key(field);
            let place = match key.and_then(field).filter(has_room) {
                Some(field) => site.fields.entry(field).or_insert(Abstract::unseen()),
                None => &mut site.anywhere,
            };
            place.absorb(item) | site.all.absorb(item)
        });
    }

    pub fn shuffle(&mut self, sites: u128) {
        self.change(sites, |site| !std::mem::replace(&mut site.shuffled, true));
    }

    /// The container may be given anything.
    pub fn taint(&mut self, container: Abstract) {
        self.write(container, None, self.unknown);
    }

    fn change(&mut self, sites: u128, changes: impl Fn(&mut Site) -> bool) {
        for number in members(sites) {
            if changes(&mut self.sites[number]) {
                self.stale.extend(std::mem::take(&mut self.sites[number].readers));
            }
        }
    }
}
