//! Calls, `def` and `lambda`.

use std::mem;
use std::rc::Rc;

use foldhash::HashSet;
use ruff_python_ast::{self as ast, Expr, Stmt};

use super::names::BlockKind;
use super::statement::{Flow, simple};
use super::{Code, Compiler, code};
use crate::eval::call::{Arguments, Function, named_values};
use crate::eval::closure::{Closure, Definition, Parameters};
use crate::eval::scope::Name;
use crate::eval::syntax::invalid;
use crate::python::object::errors::type_error;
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
        if let Some(name) = repeated(keywords.iter().filter_map(|(name, _)| name.as_ref())) {
            return Err(invalid(&format!("keyword argument repeated: {name}")));
        }
        let unpacks = keywords.iter().any(|(name, _)| name.is_none());
        code(move |context| {
            let function = function(context)?;
            let mut arguments = Arguments::from(positional(context)?);
            for (name, value) in &keywords {
                match name {
                    Some(name) => arguments.keywords.push((name.clone(), value(context)?)),
                    None => arguments.keywords.extend(named_values(&value(context)?)?),
                }
            }
            if unpacks && let Some(name) = repeated(arguments.keywords.iter().map(|(name, _)| name))
            {
                return Err(type_error(format!(
                    "got multiple values for keyword argument '{name}'"
                )));
            }
            context.call(&function, arguments)
        })
    }

    pub(super) fn lambda(&mut self, lambda: &ast::ExprLambda) -> Result<Code> {
        let parameters = lambda.parameters.as_deref();
        self.function("<lambda>", parameters, Value::NONE, |this| this.expression(&lambda.body))
    }

    /// Annotations are not evaluated.
    pub(super) fn definition(&mut self, def: &ast::StmtFunctionDef) -> Result<Code<Flow>> {
        let decorators = def.decorator_list.iter().map(|line| self.expression(&line.expression));
        let decorators = decorators.collect::<Result<Vec<_>>>()?;
        let function =
            self.function(&def.name, Some(&def.parameters), documentation(&def.body), |this| {
                let body = this.block(&def.body)?;
                code(move |context| match body(context)? {
                    Flow::Return(value) => Ok(value),
                    _ => Ok(Value::NONE),
                })
            })?;
        let variable = self.assigns(&def.name)?;
        simple(move |context| {
            let decorators = decorators.iter().map(|decorator| decorator(context));
            let decorators = decorators.collect::<Result<Vec<_>>>()?;
            let mut value = function(context)?;
            for decorator in decorators.iter().rev() {
                value = context.call(decorator, vec![value])?;
            }
            context.scope.set(&variable, value)
        })
    }

    fn function(
        &mut self,
        name: &str,
        list: Option<&ast::Parameters>,
        documentation: Value,
        body: impl FnOnce(&mut Self) -> Result<Code>,
    ) -> Result<Code> {
        let mut defaults = Vec::new();
        for parameter in list.iter().flat_map(|list| list.iter_non_variadic_params()) {
            let default = parameter.default().map(|value| self.expression(value));
            defaults.push(default.unwrap_or_else(|| code(|_| Ok(Value::UNSET)))?);
        }
        let path = self.names.open(BlockKind::Function, name);
        let parameters = list.map_or(Ok(Parameters::default()), |list| self.parameters(list))?;
        let in_loop = mem::take(&mut self.in_loop);
        let body = body(self)?;
        self.in_loop = in_loop;
        let layout = self.names.close();
        let definition = Rc::new(Definition { path, documentation, parameters, layout, body });
        code(move |context| {
            let defaults = defaults.iter().map(|value| value(context)).collect::<Result<_>>()?;
            let (definition, scope) = (definition.clone(), context.scope.clone());
            Ok(Function::Closure(Closure { definition, defaults, scope }).value())
        })
    }

    fn parameters(&mut self, list: &ast::Parameters) -> Result<Parameters> {
        let mut declare = |name: &ast::Identifier| {
            self.modules.remove(name.as_str());
            self.names.parameter(name)
        };
        let names = list.iter_non_variadic_params().map(|parameter| declare(parameter.name()));
        let names = names.collect::<Result<_>>()?;
        for parameter in list.vararg.iter().chain(&list.kwarg) {
            declare(parameter.name())?;
        }
        Ok(Parameters {
            names,
            positional_only: list.posonlyargs.len(),
            positional: list.posonlyargs.len() + list.args.len(),
            takes_rest: list.vararg.is_some(),
            takes_keywords: list.kwarg.is_some(),
        })
    }
}

fn repeated<'a>(mut names: impl Iterator<Item = &'a Name>) -> Option<&'a Name> {
    let mut seen = HashSet::default();
    names.find(|&name| !seen.insert(name))
}

fn documentation(body: &[Stmt]) -> Value {
    match body.first().and_then(Stmt::as_expr_stmt).map(|first| &*first.value) {
        Some(Expr::StringLiteral(text)) => Value::str(text.value.to_str()),
        _ => Value::NONE,
    }
}
