//! The named store, for names that are only known at run time.

use super::directories::{self, contents, first_entry, no_parent, set_entry};
use super::object::{self, Name, Object, as_tag, mismatch};
use super::statics;
use super::world::{Host, Origin, Register, World, update_signal};
use crate::lang::scope::Scopes;
use crate::{Error, Machine, Result, Value, words};

words! {
    pub static TABLE in codswallop;
    STORE "STO" "( value name -- )"
        "Change a name's nearest binding or make a global; or change a tag's value." = store;
    RECALL "RCL" "( name -- value )" "Give the value of a name or a tag without evaluating it." =
        |machine: &mut Machine| replace_top(machine, recall);
    REMOVE "RM" "( name -- )" "Remove a name's nearest binding, uncovering the next." = remove;
    EXISTS "EXISTS" "( name -- answer )" "Test whether a name has a value." =
        |machine: &mut Machine| replace_top(machine, exists);
    REFERENCE "DEREF" "( name -- tag )" "Give a name's nearest binding as a live tag." =
        |machine: &mut Machine| replace_top(machine, reference);
    NAMES "NAMES" "( -- names )" "List the live locals, newest first, then the globals." = names;
    FIRSTS "FIRSTS" "( -- count )" "Give 1 plus the number of live scopes." =
        |machine: &mut Machine| {
            machine.stack.push(machine.globals[Register::Firsts as usize].clone());
        };
}

impl Host for Machine {
    fn world(&mut self) -> &mut World {
        World::of(&mut self.env)
    }

    #[inline]
    fn recall(&mut self, name: Name) -> Option<Value> {
        let world = World::of(&mut self.env);
        let root = world.root(name);
        let slot = world[root].slot.or_else(|| self.globals.find(&world[root].text))?;
        world[root].slot = Some(slot);
        match root == name {
            true => contents(&self.globals[slot]),
            false => directories::follow(world, &self.globals[slot], name),
        }
    }

    fn predefine(&mut self, name: Name, value: Value) {
        let slot = slot(self, name);
        self.globals[slot] = value;
    }

    fn code(&mut self, elements: Vec<Value>, origin: Origin) -> Value {
        let compiled = match origin {
            Origin::Copy(original) => statics::compiled_copy(self.world(), original, &elements),
            Origin::Text(_) => None,
        };
        compiled.unwrap_or_else(|| Value::tuple(elements))
    }
}

/// The slot of a name, or of the first part of a path.
#[inline]
fn slot(machine: &mut Machine, name: Name) -> usize {
    let world = World::of(&mut machine.env);
    let root = world.root(name);
    let spelling = &mut world[root];
    *spelling.slot.get_or_insert_with(|| machine.globals.intern(&spelling.text))
}

/// The slot of a name that is about to change. Native code that relies on the name is retired.
#[inline]
fn slot_to_change(machine: &mut Machine, name: Name) -> usize {
    let world = machine.world();
    if world[name].assumed {
        world.switches.assumption_broken = true;
        update_signal(machine);
    }
    slot(machine, name)
}

#[cold]
pub fn undefined(text: &str) -> Error {
    Error::new(format!("the name `{text}` has no value"))
}

#[inline]
pub fn value_of(machine: &mut Machine, name: Name) -> Result<Value> {
    machine.recall(name).ok_or_else(|| undefined(&machine.world()[name].text))
}

/// Follows names that hold names. Gives the last name, with its value if it has one.
#[inline]
pub fn resolve(machine: &mut Machine, mut name: Name) -> Result<(Name, Option<Value>)> {
    let mut hops = 0;
    loop {
        let value = machine.recall(name);
        let Some(next) = value.as_ref().and_then(Name::of) else { return Ok((name, value)) };
        (name, hops) = (next, hops + 1);
        let world = machine.world();
        if hops > world.spellings.len() {
            let text = &world[name].text;
            return Err(Error::new(format!("the name `{text}` leads back to itself")));
        }
    }
}

#[inline]
fn check_no_circle(machine: &mut Machine, stored: &Value) -> Result<()> {
    Name::of(stored).map_or(Ok(()), |name| resolve(machine, name).map(drop))
}

pub fn name_argument(value: &Value) -> Result<Name> {
    Name::of(value).ok_or_else(|| mismatch("a name", &[value]))
}

fn replace_top(machine: &mut Machine, by: fn(&mut Machine, &Value) -> Result<Value>) -> Result<()> {
    let [argument] = machine.stack.peek()?.clone();
    let result = by(machine, &argument)?;
    machine.stack.discard(1);
    machine.stack.push(result);
    Ok(())
}

/// The tag that a tag or a directory stands for.
fn cell(target: &Value) -> Result<Value> {
    match Object::of(target) {
        Object::Tag(_) => Ok(target.clone()),
        Object::Directory(directory) => first_entry(directory),
        _ => Err(mismatch("a name, a tag or a directory on top", &[target])),
    }
}

fn store(machine: &mut Machine) -> Result<()> {
    let [value, target] = machine.stack.peek()?.clone();
    let before = exchange(machine, &target, value.clone())?;
    if let Err(error) = check_no_circle(machine, &value) {
        match (before, Name::of(&target)) {
            (None, Some(name)) => remove_name(machine, name)?,
            (before, _) => drop(exchange(machine, &target, before.unwrap_or_default())?),
        }
        return Err(error);
    }
    machine.stack.discard(2);
    Ok(())
}

