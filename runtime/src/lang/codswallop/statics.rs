//! `STATIC`, which binds the built-ins in a block ahead of time.
//!
//! The compiler makes the copies that it expects and compiles them. When the word runs and arrives
//! at the same elements, it gives the compiled copy.

use foldhash::HashMap;

use super::compare::equal;
use super::object::{Name, Object, mismatch};
use super::world::{Host, Origin, World};
use crate::host::limits;
use crate::{Machine, Result, Value};

pub(super) fn run(machine: &mut Machine) -> Result<()> {
    let [source, skipped] = machine.stack.peek()?.clone();
    let (Some(_), Some(names)) = (machine.world().elements(&source), skipped.as_list()) else {
        return Err(mismatch("a list or code, then a list", &[&source, &skipped]));
    };
    let bound = bind_builtins(machine, &source, &names.items())?;
    machine.stack.discard(2);
    machine.stack.push(bound);
    Ok(())
}

/// A copy of `source` in which each Function that names a built-in is that built-in.
pub fn bind_builtins(host: &mut impl Host, source: &Value, skipped: &[Value]) -> Result<Value> {
    Binder { host, skipped, copies: HashMap::default() }.copy(source, 0)
}

struct Binder<'a, H> {
    host: &'a mut H,
    skipped: &'a [Value],
    /// By the original's address, so that a part that occurs many times is copied once.
    copies: HashMap<u64, Value>,
}

impl<H: Host> Binder<'_, H> {
    fn copy(&mut self, value: &Value, depth: usize) -> Result<Value> {
        if let Object::Function(name) = Object::of(value) {
            return Ok(self.builtin(name).unwrap_or(name.function()));
        }
        let Some(elements) = self.host.world().elements(value) else { return Ok(value.clone()) };
        if let Some(copy) = self.copies.get(&value.bits()) {
            return Ok(copy.clone());
        }
        let (mut elements, depth) = (elements.to_vec(), limits::deeper(depth)?);
        for element in &mut elements {
            *element = self.copy(element, depth)?;
        }
        let copy = match Object::of(value) {
            Object::List(_) => Value::list(elements),
            _ => self.host.code(elements, Origin::Copy(value)),
        };
        self.copies.insert(value.bits(), copy.clone());
        Ok(copy)
    }

    fn builtin(&mut self, name: Name) -> Option<Value> {
        let value = self.host.recall(name)?;
        let world = self.host.world();
        let wanted = matches!(Object::of(&value), Object::Builtin(_) | Object::Dispatch(_))
            && !self.skipped.iter().any(|skipped| equal(world, skipped, &name.function()));
        wanted.then_some(value)
    }
}

/// The literal, `original` or its twin, that has these elements.
pub fn compiled_copy(world: &World, original: &Value, elements: &[Value]) -> Option<Value> {
    let Object::Literal(literal) = Object::of(original) else { return None };
    let mut candidates = world[literal].twin.into_iter().chain([literal]).map(|each| each.code());
    candidates.find(|code| world.elements(code).is_some_and(|own| alike(&own.items(), elements)))
}

fn alike(left: &[Value], right: &[Value]) -> bool {
    left.len() == right.len()
        && left.iter().zip(right).all(|(left, right)| match (left.as_list(), right.as_list()) {
            (Some(left), Some(right)) => alike(&left.items(), &right.items()),
            _ => left.is(right),
        })
}
