use super::{Definition, Language, Request, Session};
use crate::ir::Module;

pub struct Newrpl;

impl Language for Newrpl {
    fn name(&self) -> &'static str {
        "newrpl"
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
