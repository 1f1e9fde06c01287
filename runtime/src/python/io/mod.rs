//! Files, JSON and the process's surroundings.

pub mod file;
pub mod json;
pub mod system;
