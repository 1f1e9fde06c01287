//! Calls and lambdas.

use std::rc::Rc;

use ruff_python_ast::{self as ast, Expr};

use super::{Code, Compiler, code, outside_subset};
use crate::python::eval::call::{Arguments, Function, Lambda};
use crate::python::eval::scope::Name;
use crate::python::native;
use crate::{Error, Result, Value, View};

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
                    None => spread_keywords(&value(context)?, &mut arguments)?,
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
        let (mut names, mut defaults) = (Vec::new(), Vec::new());
        if let Some(list) = parameters {
            if list.vararg.is_some() || list.kwarg.is_some() || !list.kwonlyargs.is_empty() {
                return outside_subset("`*` among a lambda's parameters");
            }
            for parameter in list.posonlyargs.iter().chain(&list.args) {
                names.push(self.assigns(parameter.name()));
                defaults
                    .extend(parameter.default().map(|value| self.expression(value)).transpose()?);
            }
        }
        let comprehensions = std::mem::take(&mut self.comprehensions);
        let body = self.expression(body)?;
        self.comprehensions = comprehensions;
        let parameters = Rc::<[Name]>::from(names);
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

fn spread_keywords(mapping: &Value, arguments: &mut Arguments) -> Result<()> {
    let View::Dict(dict) = mapping.view() else {
        return Err(Error::of("TypeError", "the argument after ** must be a dict"));
    };
    for (name, value) in dict.table().iter() {
        let name =
            name.as_str().ok_or_else(|| Error::of("TypeError", "keywords must be strings"))?;
        arguments.keywords.push((name.as_str().into(), value.clone()));
    }
    Ok(())
}
