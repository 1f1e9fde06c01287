//! Joins the states that meet at a point, unless keeping them apart saves tests.

use std::collections::{BTreeMap, BTreeSet};

use rpp_runtime::Types;
use rpp_runtime::abi::transfer::Home;

use super::emitter::{Deferred, Emitter, Origin};
use super::reads::Change;
use super::state::{Cached, Hold, State};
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

/// Leaves at `most` so many states.
pub fn merge(out: &mut Emitter, mut states: Vec<State>, most: usize) -> Vec<State> {
    if states.len() == 1 {
        return states;
    }
    states.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    let mut groups: Vec<Vec<State>> = Vec::new();
    for state in states {
        let full = (groups.len() == most).then(|| groups.len() - 1);
        match groups.iter().position(|group| are_alike(out, &group[0], &state)).or(full) {
            Some(index) => groups[index].push(state),
            None => groups.push(vec![state]),
        }
    }
    groups.into_iter().filter_map(|group| join_all(out, group)).collect()
}

pub fn join_all(out: &mut Emitter, mut states: Vec<State>) -> Option<State> {
    if states.len() < 2 { states.pop() } else { Some(join(out, states)) }
}

/// Which kind of deferred value it is, and its one part, if values of that kind can be joined.
fn only_part(out: &Emitter, value: Val) -> Option<(bool, Val)> {
    match out.deferred(value)? {
        &Deferred::Character(code) => Some((true, code)),
        _ => Some((false, out.unsigned_bits(value)?)),
    }
}

/// Whether these values, one from each state, can be joined without forcing any.
fn agree(out: &Emitter, sources: &[Val]) -> bool {
    let sort = |&value: &Val| only_part(out, value).map(|(is_character, _)| is_character);
    sources.iter().all(|&source| source == sources[0])
        || sources.iter().all(|&source| out.deferred(source).is_none())
        || sources.iter().all(|source| sort(source).is_some() && sort(source) == sort(&sources[0]))
}

/// Forces each deferred value that the other states do not match. That may upset another place.
fn force_disagreements(out: &mut Emitter, states: &mut [State]) {
    let places = |state: &State| {
        let stack = state
            .stack
            .iter()
            .rev()
            .zip(0..)
            .map(|(&value, depth)| ((Home::Stack as u8, depth), value));
        let locals =
            state.locals.iter().map(|(local, &value)| ((Home::Local as u8, local.0), value));
        let globals =
            state.globals.iter().map(|(global, it)| ((Home::Global as u8, global.0), it.value));
        BTreeMap::from_iter(stack.chain(locals).chain(globals))
    };
    loop {
        let all: Vec<_> = states.iter().map(places).collect();
        let disagrees = |place| {
            let sources: Option<Sources> =
                all.iter().map(|each| each.get(place).copied()).collect();
            sources.is_none_or(|sources| !agree(out, &sources))
        };
        let each =
            all.iter().enumerate().flat_map(|(index, own)| own.iter().map(move |it| (index, it)));
        let odd =
            each.filter(|&(_, (place, &value))| out.deferred(value).is_some() && disagrees(place));
        let odd: Vec<(usize, Val)> = odd.map(|(index, (_, &value))| (index, value)).collect();
        if odd.is_empty() {
            return;
        }
        odd.into_iter().for_each(|(index, value)| _ = states[index].force(out, value));
    }
}

fn are_alike(out: &Emitter, a: &State, b: &State) -> bool {
    let is_constant = |value| out.as_constant(value).is_some();
    let same_types = |(x, y): (Val, Val)| {
        out.kind(x) == out.kind(y) && (agree(out, &[x, y]) || out.types(x) == Types::STR)
    };
    // A flag or a constant piece of code is about to decide a branch.
    let is_decisive = |value| {
        let types = out.types(value);
        types == Types::BOOL
            || types == Types::ATOM && is_constant(value)
            || matches!(out.origins.get(&value), Some(Origin::Choice(..)))
    };
    let is_flag = |value| is_decisive(value) || matches!(out.range(value).single(), Some(0 | 1));
    let decide = |(x, y)| x != y && (is_decisive(x) && is_flag(y) || is_flag(x) && is_decisive(y));
    let stack = a.stack.iter().rev().copied().zip(b.stack.iter().rev().copied());
    let locals = a.locals.iter().filter_map(|(local, &x)| Some((x, *b.locals.get(local)?)));
    let globals =
        a.globals.iter().filter_map(|(global, x)| Some((x.value, b.globals.get(global)?.value)));
    let tops_differ =
        stack.clone().next().is_some_and(|(x, y)| x != y && is_constant(x) && is_constant(y));
    let would_store = |x: &State, y: &State| {
        x.globals.iter().any(|(global, cached)| cached.dirty && !y.globals.contains_key(global))
    };
    let mut values = stack.chain(locals);
    a.change.class() == b.change.class()
        && !would_store(a, b)
        && !would_store(b, a)
        && !tops_differ
        && !values.clone().any(decide)
        && values.by_ref().chain(globals).all(same_types)
}

