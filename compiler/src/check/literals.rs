//! A literal is one object, so a word that stores or changes one had better run only once.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use rpp_runtime::Types;

use super::faults::{kind, mark};
use super::probe::Handling;
use super::program::Program;
use super::state::MUTABLE;
use crate::analysis::Loops;
use crate::ir::{BlockId, FuncId, SiteId};
use crate::source::diagnostic::Diagnostic;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Call {
    caller: FuncId,
    block: BlockId,
    site: Option<SiteId>,
    callee: FuncId,
}

#[derive(Default)]
pub struct Literals {
    /// The first thing that is done to each literal, and where.
    uses: BTreeMap<SiteId, (Types, Handling, SiteId)>,
    calls: BTreeSet<Call>,
}

impl Literals {
    pub fn note_use(&mut self, literal: SiteId, types: Types, handling: Handling, site: SiteId) {
        self.uses.entry(literal).or_insert((types.and(MUTABLE), handling, site));
    }

    pub fn note_call(
        &mut self,
        caller: FuncId,
        block: BlockId,
        site: Option<SiteId>,
        callee: FuncId,
    ) {
        self.calls.insert(Call { caller, block, site, callee });
    }

    pub fn warnings(&self, program: &Program) -> Vec<Diagnostic> {
        if self.uses.is_empty() {
            return Vec::new();
        }
        let mut warnings = Vec::new();
        for function in self.repeated(program) {
            let code = &program.module.functions[function];
            let sites =
                code.blocks.values().flat_map(|block| &block.instrs).filter_map(|instr| instr.site);
            for (&literal, &(types, handling, site)) in
                sites.filter_map(|site| self.uses.get_key_value(&site))
            {
                let (name, kind) = (&code.name, kind(types));
                let kind = kind.trim_start_matches("a ");
                let warning =
                    Diagnostic::warning(format!("every call of `{name}` shares this {kind}"))
                        .at(program.span(literal), "a literal is one object, made once");
                let label = match handling {
                    Handling::Changes => "this changes it for the next call too",
                    Handling::Stores => "this stores the same one each time",
                };
                let copy = format!("{} copy nip", program.spelling(literal));
                warnings.push(
                    mark(warning, program.span(site), label)
                        .help(format!("for a fresh one, write `{copy}`")),
                );
            }
        }
        warnings
    }

    /// The functions that the program can run more than once.
    fn repeated(&self, program: &Program) -> BTreeSet<FuncId> {
        let (module, mut loops) = (program.module, HashMap::new());
        let (mut reached, mut repeated) = (HashSet::from([module.entry]), BTreeSet::new());
        let mut pending = vec![module.entry];
        while let Some(caller) = pending.pop() {
            let first = Call { caller, block: BlockId::ENTRY, site: None, callee: FuncId(0) };
            let is_first_visit = !loops.contains_key(&caller);
            let looping =
                loops.entry(caller).or_insert_with(|| Loops::of(&module.functions[caller]));
            let in_repeated = repeated.contains(&caller);
            for call in self.calls.range(first..).take_while(|call| call.caller == caller) {
                let is_new = reached.insert(call.callee);
                let repeats =
                    in_repeated || looping.depth(call.block) > 0 || (is_first_visit && !is_new);
                if (repeats && repeated.insert(call.callee)) || is_new {
                    pending.push(call.callee);
                }
            }
        }
        repeated
    }
}
