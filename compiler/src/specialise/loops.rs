//! The versions of a loop: one for each combination of tags that reaches its header, up to a cap.

use std::collections::{BTreeMap, BTreeSet};

use rpp_runtime::abi::transfer::Home;
use rpp_runtime::{Types, Value};

use super::emit::Emitter;
use super::peel::Invariants;
use super::routines::Convention;
use super::state::{Cached, Change, Hold, State};
use super::{Specialiser, coarsen};
use crate::analysis::cases::Hint;
use crate::ir::{BlockId, GlobalId, LocalId, Op, Place, Point};
use crate::ssa::{Exit, Inst, Label, Move, Transfer, Val};

const MAX_GLOBALS_IN_REGISTERS: usize = 12;
const MAX_STEADY_VERSIONS: usize = 3;

/// What a loop carries in registers: the top of the stack, then locals, then globals.
#[derive(Clone)]
pub struct Header {
    depth: usize,
    locals: Vec<LocalId>,
    /// Each global, and whether its stores can wait until the loop ends.
    globals: BTreeMap<GlobalId, bool>,
    /// Globals that the loop overwrites before it reads them. They are checked once to hold
    /// scalars, which a store need not release.
    scratch: BTreeSet<GlobalId>,
    /// Whether each round leaves as many values as it found.
    balanced: bool,
    versions: Vec<Version>,
}

#[derive(Clone)]
pub struct Version {
    label: Label,
    types: Vec<Types>,
    /// What the version calls the values that it carries.
    pub values: Vec<Val>,
    pub invariants: Invariants,
}

impl Header {
    fn places(&self) -> impl Iterator<Item = (Home, u32)> {
        let stack = (0..self.depth).map(|_| (Home::Stack, 0));
        let locals = self.locals.iter().map(|local| (Home::Local, local.0));
        stack.chain(locals).chain(self.globals.keys().map(|global| (Home::Global, global.0)))
    }
}

