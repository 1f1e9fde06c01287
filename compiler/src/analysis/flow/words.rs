//! What the flow analysis knows of a word's results.

use std::collections::HashMap;

use rpp_runtime::word::Expr;
use rpp_runtime::{Types, Value, View, Word};

use super::Abstract;
use crate::analysis::cases::{Cases, Hint, Otherwise};
use crate::ir::{Function, Module, Op};

pub struct Words {
    /// The likely tags of a value that nothing is known of.
    pub usual: Types,
    known: HashMap<(*const Word, Vec<Hint>), Vec<Abstract>>,
}

impl Words {
    pub fn of(module: &Module) -> Self {
        let makes_floats = |op: &Op| match op {
            Op::Push(value) => holds_float(value, 4),
            Op::Word(word) => {
                word.effect
                    .result_types
                    .iter()
                    .any(|types| types.without(Types::UNSET) == Types::FLOAT)
                    || divides(word)
            }
            _ => false,
        };
        let floats = module.globals.values().any(|global| holds_float(&global.initial, 4))
            || module.functions.values().flat_map(Function::ops).any(makes_floats);
        let rare = if floats { Types::UNSET } else { Types::UNSET.or(Types::FLOAT) };
        Self {
            usual: Types::ANY
                .without(rare.or(Types::BIG).or(Types::of(rpp_runtime::value::Tag::Complex))),
            known: HashMap::new(),
        }
    }

    pub fn results(&mut self, word: &'static Word, operands: &[Abstract]) -> &[Abstract] {
        let hints = operands.iter().map(|operand| operand.hint()).collect();
        self.known
            .entry((word, hints))
            .or_insert_with_key(|(_, hints)| infer(word, hints, self.usual))
    }
}

fn infer(word: &Word, operands: &[Hint], usual: Types) -> Vec<Abstract> {
    let cases = Cases::of(word, operands);
    let result = |index: usize| {
        let declared = word.effect.result_types[index];
        if let ([only], Otherwise::Impossible) = (&cases.inline[..], cases.otherwise) {
            match only.form.steps {
                [Expr::Bool(truth)] => return Abstract::exactly(&Value::bool(*truth)),
                [Expr::Int(number)] => return Abstract::exactly(&Value::int(*number)),
                _ => {}
            }
        }
        let calls = cases.otherwise == Otherwise::Likely
            || cases.inline.iter().any(|case| case.form.often_bails());
        let called = calls.then_some(declared);
        let inline = cases.inline.iter().filter_map(|case| case.results().nth(index));
        let plausible =
            |types: Types| if types.only().is_some() { types } else { types.and(usual) };
        Abstract::new(declared, inline.chain(called).map(plausible).fold(Types::NEVER, Types::or))
    };
    (0..word.effect.results).map(result).collect()
}

fn divides(word: &Word) -> bool {
    let ints = vec![Hint { types: Types::INT, likely: Types::INT }; word.effect.shape.inputs()];
    Cases::of(word, &ints)
        .inline
        .iter()
        .any(|case| case.results().any(|types| types == Types::FLOAT))
}

fn holds_float(value: &Value, depth: u32) -> bool {
    match value.view() {
        View::Float(_) => true,
        _ if depth == 0 => false,
        View::List(list) | View::Tuple(list) => {
            list.items().iter().any(|item| holds_float(item, depth - 1))
        }
        View::Dict(dict) => dict.table().values().any(|item| holds_float(item, depth - 1)),
        _ => false,
    }
}
