//! JSON as CPython's `json` module reads and writes it.

mod read;
#[cfg(test)]
mod tests;
mod write;

pub use read::{Fault, loads, parse};
pub use write::{Arrange, Style, dumps, dumps_with};