impl Specialiser<'_> {
    pub fn may_grow_stack(&self, header: BlockId) -> bool {
        self.convention == Convention::Memory
            && self.headers.get(&header).is_none_or(|header| !header.balanced)
    }

    /// `depth` is the whole stack of a function that has it all in registers.
    fn header(&mut self, block: BlockId, depth: usize) -> Header {
        if !self.headers.contains_key(&block) {
            let reach = match self.convention {
                Convention::Registers(_) => Some(depth),
                Convention::Memory => self
                    .program
                    .effects
                    .loop_reach(self.function, block, |id| self.loops.contains(block, id)),
            };
            let (globals, scratch) = self.globals_to_carry(block);
            let header = Header {
                depth: reach.unwrap_or(0),
                locals: self.live_locals.on_entry(block).collect(),
                globals,
                scratch,
                balanced: reach.is_some(),
                versions: Vec::new(),
            };
            self.headers.insert(block, header);
        }
        self.headers[&block].clone()
    }

    /// The [`Header::globals`] and [`Header::scratch`] of a loop.
    fn globals_to_carry(
        &mut self,
        header: BlockId,
    ) -> (BTreeMap<GlobalId, bool>, BTreeSet<GlobalId>) {
        let live = self.liveness(header).globals[0];
        let mut body = self.loops.body(header).to_vec();
        body.sort_by_key(|&block| self.loops.depth(block));
        let ops = || {
            body.iter()
                .flat_map(|&block| &self.function.blocks[block].instrs)
                .map(|instr| &instr.op)
        };
        let (mut carried, mut scratch) = (BTreeMap::new(), BTreeSet::new());
        for op in ops() {
            let (Op::Load(Place::Global(global)) | Op::Store(Place::Global(global))) = *op else {
                continue;
            };
            let Hint { types, likely } = self.program.facts.global(global).hint();
            if self.program.live_globals.holds(live, global) {
                if carried.len() < MAX_GLOBALS_IN_REGISTERS || carried.contains_key(&global) {
                    *carried.entry(global).or_default() |= matches!(op, Op::Store(_));
                }
            } else if likely.within(Types::SCALAR)
                && !types.within(Types::SCALAR)
                && scratch.len() < MAX_GLOBALS_IN_REGISTERS
            {
                scratch.insert(global);
            }
        }
        let left_alone =
            |&global: &GlobalId| !ops().any(|op| self.program.access.writes(op, global));
        carried.retain(|global, _| left_alone(global));
        scratch.retain(left_alone);
        (carried, scratch)
    }

    /// The likely tags of each value that the loop carries.
    fn likely_types(&self, block: BlockId, header: &Header) -> Vec<Types> {
        let facts = self.program.facts;
        let stack =
            (0..header.depth).rev().map(|depth| facts.likely(self.id, Point::start(block), depth));
        let locals = header.locals.iter().map(|&local| facts.likely_local(self.id, block, local));
        stack
            .chain(locals)
            .chain(header.globals.keys().map(|&global| facts.global(global).hint().likely))
            .collect()
    }

    fn carried(&mut self, state: &mut State, header: &Header) -> Vec<Val> {
        let mut values = state.stack.clone();
        values.extend(header.locals.iter().map(|&local| self.local(state, local)));
        values.extend(header.globals.keys().map(|&global| self.global(state, global)));
        values
    }

    /// `again` tells a further round from the first.
    pub fn enter_loop(&mut self, mut state: State, block: BlockId, again: bool) {
        let (header, point) = (self.header(block, state.stack.len()), Point::start(block));
        state.flush(&mut self.out, header.depth);
        self.fetch(&mut state, point, header.depth);
        for &global in &header.scratch {
            let old = self.global(&mut state, global);
            if !self.out.types(old).overlaps(Types::SCALAR) {
                return self.give_up(state, point);
            }
            self.guard(&mut state, point, old, Types::SCALAR);
        }
        state.evict(&mut self.out, |global| !header.globals.contains_key(&global));
        for (index, likely) in self.likely_types(block, &header).into_iter().enumerate() {
            let value = self.carried(&mut state, &header)[index];
            self.speculate(&mut state, point, value, likely);
        }
        let values = self.carried(&mut state, &header);
        let types: Vec<Types> =
            values.iter().map(|&value| coarsen(self.out.types(value))).collect();
        let steady = (again && state.change != Change::Detour && self.is_worth_peeling(block))
            .then(|| self.steady_version(block, &state, &values, &types));
        let Version { label, types, invariants, .. } =
            steady.flatten().unwrap_or_else(|| self.version(block, types, state.weight));

        let global_types = header.globals.iter().zip(&types[types.len() - header.globals.len()..]);
        let waits: BTreeMap<_, _> = global_types
            .map(|((&global, &waits), types)| (global, waits && types.within(Types::SCALAR)))
            .collect();
        state.write_back(&mut self.out, |global| !waits[&global]);
        state.take(&mut self.out, header.depth);
        while let Some((_, value)) = state.locals.pop_first() {
            state.hand_over(&mut self.out, value);
        }
        let changing = values
            .into_iter()
            .enumerate()
            .filter(|(index, _)| !invariants.values.contains_key(index));
        self.out.end(state.label, Exit::Jump(label, changing.map(|(_, value)| value).collect()));
    }

    fn steady_version(
        &mut self,
        block: BlockId,
        state: &State,
        values: &[Val],
        types: &[Types],
    ) -> Option<Version> {
        let versions = &self.headers[&block].versions;
        let (open, steady): (Vec<_>, Vec<_>) =
            versions.iter().partition(|version| version.invariants.is_empty());
        let fits = |version: &&&Version| {
            version.types == types && self.upholds(state, values, &version.invariants)
        };
        if let Some(&version) = steady.iter().find(fits) {
            return Some(version.clone());
        }
        // Generic code must have a way back in with these tags.
        let wanted =
            steady.len() < MAX_STEADY_VERSIONS && open.iter().any(|version| version.types == types);
        let invariants = self.invariants(state, values, versions);
        (wanted && !invariants.is_empty())
            .then(|| self.start_version(block, types.to_vec(), invariants, state.weight))
    }

    /// Finds or starts a version that takes any values with these tags.
    fn version(&mut self, block: BlockId, mut types: Vec<Types>, weight: f32) -> Version {
        let open = self.open_versions(block);
        let full = open.len() >= self.max_versions;
        let takes = |version: &&Version| match full {
            true => types.iter().zip(&version.types).all(|(given, &taken)| given.within(taken)),
            false => version.types == types,
        };
        if let Some(version) = open.iter().find(takes) {
            return version.clone();
        }
        if open.len() > self.max_versions + 1 {
            types.fill(Types::ANY);
        } else if full {
            for version in &open {
                types
                    .iter_mut()
                    .zip(&version.types)
                    .for_each(|(types, &taken)| *types = coarsen(types.or(taken)));
            }
        }
        self.start_version(block, types, Invariants::default(), weight)
    }

    /// The versions that assume nothing but tags, the most exact first.
    fn open_versions(&self, block: BlockId) -> Vec<Version> {
        let versions = self.headers.get(&block).into_iter().flat_map(|header| &header.versions);
        let mut open: Vec<_> =
            versions.filter(|version| version.invariants.is_empty()).cloned().collect();
        open.sort_by_key(|version| version.types.iter().map(|types| types.count()).sum::<u32>());
        open
    }

    fn start_version(
        &mut self,
        block: BlockId,
        types: Vec<Types>,
        invariants: Invariants,
        weight: f32,
    ) -> Version {
        let (header, label) = (self.headers[&block].clone(), self.out.block(false));
        let (mut state, mut values) = (State { weight, ..State::new(label) }, Vec::new());
        // The name that a value had on one path is not in scope on the others.
        let rename = |out: &mut Emitter, value| {
            out.alias(label, out.root(value), out.types(value), out.range(value))
        };
        for (index, ((home, number), &types)) in header.places().zip(&types).enumerate() {
            let value = match invariants.values.get(&index) {
                Some(&value) => rename(&mut self.out, value),
                None => self.out.parameter(label, types),
            };
            values.push(value);
            match home {
                Home::Stack => state.stack.push(value),
                Home::Local => _ = state.locals.insert(LocalId(number), value),
                Home::Global => {
                    let dirty = header.globals[&GlobalId(number)] && types.within(Types::SCALAR);
                    state.globals.insert(GlobalId(number), Cached { value, dirty });
                    continue;
                }
            }
            state.hold(&self.out, value, Hold::Owned);
        }
        let unread = Cached { value: self.out.constant(&Value::NONE), dirty: false };
        state.globals.extend(header.scratch.iter().map(|&global| (global, unread)));
        state.reads = invariants
            .reads
            .iter()
            .map(|(&read, &value)| (read, rename(&mut self.out, value)))
            .collect();
        self.unchanging.extend(
            invariants
                .values
                .values()
                .chain(invariants.reads.values())
                .map(|&value| self.out.root(value)),
        );
        let version = Version { label, types, values, invariants };
        self.headers.entry(block).and_modify(|header| header.versions.push(version.clone()));
        self.proceed(state, Point::start(block));
        version
    }

    /// Gives a loop that only generic code reaches a version for its likely tags. Returns whether
    /// it had none.
    pub fn seed_loop(&mut self, block: BlockId) -> bool {
        let header = self.header(block, 0);
        if header.versions.is_empty() {
            let types = self.likely_types(block, &header).into_iter().map(coarsen).collect();
            self.version(block, types, 1.0);
        }
        header.versions.is_empty()
    }

    /// Appends to a block of the generic lane an attempt to enter each version of the loop, and
    /// returns the block in which none has fitted.
    pub fn resume_loop(&mut self, mut label: Label, block: BlockId) -> Label {
        for Version { label: target, types, .. } in self.open_versions(block) {
            let header = self.headers[&block].clone();
            let scratch =
                header.scratch.iter().map(|global| ((Home::Global, global.0), Types::SCALAR));
            let (mut values, otherwise) =
                self.resume(label, header.places().zip(types.iter().copied()).chain(scratch));
            values.truncate(types.len());
            self.out.end(label, Exit::Jump(target, values));
            label = otherwise;
        }
        label
    }

    /// Takes values from memory into registers. Returns them, and a block for when they do not fit.
    pub fn resume(
        &mut self,
        label: Label,
        places: impl Iterator<Item = ((Home, u32), Types)>,
    ) -> (Vec<Val>, Label) {
        let describe = |((home, number), types)| Move {
            home,
            number,
            value: self.out.value(types),
            borrowed: false,
        };
        let moves: Vec<Move> = places.map(describe).collect();
        let (values, otherwise) =
            (moves.iter().map(|each| each.value).collect(), self.out.block(true));
        self.out.emit(
            label,
            Inst::Resume { transfer: Transfer { moves, frame: self.frame() }, otherwise },
        );
        (values, otherwise)
    }
}
