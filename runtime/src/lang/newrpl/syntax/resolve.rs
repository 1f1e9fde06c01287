//! Works out which locals of its own function each name may mean, and notes what it leaves open.

use std::mem::{replace, take};

use super::Span;
use super::command::Command;
use super::tree::{Access, BindingId, Clause, Features, Kind, Node, Reference, Scope, Tree};
use crate::Value;
use crate::lang::newrpl::names::name_number;
use crate::lang::newrpl::tag;

/// What the code does with names.
#[derive(Default)]
pub struct Usage {
    pub names: Vec<NameUsage>,
    pub bindings: Vec<Binding>,
    /// For each of the tree's programs, then for its top level: the events in source order.
    pub events: Vec<Vec<Event>>,
    /// The commands that take their name or program from the stack somewhere.
    pub computed: Vec<Command>,
}

#[derive(Clone, Default)]
pub struct NameUsage {
    /// Whether a literal puts the name itself on the stack.
    pub is_object: bool,
    pub is_local: bool,
    pub is_recalled: bool,
    pub stores: Vec<Span>,
    /// The first place where it stands bare and may mean no local of the function.
    pub first_free: Option<Span>,
}

pub struct Binding {
    pub name: usize,
    pub function: usize,
}

pub enum Event {
    /// A use of a name that may mean a global, or a caller's local.
    Reach(usize),
    /// A store to a global that the top level cannot skip, with the literal that it stores.
    Define(usize, Option<Value>),
    ReachAnyName,
    RunAnyProgram,
}

pub fn resolve(tree: &mut Tree, name_count: usize) -> Usage {
    let mut usage = Usage { names: vec![NameUsage::default(); name_count], ..Usage::default() };
    let features = tree.features;
    let programs = tree.programs.iter_mut().map(|program| (&mut program.body, false));
    for (body, always_runs) in programs.chain([(&mut tree.main, true)]) {
        let mut resolver = Resolver { usage, features, always_runs, ..Resolver::default() };
        resolver.body(body);
        usage = resolver.usage;
        usage.events.push(resolver.events);
    }
    usage
}

/// Walks one function, with the bodies that run in place inside it.
#[derive(Default)]
struct Resolver {
    usage: Usage,
    features: Features,
    events: Vec<Event>,
    /// The locals that may exist here, oldest first.
    live: Vec<BindingId>,
    /// Where in `live` the innermost body starts, and the innermost scope.
    body_start: usize,
    scope_start: usize,
    /// The locals that are sure to exist.
    certain: Vec<BindingId>,
    /// The locals that their own body pushes, even if they hold a program.
    inert: Vec<BindingId>,
    inherited: Vec<BindingId>,
    /// Whether this is a branch of the innermost body.
    in_branch: bool,
    always_runs: bool,
    /// Whether an `EXIT` may have left the innermost scope by now.
    may_have_left: bool,
}

impl Resolver {
    fn body(&mut self, body: &mut Scope) {
        let outer = (self.body_start, self.in_branch);
        (self.body_start, self.in_branch) = (self.live.len(), false);
        self.scope(body, |_| {});
        (self.body_start, self.in_branch) = outer;
    }

    /// Walks a scope's nodes, and then `rest` in the same scope.
    fn scope(&mut self, scope: &mut Scope, rest: impl FnOnce(&mut Self)) {
        let outer_start = replace(&mut self.scope_start, self.live.len());
        let outer_inherited = take(&mut self.inherited);
        let (certain, inert) = (self.certain.len(), self.inert.len());
        let may_have_left = self.may_have_left;
        self.nodes(&mut scope.nodes);
        rest(self);
        self.may_have_left = may_have_left || scope.is_branch && self.may_have_left;
        scope.made = self.live.split_off(replace(&mut self.scope_start, outer_start));
        scope.inherited = replace(&mut self.inherited, outer_inherited);
        self.certain.truncate(certain);
        self.inert.truncate(inert);
    }

    fn nodes(&mut self, nodes: &mut [Node]) {
        let mut literal = None;
        for node in nodes {
            match &mut node.kind {
                Kind::Literal(value) => self.note_names_in(value),
                Kind::Word(_) | Kind::Require(_) => {}
                Kind::Computed(command) => self.computed(*command),
                Kind::Variable(Access::StoreLocal, local) => self.store_local(local),
                Kind::Variable(access, reference) => {
                    self.look_up(reference);
                    self.note_access(*access, reference, node.span, literal);
                }
                Kind::Run(body) => self.body(body),
                Kind::Choice { clauses, default } => self.choice(clauses, default),
                Kind::Counted(counted) => self.scope(&mut counted.outer, |this| {
                    if let Some(counter) = &mut counted.counter {
                        let binding = this.make_local(counter.name);
                        this.certain.push(binding);
                        this.inert.push(binding);
                        this.look_up(counter);
                    }
                    this.may_have_left |= counted.skipped_order.is_some();
                    this.scope(&mut counted.round, |_| {});
                }),
                Kind::Repeat { round, rest, .. } => self.scope(round, |this| {
                    this.condition();
                    let always_runs = take(&mut this.always_runs);
                    this.nodes(rest);
                    this.always_runs = always_runs;
                }),
                Kind::Trap { trap, handler, success } => {
                    self.uncertain([trap, success]);
                    self.uncertain([handler]);
                }
                Kind::Exit => self.may_have_left = true,
            }
            literal = node.literal().cloned();
        }
    }

