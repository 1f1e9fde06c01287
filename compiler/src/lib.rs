//! rppc compiles five stack languages to standalone executables.
//!
//! Data flows one way: [`front`] → [`ir`] → `opt` → `specialise` → `ssa` → `codegen` → [`driver`].
//! Nothing after `front` knows which language it is compiling. [`interp`] runs the IR as it leaves
//! the front end.

#![deny(unsafe_code)]

mod analysis;
mod check;
pub mod cli;
mod codegen;
pub mod driver;
mod former_paths;
pub mod front;
pub mod interp;
pub mod ir;
mod opt;
pub mod source;
mod specialise;
mod ssa;

#[doc(hidden)]
pub use former_paths::*;
