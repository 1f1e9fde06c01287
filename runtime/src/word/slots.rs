//! Running a word on values that are not on the stack, as the interpreter does.

use std::mem::MaybeUninit;
use std::ptr;

use super::{MAX_RESULTS, Shape, Status, Word};
use crate::{Machine, Result, Value};

impl Word {
    /// Calls the function on the values in the slots numbered `inputs`, and stores what it gives
    /// in those numbered `results`. Panics unless the word has a fixed effect of that size.
    #[inline(always)]
    pub fn run_on_slots<Slot: Copy + Into<usize>>(
        &self,
        machine: &mut Machine,
        slots: &mut [Value],
        inputs: &[Slot],
        results: &[Slot],
    ) -> Result<()> {
        let code = self.code.as_ref().filter(|code| {
            let counts = (code.signature.inputs, code.signature.results);
            !code.takes_stack() && counts == (inputs.len(), results.len())
        });
        let entry = code.expect("the slots fit the word").entry;
        let mut lent = [const { MaybeUninit::<Value>::uninit() }; Shape::MAX_INPUTS];
        let mut given = [const { MaybeUninit::<Value>::uninit() }; MAX_RESULTS];
        // SAFETY: the copies in `lent` are only borrowed, while `slots` keeps their values alive.
        // On success the entry has written as many results as its signature says.
        unsafe {
            for (copy, &slot) in lent.iter_mut().zip(inputs) {
                copy.write(ptr::read(&slots[slot.into()]));
            }
            if entry(machine, lent.as_ptr().cast(), given.as_mut_ptr().cast()) == Status::Failed {
                return Err(machine.env.take_failure());
            }
            for (result, &slot) in given.iter().zip(results) {
                slots[slot.into()] = result.assume_init_read();
            }
        }
        Ok(())
    }
}
