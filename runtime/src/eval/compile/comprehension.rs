//! Comprehensions and generator expressions.

use std::rc::Rc;

use ruff_python_ast::{Comprehension, Expr};

use super::target::Target;
use super::{Code, Compiler, code, outside_subset};
use crate::eval::context::Context;
use crate::eval::iteration::{Cursor, lazy};
use crate::eval::scope::Scope;
use crate::host::limits;
use crate::python::object::types::Type;
use crate::value::{Key, Table};
use crate::{Result, Value};

/// One `for target in items if ...`.
struct Clause {
    target: Target,
    items: Code,
    conditions: Vec<Code<bool>>,
}

/// The nested loops of a comprehension, paused between rounds.
struct Rounds {
    clauses: Rc<[Clause]>,
    cursors: Vec<Cursor>,
    scope: Rc<Scope>,
}

impl Rounds {
    fn start(clauses: &Rc<[Clause]>, context: &mut Context) -> Result<Self> {
        let outermost = Cursor::over(&(clauses[0].items)(context)?)?;
        Ok(Self {
            clauses: clauses.clone(),
            cursors: vec![outermost],
            scope: context.scope.child(),
        })
    }

    fn next<T>(&mut self, element: &Code<T>, context: &mut Context) -> Result<Option<T>> {
        context.within(self.scope.clone(), |context| {
            'rounds: while let Some(cursor) = self.cursors.last_mut() {
                let Some(item) = cursor.next(context)? else {
                    self.cursors.pop();
                    continue;
                };
                let clause = &self.clauses[self.cursors.len() - 1];
                clause.target.assign(item, context)?;
                for condition in &clause.conditions {
                    if !condition(context)? {
                        continue 'rounds;
                    }
                }
                match self.clauses.get(self.cursors.len()) {
                    Some(inner) => self.cursors.push(Cursor::over(&(inner.items)(context)?)?),
                    None => return element(context).map(Some),
                }
            }
            Ok(None)
        })
    }
}

impl Compiler {
    fn clauses<T>(
        &mut self,
        clauses: &[Comprehension],
        element: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(Rc<[Clause]>, T)> {
        let outside = self.comprehensions;
        let mut compiled = Vec::new();
        for clause in clauses {
            if clause.is_async {
                return outside_subset("`async for`");
            }
            let items = self.expression(&clause.iter)?;
            self.comprehensions = outside + 1;
            let target = self.target(&clause.target)?;
            let conditions =
                clause.ifs.iter().map(|test| self.condition(test)).collect::<Result<_>>()?;
            compiled.push(Clause { target, items, conditions });
        }
        let element = element(self)?;
        self.comprehensions = outside;
        Ok((compiled.into(), element))
    }

    pub(super) fn generator(&mut self, element: &Expr, clauses: &[Comprehension]) -> Result<Code> {
        let (clauses, element) = self.clauses(clauses, |compiler| compiler.expression(element))?;
        code(move |context| {
            let (mut rounds, element) = (Rounds::start(&clauses, context)?, element.clone());
            Ok(lazy(Type::Generator, move |context| rounds.next(&element, context)))
        })
    }

    pub(super) fn list_comprehension(
        &mut self,
        element: &Expr,
        clauses: &[Comprehension],
    ) -> Result<Code> {
        let generator = self.generator(element, clauses)?;
        code(move |context| {
            generator(context).and_then(|items| context.collect(&items)).map(Value::list)
        })
    }

    /// A dict's, or without a `value` a set's.
    pub(super) fn table_comprehension(
        &mut self,
        key: &Expr,
        value: Option<&Expr>,
        clauses: &[Comprehension],
    ) -> Result<Code> {
        let finish = if value.is_some() { Value::dict } else { Value::set };
        let (clauses, entry) = self.clauses(clauses, |compiler| {
            let (key, value) = (compiler.expression(key)?, compiler.or_none(value)?);
            code(move |context| Ok((key(context)?, value(context)?)))
        })?;
        code(move |context| {
            let (mut rounds, mut table) = (Rounds::start(&clauses, context)?, Table::default());
            while let Some((key, value)) = rounds.next(&entry, context)? {
                limits::check_items(table.len())?;
                table.insert(Key::new(&key)?, value);
            }
            Ok(finish(table))
        })
    }
}
