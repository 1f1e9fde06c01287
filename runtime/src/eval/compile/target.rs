//! What can stand left of `=`, after `for` and after `del`.

use std::rc::Rc;

use ruff_python_ast::Expr;

use super::{Code, Compiler, code, outside_subset};
use crate::eval::access::Index;
use crate::eval::context::Context;
use crate::eval::iteration::Cursor;
use crate::eval::scope::Variable;
use crate::python::object::types::type_name;
use crate::{Error, Result, Value};

pub(super) enum Target {
    Variable(Rc<Variable>),
    Part(Code<(Value, Index)>),
    /// With the position of the starred one, if any.
    Several(Vec<Target>, Option<usize>),
}

impl Compiler {
    pub(super) fn targets(&mut self, targets: &[Expr]) -> Result<Vec<Target>> {
        targets.iter().map(|target| self.target(target)).collect()
    }

    pub(super) fn target(&mut self, target: &Expr) -> Result<Target> {
        let mut several = |parts: &[Expr]| {
            let mut starred = parts.iter().enumerate().filter(|(_, part)| part.is_starred_expr());
            let (star, None) = (starred.next().map(|(position, _)| position), starred.next())
            else {
                return Err(Error::of("SyntaxError", "multiple starred expressions in assignment"));
            };
            let targets = parts
                .iter()
                .map(|part| self.target(part.as_starred_expr().map_or(part, |star| &star.value)));
            Ok(Target::Several(targets.collect::<Result<_>>()?, star))
        };
        match target {
            Expr::Tuple(tuple) => several(&tuple.elts),
            Expr::List(list) => several(&list.elts),
            Expr::Name(name) => self.assigns(&name.id).map(Target::Variable),
            Expr::Subscript(part) => {
                let (whole, index) = (self.expression(&part.value)?, self.index(&part.slice)?);
                code(move |context| Ok((whole(context)?, index(context)?))).map(Target::Part)
            }
            Expr::Attribute(_) => outside_subset("assignment to an attribute"),
            _ => Err(Error::of("SyntaxError", "cannot assign to this expression")),
        }
    }
}

impl Target {
    pub fn assign(&self, value: Value, context: &mut Context) -> Result<()> {
        match self {
            Self::Variable(variable) => context.scope.set(variable, value)?,
            Self::Part(part) => {
                let (whole, index) = part(context)?;
                index.set(&whole, value, context)?;
            }
            Self::Several(targets, star) => {
                for (target, item) in
                    targets.iter().zip(unpack(&value, targets.len(), *star, context)?)
                {
                    target.assign(item, context)?;
                }
            }
        }
        Ok(())
    }

    /// Replaces the value by what `change` makes of it, evaluating the target only once.
    pub fn update(
        &self,
        context: &mut Context,
        change: impl FnOnce(Value, &mut Context) -> Result<Value>,
    ) -> Result<()> {
        match self {
            Self::Variable(variable) => {
                let old = context.scope.get(variable)?;
                self.assign(change(old, context)?, context)
            }
            Self::Part(part) => {
                let (whole, index) = part(context)?;
                let new = change(index.get(&whole, context)?, context)?;
                index.set(&whole, new, context)
            }
            Self::Several(..) => Err(Error::of("SyntaxError", "illegal augmented assignment")),
        }
    }

    pub fn delete(&self, context: &mut Context) -> Result<()> {
        match self {
            Self::Variable(variable) => context.scope.delete(variable),
            Self::Part(part) => {
                part(context).and_then(|(whole, index)| index.delete(&whole, context))
            }
            Self::Several(targets, _) => {
                targets.iter().try_for_each(|target| target.delete(context))
            }
        }
    }
}

/// Exactly `count` values; the one at `star` is a list of the surplus.
fn unpack(
    value: &Value,
    count: usize,
    star: Option<usize>,
    context: &mut Context,
) -> Result<Vec<Value>> {
    let mut cursor = Cursor::over(value).map_err(|_| {
        let name = type_name(value);
        Error::of("TypeError", format!("cannot unpack non-iterable {name} object"))
    })?;
    let mut items = cursor.take(if star.is_some() { usize::MAX } else { count + 1 }, context)?;
    let (needed, got) = (count - usize::from(star.is_some()), items.len());
    let refuse = |message| Err(Error::of("ValueError", message));
    if got < needed {
        let at_least = if star.is_some() { "at least " } else { "" };
        return refuse(format!(
            "not enough values to unpack (expected {at_least}{needed}, got {got})"
        ));
    }
    match star {
        Some(star) => {
            let surplus: Vec<_> = items.drain(star..star + got - needed).collect();
            items.insert(star, Value::list(surplus));
        }
        None if got > needed => {
            return refuse(format!("too many values to unpack (expected {count})"));
        }
        None => {}
    }
    Ok(items)
}
