//! The generic lane: every value is in memory, and each instruction is a call to the runtime.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use rpp_runtime::Types;
use rpp_runtime::abi::transfer::Home;
use rpp_runtime::abi::{FAILED, SPILLED};
use rpp_runtime::word::{Primitive, Reach, Shape};

use super::Specialiser;
use super::routines::Convention;
use crate::ir::{self, BlockId, Op, Place, Point, SiteId};
use crate::ssa::{Exit, Inst, Label, Step};

/// The lane is emitted last, and only as far as anything leads to it.
#[derive(Default)]
pub struct Lane {
    /// Where the fast lane can come in, and where each block starts.
    entries: BTreeMap<Point, Label>,
    /// The ways into loop headers that first try to resume the fast lane.
    arrivals: BTreeMap<BlockId, Label>,
    reached: BTreeSet<BlockId>,
    /// The positions of reached blocks whose successors have not been looked at.
    unexplored: BTreeSet<usize>,
    /// By handler.
    failures: HashMap<Option<BlockId>, Label>,
    located_failures: HashMap<(Option<BlockId>, SiteId), Label>,
}

impl Specialiser<'_> {
    pub fn generic_at(&mut self, point: Point) -> Label {
        if self.generic.reached.insert(point.block) {
            self.generic.unexplored.insert(self.loops.position(point.block));
        }
        *self.generic.entries.entry(point).or_insert_with(|| self.out.block(true))
    }

    pub fn arrival(&mut self, block: BlockId) -> Label {
        let start = self.generic_at(Point::start(block));
        match self.loops.is_header(block) {
            true => *self.generic.arrivals.entry(block).or_insert_with(|| self.out.block(true)),
            false => start,
        }
    }

    /// Follows the lane as far as the next loop header, outer loops first.
    pub fn next_generic_loop(&mut self) -> Option<BlockId> {
        loop {
            let block = self.loops.at(self.generic.unexplored.pop_first()?);
            self.function.blocks[block].successors().for_each(|next| _ = self.arrival(next));
            if self.loops.is_header(block) {
                return Some(block);
            }
        }
    }

    /// Passes the pending failure to a handler, or else to the caller.
    pub fn failure(&mut self, handler: Option<BlockId>) -> Label {
        if let Some(&label) = self.generic.failures.get(&handler) {
            return label;
        }
        let label = self.out.block(true);
        self.generic.failures.insert(handler, label);
        match handler {
            Some(handler) => {
                self.out.step(label, Step::SettleStack);
                let handler = self.arrival(handler);
                self.out.jump(label, handler);
            }
            None => self.return_from_memory(label, FAILED),
        }
        label
    }

    /// Like [`Self::failure`], for a failure at `point` that may not know its site yet.
    pub fn failure_at(&mut self, point: Point) -> Label {
        let block = &self.function.blocks[point.block];
        let failure = self.failure(block.handler);
        let Some(site) = block.instrs.get(point.index).map_or(block.exit_site, |instr| instr.site)
        else {
            return failure;
        };
        *self.generic.located_failures.entry((block.handler, site)).or_insert_with(|| {
            let label = self.out.block(true);
            self.out.step(label, Step::Locate(Some(site)));
            self.out.jump(label, failure);
            label
        })
    }

    pub fn emit_generic_lane(&mut self) {
        while self.next_generic_loop().is_some() {}
        for (block, label) in self.generic.arrivals.clone() {
            let (unfit, start) =
                (self.resume_loop(label, block), self.generic_at(Point::start(block)));
            self.out.jump(unfit, start);
        }
        for block in self.generic.reached.clone() {
            self.generic_block(block);
        }
    }

    fn generic_block(&mut self, block: BlockId) {
        let instrs = &self.function.blocks[block].instrs;
        // The values that the block has pushed, or found to be there, need no check for underflow.
        let (mut current, mut present) = (None, 0);
        for index in 0..=instrs.len() {
            let point = Point { block, index };
            if let Some(&entry) = self.generic.entries.get(&point) {
                current.replace(entry).into_iter().for_each(|label| self.out.jump(label, entry));
            }
            let Some(label) = current else { continue };
            match instrs.get(index) {
                Some(instr) => present = self.generic_instr(label, point, instr, present),
                None => self.generic_exit(label, point, present),
            }
        }
    }

    /// Returns how many values are then sure to be on the stack, as `present` are before.
    fn generic_instr(
        &mut self,
        label: Label,
        point: Point,
        &ir::Instr { ref op, site }: &ir::Instr,
        present: usize,
    ) -> usize {
        let (step, inputs, outputs) = match *op {
            Op::Push(ref value) => (Step::Push(value.clone()), 0, 1),
            Op::Load(Place::Global(global)) => (Step::LoadGlobal(global), 0, 1),
            Op::Load(Place::Local(local)) => (Step::LoadLocal(local), 0, 1),
            Op::Store(Place::Global(global)) => (Step::StoreGlobal(global, site), 1, 0),
            Op::Store(Place::Local(local)) => (Step::StoreLocal(local, site), 1, 0),
            Op::Shuffle(shape) => (Step::Shuffle(shape, site), shape.inputs(), shape.outputs()),
            Op::Word(word) => {
                (Step::Word(word, site), word.effect.shape.inputs(), word.effect.shape.outputs())
            }
            Op::Call(callee) => {
                let failed = self.failure_at(point);
                self.call_in_memory(label, callee.function(), failed);
                return 0;
            }
        };
        if present < inputs || matches!(op, Op::Word(word) if word.is_fallible()) {
            self.fallible_step(label, step, self.function.blocks[point.block].handler);
        } else {
            self.out.step(label, step);
        }
        let takes_stack = matches!(op, Op::Word(word) if word.reach() >= Reach::Stack);
        if takes_stack { 0 } else { present.saturating_sub(inputs) + outputs }
    }

    fn fallible_step(&mut self, label: Label, step: Step, handler: Option<BlockId>) {
        let failed = Some(self.failure(handler));
        self.out.emit(label, Inst::Step { step, result: None, failed });
    }

    fn generic_exit(&mut self, label: Label, point: Point, present: usize) {
        let &ir::Block { ref exit, exit_site, handler, .. } = &self.function.blocks[point.block];
        if exit.targets().into_iter().any(|target| self.loops.goes_back(point.block, target)) {
            self.fallible_step(label, Step::CheckRoom(exit_site), handler);
        }
        if present == 0 && matches!(exit, ir::Exit::Branch { .. } | ir::Exit::Switch { .. }) {
            self.fallible_step(label, Step::Shuffle(Shape::KEEP, exit_site), handler);
        }
        let exit = match *exit {
            ir::Exit::Jump(target) => Exit::Jump(self.arrival(target), Vec::new()),
            ir::Exit::Branch { then, otherwise } => {
                let truth = self.out.step_with_result(label, Step::PopTruth);
                let condition = self.out.with_int(label, Primitive::Ne, truth, 0);
                Exit::Branch {
                    condition,
                    then: self.arrival(then),
                    otherwise: self.arrival(otherwise),
                    likely: false,
                }
            }
            ir::Exit::Switch { ref cases, default } => {
                let (key, missed, default) =
                    (self.out.value(Types::ANY), self.out.block(true), self.arrival(default));
                self.out.emit(label, Inst::Pop { results: vec![key], short: None });
                self.out.emit(missed, Inst::Push(vec![key]));
                self.out.jump(missed, default);
                let cases =
                    cases.iter().map(|(&case, &target)| (case, self.arrival(target))).collect();
                Exit::Switch { key, cases, default: missed }
            }
            ir::Exit::Return if self.convention == Convention::Memory => {
                return self.return_from_memory(label, 0);
            }
            ir::Exit::Return => {
                let places =
                    self.out.result_types().into_iter().map(|types| ((Home::Stack, 0), types));
                let (results, unfit) = self.resume(label, places);
                self.out.succeed(label, results);
                return self.return_from_memory(unfit, 0);
            }
            ir::Exit::TailCall(callee) => {
                if self.program.graph.in_one_cycle(self.id, callee.function()) {
                    self.fallible_step(label, Step::CheckRoom(exit_site), None);
                }
                self.frame()
                    .into_iter()
                    .for_each(|locals| self.out.step(label, Step::CloseFrame(locals)));
                Exit::TailCall(self.routines.request(callee.function(), Convention::Memory))
            }
            ir::Exit::Raise => Exit::Jump(self.failure_at(point), Vec::new()),
        };
        self.out.end(label, exit);
    }

    /// Ends the call with its values on the stack.
    fn return_from_memory(&mut self, label: Label, flags: u64) {
        let base =
            self.frame().map(|locals| self.out.step_with_result(label, Step::CloseFrame(locals)));
        let status = match base.filter(|_| self.convention != Convention::Memory) {
            Some(base) => self.out.with_int(label, Primitive::Or, base, flags | SPILLED),
            None => self.out.int(flags as i64),
        };
        self.out.return_status(label, status);
    }
}