    /// Walks code that may stop anywhere, or never start.
    fn uncertain<const N: usize>(&mut self, parts: [&mut Vec<Node>; N]) {
        let (certain, outer) = (self.certain.len(), (self.in_branch, self.always_runs));
        (self.in_branch, self.always_runs) = (true, false);
        parts.into_iter().for_each(|nodes| self.nodes(nodes));
        self.certain.truncate(certain);
        (self.in_branch, self.always_runs) = outer;
    }

    /// A condition that is a formula is evaluated.
    fn condition(&mut self) {
        self.events.extend(self.features.has_formulas.then_some(Event::RunAnyProgram));
    }

    /// A local is certain after a choice if every way through it makes sure of that local.
    fn choice(&mut self, clauses: &mut [Clause], default: &mut [Node]) {
        let (start, outer) = (self.certain.len(), (self.in_branch, self.always_runs));
        let mut endings = Vec::new();
        for clause in clauses {
            self.nodes(&mut clause.test);
            self.condition();
            (self.in_branch, self.always_runs) = (true, false);
            let tested = self.certain.len();
            self.nodes(&mut clause.action);
            endings.push(self.certain[start..].to_vec());
            self.certain.truncate(tested);
        }
        self.nodes(default);
        let mut common = self.certain.split_off(start);
        common.retain(|binding| endings.iter().all(|ending| ending.contains(binding)));
        self.certain.extend(common);
        (self.in_branch, self.always_runs) = outer;
    }

    fn make_local(&mut self, name: usize) -> BindingId {
        let binding = self.usage.bindings.len();
        self.usage.bindings.push(Binding { name, function: self.usage.events.len() });
        self.usage.names[name].is_local = true;
        self.live.push(binding);
        binding
    }

    /// Where in `live` the running body's newest local of this name is.
    fn own_local(&self, name: usize) -> Option<usize> {
        (self.body_start..self.live.len())
            .rfind(|&at| self.usage.bindings[self.live[at]].name == name)
    }

    /// `LSTO` never covers a local of its own body, so one binding serves all that it may make.
    fn store_local(&mut self, local: &mut Reference) {
        let found = self.own_local(local.name);
        let binding = found.map(|at| self.live[at]).unwrap_or_else(|| self.make_local(local.name));
        (local.locals, local.is_bound) = (vec![binding], self.certain.contains(&binding));
        if !local.is_bound {
            self.certain.push(binding);
            if found.is_some_and(|at| at < self.scope_start) && !self.inherited.contains(&binding) {
                self.inherited.push(binding);
            }
        }
        if !self.in_branch && !self.inert.contains(&binding) {
            self.inert.push(binding);
        }
    }

    fn look_up(&self, reference: &mut Reference) {
        let name = reference.name;
        for binding in self.live.iter().rev().filter(|&&id| self.usage.bindings[id].name == name) {
            reference.locals.push(*binding);
            reference.is_bound = self.certain.contains(binding);
            if reference.is_bound {
                break;
            }
        }
        reference.runs =
            !self.own_local(name).is_some_and(|at| self.inert.contains(&self.live[at]));
    }

    fn note_access(&mut self, access: Access, to: &Reference, span: Span, literal: Option<Value>) {
        if access == Access::Evaluate && to.runs && !to.locals.is_empty() {
            self.events.push(Event::RunAnyProgram);
        }
        if to.is_bound {
            return;
        }
        let usage = &mut self.usage.names[to.name];
        match access {
            Access::Evaluate => _ = usage.first_free.get_or_insert(span),
            Access::Recall => {
                usage.is_recalled = true;
                // If it fails, it leaves the name for a handler.
                usage.is_object |= self.features.catches_errors;
            }
            Access::Store | Access::StoreLocal => usage.stores.push(span),
        }
        let is_sure = self.always_runs && !self.may_have_left;
        let defines = access == Access::Store && is_sure && to.locals.is_empty();
        let event = if defines { Event::Define(to.name, literal) } else { Event::Reach(to.name) };
        self.events.push(event);
    }

    fn computed(&mut self, command: Command) {
        if !self.usage.computed.contains(&command) {
            self.usage.computed.push(command);
        }
        if command.takes_name() {
            self.events.push(Event::ReachAnyName);
        }
        if command.runs_programs() {
            self.events.push(Event::RunAnyProgram);
        }
    }

    fn note_names_in(&mut self, literal: &Value) {
        if let Some(name) = name_number(literal) {
            self.usage.names[name].is_object = true;
        } else if let Some(list) = literal.as_list() {
            list.to_vec().iter().for_each(|item| self.note_names_in(item));
        } else if let Some((_, object)) = tag::parts(literal) {
            self.note_names_in(&object);
        }
    }
}
