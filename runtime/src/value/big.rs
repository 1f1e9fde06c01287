//! The heap form of integers beyond `i64`.

use std::mem::offset_of;

use super::IBig;
use super::heap::Block;

/// How far from the address in a big integer's value compiled code finds it as a `u64`, or zero if
/// it is no such thing.
pub const UNSIGNED_OFFSET: usize = offset_of!(Block<Big>, contents.unsigned);

pub(super) struct Big {
    pub number: IBig,
    unsigned: u64,
}

impl Big {
    pub fn new(number: IBig) -> Self {
        Self { unsigned: u64::try_from(&number).unwrap_or(0), number }
    }
}