fn join(out: &mut Emitter, mut states: Vec<State>) -> State {
    force_disagreements(out, &mut states);
    let depth = states.iter().map(|state| state.stack.len()).min().unwrap_or(0);
    let locals: BTreeSet<LocalId> =
        states.iter().flat_map(|state| state.locals.keys().copied()).collect();
    let globals = common_globals(out, &states);
    for state in &mut states {
        state.flush(out, depth);
        state.write_back(out, |global| globals.get(&global) != Some(&true));
    }
    let weight = states.iter().map(|state| state.weight).sum();
    let change = states.iter().map(|state| state.change).fold(Change::NOTHING, Change::or);
    let cold = states.iter().all(|state| out.is_cold(state.label));
    let joined = State { weight, change, ..State::new(out.block(cold)) };
    let mut join =
        Join { arguments: vec![Vec::new(); states.len()], states, joined, values: BTreeMap::new() };
    for index in 0..depth {
        let sources = join.states.iter().map(|state| state.stack[index]).collect();
        let value = join_values(out, &mut join, sources, true);
        join.joined.stack.push(value);
    }
    for local in locals {
        let sources = join.states.iter().map(|state| state.local(out, local)).collect();
        let value = join_values(out, &mut join, sources, true);
        join.joined.locals.insert(local, value);
    }
    for (global, dirty) in globals {
        let sources = join.states.iter().map(|state| state.globals[&global].value).collect();
        let value = join_values(out, &mut join, sources, false);
        join.joined.globals.insert(global, Cached { value, dirty });
    }
    for read in join.states[0].reads.clone().into_keys() {
        let sources: Option<Sources> =
            join.states.iter().map(|state| state.reads.get(&read).copied()).collect();
        if let Some(sources) = sources.filter(|sources| share_root(out, sources)) {
            let value = join_values(out, &mut join, sources, false);
            join.joined.reads.insert(read, value);
        }
    }
    for (state, arguments) in join.states.iter().zip(join.arguments) {
        out.end(state.label, Exit::Jump(join.joined.label, arguments));
    }
    join.joined
}

/// The globals that every state has cached, and whether each stays dirty.
fn common_globals(out: &Emitter, states: &[State]) -> BTreeMap<GlobalId, bool> {
    let common = |&global: &GlobalId| {
        let entries: Vec<Cached> = states
            .iter()
            .map(|state| state.globals.get(&global).copied())
            .collect::<Option<_>>()?;
        let scalar = entries.iter().all(|cached| out.is_bare(cached.value));
        Some((global, scalar && entries.iter().any(|cached| cached.dirty)))
    };
    states[0].globals.keys().filter_map(common).collect()
}

fn share_root(out: &Emitter, sources: &Sources) -> bool {
    sources.iter().all(|&source| out.root(source) == out.root(sources[0]))
}

fn join_values(out: &mut Emitter, join: &mut Join, sources: Sources, needs_hold: bool) -> Val {
    if let Some(&value) = join.values.get(&sources) {
        return value;
    }
    let mut value = sources[0];
    let differ = sources.iter().any(|&source| source != value);
    if differ && let Some((is_character, _)) = only_part(out, value) {
        let parts = sources.iter().filter_map(|&source| Some(only_part(out, source)?.1)).collect();
        let part = join_values(out, join, parts, false);
        value = if is_character {
            out.defer(Deferred::Character(part))
        } else {
            out.defer_unsigned(part)
        };
    } else if differ {
        let types = sources.iter().map(|&source| out.types(source)).fold(Types::NEVER, Types::or);
        let range = sources
            .iter()
            .map(|&source| out.range(source))
            .reduce(Range::hull)
            .unwrap_or(Range::FULL);
        if share_root(out, &sources) {
            let root = out.root(value);
            value = out.alias(join.joined.label, root, types, range);
        } else {
            value = out.ranged_parameter(join.joined.label, types, range);
            join.arguments
                .iter_mut()
                .zip(&sources)
                .for_each(|(arguments, &source)| arguments.push(source));
        }
    }
    if needs_hold {
        join_holds(out, join, &sources, value);
    }
    join.values.insert(sources, value);
    value
}

/// A value stays borrowed if it has one lender on every path.
fn join_holds(out: &mut Emitter, join: &mut Join, sources: &Sources, value: Val) {
    let holds = join
        .states
        .iter()
        .zip(sources)
        .filter_map(|(state, source)| state.holds.get(source).copied());
    let Some(hold) = holds.reduce(|one, other| if one == other { one } else { Hold::Owned }) else {
        return;
    };
    join.joined.hold(out, value, hold);
    if hold == Hold::Owned {
        for (index, (state, source)) in join.states.iter().zip(sources).enumerate() {
            let already_given = join.values.keys().any(|earlier| earlier[index] == *source);
            if already_given || state.holds.get(source) != Some(&Hold::Owned) {
                out.retain(state.label, *source);
            }
        }
    }
}
