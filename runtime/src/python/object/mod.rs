//! What every value can do: its type, its text, iteration, and the errors that name it.

pub mod errors;
pub mod iterate;
pub mod native;
pub mod number_text;
pub mod repr;
pub mod types;
pub mod unicode;
