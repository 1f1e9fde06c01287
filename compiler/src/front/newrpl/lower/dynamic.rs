//! Variables that the runtime keeps, by shallow binding.

use rpp_runtime::lang::newrpl::syntax::tree::{Reference, Scope};
use rpp_runtime::lang::newrpl::variables::{
    ASSIGN, ASSIGN_LOCAL, BIND, CLOSE_SCOPE, LOOK_UP, OPEN_SCOPE, PURGE,
};

use super::Variables;
use crate::ir::{Builder, Place};

pub struct Dynamic;

impl Variables for Dynamic {
    /// Holds the scope's mark.
    type Opened = Place;

    fn open(&mut self, code: &mut Builder, _: &Scope) -> Place {
        let mark = code.new_local();
        code.word(&OPEN_SCOPE);
        code.store(mark);
        mark
    }

    fn close(&mut self, code: &mut Builder, _: &Scope, mark: &Place) {
        code.load(*mark);
        code.word(&CLOSE_SCOPE);
    }

    fn outlives_failure(&self, _: &Scope, _: bool) -> bool {
        true
    }

    fn adopt_body(&self, code: &mut Builder, body: &Place) {
        code.store(*body);
    }

    fn load(&mut self, code: &mut Builder, reference: &Reference) {
        code.push(reference.bare_name());
        self.load_named(code);
    }

    fn store(&mut self, code: &mut Builder, reference: &Reference) {
        code.push(reference.bare_name());
        self.store_named(code);
    }

    fn store_local(&mut self, code: &mut Builder, local: &Reference, body: &Place) {
        code.push(local.bare_name());
        self.store_local_named(code, body);
    }

    fn make_local(&mut self, code: &mut Builder, local: &Reference) {
        code.push(local.bare_name());
        code.word(&BIND);
    }

    fn load_named(&self, code: &mut Builder) {
        code.word(&LOOK_UP);
    }

    fn store_named(&self, code: &mut Builder) {
        code.word(&ASSIGN);
    }

    fn store_local_named(&self, code: &mut Builder, body: &Place) {
        code.load(*body);
        code.word(&ASSIGN_LOCAL);
    }

    fn purge_named(&self, code: &mut Builder) {
        code.word(&PURGE);
    }
}
