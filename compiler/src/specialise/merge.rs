//! Joins the states that meet at a point, unless keeping them apart saves tests.

use std::collections::{BTreeMap, BTreeSet};

use rpp_runtime::Types;

use super::emit::Origin;
use super::state::{Cached, Change, Hold, State};
use super::{Specialiser, coarsen};
use crate::ir::{GlobalId, LocalId};
use crate::ssa::{Exit, Range, Val};

/// One value from each of the states being joined.
type Sources = Vec<Val>;

/// The states being joined, and the state that they become.
struct Join {
    states: Vec<State>,
    joined: State,
    values: BTreeMap<Sources, Val>,
    arguments: Vec<Vec<Val>>,
}

impl Specialiser<'_> {
    pub fn merge(&mut self, mut states: Vec<State>, at_branch: bool) -> Vec<State> {
        // A branch is no larger than the jump that would join two states.
        let most = if at_branch { 2 * self.max_versions } else { self.max_versions };
        states.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        let mut groups: Vec<Vec<State>> = Vec::new();
        for state in states {
            let full = (groups.len() == most).then(|| groups.len() - 1);
            match groups.iter().position(|group| self.are_alike(&group[0], &state)).or(full) {
                Some(index) => groups[index].push(state),
                None => groups.push(vec![state]),
            }
        }
        groups
            .into_iter()
            .map(|mut group| if group.len() == 1 { group.remove(0) } else { self.join(group) })
            .collect()
    }

    fn are_alike(&self, a: &State, b: &State) -> bool {
        let is_constant = |value| self.out.as_constant(value).is_some();
        let same_types =
            |(x, y): (Val, Val)| coarsen(self.out.types(x)) == coarsen(self.out.types(y));
        // A flag or a constant piece of code is about to decide a branch.
        let is_decisive = |value| {
            let types = self.out.types(value);
            types == Types::BOOL
                || types == Types::ATOM && is_constant(value)
                || matches!(self.out.origins.get(&value), Some(Origin::Choice(..)))
        };
        let is_flag =
            |value| is_decisive(value) || matches!(self.out.range(value).single(), Some(0 | 1));
        let decide =
            |(x, y)| x != y && (is_decisive(x) && is_flag(y) || is_flag(x) && is_decisive(y));
        let stack = a.stack.iter().rev().copied().zip(b.stack.iter().rev().copied());
        let locals = a.locals.iter().filter_map(|(local, &x)| Some((x, *b.locals.get(local)?)));
        let globals = a
            .globals
            .iter()
            .filter_map(|(global, x)| Some((x.value, b.globals.get(global)?.value)));
        let tops_differ =
            stack.clone().next().is_some_and(|(x, y)| x != y && is_constant(x) && is_constant(y));
        let would_store = |x: &State, y: &State| {
            x.globals.iter().any(|(global, cached)| cached.dirty && !y.globals.contains_key(global))
        };
        let mut values = stack.chain(locals);
        a.change == b.change
            && !would_store(a, b)
            && !would_store(b, a)
            && !tops_differ
            && !values.clone().any(decide)
            && values.by_ref().chain(globals).all(same_types)
    }

    fn join(&mut self, mut states: Vec<State>) -> State {
        let depth = states.iter().map(|state| state.stack.len()).min().unwrap_or(0);
        let locals: BTreeSet<LocalId> =
            states.iter().flat_map(|state| state.locals.keys().copied()).collect();
        let globals = self.common_globals(&states);
        for state in &mut states {
            state.flush(&mut self.out, depth);
            state.write_back(&mut self.out, |global| globals.get(&global) != Some(&true));
        }
        let weight = states.iter().map(|state| state.weight).sum();
        let change = states.iter().map(|state| state.change).fold(Change::Nothing, Change::max);
        let joined = State { weight, change, ..State::new(self.out.block(false)) };
        let mut join = Join {
            arguments: vec![Vec::new(); states.len()],
            states,
            joined,
            values: BTreeMap::new(),
        };
        for index in 0..depth {
            let sources = join.states.iter().map(|state| state.stack[index]).collect();
            let value = self.join_values(&mut join, sources, true);
            join.joined.stack.push(value);
        }
        for local in locals {
            let sources = join.states.iter().map(|state| self.local(state, local)).collect();
            let value = self.join_values(&mut join, sources, true);
            join.joined.locals.insert(local, value);
        }
        for (global, dirty) in globals {
            let sources = join.states.iter().map(|state| state.globals[&global].value).collect();
            let value = self.join_values(&mut join, sources, false);
            join.joined.globals.insert(global, Cached { value, dirty });
        }
        for read in join.states[0].reads.clone().into_keys() {
            let sources: Option<Sources> =
                join.states.iter().map(|state| state.reads.get(&read).copied()).collect();
            if let Some(sources) = sources.filter(|sources| self.share_root(sources)) {
                let value = self.join_values(&mut join, sources, false);
                join.joined.reads.insert(read, value);
            }
        }
        for (state, arguments) in join.states.iter().zip(join.arguments) {
            self.out.end(state.label, Exit::Jump(join.joined.label, arguments));
        }
        join.joined
    }

    /// The globals that every state has cached, and whether each stays dirty.
    fn common_globals(&self, states: &[State]) -> BTreeMap<GlobalId, bool> {
        let common = |&global: &GlobalId| {
            let entries: Vec<Cached> = states
                .iter()
                .map(|state| state.globals.get(&global).copied())
                .collect::<Option<_>>()?;
            let scalar = entries.iter().all(|cached| self.out.is_scalar(cached.value));
            Some((global, scalar && entries.iter().any(|cached| cached.dirty)))
        };
        states[0].globals.keys().filter_map(common).collect()
    }

    fn share_root(&self, sources: &Sources) -> bool {
        sources.iter().all(|&source| self.out.root(source) == self.out.root(sources[0]))
    }

    fn join_values(&mut self, join: &mut Join, sources: Sources, needs_hold: bool) -> Val {
        if let Some(&value) = join.values.get(&sources) {
            return value;
        }
        let mut value = sources[0];
        if sources.iter().any(|&source| source != value) {
            let types =
                sources.iter().map(|&source| self.out.types(source)).fold(Types::NEVER, Types::or);
            let range = sources
                .iter()
                .map(|&source| self.out.range(source))
                .reduce(Range::hull)
                .unwrap_or(Range::FULL);
            if self.share_root(&sources) {
                value = self.out.alias(join.joined.label, self.out.root(value), types, range);
            } else {
                value = self.out.ranged_parameter(join.joined.label, types, range);
                join.arguments
                    .iter_mut()
                    .zip(&sources)
                    .for_each(|(arguments, &source)| arguments.push(source));
            }
        }
        if needs_hold {
            self.join_holds(join, &sources, value);
        }
        join.values.insert(sources, value);
        value
    }

    /// A value stays borrowed if it has one lender on every path.
    fn join_holds(&mut self, join: &mut Join, sources: &Sources, value: Val) {
        let holds = join
            .states
            .iter()
            .zip(sources)
            .filter_map(|(state, source)| state.holds.get(source).copied());
        let Some(hold) = holds.reduce(|one, other| if one == other { one } else { Hold::Owned })
        else {
            return;
        };
        join.joined.hold(&self.out, value, hold);
        if hold == Hold::Owned {
            for (index, (state, source)) in join.states.iter().zip(sources).enumerate() {
                let already_given = join.values.keys().any(|earlier| earlier[index] == *source);
                if already_given || state.holds.get(source) != Some(&Hold::Owned) {
                    self.out.retain(state.label, *source);
                }
            }
        }
    }
}
