//! Carries the compiler's [`World`] into the running program.
//!
//! A constant in the IR must be plain data, so the image is a list of numbers, strings and atoms.
//! Heap objects are listed once each, in a pool, which keeps their identity; inside the image a
//! negative atom stands for an entry of that pool.

use foldhash::HashMap;

use super::directories;
use super::object::{self, Directory, Literal, Name, Object};
use super::world::World;
use crate::{Value, View};

const LIST: i64 = 0;
const TAG: i64 = 1;
const COMMENT: i64 = 2;
const DIRECTORY: i64 = 3;

#[derive(Default)]
pub struct Encoder {
    recipes: Vec<Value>,
    /// The objects are kept so that no other can take their addresses.
    positions: HashMap<u64, (usize, Value)>,
}

impl Encoder {
    /// Where a heap object will be in the running program's pool.
    pub fn pool(&mut self, value: &Value) -> usize {
        if let Some(&(position, _)) = self.positions.get(&value.bits()) {
            return position;
        }
        let recipe = match Object::of(value) {
            Object::List(list) => self.recipe(LIST, &list.items()),
            Object::Tag(tag) => self.recipe(TAG, &[tag.name.symbol(), tag.get()]),
            Object::Comment(text) => Value::list(vec![Value::int(COMMENT), Value::str(text)]),
            Object::Directory(directory) => {
                let tags: Vec<_> = directory.entries.borrow().values().cloned().collect();
                self.recipe(DIRECTORY, &tags)
            }
            _ => value.clone(),
        };
        self.recipes.push(recipe);
        self.positions.insert(value.bits(), (self.recipes.len() - 1, value.clone()));
        self.recipes.len() - 1
    }

    fn recipe(&mut self, head: i64, parts: &[Value]) -> Value {
        let parts = parts.iter().map(|part| match part.tag().is_counted() {
            true => Value::atom(!(self.pool(part) as i64)),
            false => part.clone(),
        });
        Value::list(Vec::from_iter([Value::int(head)].into_iter().chain(parts)))
    }

    /// The operand of [`load`]. Blocks are left out of it unless code can become a value.
    pub fn finish(mut self, world: &World, with_blocks: bool) -> Value {
        let names = world.spellings.iter().map(|spelling| Value::str(&spelling.text));
        let assumed = world.names().filter(|&name| world[name].assumed).map(Name::symbol);
        let blocks = world.blocks.iter().filter(|_| with_blocks).map(|block| {
            let twin = block.twin.map_or(Value::NONE, Literal::code);
            let elements = world.elements(&block.elements).map(|list| list.to_vec());
            self.recipe(block.native.into(), &[vec![twin], elements.unwrap_or_default()].concat())
        });
        let blocks = Value::list(Vec::from_iter(blocks));
        Value::list(vec![
            Value::list(Vec::from_iter(names)),
            Value::list(Vec::from_iter(assumed)),
            Value::list(self.recipes),
            blocks,
            Value::bool(world.switches.native_code_continues),
        ])
    }
}

pub fn load(world: &mut World, image: &Value) {
    let [names, assumed, recipes, blocks, continues] = &items(image)[..] else { return };
    for name in items(names).iter().filter_map(Value::as_str) {
        world.intern(name);
    }
    for name in items(assumed).iter().filter_map(Name::of) {
        world[name].assumed = true;
    }
    for recipe in items(recipes) {
        let value = follow(world, &recipe).map_or(recipe, |(head, parts)| build(head, parts));
        world.pool.push(value);
    }
    for recipe in items(blocks) {
        let Some((native, mut parts)) = follow(world, &recipe) else { continue };
        let twin = parts.remove(0);
        let literal = world.add_block(parts);
        world[literal].native = native != 0;
        if let Object::Literal(twin) = Object::of(&twin) {
            world[literal].twin = Some(twin);
        }
    }
    world.switches.native_code_continues = continues.is(&Value::bool(true));
}

fn items(list: &Value) -> Vec<Value> {
    list.as_list().map(|list| list.to_vec()).unwrap_or_default()
}

/// A recipe's head, and its parts with references to the pool resolved.
fn follow(world: &World, recipe: &Value) -> Option<(i64, Vec<Value>)> {
    let items = recipe.as_list()?.items();
    let parts = items[1..].iter().map(|part| match part.view() {
        View::Atom(number) if number < 0 => world.pool[!number as usize].clone(),
        _ => part.clone(),
    });
    Some((items[0].as_int()?, parts.collect()))
}

fn build(head: i64, parts: Vec<Value>) -> Value {
    match (head, parts.first().map(Object::of)) {
        (TAG, Some(Object::Symbol(name))) => object::tag(name, parts[1].clone()),
        (COMMENT, Some(Object::String(text))) => object::comment(text),
        (DIRECTORY, _) => {
            let directory = Directory::default();
            for tag in parts.iter().filter_map(object::as_tag) {
                directories::set_entry(&directory, tag.name, tag.get());
            }
            object::directory(directory)
        }
        _ => Value::list(parts),
    }
}
