//! Which globals a call can read or write.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rpp_runtime::word::Reach;

use super::CallGraph;
use crate::ir::{Entities, Entity, FuncId, GlobalId, Module, Op, Place};

#[derive(Clone)]
struct Sets {
    touched: FixedBitSet,
    written: FixedBitSet,
}

pub struct Access {
    functions: Entities<FuncId, Rc<Sets>>,
    exposed: FixedBitSet,
}

impl Access {
    pub fn of(module: &Module, graph: &CallGraph) -> Self {
        let none = FixedBitSet::with_capacity(module.globals.len());
        let mut exposed = none.clone();
        exposed.extend(
            module.globals.iter().filter(|(_, global)| global.exposed).map(|(id, _)| id.index()),
        );
        let nothing = Rc::new(Sets { touched: none.clone(), written: none });
        let mut functions = module.functions.map(|_| nothing.clone());
        for group in graph.callees_first() {
            let mut sets = Sets::clone(&nothing);
            for op in group.iter().flat_map(|&id| module.functions[id].ops()) {
                match op {
                    Op::Load(Place::Global(id)) => sets.touched.insert(id.index()),
                    Op::Store(Place::Global(id)) => sets.written.insert(id.index()),
                    Op::Word(word) if word.reach() == Reach::ReadsGlobals => {
                        sets.touched.union_with(&exposed)
                    }
                    Op::Word(word) if word.reach() == Reach::WritesGlobals => {
                        sets.written.union_with(&exposed)
                    }
                    _ => {}
                }
            }
            for &callee in group.iter().flat_map(|&id| graph.callees(id)) {
                sets.touched.union_with(&functions[callee].touched);
                sets.written.union_with(&functions[callee].written);
            }
            sets.touched.union_with(&sets.written);
            let sets = Rc::new(sets);
            group.iter().for_each(|&id| functions[id] = sets.clone());
        }
        Self { functions, exposed }
    }

    /// Whether a call or a word can read or write the global.
    pub fn touches(&self, op: &Op, global: GlobalId) -> bool {
        match op {
            Op::Call(callee) => self.functions[callee.function()].touched[global.index()],
            Op::Word(word) => word.reach() >= Reach::ReadsGlobals && self.exposed[global.index()],
            _ => false,
        }
    }

    pub fn writes(&self, op: &Op, global: GlobalId) -> bool {
        match op {
            Op::Call(callee) => self.functions[callee.function()].written[global.index()],
            Op::Word(word) => word.reach() == Reach::WritesGlobals && self.exposed[global.index()],
            _ => false,
        }
    }
}
