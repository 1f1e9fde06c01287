//! `load` of an image that the running program has saved. Its definitions are compiled in already.

use super::slot::as_index;
use super::update::fields;
use super::{FIRST_INDEX, Slot, cell_name};
use crate::lang::rppy::json;
use crate::{Error, Machine, Result, Value};

/// Gives the cells of the definitions before `end` the operands that the image has for them.
pub(super) fn reload(Machine { stack, globals, env }: &mut Machine) -> Result<()> {
    let [path, generation, end] = stack.peek()?;
    let [generation, end] = [generation, end].map(|number| as_index(number).unwrap_or(0));
    let slots = definitions(&json::load(env, path)?, end)
        .ok_or_else(|| Error::new("the file no longer holds the definitions that were saved"))?;
    for (index, slot) in slots.iter().enumerate().skip(FIRST_INDEX) {
        if let (Some(cell), Some(operand)) =
            (globals.find(&cell_name(generation, index)), slot.operand())
        {
            globals[cell] = operand;
        }
    }
    stack.discard(3);
    Ok(())
}

/// The slots of an image whose definitions stop at `end`.
fn definitions(image: &Value, end: usize) -> Option<Vec<Slot>> {
    let [entries, _] = fields(image)?;
    let entries = entries.as_list()?.to_vec();
    let [_, saved_end] = fields(entries.last()?)?;
    let entries = entries.get(..end).filter(|_| as_index(&saved_end) == Some(end))?;
    entries.iter().map(|entry| Slot::from_entry(entry).ok()).collect()
}
