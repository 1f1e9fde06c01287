//! The operators and built-in functions that take operands of many types.

pub mod arithmetic;
pub mod collection;
pub mod convert;
pub mod format;
pub mod math;
pub mod reduce;
