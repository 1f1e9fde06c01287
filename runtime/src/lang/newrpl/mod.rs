//! The words of newRPL.
//!
//! | Object | Value |
//! |---|---|
//! | number | `Int`, or an `Object` that holds a [`decimal::Decimal`] |
//! | string, list | `Str`, `List` |
//! | name, program | `Atom`, as [`names::Symbol`] numbers them |

pub mod arithmetic;
pub mod control;
pub mod decimal;
pub mod lexer;
pub mod logic;
pub mod names;
mod operand;
pub mod printer;
pub mod process;
pub mod sequence;
pub mod stack;
pub mod variables;

use super::Chapter;

/// The commands that are one word each. The compiler builds the others from several.
pub static CHAPTERS: &[Chapter] = &[
    ("Stack", stack::TABLE),
    ("Arithmetic", arithmetic::TABLE),
    ("Tests and logic", logic::TABLE),
    ("Lists and strings", sequence::TABLE),
];
