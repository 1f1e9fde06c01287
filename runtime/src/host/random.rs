//! Pseudo-random numbers: `env.state::<Random>()`.
//!
//! The generator is MT19937, seeded and sampled as CPython does it, so that a seeded RPPy program
//! prints what it prints on the original.

use std::hash::{BuildHasher, RandomState};

use mt19937::MT19937;
use rand_core::Rng;

pub struct Random(MT19937);

/// Seeded by the operating system.
impl Default for Random {
    fn default() -> Self {
        Self::seeded(RandomState::new().hash_one(0))
    }
}

impl Random {
    pub fn seeded(seed: u64) -> Self {
        let key = [seed as u32, (seed >> 32) as u32];
        Self::with_key(&key[..if key[1] == 0 { 1 } else { 2 }])
    }

    /// Seeds from a number of any size, given in 32-bit digits, lowest first.
    pub fn with_key(key: &[u32]) -> Self {
        Self(MT19937::new_with_slice_seed(if key.is_empty() { &[0] } else { key }))
    }

    /// A number of `count` random bits, at most 64.
    pub fn bits(&mut self, count: u32) -> u64 {
        match count {
            0 => 0,
            1..=32 => u64::from(self.0.next_u32() >> (32 - count)),
            _ => u64::from(self.0.next_u32()) | (self.bits(count - 32) << 32),
        }
    }

    /// Uniform in [0, 1).
    pub fn float(&mut self) -> f64 {
        mt19937::gen_res53(&mut self.0)
    }

    /// Uniform from 0 to below `bound`; 0 if that is 0.
    pub fn below(&mut self, bound: u64) -> u64 {
        loop {
            let candidate = self.bits(u64::BITS - bound.leading_zeros());
            if candidate < bound.max(1) {
                return candidate;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seed_gives_cpythons_sequence() {
        let mut random = Random::seeded(42);
        assert_eq!(random.float(), 0.6394267984578837);
        assert_eq!([random.below(100), random.below(100)], [3, 94]);
    }
}
