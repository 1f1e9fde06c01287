//! The paths by which earlier releases named modules that have moved. Nothing here uses them.

pub use crate::cli::repl;
pub use crate::driver::{backend, link, os};
pub use crate::front::{reference, translate as program};
pub use crate::source::diagnostic;
