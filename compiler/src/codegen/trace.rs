//! Puts into an executable's terms what its error reports need to name callers.

use std::collections::HashSet;

use rpp_runtime::abi::trace::{Link, Trace};
use rpp_runtime::machine::callers::{Call, CallMap};

use super::data::Data;
use crate::ir::{Entity, Lineage, SiteId};

impl Data {
    /// Numbers the further sites that it needs.
    pub fn trace(&mut self, lineage: &Lineage) -> Trace {
        let mut links = Vec::new();
        self.link_new_sites(lineage, &mut links);
        let calls = self.calls_to_infer_from(&lineage.calls).into_iter();
        let calls: Vec<_> = calls
            .map(|call| Call { site: call.site.map(|site| self.number(SiteId(site))), ..call })
            .collect();
        self.link_new_sites(lineage, &mut links);
        let owner = |site: &SiteId| {
            *lineage.calls.owners.get(site.index()).filter(|_| !calls.is_empty())?
        };
        Trace { links, map: CallMap { owners: self.sites().iter().map(owner).collect(), calls } }
    }

    fn number(&mut self, site: SiteId) -> u32 {
        self.site(Some(site)) as u32
    }

    fn link_new_sites(&mut self, lineage: &Lineage, links: &mut Vec<Link>) {
        while let Some(&site) = self.sites().get(links.len()) {
            let link = lineage.link(site);
            let (place, outer) =
                (self.number(link.place), link.outer.map(|outer| self.number(outer)));
            links.push(Link { place, is_call: link.is_call, outer });
        }
    }

    /// The calls that a failure can collect, and the traceless ones that can follow them.
    fn calls_to_infer_from(&self, map: &CallMap) -> Vec<Call> {
        let places: HashSet<u32> = self.sites().iter().map(|site| site.0).collect();
        let is_collected = |call: &Call| {
            !call.is_traceless && call.site.is_some_and(|site| places.contains(&site))
        };
        let mut pending: Vec<_> = map
            .calls
            .iter()
            .filter(|call| is_collected(call))
            .filter_map(|call| call.callee)
            .collect();
        let mut reached = HashSet::new();
        while let Some(function) = pending.pop() {
            if reached.insert(function) {
                let first = map.calls.partition_point(|call| call.caller < function);
                let calls = map.calls[first..].iter().take_while(|call| call.caller == function);
                pending
                    .extend(calls.filter(|call| call.is_traceless).filter_map(|call| call.callee));
            }
        }
        let is_needed =
            |call: &Call| is_collected(call) || call.is_traceless && reached.contains(&call.caller);
        let calls: Vec<_> = map.calls.iter().copied().filter(is_needed).collect();
        if calls.iter().any(|call| call.is_traceless) { calls } else { Vec::new() }
    }
}
