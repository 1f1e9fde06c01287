//! The statements that raise errors and deal with them.

use ruff_python_ast::{self as ast, ExceptHandler, Expr, Stmt};

use super::statement::{Flow, simple};
use super::{Code, Compiler, code};
use crate::eval::context::Context;
use crate::eval::exception::{Class, Exception};
use crate::eval::scope::Name;
use crate::python::io::file::File;
use crate::python::object::errors::wrong_type;
use crate::python::object::{native, repr};
use crate::{Error, Result};

/// One `except pattern as name:` block.
struct Handler {
    pattern: Option<Code>,
    name: Option<Name>,
    body: Code<Flow>,
}

fn handle(error: Error, handlers: &[Handler], context: &mut Context) -> Result<Flow> {
    let Some(class) = Class::of(&error) else { return Err(error) };
    for Handler { pattern, name, body } in handlers {
        if !pattern.as_ref().map_or(Ok(true), |pattern| class.matches(&pattern(context)?))? {
            continue;
        }
        if let Some(name) = name {
            context.scope.set(name, Exception::caught(class, &error, context.raised.clone()));
        }
        let outer = context.handling.replace(error);
        let outcome = body(context);
        context.handling = outer;
        name.iter().for_each(|name| _ = context.scope.remove(name));
        return outcome;
    }
    Err(error)
}

impl Compiler {
    pub(super) fn attempt(&mut self, attempt: &ast::StmtTry) -> Result<Code<Flow>> {
        let body = self.block(&attempt.body)?;
        let mut handlers = Vec::new();
        for ExceptHandler::ExceptHandler(handler) in &attempt.handlers {
            handlers.push(Handler {
                pattern: handler
                    .type_
                    .as_ref()
                    .map(|pattern| self.expression(pattern))
                    .transpose()?,
                name: handler.name.as_ref().map(|name| self.assigns(name)),
                body: self.block(&handler.body)?,
            });
        }
        let (otherwise, finally) = (self.block(&attempt.orelse)?, self.block(&attempt.finalbody)?);
        code(move |context| {
            let outcome = match body(context) {
                Ok(Flow::Next) => otherwise(context),
                Ok(jump) => Ok(jump),
                Err(error) => handle(error, &handlers, context),
            };
            // A jump out of `finally` drops an exception, but not what cannot be caught.
            let is_final = outcome.as_ref().is_err_and(|error| Class::of(error).is_none());
            match finally(context)? {
                jump if jump != Flow::Next && !is_final => Ok(jump),
                _ => outcome,
            }
        })
    }

    /// Files are the only context managers.
    pub(super) fn with(&mut self, items: &[ast::WithItem], body: &[Stmt]) -> Result<Code<Flow>> {
        let Some((item, inner)) = items.split_first() else { return self.block(body) };
        let manager = self.expression(&item.context_expr)?;
        let target = item.optional_vars.as_ref().map(|target| self.target(target)).transpose()?;
        let body = self.nested(|compiler| compiler.with(inner, body))?;
        code(move |context| {
            let value = manager(context)?;
            let refuse =
                || wrong_type("'{}' object does not support the context manager protocol", &value);
            let file = native::downcast::<File>(&value).ok_or_else(refuse)?;
            target.iter().try_for_each(|target| target.assign(value.clone(), context))?;
            let outcome = body(context);
            file.close(context.env()?).and(outcome)
        })
    }

    pub(super) fn raise(&mut self, exception: Option<&Expr>) -> Result<Code<Flow>> {
        let exception = exception.map(|exception| self.expression(exception)).transpose()?;
        code(move |context| {
            Err(match (&exception, context.handling.clone()) {
                (Some(exception), _) => {
                    let value = exception(context)?;
                    Exception::raised(context.raised.insert(value))
                }
                (None, Some(caught)) => caught,
                (None, None) => Error::of("RuntimeError", "No active exception to reraise"),
            })
        })
    }

    pub(super) fn assertion(&mut self, assertion: &ast::StmtAssert) -> Result<Code<Flow>> {
        let test = self.condition(&assertion.test)?;
        let message = assertion.msg.as_ref().map(|message| self.expression(message)).transpose()?;
        simple(move |context| match (test(context)?, &message) {
            (true, _) => Ok(()),
            (false, Some(message)) => {
                Err(Error::of("AssertionError", repr::text(&message(context)?)?))
            }
            (false, None) => Err(Error::of("AssertionError", "")),
        })
    }
}
