//! The statements that raise errors and deal with them.

use std::rc::Rc;

use ruff_python_ast::{self as ast, ExceptHandler, Stmt};

use super::statement::{Flow, simple};
use super::{Code, Compiler, code};
use crate::eval::context::Context;
use crate::eval::exception::{Class, Exception};
use crate::eval::scope::Variable;
use crate::eval::syntax::invalid;
use crate::host::signals;
use crate::python::io::file::File;
use crate::python::object::errors::wrong_type;
use crate::python::object::native;
use crate::{Error, Result, Value};

/// One `except pattern as name:` block.
struct Handler {
    pattern: Option<Code>,
    name: Option<Rc<Variable>>,
    body: Code<Flow>,
}

fn handle(error: Error, handlers: &[Handler], context: &mut Context) -> Result<Flow> {
    let Some(class) = Class::of(&error) else { return Err(error) };
    for Handler { pattern, name, body } in handlers {
        if !pattern.as_ref().map_or(Ok(true), |pattern| class.matches(&pattern(context)?))? {
            continue;
        }
        let exception = context.catch(class, &error);
        name.iter().try_for_each(|name| context.scope.set(name, exception.clone()))?;
        let outer = context.handling.replace(exception);
        let outcome = body(context);
        context.handling = outer;
        name.iter().for_each(|name| _ = context.scope.delete(name));
        return outcome;
    }
    Err(error)
}

impl Compiler {
    pub(super) fn attempt(&mut self, attempt: &ast::StmtTry) -> Result<Code<Flow>> {
        let body = self.block(&attempt.body)?;
        let mut handlers = Vec::<Handler>::new();
        for ExceptHandler::ExceptHandler(handler) in &attempt.handlers {
            if handlers.last().is_some_and(|earlier| earlier.pattern.is_none()) {
                return Err(invalid("a bare `except:` must be last"));
            }
            handlers.push(Handler {
                pattern: handler
                    .type_
                    .as_ref()
                    .map(|pattern| self.expression(pattern))
                    .transpose()?,
                name: handler.name.as_ref().map(|name| self.assigns(name)).transpose()?,
                body: self.block(&handler.body)?,
            });
        }
        let (otherwise, finally) = (self.block(&attempt.orelse)?, self.block(&attempt.finalbody)?);
        code(move |context| {
            let outcome = signals::catching(|| match signals::catching(|| body(context)) {
                Ok(Flow::Next) => otherwise(context),
                Ok(jump) => Ok(jump),
                Err(error) => handle(error, &handlers, context),
            });
            // A jump out of `finally` drops an exception, but not what cannot be caught.
            let is_final = outcome.as_ref().is_err_and(|error| Class::of(error).is_none());
            let raised = context.raised.take();
            match finally(context)? {
                jump if !matches!(jump, Flow::Next) && !is_final => Ok(jump),
                _ => outcome.inspect_err(|_| context.raised = raised),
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

    pub(super) fn raise(&mut self, raise: &ast::StmtRaise) -> Result<Code<Flow>> {
        let Some(exception) = &raise.exc else {
            return code(|context| match context.handling.clone() {
                Some(caught) => Err(context.raise(caught)),
                None => Err(Error::of("RuntimeError", "No active exception to reraise")),
            });
        };
        let exception = self.expression(exception)?;
        let cause = raise.cause.as_ref().map(|cause| self.expression(cause)).transpose()?;
        code(move |context| {
            let value = Exception::instance(exception(context)?)?;
            if let Some((cause, exception)) =
                cause.as_ref().zip(native::downcast::<Exception>(&value))
            {
                let cause = Some(cause(context)?).filter(|cause| !cause.is(&Value::NONE));
                let cause = cause.map(Exception::instance).transpose()?;
                exception.set_attribute("__cause__", cause.unwrap_or_default());
            }
            Err(context.raise(value))
        })
    }

    pub(super) fn assertion(&mut self, assertion: &ast::StmtAssert) -> Result<Code<Flow>> {
        let test = self.condition(&assertion.test)?;
        let message = assertion.msg.as_ref().map(|message| self.expression(message)).transpose()?;
        simple(move |context| {
            if test(context)? {
                return Ok(());
            }
            let arguments =
                message.iter().map(|message| message(context)).collect::<Result<_>>()?;
            Err(context.raise(Exception::construct(Class("AssertionError"), arguments)?))
        })
    }
}
