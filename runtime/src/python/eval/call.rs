//! Functions as values, and the matching of arguments to parameters.

use std::rc::Rc;

use super::budget;
use super::compile::Code;
use super::context::Context;
use super::exception::{Class, Exception};
use super::library::{self, Builtin};
use super::scope::{Name, Scope};
use crate::python::errors::{type_error, wrong_type};
use crate::python::native::{self, Native};
use crate::python::types::{Type, type_name};
use crate::value::{Key, Table};
use crate::{Result, Value};

pub(super) enum Function {
    Builtin(&'static Builtin),
    /// With the receiver that becomes its first argument.
    Method(&'static Builtin, Value),
    Lambda(Lambda),
    Class(Class),
}

pub(super) struct Lambda {
    pub parameters: Rc<[Name]>,
    /// For the last parameters.
    pub defaults: Vec<Value>,
    pub body: Code,
    pub scope: Rc<Scope>,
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
    fn call(&self, arguments: Arguments, context: &mut Context) -> Result<Value> {
        let required = self.parameters.len() - self.defaults.len();
        let values = arguments.bind("<lambda>", &self.parameters, required)?;
        let scope = self.scope.child();
        for (position, (name, value)) in self.parameters.iter().zip(values).enumerate() {
            let omitted = value.is(&Value::UNSET);
            scope.set(
                name,
                if omitted { self.defaults[position - required].clone() } else { value },
            );
        }
        context.within(scope, |context| (self.body)(context))
    }
}

impl Builtin {
    /// Its function gets the parameters, then a dict of `**keywords` if it takes them, then `*rest`.
    fn call(&self, mut arguments: Arguments, context: &mut Context) -> Result<Value> {
        let mut extras = Vec::new();
        if self.takes_keywords {
            let mut table = Table::default();
            for (name, value) in arguments.keywords.drain(..) {
                table.insert(Key::new(&Value::str(&name))?, value);
            }
            extras.push(Value::dict(table));
        }
        if self.takes_rest && arguments.positional.len() > self.required {
            extras.extend(arguments.positional.drain(self.required..));
        }
        let mut values = arguments.bind(self.name, self.parameters, self.required)?;
        values.append(&mut extras);
        (self.run)(context, &values)
    }
}

impl Arguments {
    /// A value for each parameter; unset for an optional one that was left out.
    fn bind(
        self,
        function: &str,
        parameters: &[impl AsRef<str>],
        required: usize,
    ) -> Result<Vec<Value>> {
        let refuse = |complaint: String| Err(type_error(format!("{function}() {complaint}")));
        let (mut values, most) = (self.positional, parameters.len());
        if values.len() > most {
            return refuse(format!("takes at most {most} argument(s) ({} given)", values.len()));
        }
        values.resize(most, Value::UNSET);
        for (name, value) in self.keywords {
            match parameters.iter().position(|parameter| parameter.as_ref() == &*name) {
                Some(position) if values[position].is(&Value::UNSET) => values[position] = value,
                Some(_) => return refuse(format!("got multiple values for argument '{name}'")),
                None => return refuse(format!("got an unexpected keyword argument '{name}'")),
            }
        }
        match values[..required].iter().position(|value| value.is(&Value::UNSET)) {
            Some(missing) => {
                refuse(format!("missing required argument '{}'", parameters[missing].as_ref()))
            }
            None => Ok(values),
        }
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
