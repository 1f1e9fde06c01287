//! What the system gives a program: streams, files, memory and chance, and their limits.

#[allow(unsafe_code)]
pub(crate) mod calendar;
pub(crate) mod child;
#[allow(unsafe_code)]
pub(crate) mod cmath;
pub mod console;
pub mod foreign;
pub mod fs;
pub mod limits;
pub(crate) mod marked;
pub mod memory;
pub mod random;