/// Stores a value, and gives the one that it replaces.
fn exchange(machine: &mut Machine, target: &Value, value: Value) -> Result<Option<Value>> {
    let Some(name) = Name::of(target) else {
        return Ok(as_tag(&cell(target)?).map(|tag| tag.replace(value)));
    };
    let slot = slot_to_change(machine, name);
    let (world, slot) = (World::of(&mut machine.env), &mut machine.globals[slot]);
    if world.is_path(name) {
        let parent = directories::parent(world, slot, name);
        let (directory, last) = parent.ok_or_else(|| no_parent(world, name))?;
        return Ok(set_entry(&directory, last, value));
    }
    Ok(match Object::of(slot) {
        Object::Link(tag) => as_tag(tag).map(|tag| tag.replace(value)),
        _ => contents(&std::mem::replace(slot, value)),
    })
}

fn recall(machine: &mut Machine, source: &Value) -> Result<Value> {
    match Name::of(source) {
        Some(name) => value_of(machine, name),
        None => Ok(as_tag(&cell(source)?).map(|tag| tag.get()).unwrap_or_default()),
    }
}

fn exists(machine: &mut Machine, name: &Value) -> Result<Value> {
    Ok(Value::int(machine.recall(name_argument(name)?).is_some().into()))
}

fn remove(machine: &mut Machine) -> Result<()> {
    let [name] = machine.stack.peek()?;
    let name = name_argument(name)?;
    remove_name(machine, name)?;
    machine.stack.discard(1);
    Ok(())
}

fn remove_name(machine: &mut Machine, name: Name) -> Result<()> {
    value_of(machine, name)?;
    let slot = slot_to_change(machine, name);
    match directories::parent(World::of(&mut machine.env), &machine.globals[slot], name) {
        Some((directory, last)) => drop(directory.entries.borrow_mut().shift_remove(&last)),
        None => machine.globals[slot] = machine.env.state::<Scopes>().remove(slot),
    }
    Ok(())
}

fn reference(machine: &mut Machine, name: &Value) -> Result<Value> {
    let name = name_argument(name)?;
    let value = value_of(machine, name)?;
    let slot = slot_to_change(machine, name);
    let slot = &mut machine.globals[slot];
    if let Some(tag) = directories::entry(World::of(&mut machine.env), slot, name) {
        return Ok(tag);
    }
    if let Object::Link(tag) = Object::of(slot) {
        return Ok(tag.clone());
    }
    let tag = object::tag(name, value);
    *slot = object::link(tag.clone());
    Ok(tag)
}

fn names(machine: &mut Machine) {
    let is_set = |value: &Value| !value.is(&Value::UNSET);
    let mut has_global: Vec<_> =
        (0..machine.globals.len()).map(|slot| is_set(&machine.globals[slot])).collect();
    let mut slots = Vec::new();
    for (slot, covered) in machine.env.state::<Scopes>().bindings().rev() {
        has_global[slot] = is_set(covered);
        slots.push(slot);
    }
    slots.extend((0..has_global.len()).filter(|&slot| has_global[slot]));
    let world = World::of(&mut machine.env);
    let names = slots.into_iter().filter_map(|slot| world.find(machine.globals.name(slot)?));
    machine.stack.push(Value::list(Vec::from_iter(names.map(Name::function))));
}

/// Starts a scope, which lasts until the trail is restored.
pub fn count_scope(machine: &mut Machine) -> Result<()> {
    let slot = Register::Firsts as usize;
    let count = Value::int(machine.globals[slot].as_int().unwrap_or(0) + 1);
    machine.env.state::<Scopes>().bind(&mut machine.globals, slot, count)
}

/// Binds one of the names that the language's own words use.
pub fn bind_own(machine: &mut Machine, name: Name, value: Value) -> Result<()> {
    let slot = slot(machine, name);
    machine.env.state::<Scopes>().bind(&mut machine.globals, slot, value)
}

/// Binds the names in a `LOCAL` list to the values under the top `skipped` of the stack, and tells
/// how many values that took. It pops nothing, and binds nothing if it fails.
pub fn bind_list(machine: &mut Machine, list: &[Value], skipped: usize) -> Result<usize> {
    let taken = list.iter().filter(|entry| Name::of(entry).is_some()).count();
    machine.stack.top(taken + skipped)?;
    let mark = machine.env.state::<Scopes>().mark();
    let mut position = machine.stack.len() - skipped;
    let outcome = list.iter().try_for_each(|entry| {
        let (name, value) = match as_tag(entry) {
            Some(tag) => (tag.name, tag.get()),
            None if Name::of(entry).is_some() => {
                position -= 1;
                (simple_local(machine.world(), entry)?, machine.stack[position].clone())
            }
            None => return Err(mismatch("names and tags in its list", &[entry])),
        };
        slot_to_change(machine, name);
        bind_own(machine, name, value.clone())?;
        check_no_circle(machine, &value)
    });
    if outcome.is_err() {
        machine.env.state::<Scopes>().restore(&mut machine.globals, mark);
    }
    outcome.map(|()| taken)
}

fn simple_local(world: &World, entry: &Value) -> Result<Name> {
    let name = Name::of(entry).filter(|&name| !world.is_path(name));
    name.ok_or_else(|| Error::new("the name of a local must not hold a dot"))
}
