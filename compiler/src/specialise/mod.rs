//! Turns the stack IR into typed SSA, by basic-block versioning done ahead of time.
//!
//! Each routine has two lanes. The *generic* lane keeps everything in memory and calls the runtime
//! for each instruction; it is all there is at `-O0`. The *fast* lane runs hot code symbolically:
//! values are in registers, a tag is tested once, and code is copied for the tags that turn up.
//! On an overflow, an error or a surprise, the fast lane *spills* its values to memory and carries
//! on in the generic lane, which *resumes* the fast one at the next loop or return that fits.

mod calls;
mod emit;
mod exits;
mod fast;
mod fold;
mod generic;
mod leave;
mod lists;
mod loops;
mod merge;
mod peel;
mod primitives;
mod routines;
mod state;
mod variables;
mod words;

use std::collections::{BTreeMap, HashMap, HashSet};

use rpp_runtime::Types;
use rpp_runtime::abi::SCRATCH_VALUES;

use self::emit::Emitter;
use self::routines::{Convention, Routines};
use self::state::State;
use crate::analysis::flow::Facts;
use crate::analysis::{
    Access, CallGraph, Effects, GlobalSet, Heat, LiveGlobals, LiveLocals, Loops,
};
use crate::ir::{BlockId, Entities, FuncId, Function, Module, Point};
use crate::ssa::{self, Inst, Label, Move, Step, Val};

/// A spill must fit every local in the scratch area, beside the stack and the globals.
const MAX_LOCALS: u32 = SCRATCH_VALUES as u32 * 3 / 4;

/// Specialising costs ten times as much build time as generic code, so a large program gets it for
/// only this many instructions.
const MAX_HOT_INSTRUCTIONS: usize = 25_000;

/// Without facts, all code is generic.
pub fn specialise(module: &Module, facts: Option<&Facts>) -> ssa::Program {
    let (graph, nothing_known) = (CallGraph::of(module), Facts::default());
    let mut heat = facts.map_or_else(|| Heat::none(module), |_| Heat::of(module, &graph));
    let program = Program {
        module,
        facts: facts.unwrap_or(&nothing_known),
        effects: facts.map_or_else(|| Effects::unknown(module), |_| Effects::of(module, &graph)),
        ranks: heat.limit(module, MAX_HOT_INSTRUCTIONS),
        heat,
        floats_first: facts.is_some_and(|facts| facts.lists_hold_floats(module)),
        access: Access::of(module, &graph),
        live_globals: LiveGlobals::of(module, &graph),
        graph,
    };
    let mut routines = Routines::default();
    let entry = routines.request(module.entry, Convention::Memory);
    let mut done = Entities::default();
    while let Some((id, convention)) = routines.nth(done.len()) {
        done.push(Specialiser::new(&program, &mut routines, id, convention).run());
    }
    ssa::Program { routines: done, entry }
}

/// What is known of the whole program.
struct Program<'a> {
    module: &'a Module,
    facts: &'a Facts,
    graph: CallGraph,
    effects: Effects,
    heat: Heat,
    /// How many instructions are hotter than any of each function.
    ranks: Entities<FuncId, usize>,
    /// Whether a number of unknown type should be tested as a float first.
    floats_first: bool,
    access: Access,
    live_globals: LiveGlobals,
}

/// Builds one routine.
struct Specialiser<'a> {
    program: &'a Program<'a>,
    routines: &'a mut Routines,
    id: FuncId,
    function: &'a Function,
    convention: Convention,
    out: Emitter,
    loops: Loops,
    live_locals: LiveLocals,
    /// How many states may pass one point, and how many versions a loop may have.
    max_versions: usize,
    /// The fast lane's work, by the position of the block and the index in it.
    waiting: BTreeMap<(usize, usize), Vec<State>>,
    headers: HashMap<BlockId, loops::Header>,
    /// The roots of the values that some loop has been found to leave alone.
    unchanging: HashSet<Val>,
    liveness: HashMap<BlockId, Liveness>,
    bails: HashMap<(Point, Vec<Move>), Label>,
    /// Takes the place of bails, while a form that often makes them is applied.
    detour: Option<Label>,
    generic: generic::Lane,
}

/// One entry for each point of a block.
struct Liveness {
    globals: Vec<GlobalSet>,
    last_use_of_local: Vec<bool>,
}

impl<'a> Specialiser<'a> {
    fn new(
        program: &'a Program,
        routines: &'a mut Routines,
        id: FuncId,
        convention: Convention,
    ) -> Self {
        let function = &program.module.functions[id];
        let results =
            if convention == Convention::Memory { Vec::new() } else { program.result_types(id) };
        Self {
            program,
            routines,
            id,
            function,
            convention,
            out: Emitter::new(&function.name, results),
            loops: Loops::of(function),
            live_locals: LiveLocals::of(function),
            max_versions: match (function.size(), program.ranks[id]) {
                (..800, ..5_000) => 4,
                (..2_500, ..15_000) => 2,
                _ => 1,
            },
            waiting: BTreeMap::new(),
            headers: HashMap::new(),
            unchanging: HashSet::new(),
            liveness: HashMap::new(),
            bails: HashMap::new(),
            detour: None,
            generic: generic::Lane::default(),
        }
    }

    fn run(mut self) -> ssa::Function {
        let state = self.prologue();
        let in_memory = self.convention == Convention::Memory;
        match self.program.effects.get(self.id).filter(|_| in_memory && self.is_hot(BlockId::ENTRY))
        {
            Some(effect) => self.wrap_register_version(state, effect),
            None => {
                self.go_to(state, BlockId::ENTRY, false);
                self.run_fast_lane();
                while let Some(header) = self.next_generic_loop() {
                    if in_memory && self.is_hot(header) && self.seed_loop(header) {
                        self.run_fast_lane();
                    }
                }
            }
        }
        self.emit_generic_lane();
        self.out.finish()
    }

    fn prologue(&mut self) -> State {
        let mut state = State::new(self.out.block(false));
        if let Convention::Registers(arguments) = &self.convention {
            for &types in arguments {
                let argument = self.out.parameter(state.label, types);
                state.push_owned(&self.out, argument);
            }
        }
        if self.program.graph.is_recursive(self.id) {
            let exhausted = self.out.block(true);
            self.out.emit(state.label, Inst::CheckNativeStack { exhausted });
            if self.convention == Convention::Memory {
                self.out.emit(state.label, Inst::CheckDataStack { exhausted });
            }
            self.spill(&state, exhausted, None);
            self.out.step(exhausted, Step::Exhausted);
            let failed = self.failure(None);
            self.out.jump(exhausted, failed);
        }
        state
    }

    fn is_hot(&self, block: BlockId) -> bool {
        self.program.heat.is_hot(self.id, block) && self.function.locals <= MAX_LOCALS
    }

    fn liveness(&mut self, id: BlockId) -> &Liveness {
        let block = &self.function.blocks[id];
        self.liveness.entry(id).or_insert_with(|| Liveness {
            globals: self.program.live_globals.throughout(self.id, id, block),
            last_use_of_local: self.live_locals.last_uses(id, block),
        })
    }
}

/// Versions differ only in what saves a test or a register.
fn coarsen(types: Types) -> Types {
    match types.only() {
        Some(_) => types,
        None if types == Types::ARRAY => types,
        None => Types::ANY,
    }
}
