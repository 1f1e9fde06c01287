//! The words of RPL++.
//!
//! Its values follow JavaScript: a number is a `Float`, undef is `None`, an array is a `List` and
//! a string is a `Str` in the coding of [`text`]. A test gives a `Bool`, which the front end either
//! branches on or turns into 1 or 0.

pub mod arithmetic;
pub mod arrays;
pub mod convert;
pub mod hidden;
pub mod io;
pub mod logic;
pub mod number;
pub mod stacks;
pub mod text;
pub mod wave;

use super::Chapter;

/// The words that a program can spell, by chapter.
pub static CHAPTERS: &[Chapter] = &[
    ("Arithmetic and conversion", arithmetic::TABLE),
    ("Comparison, logic and bits", logic::TABLE),
    ("Arrays", arrays::TABLE),
    ("Stacks", stacks::TABLE),
    ("Input and output", io::TABLE),
];
