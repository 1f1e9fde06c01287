//! Calls and lambdas.

use std::rc::Rc;

use ruff_python_ast::{self as ast, Expr};

use super::{Code, Compiler, code};
use crate::eval::call::{Arguments, Function, Lambda, Parameters, named_values};
use crate::eval::scope::Name;
use crate::python::object::native;
use crate::{Result, Value};

impl Compiler {
    pub(super) fn call(&mut self, call: &ast::ExprCall) -> Result<Code> {
        let function = self.expression(&call.func)?;
        let positional = self.items(&call.arguments.args)?;
        let mut keywords = Vec::new();
        for keyword in &call.arguments.keywords {
            let name = keyword.arg.as_ref().map(|name| Name::from(name.as_str()));
            keywords.push((name, self.expression(&keyword.value)?));
        }
        code(move |context| {
            let function = function(context)?;
            let mut arguments = Arguments::from(positional(context)?);
            for (name, value) in &keywords {
                match name {
                    Some(name) => arguments.keywords.push((name.clone(), value(context)?)),
                    None => arguments.keywords.extend(named_values(&value(context)?)?),
                }
            }
            context.call(&function, arguments)
        })
    }

    pub(super) fn lambda(
        &mut self,
        parameters: Option<&ast::Parameters>,
        body: &Expr,
    ) -> Result<Code> {
        let (mut signature, mut defaults) = (Parameters::default(), Vec::new());
        if let Some(list) = parameters {
            for parameter in list.iter_non_variadic_params() {
                signature.names.push(self.assigns(parameter.name()));
                let default = parameter.default().map(|value| self.expression(value));
                defaults.push(default.unwrap_or_else(|| code(|_| Ok(Value::UNSET)))?);
            }
            signature.positional = list.posonlyargs.len() + list.args.len();
            signature.rest = list.vararg.as_ref().map(|rest| self.assigns(rest.name()));
            signature.keywords = list.kwarg.as_ref().map(|keywords| self.assigns(keywords.name()));
        }
        let comprehensions = std::mem::take(&mut self.comprehensions);
        let body = self.expression(body)?;
        self.comprehensions = comprehensions;
        let parameters = Rc::new(signature);
        code(move |context| {
            Ok(native::new(Function::Lambda(Lambda {
                defaults: defaults.iter().map(|value| value(context)).collect::<Result<_>>()?,
                parameters: parameters.clone(),
                body: body.clone(),
                scope: context.scope.clone(),
            })))
        })
    }
}
