use super::{Definition, Language, Request, Session};
use crate::ir::Module;

pub struct Rpn;

impl Language for Rpn {
    fn name(&self) -> &'static str {
        "rpn"
    }

    fn extension(&self) -> &'static str {
        "rpn"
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
