//! The versions of each function that calls have asked for.

use std::collections::HashMap;

use rpp_runtime::Types;

use super::{Program, coarsen};
use crate::ir::{Entities, Entity, Exit, FuncId, Point};
use crate::ssa::Routine;

const MAX_REGISTER_VERSIONS: usize = 4;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Convention {
    /// Arguments and results are on the stack in memory.
    Memory,
    /// They are in registers, and owned. These are the tags of the arguments.
    Registers(Vec<Types>),
}

#[derive(Default)]
pub struct Routines {
    wanted: Entities<Routine, (FuncId, Convention)>,
    numbers: HashMap<(FuncId, Convention), Routine>,
    register_versions: HashMap<FuncId, usize>,
}

impl Routines {
    pub fn request(&mut self, function: FuncId, convention: Convention) -> Routine {
        *self
            .numbers
            .entry((function, convention))
            .or_insert_with_key(|key| self.wanted.push(key.clone()))
    }

    /// A version that takes these arguments in registers.
    pub fn for_arguments(&mut self, function: FuncId, mut arguments: Vec<Types>) -> Routine {
        if !self.numbers.contains_key(&(function, Convention::Registers(arguments.clone()))) {
            let versions = self.register_versions.entry(function).or_default();
            *versions += 1;
            if *versions > MAX_REGISTER_VERSIONS {
                arguments.fill(Types::ANY);
            }
        }
        self.request(function, Convention::Registers(arguments))
    }

    pub fn nth(&self, index: usize) -> Option<(FuncId, Convention)> {
        (index < self.wanted.len()).then(|| self.wanted[Routine::new(index)].clone())
    }
}

impl Program<'_> {
    /// What the register versions of a function return, deepest first. It is a guess: with other
    /// results, they spill.
    pub fn result_types(&self, id: FuncId) -> Vec<Types> {
        let returns = self.module.functions[id]
            .blocks
            .iter()
            .filter(|(_, block)| matches!(block.exit, Exit::Return));
        let returns =
            returns.map(|(block, contents)| Point { block, index: contents.instrs.len() });
        let returns: Vec<_> = returns.filter(|&point| self.facts.is_reached(id, point)).collect();
        let likely = |depth| {
            returns
                .iter()
                .map(|&point| self.facts.likely(id, point, depth))
                .fold(Types::NEVER, Types::or)
        };
        let count = self.effects.get(id).and_then(|effect| effect.outputs).unwrap_or(0);
        (0..count).rev().map(likely).map(coarsen).collect()
    }
}
