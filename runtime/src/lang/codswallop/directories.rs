//! Tags, directories, and the paths through them.

use super::object::{self, Directory, Name, Object, as_tag, mismatch};
use super::world::World;
use crate::{Env, Error, Result, Value, words};

words! {
    pub static TABLE in codswallop;
    TO_TAG ">TAG" "( value name -- tag:object )" "Make a tag: a named cell that its copies share." =
        |env: &mut Env, value: &Value, name: &Value| {
            simple_name(World::of(env), name).map(|name| object::tag(name, value.clone()))
        };
    MAKE "MKDIR" "( -- directory:object )" "Make an empty directory." =
        |_: &mut Env| object::directory(Directory::default());
    TO_DIRECTORY ">DIR" "( value name -- directory:object )" "Make a directory with one entry." =
        to_directory;
    LIST "DIR" "( directory -- names:list )" "List the names in a directory, oldest first." = list;
}

fn simple_name(world: &World, value: &Value) -> Result<Name> {
    match Name::of(value) {
        Some(name) if world.is_path(name) => Err(Error::new("the name must not hold a dot")),
        Some(name) => Ok(name),
        None => Err(mismatch("a name on top", &[value])),
    }
}

fn to_directory(env: &mut Env, value: &Value, name: &Value) -> Result<Value> {
    let directory = Directory::default();
    set_entry(&directory, simple_name(World::of(env), name)?, value.clone());
    Ok(object::directory(directory))
}

fn list(value: &Value) -> Result<Value> {
    let Object::Directory(directory) = Object::of(value) else {
        return Err(mismatch("a directory", &[value]));
    };
    Ok(Value::list(Vec::from_iter(directory.entries.borrow().keys().map(|name| name.function()))))
}

/// Stores a value, and gives the one that it replaces.
pub fn set_entry(directory: &Directory, name: Name, value: Value) -> Option<Value> {
    let mut entries = directory.entries.borrow_mut();
    if let Some(tag) = entries.get(&name).and_then(as_tag) {
        return Some(tag.replace(value));
    }
    entries.insert(name, object::tag(name, value));
    None
}

/// The tag that `RCL` and `STO` use when they are given a directory.
pub fn first_entry(directory: &Directory) -> Result<Value> {
    let entries = directory.entries.borrow();
    let entry = entries.get_index(directory.steps.saturating_sub(1));
    entry.map(|(_, tag)| tag.clone()).ok_or_else(|| Error::new("the directory has no entry"))
}

/// What `OBJ>` pushes for a directory: a value, its name, and the directory one step on.
pub fn step(world: &mut World, directory: &Directory) -> Vec<Value> {
    let entry = (directory.steps > 0).then(|| first_entry(directory).ok()).flatten();
    let (value, name) = match entry.as_ref().and_then(as_tag) {
        Some(tag) => (tag.get(), tag.name),
        None => (object::comment("NIL"), world.intern("")),
    };
    let next = Directory { steps: directory.steps + 1, ..directory.clone() };
    vec![value, name.symbol(), object::directory(next)]
}

/// The value of a variable whose slot holds `slot`.
#[inline]
pub fn contents(slot: &Value) -> Option<Value> {
    match Object::of(slot) {
        Object::Missing => None,
        Object::Link(tag) => as_tag(tag).map(|tag| tag.get()),
        _ => Some(slot.clone()),
    }
}

/// The directory that holds the last part of a path, and that part. `root` is the slot of the first.
#[inline]
pub fn parent(world: &World, root: &Value, path: Name) -> Option<(Directory, Name)> {
    let [_, between @ .., last] = &*world[path].path else { return None };
    let as_directory = |value: Value| match Object::of(&value) {
        Object::Directory(directory) => Some(directory.clone()),
        _ => None,
    };
    let mut directory = as_directory(contents(root)?)?;
    for part in between {
        let inner = as_tag(directory.entries.borrow().get(part)?)?.get();
        directory = as_directory(inner)?;
    }
    Some((directory, *last))
}

/// The tag at the end of a path.
#[inline]
pub fn entry(world: &World, root: &Value, path: Name) -> Option<Value> {
    let (directory, last) = parent(world, root, path)?;
    directory.entries.borrow().get(&last).cloned()
}

/// The value at the end of a path.
#[inline]
pub fn follow(world: &World, root: &Value, path: Name) -> Option<Value> {
    Some(as_tag(&entry(world, root, path)?)?.get())
}

#[cold]
pub fn no_parent(world: &World, path: Name) -> Error {
    let parent = world[path].text.rsplit_once('.').map_or("", |(parent, _)| parent);
    Error::new(format!("`{parent}` is not a directory"))
}
