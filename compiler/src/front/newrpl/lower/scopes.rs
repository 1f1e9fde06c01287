//! Scopes, and the ways out of one: its end, a failure and `EXIT`.

use rpp_runtime::lang::newrpl::syntax::tree::Scope;

use super::{Lowerer, Variables};
use crate::ir::{BlockId, Exit};

impl<V: Variables> Lowerer<'_, '_, V> {
    /// Lowers a body whose scope has just been opened.
    pub(super) fn finish_body(&mut self, body: &Scope) {
        let opened = self.body.clone();
        let nodes = |this: &mut Self| this.inside(body, &opened, |this| this.nodes(&body.nodes));
        match self.catching_exit(None, nodes) {
            Some(exit) if body.is_branch => {
                let end = self.code.new_block();
                self.code.jump(end);
                self.code.enter(exit);
                self.close(body, &opened);
                self.leave();
                self.code.enter(end);
            }
            Some(exit) => self.code.enter(exit),
            None => {}
        }
        self.close(body, &opened);
    }

    pub(super) fn body(&mut self, body: &Scope) {
        let opened = self.open(body);
        let outer = std::mem::replace(&mut self.body, opened);
        self.finish_body(body);
        self.body = outer;
    }

    pub(super) fn open(&mut self, scope: &Scope) -> V::Opened {
        self.version.variables.open(&mut self.code, scope)
    }

    pub(super) fn close(&mut self, scope: &Scope, opened: &V::Opened) {
        self.version.variables.close(&mut self.code, scope, opened);
    }

    /// Emits the code of an open scope, which a failure closes if that can matter.
    pub(super) fn inside(
        &mut self,
        scope: &Scope,
        opened: &V::Opened,
        code: impl FnOnce(&mut Self),
    ) {
        match self.version.variables.outlives_failure(scope, self.is_trapped) {
            true => self.undone_on_failure(code, |this| this.close(scope, opened)),
            false => code(self),
        }
    }

    /// Has `undo` run before a failure of `code` goes on, in a program that can survive one.
    pub(super) fn undone_on_failure(
        &mut self,
        code: impl FnOnce(&mut Self),
        undo: impl FnOnce(&mut Self),
    ) {
        if !self.version.features.catches_errors {
            return code(self);
        }
        let (handler, after) = (self.handled(code), self.code.new_block());
        self.code.jump(after);
        self.code.enter(handler);
        undo(self);
        self.code.end(Exit::Raise);
        self.code.enter(after);
    }

    /// Emits `code`, and returns the block that its failures go to.
    pub(super) fn handled(&mut self, code: impl FnOnce(&mut Self)) -> BlockId {
        let handler = self.code.new_block();
        let outer = self.code.set_handler(Some(handler));
        code(self);
        self.code.set_handler(outer);
        handler
    }

    /// `EXIT`.
    pub(super) fn leave(&mut self) {
        let exit = *self.exit.get_or_insert_with(|| self.code.new_block());
        self.code.jump(exit);
    }

    /// Emits `code`, and returns the block that an `EXIT` in it goes to, if there is one.
    pub(super) fn catching_exit(
        &mut self,
        exit: Option<BlockId>,
        code: impl FnOnce(&mut Self),
    ) -> Option<BlockId> {
        let outer = std::mem::replace(&mut self.exit, exit);
        code(self);
        std::mem::replace(&mut self.exit, outer)
    }
}
