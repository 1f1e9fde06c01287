//! Expressions.

use ruff_python_ast::{self as ast, BoolOp, Expr, Number};

use super::{Code, Compiler, code, outside_subset};
use crate::eval::access::{Index, attribute};
use crate::eval::scope::Name;
use crate::eval::syntax::invalid;
use crate::eval::{budget, operator};
use crate::host::limits;
use crate::python::container::compare::truth;
use crate::python::container::set;
use crate::python::container::slice::Slice;
use crate::python::object::errors::wrong_type;
use crate::python::object::number_text;
use crate::value::{Complex, Key, Table};
use crate::{Result, Value, View};

pub(super) fn constant(value: Value) -> Result<Code> {
    code(move |_| Ok(value.clone()))
}

impl Compiler {
    pub(super) fn expression(&mut self, expression: &Expr) -> Result<Code> {
        let run = self.nested(|compiler| compiler.unweighed(expression))?;
        if !budget::is_limited() {
            return Ok(run);
        }
        code(move |context| run(context).and_then(|value| budget::weigh(&value, 0).map(|_| value)))
    }

    pub(super) fn condition(&mut self, test: &Expr) -> Result<Code<bool>> {
        let test = self.expression(test)?;
        code(move |context| Ok(truth(&test(context)?)))
    }

    pub(super) fn or_none(&mut self, expression: Option<&Expr>) -> Result<Code> {
        expression.map_or(constant(Value::NONE), |expression| self.expression(expression))
    }

    fn unweighed(&mut self, expression: &Expr) -> Result<Code> {
        match expression {
            Expr::NoneLiteral(_) => constant(Value::NONE),
            Expr::BooleanLiteral(literal) => constant(Value::bool(literal.value)),
            Expr::NumberLiteral(literal) => constant(number(&literal.value)?),
            Expr::StringLiteral(literal) => constant(Value::str(literal.value.to_str())),
            Expr::BytesLiteral(literal) => constant(Value::bytes(literal.value.bytes().collect())),
            Expr::FString(string) => self.f_string(&string.value),
            Expr::Name(name) => self.variable(&name.id),
            Expr::Named(named) => self.named(named),
            Expr::List(list) => self.display(&list.elts, |items| Ok(Value::list(items))),
            Expr::Tuple(tuple) => self.display(&tuple.elts, |items| Ok(Value::tuple(items))),
            Expr::Set(set) => {
                self.display(&set.elts, |items| set::from_items(&items).map(Value::set))
            }
            Expr::Dict(dict) => self.dict(&dict.items),
            Expr::ListComp(list) => self.list_comprehension(&list.elt, &list.generators),
            Expr::SetComp(set) => self.table_comprehension(&set.elt, None, &set.generators),
            Expr::DictComp(dict) => match &dict.key {
                Some(key) => self.table_comprehension(key, Some(&dict.value), &dict.generators),
                None => Err(invalid("dict unpacking cannot be used in a comprehension")),
            },
            Expr::Generator(generator) => self.generator(&generator.elt, &generator.generators),
            Expr::UnaryOp(unary) => {
                let (op, operand) = (unary.op, self.expression(&unary.operand)?);
                code(move |context| operator::unary(op, &operand(context)?))
            }
            Expr::BinOp(_) => self.arithmetic(expression),
            Expr::BoolOp(chain) => self.logic(chain),
            Expr::Compare(chain) => self.comparison(chain),
            Expr::If(choice) => {
                let (then, test) = (self.expression(&choice.body)?, self.condition(&choice.test)?);
                let otherwise = self.expression(&choice.orelse)?;
                code(move |context| if test(context)? { then(context) } else { otherwise(context) })
            }
            Expr::Attribute(part) => self.attribute(&part.value, &part.attr),
            Expr::Subscript(part) => {
                let (whole, index) = (self.expression(&part.value)?, self.index(&part.slice)?);
                code(move |context| {
                    let whole = whole(context)?;
                    index(context)?.get(&whole, context)
                })
            }
            Expr::Call(call) => self.call(call),
            Expr::Lambda(lambda) => self.lambda(lambda),
            Expr::Starred(_) => Err(invalid("cannot use a starred expression here")),
            Expr::Slice(_) => outside_subset("a slice inside a tuple"),
            Expr::Await(_) => outside_subset("`await`"),
            Expr::Yield(_) | Expr::YieldFrom(_) => outside_subset("`yield`"),
            Expr::EllipsisLiteral(_) => outside_subset("the ellipsis `...`"),
            Expr::TString(_) | Expr::IpyEscapeCommand(_) => Err(invalid("this is not Python 3.11")),
        }
    }

    fn variable(&mut self, name: &str) -> Result<Code> {
        let variable = self.names.read(name);
        code(move |context| context.scope.get(&variable))
    }

    fn named(&mut self, named: &ast::ExprNamed) -> Result<Code> {
        let target = named.target.as_name_expr().ok_or_else(|| invalid("`:=` needs a name"))?;
        if self.in_iterable {
            return Err(invalid("`:=` cannot be used in what a comprehension loops over"));
        }
        self.modules.remove(target.id.as_str());
        let (value, variable) = (self.expression(&named.value)?, self.names.export(&target.id)?);
        code(move |context| {
            let value = value(context)?;
            context.scope.set(&variable, value.clone()).map(|()| value)
        })
    }

