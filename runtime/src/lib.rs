//! The runtime of rppc: values, the machine they live in, and the words of every language.
//!
//! It is a leaf. Compiled code and the interpreter call words; a word never calls back.

#![deny(unsafe_code)]

#[allow(unsafe_code)]
pub mod abi;
pub mod error;
pub mod eval;
mod former_paths;
pub mod host;
pub mod lang;
pub mod machine;
pub mod python;
#[allow(unsafe_code)]
pub mod value;
#[allow(unsafe_code)]
pub mod word;

pub use error::{Error, Result};
#[doc(hidden)]
pub use former_paths::in_root::*;
pub use machine::globals::Globals;
pub use machine::stack::Stack;
pub use machine::{Env, Machine};
pub use value::{Types, Value, View};
pub use word::Word;
