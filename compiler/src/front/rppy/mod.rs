//! RPPy: Python's values on a Forth-like stack.
//!
//! The [`parser`] compiles text, and [`image`] reads saved images, into the numbered slots that
//! programs can observe. [`lower`] turns the slots into IR. [`program`] drives them for a whole
//! file and [`session`] for the REPL.

mod files;
mod hints;
mod image;
mod lexer;
mod literal;
mod lower;
mod parser;
mod patterns;
mod program;
mod saves;
mod session;
mod vocabulary;
mod workspace;

use super::{Chapter, Language, Request, Session};
use crate::ir::Module;
use crate::source::diagnostic::Diagnostic;

pub struct Rppy;

impl Language for Rppy {
    fn name(&self) -> &'static str {
        "rppy"
    }

    fn extension(&self) -> &'static str {
        "rpp"
    }

    fn compile(&self, Request { sources, file, entry, diagnostics }: Request) -> Module {
        let mut program = program::Reader::new(sources);
        program.read(file);
        program.start_at(entry, file);
        let (workspaces, found) = program.finish();
        diagnostics.extend(found);
        let failed = diagnostics.iter().any(Diagnostic::is_error);
        lower::program(if failed { &[] } else { &workspaces })
    }

    fn glossary(&self) -> Vec<Chapter> {
        vocabulary::glossary()
    }

    fn session(&self) -> Box<dyn Session> {
        Box::new(session::Repl::new())
    }
}
