//! Pseudo-random numbers: `env.state::<Random>()`.
//!
//! The generator is MT19937, seeded and sampled as CPython does it, so that a seeded RPPy program
//! prints what it prints on the original.

use std::hash::{BuildHasher, RandomState};

const WORDS: usize = 624;
const OFFSET: usize = 397;

pub struct Random {
    state: [u32; WORDS],
    used: usize,
}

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
        let key = if key.is_empty() { &[0] } else { key };
        let spread = |word: u32, factor: u32| (word ^ (word >> 30)).wrapping_mul(factor);
        let mut state = [19_650_218; WORDS];
        for at in 1..WORDS {
            state[at] = spread(state[at - 1], 1_812_433_253).wrapping_add(at as u32);
        }
        let mut at = 1;
        let mut stir = |factor: u32, addend: &dyn Fn(usize) -> u32| {
            state[at] = (state[at] ^ spread(state[at - 1], factor)).wrapping_add(addend(at));
            at += 1;
            if at == WORDS {
                (state[0], at) = (state[WORDS - 1], 1);
            }
        };
        for (digit, position) in key.iter().zip(0..).cycle().take(WORDS.max(key.len())) {
            stir(1_664_525, &|_| digit.wrapping_add(position));
        }
        for _ in 1..WORDS {
            stir(1_566_083_941, &|at| (at as u32).wrapping_neg());
        }
        state[0] = 1 << 31;
        Self { state, used: WORDS }
    }

    fn refill(&mut self) {
        let state = &mut self.state;
        for at in 0..WORDS {
            let joined = (state[at] & (1 << 31)) | (state[(at + 1) % WORDS] & !(1 << 31));
            state[at] = state[(at + OFFSET) % WORDS] ^ (joined >> 1) ^ ((joined & 1) * 0x9908_B0DF);
        }
        self.used = 0;
    }

    fn word(&mut self) -> u32 {
        if self.used == WORDS {
            self.refill();
        }
        let mut word = self.state[self.used];
        self.used += 1;
        word ^= word >> 11;
        word ^= (word << 7) & 0x9D2C_5680;
        word ^= (word << 15) & 0xEFC6_0000;
        word ^ (word >> 18)
    }

    /// A number of `count` random bits, at most 64.
    pub fn bits(&mut self, count: u32) -> u64 {
        match count {
            0 => 0,
            1..=32 => u64::from(self.word() >> (32 - count)),
            _ => u64::from(self.word()) | (self.bits(count - 32) << 32),
        }
    }

    /// Uniform in [0, 1).
    pub fn float(&mut self) -> f64 {
        ((self.bits(27) << 26) | self.bits(26)) as f64 / (1u64 << 53) as f64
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
