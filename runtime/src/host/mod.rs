//! What the system gives a program: streams, files, memory and chance, and their limits.

pub(crate) mod child;
pub mod console;
pub mod foreign;
pub mod fs;
pub mod limits;
pub(crate) mod marked;
pub mod memory;
pub mod random;
