//! Dynamic scope by shallow binding, for any language.
//!
//! A name's global slot always holds its newest binding, so a lookup is one load. Covering a name
//! saves the slot's old value on a trail, and a scope ends by restoring the trail to a mark.
//!
//! Where a front end knows the names, no word needs to see the globals:
//!
//! | To | Emit |
//! |---|---|
//! | cover `x` with the top of the stack | `Load x; Push slot; SAVE; Store x` |
//! | uncover `x`, the newest binding | `Load x; UNSAVE; Store x` |
//! | remove the nearest binding of `x` | `Push slot; REMOVE; Store x` |

use crate::error::Kind;
use crate::{Env, Error, Globals, Machine, Result, Value, words};

/// Tail calls can pile up bindings without nesting calls, so the trail has a limit of its own.
pub const MAX_BINDINGS: usize = 16_000_000;

/// The values that live bindings have covered, oldest first. It is a state of the [`Env`].
#[derive(Default)]
pub struct Scopes {
    trail: Vec<Saved>,
}

struct Saved {
    /// `None` once the binding has been removed, so that marks stay valid.
    slot: Option<usize>,
    covered: Value,
}

impl Scopes {
    #[inline]
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Records that a new binding of `slot` covers this value.
    #[inline]
    pub fn save(&mut self, slot: usize, covered: Value) -> Result<()> {
        if self.trail.len() >= MAX_BINDINGS {
            return Err(too_many_bindings());
        }
        self.trail.push(Saved { slot: Some(slot), covered });
        Ok(())
    }

    #[inline]
    pub fn bind(&mut self, globals: &mut Globals, slot: usize, value: Value) -> Result<()> {
        self.save(slot, globals[slot].clone())?;
        globals[slot] = value;
        Ok(())
    }

    /// Ends the newest binding made since `mark`, and gives its slot and the value to put back.
    #[inline]
    pub fn unsave_above(&mut self, mark: usize) -> Option<(usize, Value)> {
        while self.trail.len() > mark {
            if let Some(Saved { slot: Some(slot), covered }) = self.trail.pop() {
                return Some((slot, covered));
            }
        }
        None
    }

    /// Ends every binding made since `mark`.
    #[inline]
    pub fn restore(&mut self, globals: &mut Globals, mark: usize) {
        while let Some((slot, covered)) = self.unsave_above(mark) {
            globals[slot] = covered;
        }
    }

    /// Whether `slot` has a binding made since `mark`.
    pub fn is_bound_since(&self, slot: usize, mark: usize) -> bool {
        self.trail.iter().skip(mark).rev().any(|saved| saved.slot == Some(slot))
    }

    /// Removes the nearest binding of `slot`, and gives what the slot must now hold: the value that
    /// the binding covered, or `unset` if it was the global one.
    pub fn remove(&mut self, slot: usize) -> Value {
        let nearest = self.trail.iter_mut().rev().find(|saved| saved.slot == Some(slot));
        nearest.map_or(Value::UNSET, |saved| {
            saved.slot = None;
            std::mem::take(&mut saved.covered)
        })
    }

    /// Where the global value of `slot` is kept while local bindings cover it.
    pub fn covered_global(&mut self, slot: usize) -> Option<&mut Value> {
        let oldest = self.trail.iter_mut().find(|saved| saved.slot == Some(slot));
        oldest.map(|saved| &mut saved.covered)
    }

    /// The slot of each live binding with the value that it covers, oldest first.
    pub fn bindings(&self) -> impl DoubleEndedIterator<Item = (usize, &Value)> {
        self.trail.iter().filter_map(|saved| Some((saved.slot?, &saved.covered)))
    }
}

#[cold]
fn too_many_bindings() -> Error {
    Error::with_kind(Kind::Exhausted, format!("more than {MAX_BINDINGS} local variables are live"))
}

words! {
    pub static TABLE in scope;
    MARK "scope-mark" "( -- mark:int )" "Note which bindings are live." =
        |env: &mut Env| env.state::<Scopes>().mark() as i64;
    SAVE "scope-save" "( $covered $slot -- )" "Keep the value that a new binding covers." =
        |env: &mut Env, covered: &Value, slot: &Value| {
            env.state::<Scopes>().save(index(slot), covered.clone())
        };
    UNSAVE "scope-unsave" "( $current -- restored )"
        "End the newest binding. If it has been removed, its slot keeps the current value." = unsave;
    UNSAVE_ABOVE "scope-unsave-above" "( $mark -- covered slot:int )"
        "End the newest binding made since a mark. The slot is -1 if there is none." = unsave_above;
    REMOVE "scope-remove" "( $slot -- uncovered )" "Remove the nearest binding of a slot." =
        |env: &mut Env, slot: &Value| env.state::<Scopes>().remove(index(slot));
    IS_BOUND_SINCE "scope-bound-since" "( $slot $mark -- answer:bool )"
        "Test whether a slot has a binding made since a mark." =
        |env: &mut Env, slot: &Value, mark: &Value| {
            env.state::<Scopes>().is_bound_since(index(slot), index(mark))
        };
    RESTORE "scope-restore" "( $mark -- )" "End every binding made since a mark." = restore;
}

#[inline]
fn index(number: &Value) -> usize {
    number.as_int().unwrap_or(0) as usize
}

fn unsave(env: &mut Env, current: &Value) -> Value {
    match env.state::<Scopes>().trail.pop() {
        Some(Saved { slot: Some(_), covered }) => covered,
        _ => current.clone(),
    }
}

fn unsave_above(env: &mut Env, mark: &Value) -> (Value, i64) {
    let newest = env.state::<Scopes>().unsave_above(index(mark));
    newest.map_or((Value::NONE, -1), |(slot, covered)| (covered, slot as i64))
}

fn restore(machine: &mut Machine) -> Result<()> {
    let mark = index(&machine.stack.pop()?);
    machine.env.state::<Scopes>().restore(&mut machine.globals, mark);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_removed_binding_uncovers_the_next_and_is_not_restored() {
        let (mut globals, mut scopes) = (Globals::default(), Scopes::default());
        let x = globals.declare(Some("x"), Value::int(0));
        scopes.bind(&mut globals, x, Value::int(1)).unwrap();
        let mark = scopes.mark();
        scopes.bind(&mut globals, x, Value::int(2)).unwrap();
        assert!(scopes.is_bound_since(x, mark));

        assert_eq!(scopes.remove(x).as_int(), Some(1));
        assert!(!scopes.is_bound_since(x, mark));
        globals[x] = Value::int(3);
        scopes.restore(&mut globals, mark);
        assert_eq!(globals[x].as_int(), Some(3));

        scopes.restore(&mut globals, 0);
        assert_eq!(globals[x].as_int(), Some(0));
        assert!(scopes.remove(x).is(&Value::UNSET));
    }
}
