//! Statements.

use ruff_python_ast::{self as ast, Expr, Stmt};

use super::names::{BlockKind, Role};
use super::{Code, Compiler, code, outside_subset};
use crate::eval::context::Context;
use crate::eval::iteration::Cursor;
use crate::eval::library::Module;
use crate::eval::syntax::invalid;
use crate::eval::{budget, operator};
use crate::{Error, Result, Value};

/// Where execution goes after a statement.
pub(super) enum Flow {
    Next,
    Break,
    Continue,
    Return(Value),
}

impl Flow {
    /// What follows a loop whose body has ended like this, unless that is another round.
    fn out_of_loop(self) -> Option<Self> {
        match self {
            Self::Next | Self::Continue => None,
            Self::Break => Some(Self::Next),
            Self::Return(_) => Some(self),
        }
    }
}

/// A statement after which the next one always runs.
pub(super) fn simple(run: impl Fn(&mut Context) -> Result<()> + 'static) -> Result<Code<Flow>> {
    code(move |context| run(context).map(|()| Flow::Next))
}

fn sequence(statements: Vec<Code<Flow>>) -> Result<Code<Flow>> {
    code(move |context| {
        for statement in &statements {
            match statement(context)? {
                Flow::Next => {}
                jump => return Ok(jump),
            }
        }
        Ok(Flow::Next)
    })
}

impl Compiler {
    pub(super) fn block(&mut self, statements: &[Stmt]) -> Result<Code<Flow>> {
        self.nested(|compiler| {
            sequence(statements.iter().map(|one| compiler.statement(one)).collect::<Result<_>>()?)
        })
    }

    fn statement(&mut self, statement: &Stmt) -> Result<Code<Flow>> {
        match statement {
            Stmt::Expr(statement) if statement.value.is_ellipsis_literal_expr() => {
                simple(|_| Ok(()))
            }
            Stmt::Expr(statement) => {
                let value = self.expression(&statement.value)?;
                simple(move |context| value(context).map(drop))
            }
            Stmt::Assign(assignment) => self.assignment(&assignment.targets, &assignment.value),
            Stmt::AnnAssign(assignment) => match &assignment.value {
                Some(value) => self.assignment(std::slice::from_ref(&assignment.target), value),
                None => self.target(&assignment.target).and_then(|_| simple(|_| Ok(()))),
            },
            Stmt::AugAssign(assignment) => self.augmented_assignment(assignment),
            Stmt::Delete(deletion) => {
                let targets = self.targets(&deletion.targets)?;
                simple(move |context| targets.iter().try_for_each(|target| target.delete(context)))
            }
            Stmt::If(choice) => self.choice(choice),
            Stmt::While(repeat) => {
                let test = self.condition(&repeat.test)?;
                let (body, otherwise) =
                    (self.loop_body(&repeat.body)?, self.block(&repeat.orelse)?);
                code(move |context| {
                    while test(context)? {
                        budget::step()?;
                        if let Some(flow) = body(context)?.out_of_loop() {
                            return Ok(flow);
                        }
                    }
                    otherwise(context)
                })
            }
            Stmt::For(repeat) if !repeat.is_async => self.for_loop(repeat),
            Stmt::Pass(_) => simple(|_| Ok(())),
            Stmt::Break(_) if self.in_loop => code(|_| Ok(Flow::Break)),
            Stmt::Continue(_) if self.in_loop => code(|_| Ok(Flow::Continue)),
            Stmt::Break(_) | Stmt::Continue(_) => {
                Err(invalid("`break` or `continue` outside a loop"))
            }
            Stmt::Try(attempt) if !attempt.is_star => self.attempt(attempt),
            Stmt::With(with) if !with.is_async => self.with(&with.items, &with.body),
            Stmt::Raise(raise) => self.raise(raise),
            Stmt::Assert(assertion) => self.assertion(assertion),
            Stmt::Import(import) => sequence(
                import.names.iter().map(|alias| self.import(alias)).collect::<Result<_>>()?,
            ),
            Stmt::ImportFrom(import) => self.import_from(import),
            Stmt::FunctionDef(definition) if !definition.is_async => self.definition(definition),
            Stmt::Return(exit) if self.names.kind() == BlockKind::Function => {
                let value = self.or_none(exit.value.as_deref())?;
                code(move |context| value(context).map(Flow::Return))
            }
            Stmt::Return(_) => Err(invalid("`return` outside a function")),
            Stmt::Global(declaration) => self.declaration(&declaration.names, Role::Global),
            Stmt::Nonlocal(declaration) => self.declaration(&declaration.names, Role::Nonlocal),
            Stmt::ClassDef(_) => outside_subset("a `class` definition"),
            Stmt::Match(_) => outside_subset("`match`"),
            Stmt::Try(_) => outside_subset("`except*`"),
            Stmt::For(_) | Stmt::With(_) | Stmt::FunctionDef(_) => outside_subset("`async`"),
            Stmt::TypeAlias(_) | Stmt::IpyEscapeCommand(_) => {
                Err(invalid("this is not Python 3.11"))
            }
        }
    }

