//! The runtime of rppc: values, the machine they live in, and the words of every language.
//!
//! It is a leaf. Compiled code and the interpreter call words; a word never calls back.

pub mod abi;
pub mod console;
pub mod error;
pub mod fs;
pub mod globals;
pub mod limits;
pub mod machine;
pub mod memory;
pub mod python;
pub mod random;
pub mod report;
pub mod stack;
pub mod value;
pub mod word;
pub mod words;

pub use error::{Error, Result};
pub use globals::Globals;
pub use machine::{Env, Machine};
pub use stack::Stack;
pub use value::{Types, Value, View};
pub use word::Word;
