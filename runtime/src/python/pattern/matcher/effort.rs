//! Keeps backtracking from running away.
//!
//! A search that has taken more steps than trying every step at every offset would need is
//! repeating itself. From then on it remembers where it has failed, which makes most patterns
//! linear. One that even so takes far longer ends with an error.

use super::Place;
use crate::host::signals;
use crate::python::pattern::ERROR_CLASS;
use crate::{Error, Result};

/// Seconds' worth of steps, which any search may take.
const ALLOWANCE: usize = if cfg!(test) { 1 << 20 } else { 1 << 28 };

pub(super) struct Effort {
    spent: usize,
    next_check: usize,
    steps: usize,
    offsets: usize,
    /// Once it remembers: for each step, a bit for each offset.
    failures: Vec<Vec<u64>>,
}

impl Effort {
    /// How many steps lie between two checks.
    pub const INTERVAL: usize = 256;

    #[inline]
    pub fn new(steps: usize, bytes: usize) -> Self {
        Self {
            spent: 0,
            next_check: Self::INTERVAL,
            steps,
            offsets: bytes + 1,
            failures: Vec::new(),
        }
    }

    /// Tells whether it is time to call [`Self::escalate`].
    #[inline]
    pub fn spend(&mut self, steps: usize) -> bool {
        self.spent += steps;
        self.spent >= self.next_check
    }

    #[cold]
    pub fn escalate(&mut self) -> Result<()> {
        signals::check()?;
        let linear = self.steps.saturating_mul(self.offsets);
        if self.spent > linear.saturating_mul(16).saturating_add(ALLOWANCE) {
            return Err(Error::of(ERROR_CLASS, "the pattern backtracks too much on this text"));
        }
        if self.spent > linear && !self.remembers() {
            self.failures = vec![Vec::new(); self.steps];
        }
        self.next_check = self.spent + Self::INTERVAL;
        Ok(())
    }

    #[inline]
    pub fn remembers(&self) -> bool {
        !self.failures.is_empty()
    }

    pub fn has_failed(&self, (index, offset): Place) -> bool {
        self.failures[index].get(offset / 64).is_some_and(|bits| bits >> (offset % 64) & 1 == 1)
    }

    pub fn remember_failure(&mut self, (index, offset): Place) {
        let row = &mut self.failures[index];
        if row.len() <= offset / 64 {
            row.resize(offset / 64 + 1, 0);
        }
        row[offset / 64] |= 1 << (offset % 64);
    }
}
