//! Takes a module to an executable.

pub mod backend;
pub mod link;
#[allow(unsafe_code)]
pub mod os;
