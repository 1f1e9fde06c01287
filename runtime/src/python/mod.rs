//! CPython 3.11's data model, on the runtime's values.
//!
//! Each operator, built-in and method is a plain function of `&Value`s that checks its own
//! operands and fails with Python's exception class and message.

pub mod arithmetic;
pub mod collection;
pub mod compare;
pub mod complex;
pub mod convert;
pub mod dict;
pub mod errors;
pub mod eval;
pub mod file;
pub mod float;
pub mod format;
pub mod index;
pub mod integer;
pub mod iterate;
pub mod json;
pub mod list;
pub mod math;
pub mod native;
pub mod number;
pub mod number_text;
pub mod reduce;
pub mod repr;
pub mod sequence;
pub mod set;
pub mod slice;
pub mod sort;
pub mod system;
pub mod text;
pub mod types;
pub mod unicode;