    fn declaration(&mut self, names: &[ast::Identifier], role: Role) -> Result<Code<Flow>> {
        names.iter().try_for_each(|name| self.names.declare(name, role))?;
        simple(|_| Ok(()))
    }

    fn assignment(&mut self, targets: &[Expr], value: &Expr) -> Result<Code<Flow>> {
        let (value, targets) = (self.expression(value)?, self.targets(targets)?);
        simple(move |context| {
            let value = value(context)?;
            targets.iter().try_for_each(|target| target.assign(value.clone(), context))
        })
    }

    fn augmented_assignment(&mut self, assignment: &ast::StmtAugAssign) -> Result<Code<Flow>> {
        let (op, operand) = (assignment.op, self.expression(&assignment.value)?);
        let target = self.target(&assignment.target)?;
        simple(move |context| {
            target.update(context, |old, context| {
                operator::in_place(op, old, &operand(context)?, context)
            })
        })
    }

    fn choice(&mut self, choice: &ast::StmtIf) -> Result<Code<Flow>> {
        let mut branches = vec![(self.condition(&choice.test)?, self.block(&choice.body)?)];
        for clause in &choice.elif_else_clauses {
            let test =
                clause.test.as_ref().map_or(code(|_| Ok(true)), |test| self.condition(test))?;
            branches.push((test, self.block(&clause.body)?));
        }
        code(move |context| {
            for (test, body) in &branches {
                if test(context)? {
                    return body(context);
                }
            }
            Ok(Flow::Next)
        })
    }

    fn loop_body(&mut self, body: &[Stmt]) -> Result<Code<Flow>> {
        let outside = std::mem::replace(&mut self.in_loop, true);
        self.block(body).inspect(|_| self.in_loop = outside)
    }

    fn for_loop(&mut self, repeat: &ast::StmtFor) -> Result<Code<Flow>> {
        let (items, target) = (self.expression(&repeat.iter)?, self.target(&repeat.target)?);
        let (body, otherwise) = (self.loop_body(&repeat.body)?, self.block(&repeat.orelse)?);
        code(move |context| {
            let mut cursor = Cursor::over(&items(context)?)?;
            while let Some(item) = cursor.next(context)? {
                target.assign(item, context)?;
                if let Some(flow) = body(context)?.out_of_loop() {
                    return Ok(flow);
                }
            }
            otherwise(context)
        })
    }

    fn import(&mut self, alias: &ast::Alias) -> Result<Code<Flow>> {
        let path = alias.name.as_str();
        // A plain `import os.path` binds `os`.
        let bound =
            if alias.asname.is_some() { path } else { path.split('.').next().unwrap_or(path) };
        let module = Module::import(path).and_then(|_| Module::import(bound));
        let variable = self.assigns(alias.asname.as_ref().map_or(bound, |name| name.as_str()))?;
        if let Some(module) = self.look_ahead(module.clone()) {
            self.modules.insert(variable.name.clone(), module);
        }
        simple(move |context| {
            context.env()?;
            context.scope.set(&variable, module.clone()?.value())
        })
    }

    fn import_from(&mut self, import: &ast::StmtImportFrom) -> Result<Code<Flow>> {
        let Some(path) = import.module.as_ref().filter(|_| import.level == 0) else {
            return outside_subset("a relative import");
        };
        let module = match Module::import(path) {
            Ok(module) => module,
            Err(error) => {
                self.failed_lookup.get_or_insert(error.clone());
                return simple(move |_| Err(error.clone()));
            }
        };
        let mut members = Vec::new();
        for alias in &import.names {
            if alias.name.as_str() == "*" {
                if self.names.kind() != BlockKind::TopLevel {
                    return Err(invalid("`import *` inside a function"));
                }
                for name in module.names() {
                    members.push((self.assigns(name)?, module.member(name)));
                }
                continue;
            }
            let member = module
                .member(&alias.name)
                .map_err(|error| Error::of("ImportError", error.message()));
            self.look_ahead(member.clone());
            members.push((self.assigns(alias.asname.as_ref().unwrap_or(&alias.name))?, member));
        }
        simple(move |context| {
            context.env()?;
            for (variable, member) in &members {
                let value = member.clone()?.value(context)?;
                context.scope.set(variable, value)?;
            }
            Ok(())
        })
    }
}