    fn attribute(&mut self, whole: &Expr, name: &str) -> Result<Code> {
        let module = whole.as_name_expr().and_then(|whole| self.modules.get(whole.id.as_str()));
        if let Some(found) = module.map(|module| module.member(name)) {
            self.look_ahead(found);
        }
        let (whole, name) = (self.expression(whole)?, Name::from(name));
        code(move |context| attribute(&whole(context)?, &name, context))
    }

    pub(super) fn index(&mut self, index: &Expr) -> Result<Code<Index>> {
        let Expr::Slice(slice) = index else {
            let key = self.expression(index)?;
            return code(move |context| key(context).map(Index::Key));
        };
        let [start, stop, step] =
            [&slice.lower, &slice.upper, &slice.step].map(|bound| self.or_none(bound.as_deref()));
        let (start, stop, step) = (start?, stop?, step?);
        code(move |context| {
            Slice::new(&start(context)?, &stop(context)?, &step(context)?).map(Index::Slice)
        })
    }

    /// The values of a comma-separated list, with each `*iterable` spread out.
    pub(super) fn items(&mut self, items: &[Expr]) -> Result<Code<Vec<Value>>> {
        let compile = |item: &Expr| match item {
            Expr::Starred(star) => Ok((self.expression(&star.value)?, true)),
            _ => Ok((self.expression(item)?, false)),
        };
        let items = items.iter().map(compile).collect::<Result<Vec<_>>>()?;
        code(move |context| {
            let mut values = Vec::with_capacity(items.len());
            for (item, is_starred) in &items {
                let value = item(context)?;
                if *is_starred {
                    let mut spread = context.collect(&value)?;
                    limits::reserve_items(&mut values, spread.len())?;
                    values.append(&mut spread);
                } else {
                    values.push(value);
                }
            }
            Ok(values)
        })
    }

    fn display(&mut self, items: &[Expr], finish: fn(Vec<Value>) -> Result<Value>) -> Result<Code> {
        let items = self.items(items)?;
        code(move |context| finish(items(context)?))
    }

    fn dict(&mut self, items: &[ast::DictItem]) -> Result<Code> {
        let mut entries = Vec::new();
        for item in items {
            let key = item.key.as_ref().map(|key| self.expression(key)).transpose()?;
            entries.push((key, self.expression(&item.value)?));
        }
        code(move |context| {
            let mut table = Table::default();
            for (key, value) in &entries {
                let (key, value) =
                    (key.as_ref().map(|key| key(context)).transpose()?, value(context)?);
                match (key, value.view()) {
                    (Some(key), _) => _ = table.insert(Key::new(&key)?, value),
                    (None, View::Dict(more)) => {
                        more.table()
                            .hashed()
                            .for_each(|(key, value)| _ = table.insert(key, value.clone()));
                    }
                    (None, _) => return Err(wrong_type("'{}' object is not a mapping", &value)),
                }
            }
            Ok(Value::dict(table))
        })
    }

    /// `a + b - c` leans left, and runs as a loop so that its length does not count as nesting.
    fn arithmetic(&mut self, mut first: &Expr) -> Result<Code> {
        let mut links = Vec::new();
        while let Expr::BinOp(link) = first {
            links.push(link);
            first = &link.left;
        }
        let first = self.expression(first)?;
        let compile = |link: &&ast::ExprBinOp| Ok((link.op, self.expression(&link.right)?));
        let rest = links.iter().rev().map(compile).collect::<Result<Vec<_>>>()?;
        code(move |context| {
            let mut value = first(context)?;
            for (op, operand) in &rest {
                value = operator::binary(*op, &value, &operand(context)?)?;
            }
            Ok(value)
        })
    }

    fn logic(&mut self, chain: &ast::ExprBoolOp) -> Result<Code> {
        let operands = chain.values.iter().map(|operand| self.expression(operand));
        let (operands, decisive) = (operands.collect::<Result<Vec<_>>>()?, chain.op == BoolOp::Or);
        code(move |context| {
            let mut value = Value::NONE;
            for operand in &operands {
                value = operand(context)?;
                if truth(&value) == decisive {
                    break;
                }
            }
            Ok(value)
        })
    }

    fn comparison(&mut self, chain: &ast::ExprCompare) -> Result<Code> {
        let first = self.expression(&chain.left)?;
        let links = chain.ops.iter().zip(&chain.comparators);
        let rest = links
            .map(|(&op, operand)| Ok((op, self.expression(operand)?)))
            .collect::<Result<Vec<_>>>()?;
        code(move |context| {
            let mut left = first(context)?;
            for (op, operand) in &rest {
                let right = operand(context)?;
                if !operator::compare(*op, &left, &right, context)? {
                    return Ok(Value::bool(false));
                }
                left = right;
            }
            Ok(Value::bool(true))
        })
    }
}

fn number(literal: &Number) -> Result<Value> {
    match *literal {
        Number::Int(ref whole) => whole
            .as_i64()
            .map(Value::int)
            .or_else(|| number_text::parse_int(&whole.to_string(), 0))
            .ok_or_else(|| invalid("malformed integer")),
        Number::Float(number) => Ok(Value::float(number)),
        Number::Complex { real, imag } => Ok(Value::complex(Complex { re: real, im: imag })),
    }
}
