//! Functions as values, and the matching of arguments to parameters.

use std::rc::Rc;

use super::budget;
use super::compile::Code;
use super::context::Context;
use super::exception::{Class, Exception};
use super::library::{self, Builtin};
use super::scope::{Name, Scope};
use crate::python::object::errors::{type_error, wrong_type};
use crate::python::object::native::{self, Native};
use crate::python::object::types::{Type, type_name};
use crate::value::{Key, Table};
use crate::{Error, Result, Value, View};

pub(super) enum Function {
    Builtin(&'static Builtin),
    /// With the receiver that becomes its first argument.
    Method(&'static Builtin, Value),
    Lambda(Lambda),
    Class(Class),
}

pub(super) struct Lambda {
    pub parameters: Rc<Parameters>,
    /// One for each of the parameters' names; unset where there is none.
    pub defaults: Vec<Value>,
    pub body: Code,
    pub scope: Rc<Scope>,
}

#[derive(Default)]
pub(super) struct Parameters {
    pub names: Vec<Name>,
    /// How many of the names can be given by position.
    pub positional: usize,
    pub rest: Option<Name>,
    pub keywords: Option<Name>,
}

pub(super) struct Arguments {
    pub positional: Vec<Value>,
    pub keywords: Vec<(Name, Value)>,
}

impl From<Vec<Value>> for Arguments {
    fn from(positional: Vec<Value>) -> Self {
        Self { positional, keywords: Vec::new() }
    }
}

impl Context<'_, '_> {
    pub fn call(&mut self, function: &Value, arguments: impl Into<Arguments>) -> Result<Value> {
        let mut arguments = arguments.into();
        budget::nested(|| match native::downcast(function) {
            Some(Function::Builtin(builtin)) => builtin.call(arguments, self),
            Some(Function::Method(builtin, receiver)) => {
                arguments.positional.insert(0, receiver.clone());
                builtin.call(arguments, self)
            }
            Some(Function::Lambda(lambda)) => lambda.call(arguments, self),
            Some(&Function::Class(class)) => Exception::construct(class, arguments.positional),
            None => match Type::from_value(function).and_then(library::constructor) {
                Some(builtin) => builtin.call(arguments, self),
                None => Err(wrong_type("'{}' object is not callable", function)),
            },
        })
    }
}

impl Lambda {
    fn call(&self, mut arguments: Arguments, context: &mut Context) -> Result<Value> {
        let Parameters { names, positional, rest, keywords } = &*self.parameters;
        let scope = self.scope.child();
        if let Some(name) = rest {
            scope.set(name, Value::tuple(arguments.take_rest(*positional)));
        }
        if let Some(name) = keywords {
            scope.set(name, arguments.take_keywords(names)?);
        }
        let values = arguments.bind("<lambda>", names, *positional)?;
        for ((name, value), default) in names.iter().zip(values).zip(&self.defaults) {
            match (is_unset(&value), is_unset(default)) {
                (false, _) => scope.set(name, value),
                (true, false) => scope.set(name, default.clone()),
                (true, true) => return Err(missing("<lambda>", name)),
            }
        }
        context.within(scope, |context| (self.body)(context))
    }
}

impl Builtin {
    /// Its function gets the parameters, then any dict of `**keywords`, then `*rest`.
    fn call(&self, mut arguments: Arguments, context: &mut Context) -> Result<Value> {
        let keywords = self.takes_keywords.then(|| arguments.take_keywords(&[])).transpose()?;
        let rest = if self.takes_rest { arguments.take_rest(self.required) } else { Vec::new() };
        let mut values = arguments.bind(self.name, self.parameters, self.parameters.len())?;
        if let Some(position) = values[..self.required].iter().position(is_unset) {
            return Err(missing(self.name, self.parameters[position]));
        }
        values.extend(keywords.into_iter().chain(rest));
        (self.run)(context, &values)
    }
}

fn is_unset(value: &Value) -> bool {
    value.is(&Value::UNSET)
}

fn missing(function: &str, parameter: &str) -> Error {
    type_error(format!("{function}() missing required argument '{parameter}'"))
}

/// The entries of a dict whose keys are names.
pub(super) fn named_values(mapping: &Value) -> Result<Vec<(Name, Value)>> {
    let View::Dict(dict) = mapping.view() else {
        return Err(wrong_type("expected a dict, not {}", mapping));
    };
    let entry = |(name, value): (&Value, &Value)| {
        let name = name.as_str().ok_or_else(|| type_error("keywords must be strings"))?;
        Ok((name.as_str().into(), value.clone()))
    };
    dict.table().iter().map(entry).collect()
}

impl Arguments {
    fn take_rest(&mut self, kept: usize) -> Vec<Value> {
        self.positional.split_off(kept.min(self.positional.len()))
    }

    fn take_keywords(&mut self, kept: &[Name]) -> Result<Value> {
        let mut table = Table::default();
        for (name, value) in self.keywords.extract_if(.., |(name, _)| !kept.contains(name)) {
            table.insert(Key::new(&Value::str(&name))?, value);
        }
        Ok(Value::dict(table))
    }

    /// A value for each parameter, of which `most` may come by position; unset for one left out.
    fn bind(
        self,
        function: &str,
        parameters: &[impl AsRef<str>],
        most: usize,
    ) -> Result<Vec<Value>> {
        let refuse = |complaint: String| Err(type_error(format!("{function}() {complaint}")));
        let mut values = self.positional;
        if values.len() > most {
            let plural = if most == 1 { "" } else { "s" };
            return refuse(format!(
                "takes at most {most} argument{plural} ({} given)",
                values.len()
            ));
        }
        values.resize(parameters.len(), Value::UNSET);
        for (name, value) in self.keywords {
            // `mod` cannot name a parameter in Rust.
            let is_named = |parameter: &str| parameter.trim_start_matches("r#") == &*name;
            match parameters.iter().position(|parameter| is_named(parameter.as_ref())) {
                Some(position) if is_unset(&values[position]) => values[position] = value,
                Some(_) => return refuse(format!("got multiple values for argument '{name}'")),
                None => return refuse(format!("got an unexpected keyword argument '{name}'")),
            }
        }
        Ok(values)
    }
}

impl Function {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Builtin(builtin) | Self::Method(builtin, _) => builtin.name,
            Self::Lambda(_) => "<lambda>",
            Self::Class(class) => class.0,
        }
    }
}

impl Native for Function {
    fn class(&self) -> Type {
        match self {
            Self::Builtin(_) | Self::Method(..) => Type::Builtin,
            Self::Lambda(_) => Type::Function,
            Self::Class(_) => Type::Type,
        }
    }

    fn repr(&self) -> Result<String> {
        let name = self.name();
        Ok(match self {
            Self::Builtin(_) => format!("<built-in function {name}>"),
            Self::Method(_, receiver) => {
                format!("<built-in method {name} of {} object>", type_name(receiver))
            }
            Self::Lambda(_) => format!("<function {name}>"),
            Self::Class(_) => format!("<class '{name}'>"),
        })
    }

    fn equals(&self, other: &Value) -> bool {
        match (self, native::downcast(other)) {
            (Self::Class(one), Some(Self::Class(other))) => one == other,
            (Self::Builtin(one), Some(Self::Builtin(other))) => std::ptr::eq(*one, *other),
            _ => false,
        }
    }
}
