//! Comprehensions and generator expressions.

use std::rc::Rc;

use ruff_python_ast::{Comprehension, Expr};

use super::names::BlockKind;
use super::target::Target;
use super::{Code, Compiler, code, outside_subset};
use crate::eval::context::Context;
use crate::eval::iteration::{Cursor, lazy};
use crate::eval::scope::{Layout, Scope};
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

struct Loops {
    clauses: Vec<Clause>,
    layout: Layout,
}

/// The nested loops of a comprehension, paused between rounds.
struct Rounds {
    loops: Rc<Loops>,
    cursors: Vec<Cursor>,
    scope: Rc<Scope>,
}

impl Rounds {
    fn start(loops: &Rc<Loops>, context: &mut Context) -> Result<Self> {
        let outermost = Cursor::over(&(loops.clauses[0].items)(context)?)?;
        Ok(Self {
            loops: loops.clone(),
            cursors: vec![outermost],
            scope: context.scope.child(&loops.layout, Vec::new()),
        })
    }

    fn next<T>(&mut self, element: &Code<T>, context: &mut Context) -> Result<Option<T>> {
        context.within(self.scope.clone(), |context| {
            'rounds: while let Some(cursor) = self.cursors.last_mut() {
                let Some(item) = cursor.next(context)? else {
                    self.cursors.pop();
                    continue;
                };
                let clause = &self.loops.clauses[self.cursors.len() - 1];
                clause.target.assign(item, context)?;
                for condition in &clause.conditions {
                    if !condition(context)? {
                        continue 'rounds;
                    }
                }
                match self.loops.clauses.get(self.cursors.len()) {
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
        name: &str,
        clauses: &[Comprehension],
        element: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(Rc<Loops>, T)> {
        let mut compiled = Vec::new();
        for clause in clauses {
            if clause.is_async {
                return outside_subset("`async for`");
            }
            let outside = std::mem::replace(&mut self.in_iterable, true);
            let items = self.expression(&clause.iter)?;
            self.in_iterable = outside;
            // The first iterable belongs to the code around the comprehension.
            if compiled.is_empty() {
                self.names.open(BlockKind::Comprehension, name);
            }
            let target = self.target(&clause.target)?;
            let conditions =
                clause.ifs.iter().map(|test| self.condition(test)).collect::<Result<_>>()?;
            compiled.push(Clause { target, items, conditions });
        }
        let element = element(self)?;
        Ok((Rc::new(Loops { clauses: compiled, layout: self.names.close() }), element))
    }

    pub(super) fn generator(&mut self, element: &Expr, clauses: &[Comprehension]) -> Result<Code> {
        let (loops, element) =
            self.clauses("<genexpr>", clauses, |compiler| compiler.expression(element))?;
        code(move |context| {
            let (mut rounds, element) = (Rounds::start(&loops, context)?, element.clone());
            Ok(lazy(Type::Generator, move |context| rounds.next(&element, context)))
        })
    }

    pub(super) fn list_comprehension(
        &mut self,
        element: &Expr,
        clauses: &[Comprehension],
    ) -> Result<Code> {
        let (loops, element) =
            self.clauses("<listcomp>", clauses, |compiler| compiler.expression(element))?;
        code(move |context| {
            let (mut rounds, mut items) = (Rounds::start(&loops, context)?, Vec::new());
            while let Some(item) = rounds.next(&element, context)? {
                limits::reserve_items(&mut items, 1)?;
                items.push(item);
            }
            Ok(Value::list(items))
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
        let name = if value.is_some() { "<dictcomp>" } else { "<setcomp>" };
        let (loops, entry) = self.clauses(name, clauses, |compiler| {
            let (key, value) = (compiler.expression(key)?, compiler.or_none(value)?);
            code(move |context| Ok((key(context)?, value(context)?)))
        })?;
        code(move |context| {
            let (mut rounds, mut table) = (Rounds::start(&loops, context)?, Table::default());
            while let Some((key, value)) = rounds.next(&entry, context)? {
                limits::check_items(table.len())?;
                table.insert(Key::new(&key)?, value);
            }
            Ok(finish(table))
        })
    }
}
