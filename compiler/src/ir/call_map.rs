//! Lists a module's calls, from which an error's report infers the tail calls that led to it.

use std::collections::HashMap;

use rpp_runtime::machine::callers::{Call, CallMap};
use rpp_runtime::word::{Reach, Shape};

use super::{Callee, Entity, Exit, FuncId, Function, Key, LocalId, Module, Op, Place, SiteId};

pub fn call_map(module: &Module) -> CallMap {
    let mut owners = module.sites.map(|_| None);
    let mut calls = Vec::new();
    for (id, function) in module.functions.iter() {
        let blocks = function.blocks.values();
        let sites = blocks
            .flat_map(|block| block.instrs.iter().map(|instr| instr.site).chain([block.exit_site]));
        for site in sites.flatten() {
            owners[site] =
                Some(Some(id.0).filter(|&id| owners[site].is_none_or(|owner| owner == Some(id))));
        }
        list_calls(module, id, &mut calls);
    }
    CallMap { owners: owners.values().map(|owner| owner.flatten()).collect(), calls }
}

fn list_calls(module: &Module, id: FuncId, calls: &mut Vec<Call>) {
    let function = &module.functions[id];
    let mut keys = Keys::new(function);
    for block in function.blocks.values() {
        let mut note = |callee: Callee, site: Option<SiteId>, is_tail: bool, keys: &Keys| {
            let callee = match callee {
                Callee::Direct(function) => Some(function),
                Callee::Table(table) => {
                    keys.top().and_then(|key| module.tables[table].cases.get(&key).copied())
                }
            };
            let (callee, site) = (callee.map(|callee| callee.0), site.map(|site| site.0));
            calls.push(Call {
                caller: id.0,
                callee,
                site,
                is_traceless: is_tail || site.is_none(),
            });
        };
        keys.stack.clear();
        for instr in &block.instrs {
            if let Op::Call(callee) = instr.op {
                note(callee, instr.site, false, &keys);
            }
            keys.follow(&instr.op);
        }
        if let Exit::TailCall(callee) = block.exit {
            note(callee, block.exit_site, true, &keys);
        }
    }
}

/// Follows constant keys within a block, and through locals that are stored once. That is enough
/// for a loop over a word that is named just before it.
struct Keys {
    stack: Vec<Option<Key>>,
    stores: Vec<usize>,
    locals: HashMap<LocalId, Key>,
}

impl Keys {
    fn new(function: &Function) -> Self {
        let mut stores = vec![0; function.locals as usize];
        for op in function.ops() {
            if let Op::Store(Place::Local(local)) = op {
                stores[local.index()] += 1;
            }
        }
        Self { stack: Vec::new(), stores, locals: HashMap::new() }
    }

    fn top(&self) -> Option<Key> {
        *self.stack.last()?
    }

    fn follow(&mut self, op: &Op) {
        match *op {
            Op::Push(ref value) => self.stack.push(Key::of(value)),
            Op::Load(Place::Local(local)) => self.stack.push(self.locals.get(&local).copied()),
            Op::Load(Place::Global(_)) => self.stack.push(None),
            Op::Store(place) => {
                if let (Some(Some(key)), Place::Local(local)) = (self.stack.pop(), place)
                    && self.stores[local.index()] == 1
                {
                    self.locals.insert(local, key);
                }
            }
            Op::Shuffle(shape) => self.arrange(shape),
            Op::Word(word) if word.reach() < Reach::Stack => self.arrange(word.effect.shape),
            Op::Word(_) | Op::Call(_) => self.stack.clear(),
        }
    }

    fn arrange(&mut self, shape: Shape) {
        let mut inputs: Vec<_> = (0..shape.inputs()).map(|_| self.stack.pop().flatten()).collect();
        inputs.reverse();
        self.stack.extend(shape.sources().map(|source| inputs.get(source).copied().flatten()));
    }
}
