//! rppc compiles five stack languages to standalone executables.
//!
//! Data flows one way: [`front`] → [`ir`] → `opt` → `codegen` → `link`. Nothing after `front`
//! knows which language it is compiling. [`interp`] runs the IR as it leaves the front end.

pub mod backend;
pub mod cli;
mod codegen;
pub mod diagnostic;
pub mod front;
pub mod interp;
pub mod ir;
pub mod link;
mod opt;
pub mod os;
pub mod program;
pub mod reference;
pub mod repl;
pub mod source;
mod ssa;
mod typography;
