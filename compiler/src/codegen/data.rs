//! Collects the data that the code refers to, so that the executable carries nothing else.

use foldhash::HashMap;
use rpp_runtime::Value;
use rpp_runtime::abi::{NO_SITE, image};
use rpp_runtime::value::Hint;

use crate::ir::{Lineage, Module, SiteId};
use crate::source::Sources;

#[derive(Default)]
pub struct Data {
    constants: Vec<Value>,
    constant_numbers: HashMap<u64, usize>,
    sites: Vec<SiteId>,
    site_numbers: HashMap<SiteId, usize>,
    /// The tables of spills and resumes, end to end.
    pub tables: Vec<u8>,
    table_offsets: HashMap<Vec<u8>, usize>,
    hints: usize,
}

impl Data {
    /// The number of a constant that lives on the heap.
    pub fn constant(&mut self, value: &Value) -> usize {
        *self.constant_numbers.entry(value.bits()).or_insert_with(|| {
            self.constants.push(value.clone());
            self.constants.len() - 1
        })
    }

    pub fn site(&mut self, site: Option<SiteId>) -> i64 {
        let Some(site) = site else { return NO_SITE as i64 };
        *self.site_numbers.entry(site).or_insert_with(|| {
            self.sites.push(site);
            self.sites.len() - 1
        }) as i64
    }

    /// By their numbers.
    pub fn sites(&self) -> &[SiteId] {
        &self.sites
    }

    pub fn table(&mut self, table: Vec<u8>) -> usize {
        *self.table_offsets.entry(table).or_insert_with_key(|table| {
            self.tables.extend(table);
            self.tables.len() - table.len()
        })
    }

    /// The offset of a new [`Hint`].
    pub fn hint(&mut self) -> usize {
        self.hints += 1;
        (self.hints - 1) * size_of::<Hint>()
    }

    /// With every bit set, a hint points past the end of any dict.
    pub fn hints(&self) -> Vec<u8> {
        vec![0xff; self.hints * size_of::<Hint>()]
    }

    pub fn image(&mut self, module: &Module, lineage: &Lineage, sources: &Sources) -> Vec<u8> {
        let trace = self.trace(lineage);
        let globals = module.globals.values();
        let globals =
            globals.map(|global| (global.exposed.then_some(&*global.name), global.initial.clone()));
        let sites = self.sites.iter().map(|&site| module.location(site, sources));
        let mut image =
            image::write(&globals.collect::<Vec<_>>(), &self.constants, &sites.collect::<Vec<_>>());
        trace.append_to(&mut image);
        image
    }
}
