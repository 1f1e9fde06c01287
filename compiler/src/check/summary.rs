//! Sums up each function for its callers, and gathers the warnings on the way.
//!
//! A function is walked once knowing nothing of its inputs, which finds its own mistakes. It is
//! walked again for each caller that knows something, which finds that caller's.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use rpp_runtime::Types;

use super::faults::{self, Fault};
use super::literals::Literals;
use super::paths::Paths;
use super::probe::Prober;
use super::program::Program;
use super::state::{Context, Input, Item, MAX_TRACKED, State};
use super::walk::Walk;
use super::{Report, depths};
use crate::front::outline::{Counts, Mistake};
use crate::ir::{Block, FuncId, Function, SiteId, TableId};

/// How many walks may wait for their callees.
const MAX_NESTING: usize = 64;
/// The instructions that may be walked before callers get only the general summaries: this many,
/// and as many again for each thousand in the program.
const BUDGET: usize = 10_000;
/// How many values a function with an unknown effect is told of.
const GUESSED_INPUTS: usize = 4;

#[derive(Clone)]
pub enum Effect {
    Fixed { inputs: usize, outputs: Vec<Item> },
    Never,
    Unknown,
}

pub struct Summary {
    pub effect: Effect,
    /// What this caller's values make it run into.
    pub doom: Option<Fault>,
}

pub struct Checker<'p> {
    pub program: &'p Program<'p>,
    pub prober: Prober,
    pub literals: Literals,
    /// While a function is being walked, what its calls of itself are taken to do.
    general: HashMap<FuncId, Rc<Summary>>,
    special: HashMap<(FuncId, Context), Rc<Summary>>,
    tables: HashMap<TableId, Effect>,
    walking: Vec<FuncId>,
    recursive: HashSet<FuncId>,
    /// Their callers would only repeat the warning.
    reported: HashSet<FuncId>,
    budget: usize,
    report: Report,
}

impl<'p> Checker<'p> {
    pub fn new(program: &'p Program<'p>) -> Self {
        let size: usize = program.module.functions.values().map(Function::size).sum();
        let (literals, general, special, tables, walking, recursive, reported, report) =
            Default::default();
        let (prober, budget) = (Prober::new(), BUDGET + BUDGET * size / 1000);
        Self {
            program,
            prober,
            literals,
            general,
            special,
            tables,
            walking,
            recursive,
            reported,
            budget,
            report,
        }
    }

    pub fn run(mut self) -> Report {
        let module = self.program.module;
        module.tables.ids().for_each(|table| self.sum_up_table(table));
        for function in module.functions.ids().filter(|&function| function != module.entry) {
            self.general(function);
        }
        let empty = Context { available: Some(0), ..Context::default() };
        for start in self.program.sole_callee().into_iter().chain([module.entry]) {
            let paths = self.walk(start, &empty);
            if self.report_faults(&paths) {
                self.reported.insert(start);
            }
        }
        self.report.warnings.extend(self.literals.warnings(self.program));
        self.report
    }

    pub fn spend(&mut self, instructions: usize) {
        self.budget = self.budget.saturating_sub(instructions);
    }

    pub fn note_mistake(
        &mut self,
        mistake: Mistake,
        operand: Option<SiteId>,
        word: Option<SiteId>,
    ) {
        let warning =
            operand.or(word).map(|site| faults::explain_mistake(mistake, self.program.span(site)));
        self.report.warnings.extend(warning);
    }

    /// What a call through a table does after it has taken its key.
    pub fn table_effect(&self, table: TableId) -> Effect {
        self.tables.get(&table).cloned().unwrap_or(Effect::Unknown)
    }

    /// A table has an effect if it only chooses among variables.
    fn sum_up_table(&mut self, id: TableId) {
        let (module, mut counts) = (self.program.module, HashSet::new());
        let table = &module.tables[id];
        let calls = |id: &FuncId| {
            module.functions[*id].blocks.values().flat_map(Block::callees).next().is_some()
        };
        if table.cases.values().chain([&table.default]).any(calls)
            || !matches!(self.general(table.default).effect, Effect::Never)
        {
            return;
        }
        for &case in table.cases.values() {
            let Effect::Fixed { inputs, outputs } = &self.general(case).effect else { return };
            counts.insert((*inputs, outputs.len()));
        }
        if let [(inputs, outputs)] = Vec::from_iter(counts)[..] {
            self.tables.insert(id, Effect::opaque(Counts { inputs, outputs }));
        }
    }

    /// What `callee` does when `caller`, which was itself called in `context`, calls it in `state`.
    pub fn summary_for(
        &mut self,
        caller: FuncId,
        callee: FuncId,
        state: &State,
        context: &Context,
    ) -> Rc<Summary> {
        if self.walking.contains(&callee) {
            if caller != callee {
                return Summary::of(Effect::Unknown);
            }
            self.recursive.insert(callee);
            return self.general(callee);
        }
        let general = self.general(callee);
        let key = (callee, special_context(&general.effect, state.clone(), context));
        if key.1 == Context::default() || self.reported.contains(&callee) {
            return general;
        }
        if let Some(summary) = self.special.get(&key) {
            return summary.clone();
        }
        if self.budget == 0 || self.walking.len() >= MAX_NESTING {
            return general;
        }
        let paths = self.walk(callee, &key.1);
        let doom = paths.doom(paths.start()).cloned();
        let summary = Rc::new(Summary { effect: Effect::of(&paths, &key.1), doom });
        self.special.insert(key, summary.clone());
        summary
    }

