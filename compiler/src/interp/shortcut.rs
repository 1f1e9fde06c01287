//! A word's first form is its commonest case. If that is one primitive which the interpreter
//! knows, it becomes a shortcut. Every other case, and every other word, runs the word's function.

use rpp_runtime::value::Tag;
use rpp_runtime::word::{Expr, Primitive};
use rpp_runtime::{Types, Value, Word};

use super::code::{Address, Code, Op, Operands, Register};
use super::primitives::Orderings;

#[derive(Clone, Copy)]
pub struct Shortcut {
    kind: Kind,
    operands: Operands,
    /// Whether the form's second argument is the constant 0.
    against_zero: bool,
}

#[derive(Clone, Copy)]
enum Kind {
    Gives(fn(Operands, Register) -> Op),
    Test(Orderings),
    Flag(Orderings),
    SetItem(Register),
}

impl Shortcut {
    pub fn of(word: &Word, inputs: &[Register], code: &mut Code) -> Option<Self> {
        let form = word.forms().first()?;
        let ([step] | [step, Expr::OrCall]) = form.steps else { return None };
        let (kind, arguments) = recognise(step, inputs)?;
        let is_checked = |index: usize| {
            form.operands[index] == Types::ANY
                || arguments
                    .iter()
                    .any(|argument| matches!(argument, Expr::Operand(at) if *at == index))
        };
        if !(0..inputs.len()).all(is_checked) {
            return None;
        }
        let [first, second] = arguments.map(|argument| match *argument {
            Expr::Operand(index) => Some((inputs[index], form.operands[index])),
            Expr::Int(number) => Some((code.new_register(Value::int(number)), Types::INT)),
            Expr::Float(number) => Some((code.new_register(Value::float(number)), Types::FLOAT)),
            _ => None,
        });
        let (first, second) = (first?, second?);
        let operands = Operands { registers: [first.0, second.0], types: [first.1, second.1] };
        Some(Self { kind, operands, against_zero: matches!(arguments[1], Expr::Int(0)) })
    }

    /// Whether it only runs when `register` holds a scalar.
    pub fn needs_scalar(&self, register: Register) -> bool {
        let Operands { registers, types } = self.operands;
        (0..2).any(|at| registers[at] == register && types[at].within(Types::SCALAR))
    }

    pub fn op(self, results: &[Register]) -> Op {
        match self.kind {
            Kind::Gives(op) => op(self.operands, results[0]),
            Kind::Test(orderings) => Op::Test(self.operands, results[0], orderings),
            Kind::Flag(orderings) => Op::Flag(self.operands, results[0], orderings),
            Kind::SetItem(item) => Op::SetItem(self.operands, item),
        }
    }

    /// Whether it is a test that holds if `register` is the int 1, and not if it is 0.
    pub fn tests_flag(&self, register: Register) -> bool {
        let Operands { registers, types } = self.operands;
        matches!(self.kind, Kind::Test(Orderings::UNEQUAL))
            && self.against_zero
            && registers[0] == register
            && types[0].has(Tag::Int)
    }

    /// The op that also branches on the result, if this is a test.
    pub fn branching(self, otherwise: Address) -> Option<Op> {
        let Kind::Test(orderings) = self.kind else { return None };
        Some(Op::TestAndBranch(self.operands, otherwise, orderings))
    }
}

fn recognise<'a>(step: &'a Expr, inputs: &[Register]) -> Option<(Kind, [&'a Expr; 2])> {
    use Primitive::{SetItem, SetItemWrapping, ToInt};
    Some(match step {
        Expr::Operand(_) => (Kind::Gives(Op::Same), [step, step]),
        Expr::Apply(ToInt, [Expr::Apply(test, [x, y])]) => (Kind::Flag(orderings(*test)?), [x, y]),
        Expr::Apply(SetItem | SetItemWrapping, [list, index, Expr::Operand(item)]) => {
            (Kind::SetItem(inputs[*item]), [list, index])
        }
        Expr::Apply(primitive, [x, y]) => {
            (orderings(*primitive).map(Kind::Test).or_else(|| giving(*primitive))?, [x, y])
        }
        _ => return None,
    })
}

fn giving(primitive: Primitive) -> Option<Kind> {
    Some(Kind::Gives(match primitive {
        Primitive::Add => Op::Add,
        Primitive::Sub => Op::Sub,
        Primitive::Mul => Op::Mul,
        Primitive::Divide => Op::Divide,
        Primitive::FloorDiv => Op::FloorDiv,
        Primitive::FloorMod => Op::FloorMod,
        Primitive::And => Op::And,
        Primitive::Or => Op::Or,
        Primitive::Xor => Op::Xor,
        Primitive::ShiftLeft => Op::ShiftLeft,
        Primitive::ShiftRight => Op::ShiftRight,
        Primitive::Item | Primitive::ItemWrapping => Op::Item,
        _ => return None,
    }))
}

fn orderings(primitive: Primitive) -> Option<Orderings> {
    Some(match primitive {
        Primitive::Eq => Orderings::EQUAL,
        Primitive::Ne => Orderings::UNEQUAL,
        Primitive::Lt => Orderings::LESS,
        Primitive::Le => Orderings::AT_MOST,
        Primitive::Gt => Orderings::GREATER,
        Primitive::Ge => Orderings::AT_LEAST,
        _ => return None,
    })
}
