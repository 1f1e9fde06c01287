use super::{Definition, Language, Request, Session};
use crate::ir::Module;

pub struct Codswallop;

impl Language for Codswallop {
    fn name(&self) -> &'static str {
        "codswallop"
    }

    fn extension(&self) -> &'static str {
        "rpl"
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
