//! Works out which variable each name means.
//!
//! An assignment anywhere in a function makes a name local to all of it, so names get their homes
//! only after the whole text has been compiled.

use std::iter;
use std::rc::Rc;

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use crate::Result;
use crate::eval::library;
use crate::eval::scope::{Home, Layout, Name, Variable};
use crate::eval::syntax::invalid;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BlockKind {
    TopLevel,
    Function,
    Comprehension,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Read,
    Assigned,
    Global,
    Nonlocal,
    /// Assigned by `:=` in a comprehension, and so a variable of the block around that.
    Exported,
}

/// A stretch of text with its own variables.
struct Block {
    kind: BlockKind,
    parent: Option<usize>,
    /// What the names of the functions defined in it start with.
    prefix: String,
    variables: IndexMap<Name, (Role, Rc<Variable>), RandomState>,
}

pub(super) struct Names {
    blocks: Vec<Block>,
    current: usize,
}

impl Default for Names {
    fn default() -> Self {
        let (prefix, variables) = Default::default();
        let top = Block { kind: BlockKind::TopLevel, parent: None, prefix, variables };
        Self { blocks: vec![top], current: 0 }
    }
}

impl Names {
    /// The block at `index`, and those around it.
    fn outwards(&self, index: usize) -> impl Iterator<Item = usize> {
        iter::successors(Some(index), |&index| self.blocks[index].parent)
    }

    pub fn kind(&self) -> BlockKind {
        self.blocks[self.current].kind
    }

    /// Begins a block, and gives its name with those of the blocks around it.
    pub fn open(&mut self, kind: BlockKind, name: &str) -> String {
        let path = self.blocks[self.current].prefix.clone() + name;
        let prefix = path.clone() + if kind == BlockKind::Function { ".<locals>." } else { "." };
        let (parent, variables) = (Some(self.current), IndexMap::default());
        self.blocks.push(Block { kind, parent, prefix, variables });
        self.current = self.blocks.len() - 1;
        path
    }

    pub fn close(&mut self) -> Layout {
        let block = &self.blocks[self.current];
        self.current = block.parent.unwrap_or(0);
        block.variables.values().map(|(_, variable)| variable.clone()).collect()
    }

    fn mention(&mut self, block: usize, name: &str) -> &mut (Role, Rc<Variable>) {
        self.blocks[block].variables.entry(name.into()).or_insert_with_key(|name| {
            (Role::Read, Rc::new(Variable::new(name.clone(), library::builtin(name))))
        })
    }

    pub fn read(&mut self, name: &str) -> Rc<Variable> {
        self.mention(self.current, name).1.clone()
    }

    pub fn assign(&mut self, name: &str) -> Result<Rc<Variable>> {
        self.assign_in(self.current, name)
    }

    fn assign_in(&mut self, block: usize, name: &str) -> Result<Rc<Variable>> {
        if name == "__debug__" {
            return Err(invalid("cannot assign to __debug__"));
        }
        let (role, variable) = self.mention(block, name);
        match role {
            Role::Read => *role = Role::Assigned,
            Role::Exported => return Err(rebinds_loop_variable(name)),
            Role::Assigned | Role::Global | Role::Nonlocal => {}
        }
        Ok(variable.clone())
    }

    /// The target of `:=`.
    pub fn export(&mut self, name: &str) -> Result<Rc<Variable>> {
        let mut block = self.current;
        while let Block { kind: BlockKind::Comprehension, parent: Some(parent), .. } =
            self.blocks[block]
        {
            if std::mem::replace(&mut self.mention(block, name).0, Role::Exported) == Role::Assigned
            {
                return Err(rebinds_loop_variable(name));
            }
            block = parent;
        }
        self.assign_in(block, name).map(|_| self.read(name))
    }

    /// Parameters must be a function's first names, as arguments fill its first slots.
    pub fn parameter(&mut self, name: &str) -> Result<Name> {
        if self.blocks[self.current].variables.contains_key(name) {
            return Err(invalid(&format!("duplicate argument '{name}' in function definition")));
        }
        self.assign(name).map(|variable| variable.name.clone())
    }

    /// `global` or `nonlocal`.
    pub fn declare(&mut self, name: &str, role: Role) -> Result<()> {
        let earlier = self.blocks[self.current].variables.get(name);
        if earlier.is_some_and(|&(earlier, _)| earlier != role) {
            return Err(invalid(&format!("name '{name}' is used before its declaration")));
        }
        self.mention(self.current, name).0 = role;
        Ok(())
    }

    pub fn resolve(&self) -> Result<()> {
        for (index, block) in self.blocks.iter().enumerate() {
            for (name, (role, variable)) in &block.variables {
                variable.home.set(match (self.slot(index, name), role) {
                    (Some(slot), _) => slot,
                    (None, Role::Nonlocal) => {
                        return Err(invalid(&format!("no binding for nonlocal '{name}' found")));
                    }
                    (None, Role::Read | Role::Assigned) if index == 0 => Home::TopLevel,
                    (None, _) => Home::Global,
                });
            }
        }
        Ok(())
    }

    /// Where a block finds a name, unless that is global.
    fn slot(&self, block: usize, name: &str) -> Option<Home> {
        for (depth, block) in self.outwards(block).take_while(|&block| block > 0).enumerate() {
            match self.blocks[block].variables.get_full(name) {
                Some((_, _, (Role::Global, _))) => break,
                Some((index, _, (Role::Assigned, variable))) => {
                    variable.is_captured.update(|is_captured| is_captured || depth > 0);
                    return Some(Home::Slot { depth, index });
                }
                _ => {}
            }
        }
        None
    }

    /// The first name that is read, but is neither built in nor assigned where it is looked for.
    pub fn missing(&self) -> Option<&str> {
        let is_global = |variable: &Variable| !matches!(variable.home.get(), Home::Slot { .. });
        let globals = || {
            let mentions = self.blocks.iter().flat_map(|block| block.variables.values());
            mentions.filter(|(_, variable)| is_global(variable))
        };
        // These may assign names that the text does not show.
        if globals().any(|(_, variable)| matches!(&*variable.name, "exec" | "globals" | "locals")) {
            return None;
        }
        let assigned = globals().filter(|(role, _)| *role != Role::Read);
        let assigned: foldhash::HashSet<_> = assigned.map(|(_, variable)| &variable.name).collect();
        let mut read = globals().map(|(_, variable)| variable);
        let missing = read.find(|read| read.builtin.is_none() && !assigned.contains(&read.name))?;
        Some(&missing.name)
    }
}

fn rebinds_loop_variable(name: &str) -> crate::Error {
    invalid(&format!("`:=` cannot assign to '{name}', which a comprehension loops over"))
}
