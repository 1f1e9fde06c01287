use super::{Definition, Language, Request, Session};
use crate::ir::Module;

pub struct Rppy;

impl Language for Rppy {
    fn name(&self) -> &'static str {
        "rppy"
    }

    fn extension(&self) -> &'static str {
        "rpp"
    }

    fn compile(&self, _request: Request) -> Module {
        todo!()
    }

    fn glossary(&self) -> Vec<(&'static str, Vec<Definition>)> {
        Vec::new()
    }

    fn session(&self) -> Box<dyn Session> {
        todo!()
    }
}