    fn walk(&mut self, function: FuncId, context: &Context) -> Paths {
        self.walking.push(function);
        let paths = Walk::run(self, function, context);
        self.walking.pop();
        paths
    }

    fn general(&mut self, function: FuncId) -> Rc<Summary> {
        if let Some(summary) = self.general.get(&function) {
            return summary.clone();
        }
        if self.walking.len() >= MAX_NESTING {
            return Summary::of(Effect::Unknown);
        }
        let summary = Summary::of(self.examine(function));
        self.general.insert(function, summary.clone());
        summary
    }

    /// Walks a function that takes its calls of itself to have this effect.
    fn assuming(&mut self, function: FuncId, effect: Effect) -> Paths {
        self.general.insert(function, Summary::of(effect));
        self.walk(function, &Context::default())
    }

    fn examine(&mut self, function: FuncId) -> Effect {
        let (program, context) = (self.program, Context::default());
        let mut paths = self.assuming(function, Effect::Unknown);
        let mut effect = Effect::of(&paths, &context);
        let mut imbalance = depths::imbalance(program, function, &paths, false);
        // By induction: the paths that do not recurse give an effect, which the others must keep.
        if self.recursive.contains(&function)
            && imbalance.is_none()
            && let Some(mut assumed) = base_case(&paths)
        {
            for _ in 0..2 {
                let attempt = self.assuming(function, Effect::opaque(assumed));
                imbalance = depths::imbalance(program, function, &attempt, true);
                let found = Effect::of(&attempt, &context);
                match found.counts().filter(|counts| counts.net() == assumed.net()) {
                    Some(counts) if counts.inputs <= assumed.inputs => {
                        (paths, effect) = (attempt, found);
                        break;
                    }
                    Some(deeper) => assumed = deeper,
                    None => break,
                }
            }
        }
        self.report.effects.extend(effect.counts().map(|counts| (function, counts)));
        let has_faults = self.report_faults(&paths);
        if !has_faults && imbalance.is_none() {
            return effect;
        }
        // A wrong depth often comes of the same slip as a fault, whose message says more.
        self.report.warnings.extend(imbalance.filter(|_| !has_faults));
        self.reported.insert(function);
        Effect::Unknown
    }

    /// Returns whether there were any.
    fn report_faults(&mut self, paths: &Paths) -> bool {
        let dooms = paths.arms.iter().filter_map(|arm| Some((paths.doom(arm)?, arm)));
        let warnings =
            dooms.take(MAX_TRACKED).map(|(fault, arm)| fault.explain(self.program, arm.fork));
        let before = self.report.warnings.len();
        self.report.warnings.extend(warnings);
        self.report.warnings.len() > before
    }
}

/// The part of what a caller knows that can matter to a function with this general effect.
fn special_context(effect: &Effect, mut state: State, context: &Context) -> Context {
    let (count, needs_keys) = match effect {
        Effect::Fixed { inputs, .. } => (*inputs, false),
        Effect::Never => (0, false),
        Effect::Unknown => (GUESSED_INPUTS, true),
    };
    let available = state.present(context).filter(|&present| present < count);
    let input = |item: &Item| Input {
        types: item.types,
        key: item.key().filter(|_| needs_keys),
        literal: item.literal,
    };
    let mut inputs: Vec<_> =
        state.top(available.unwrap_or(count), context).iter().rev().map(input).collect();
    while inputs.pop_if(|input| input.types == Types::ANY && input.literal.is_none()).is_some() {}
    Context { inputs, available }
}

/// The effect of the paths whose depth is known, if they agree.
fn base_case(paths: &Paths) -> Option<Counts> {
    let [depth] = paths.start().ends.depths().collect::<Vec<_>>()[..] else { return None };
    let inputs = paths.returns(paths.start()).map(|(_, state, _)| state.taken).max()?;
    Some(Counts { inputs, outputs: inputs.checked_add_signed(depth)? })
}

impl Summary {
    fn of(effect: Effect) -> Rc<Self> {
        Rc::new(Self { effect, doom: None })
    }
}

impl Effect {
    fn opaque(Counts { inputs, outputs }: Counts) -> Self {
        Self::Fixed { inputs, outputs: vec![Item::UNKNOWN; outputs] }
    }

    fn of(paths: &Paths, context: &Context) -> Self {
        let ends = paths.start().ends;
        if ends.has_unknown_depth() || ends.depths().count() > 1 {
            return Self::Unknown;
        }
        let mut returns = paths.returns(paths.start());
        let Some((depth, first, _)) = returns.next() else { return Self::Never };
        let mut joined = first.clone();
        returns.for_each(|(_, state, _)| _ = joined.absorb(state.clone(), context));
        match joined.taken.checked_add_signed(depth).filter(|_| joined.taken <= MAX_TRACKED) {
            Some(count) => {
                Self::Fixed { inputs: joined.taken, outputs: joined.pop(count, context) }
            }
            None => Self::Unknown,
        }
    }

    fn counts(&self) -> Option<Counts> {
        match self {
            Self::Fixed { inputs, outputs } => {
                Some(Counts { inputs: *inputs, outputs: outputs.len() })
            }
            Self::Never | Self::Unknown => None,
        }
    }
}
