//! The functions that `def` and `lambda` make.

use std::rc::Rc;

use super::call::{Arguments, Function, is_unset};
use super::compile::Code;
use super::context::Context;
use super::scope::{Layout, Name, Scope};
use crate::python::object::errors::type_error;
use crate::python::object::native;
use crate::value::{Key, Table};
use crate::{Error, Result, Value};

/// What the text says of a function.
pub(super) struct Definition {
    /// Its name, after those of the functions around it.
    pub path: String,
    pub documentation: Value,
    pub parameters: Parameters,
    /// The named parameters, then `*rest`, then `**keywords`, then the other variables.
    pub layout: Layout,
    pub body: Code,
}

#[derive(Default)]
pub(super) struct Parameters {
    pub names: Vec<Name>,
    /// How many of the names come before Python's `/`.
    pub positional_only: usize,
    /// How many come before its `*`.
    pub positional: usize,
    pub takes_rest: bool,
    pub takes_keywords: bool,
}

pub(super) struct Closure {
    pub definition: Rc<Definition>,
    /// One for each of the parameters' names; unset where there is none.
    pub defaults: Vec<Value>,
    pub scope: Rc<Scope>,
}

impl Closure {
    pub fn call(&self, arguments: Arguments, context: &mut Context) -> Result<Value> {
        let scope = self.scope.child(&self.definition.layout, self.bind(arguments)?);
        let outcome = context.within(scope.clone(), |context| (self.definition.body)(context));
        scope.leave(|value| match native::downcast(value)? {
            Function::Closure(closure) => Some(&closure.scope),
            _ => None,
        });
        outcome
    }

    /// The values of the first slots.
    fn bind(
        &self,
        Arguments { positional: mut values, keywords }: Arguments,
    ) -> Result<Vec<Value>> {
        let parameters @ Parameters { names, positional, .. } = &self.definition.parameters;
        let rest = values.split_off(values.len().min(*positional));
        values.resize(names.len(), Value::UNSET);
        let mut others = Table::default();
        for (name, value) in keywords {
            let position = names.iter().position(|known| *known == name);
            let complaint = match position.filter(|&at| at >= parameters.positional_only) {
                Some(position) if is_unset(&values[position]) => {
                    values[position] = value;
                    continue;
                }
                None if parameters.takes_keywords => {
                    others.insert(Key::new(&Value::str(&name))?, value);
                    continue;
                }
                Some(_) => "multiple values for argument",
                None if position.is_some() => {
                    "some positional-only arguments passed as keyword arguments:"
                }
                None => "an unexpected keyword argument",
            };
            return Err(self.complaint(format!("got {complaint} '{name}'")));
        }
        if !rest.is_empty() && !parameters.takes_rest {
            return Err(self.too_many(positional + rest.len()));
        }
        for (value, default) in values.iter_mut().zip(&self.defaults) {
            if is_unset(value) {
                *value = default.clone();
            }
        }
        if values.iter().any(is_unset) {
            return Err(self.missing(&values));
        }
        values.extend(parameters.takes_rest.then(|| Value::tuple(rest)));
        values.extend(parameters.takes_keywords.then(|| Value::dict(others)));
        Ok(values)
    }

    fn complaint(&self, complaint: String) -> Error {
        type_error(format!("{}() {complaint}", self.definition.path))
    }

    fn too_many(&self, given: usize) -> Error {
        let most = self.definition.parameters.positional;
        let wanted = match self.defaults[..most].iter().filter(|value| is_unset(value)).count() {
            least if least == most => counted(most, "positional"),
            least => format!("from {least} to {most} positional arguments"),
        };
        let verb = if given == 1 { "was" } else { "were" };
        self.complaint(format!("takes {wanted} but {given} {verb} given"))
    }

    fn missing(&self, values: &[Value]) -> Error {
        let Parameters { names, positional, .. } = &self.definition.parameters;
        let (kind, range) = match values[..*positional].iter().any(is_unset) {
            true => ("required positional", 0..*positional),
            false => ("required keyword-only", *positional..names.len()),
        };
        let missing = range.filter(|&position| is_unset(&values[position]));
        let missing = Vec::from_iter(missing.map(|position| format!("'{}'", names[position])));
        let list = match &missing[..] {
            [earlier @ .., last] if earlier.len() > 1 => {
                format!("{}, and {last}", earlier.join(", "))
            }
            few => few.join(" and "),
        };
        self.complaint(format!("missing {}: {list}", counted(missing.len(), kind)))
    }
}

fn counted(count: usize, kind: &str) -> String {
    format!("{count} {kind} argument{}", if count == 1 { "" } else { "s" })
}
