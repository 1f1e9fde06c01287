//! Learns what a word accepts, changes and keeps by trying it on samples, so that no table repeats
//! what its function says. Only words that touch nothing but the stack may be tried.

use std::collections::HashMap;

use rpp_runtime::error::Kind;
use rpp_runtime::value::{Complex, Key, Table, Tag};
use rpp_runtime::{Machine, Result, Types, Value, Word};

/// A word with more combinations of samples than this gets the benefit of the doubt.
const MAX_TRIALS: usize = 2000;

pub const NUMERIC: Types = Types::NUMBER.or(Types::BIG).or(Types::BOOL).or(Types::of(Tag::Complex));
/// The meaning of these is a language's own, so there are no samples of them.
const OPAQUE: Types = Types::ATOM.or(Types::OBJECT).or(Types::UNSET);

type Sample = (Tag, fn() -> Value);

/// Small, so that no word takes long, and varied enough that a word which accepts a tag accepts one
/// of its samples. The likeliest come first.
const SAMPLES: [Sample; 25] = [
    (Tag::Int, || Value::int(1)),
    (Tag::Str, || Value::str("1")),
    (Tag::List, || list([2, 1, 3].map(Value::int))),
    (Tag::Dict, || Value::dict(table(Value::int(2)))),
    (Tag::Int, || Value::int(0)),
    (Tag::Float, || Value::float(1.0)),
    (Tag::Float, || Value::float(0.0)),
    (Tag::Str, || Value::str("a")),
    (Tag::Str, || Value::str("%s")),
    (Tag::List, || list([])),
    (Tag::List, || list([list([list([Value::int(1)])])])),
    (Tag::List, || list([Value::int(1)])),
    (Tag::Dict, || Value::dict(Table::default())),
    (Tag::Set, || Value::set(Table::default())),
    (Tag::Set, || Value::set(table(Value::NONE))),
    (Tag::Tuple, || Value::tuple(vec![Value::int(1)])),
    (Tag::Tuple, || Value::tuple(Vec::new())),
    (Tag::None, || Value::NONE),
    (Tag::Bool, || Value::bool(true)),
    (Tag::Bytes, || Value::bytes(b"1".to_vec())),
    (Tag::Bytes, || Value::bytes(b"%r".to_vec())),
    (Tag::Str, || Value::str("")),
    (Tag::Bytes, || Value::bytes(Vec::new())),
    (Tag::Complex, || Value::complex(Complex { re: 1.0, im: 0.0 })),
    (Tag::Int, || Value::int(3)),
];

fn list<const N: usize>(items: [Value; N]) -> Value {
    Value::list(Vec::from(items))
}

fn table(item: Value) -> Table {
    let mut table = Table::default();
    _ = Key::new(&Value::int(1)).map(|key| table.insert(key, item));
    table
}

/// What a word does to a mutable operand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Handling {
    Changes,
    /// Puts it into another operand.
    Stores,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    /// Numbers go in, and numbers come out.
    Arithmetic,
    Accepted,
    /// It fails on every sample, as on a wrong tag.
    Refused,
    Unsure,
}

type Question = (*const Word, Vec<Types>);

pub struct Prober {
    machine: Machine,
    verdicts: HashMap<Question, Verdict>,
    handlings: HashMap<(Question, usize), Option<Handling>>,
}

impl Prober {
    pub fn new() -> Self {
        let machine = Machine::silent();
        Self { machine, verdicts: HashMap::new(), handlings: HashMap::new() }
    }

    pub fn verdict(&mut self, word: &Word, operands: &[Types]) -> Verdict {
        let question = (word as _, operands.iter().copied().map(sampled).collect());
        if let Some(&verdict) = self.verdicts.get(&question) {
            return verdict;
        }
        let verdict = self.judge(word, &question.1);
        self.verdicts.insert(question, verdict);
        verdict
    }

    fn judge(&mut self, word: &Word, operands: &[Types]) -> Verdict {
        let mut verdict = Verdict::Refused;
        for (number, values) in trials(operands).enumerate() {
            match self.run(word, &values).map_err(|error| error.kind()) {
                Ok(()) => {
                    let are_numbers =
                        |values: &[Value]| values.iter().all(|value| NUMERIC.has(value.tag()));
                    let given_numbers = operands.iter().all(|types| types.within(NUMERIC));
                    return match given_numbers && are_numbers(&self.machine.stack) {
                        true => Verdict::Arithmetic,
                        false => Verdict::Accepted,
                    };
                }
                _ if number == MAX_TRIALS => return Verdict::Unsure,
                Err(Kind::Error(Some("TypeError" | "AttributeError"))) => {}
                // Without a class, a word that takes the stack may just have run out of it.
                Err(Kind::Error(None))
                    if !word.code.as_ref().is_some_and(|code| code.takes_stack()) => {}
                Err(_) => verdict = Verdict::Unsure,
            }
        }
        verdict
    }

    /// The positions of the operands whose tags make the word fail, if it works with other tags.
    pub fn culprits(&mut self, word: &Word, operands: &[Types]) -> Option<Vec<usize>> {
        let is_known = |types: &Types| sampled(*types) != Types::ANY;
        if !operands.iter().any(is_known) || self.verdict(word, operands) != Verdict::Refused {
            return None;
        }
        let anything = vec![Types::ANY; operands.len()];
        if self.verdict(word, &anything) != Verdict::Accepted {
            return None;
        }
        let mut needed = operands.to_vec();
        for position in 0..operands.len() {
            needed[position] = Types::ANY;
            if self.verdict(word, &needed) != Verdict::Refused {
                needed[position] = operands[position];
            }
        }
        Some((0..needed.len()).filter(|&position| is_known(&needed[position])).collect())
    }

    pub fn handling(
        &mut self,
        word: &Word,
        operands: &[Types],
        position: usize,
    ) -> Option<Handling> {
        let question = ((word as _, operands.iter().copied().map(sampled).collect()), position);
        if let Some(&handling) = self.handlings.get(&question) {
            return handling;
        }
        let mut samples = trials(&question.0.1).take(MAX_TRIALS);
        let handling = samples.find_map(|values| self.observe(word, values, position));
        self.handlings.insert(question, handling);
        handling
    }

    fn observe(
        &mut self,
        word: &Word,
        mut values: Vec<Value>,
        position: usize,
    ) -> Option<Handling> {
        let before = format!("{:?}", values[position]);
        self.run(word, &values).ok()?;
        self.machine.stack.truncate(0);
        // What a hidden operand holds, such as a second stack, is only put aside.
        values.truncate(values.len() - word.effect.shape.hidden());
        let value = values.get(position)?;
        match format!("{value:?}") == before {
            false => Some(Handling::Changes),
            true => (!value.is_unique()).then_some(Handling::Stores),
        }
    }

    /// What the word leaves for these very operands. The caller knows that this is cheap.
    pub fn outputs(&mut self, word: &Word, operands: &[Value]) -> Option<&[Value]> {
        self.run(word, operands).ok().map(|()| &self.machine.stack[..])
    }

    fn run(&mut self, word: &Word, values: &[Value]) -> Result<()> {
        self.machine.stack.truncate(0);
        values.iter().for_each(|value| self.machine.stack.push(value.clone()));
        word.run(&mut self.machine)
    }
}

/// The tags whose samples stand for these.
fn sampled(types: Types) -> Types {
    match types {
        _ if types.overlaps(OPAQUE) || types.is_empty() => Types::ANY,
        _ if types.overlaps(Types::BIG) => types.without(Types::BIG).or(Types::INT),
        _ => types,
    }
}

/// Fresh operands, in every combination.
fn trials(operands: &[Types]) -> impl Iterator<Item = Vec<Value>> + use<> {
    let samples_of = |types: &Types| SAMPLES.iter().filter(|(tag, _)| types.has(*tag)).collect();
    let choices: Vec<Vec<&Sample>> = operands.iter().map(samples_of).collect();
    (0..choices.iter().map(Vec::len).product()).map(move |mut number: usize| {
        let choose = |samples: &Vec<&Sample>| {
            let (_, make) = samples[number % samples.len()];
            number /= samples.len();
            make()
        };
        choices.iter().map(choose).collect()
    })
}

#[cfg(test)]
mod tests {
    use rpp_runtime::lang::rppy::{self, dicts, lists, math, stack};
    use rpp_runtime::lang::{codswallop, newrpl, rplpp, rpn};
    use rpp_runtime::word::Reach;

    use super::*;

    #[test]
    fn only_the_operands_at_fault_are_blamed() {
        let mut prober = Prober::new();
        assert_eq!(prober.culprits(&lists::APPEND, &[Types::INT, Types::STR]), Some(vec![0]));
        assert_eq!(prober.culprits(&math::ADD, &[Types::INT, Types::STR]), Some(vec![0, 1]));
        assert_eq!(prober.culprits(&math::ADD, &[Types::ANY, Types::STR]), None);
        assert_eq!(prober.culprits(&math::MODULO, &[Types::STR, Types::FLOAT]), None);
    }

    #[test]
    fn changing_and_storing_are_told_from_reading() {
        let mut prober = Prober::new();
        let mut handling = |word, position| prober.handling(word, &[Types::LIST; 2], position);
        assert!(handling(&lists::APPEND, 0) == Some(Handling::Changes));
        assert!(handling(&lists::APPEND, 1) == Some(Handling::Stores));
        assert!(handling(&lists::EXTEND, 1).is_none());
        assert!(handling(&dicts::CREATE, 0).is_none());
        assert!(handling(&stack::USER_PUSH, 0).is_none());
    }

    /// Some samples have tags that a language's own programs never make.
    #[test]
    fn every_word_fails_cleanly_on_any_sample() {
        use codswallop::{compare, convert, numbers, sequences};
        let chapters = [rppy::CHAPTERS, rpn::CHAPTERS, rplpp::CHAPTERS, newrpl::CHAPTERS];
        let tables = chapters.into_iter().flatten().map(|&(_, words)| words);
        let words = tables
            .chain([compare::TABLE, convert::TABLE, numbers::TABLE, sequences::TABLE])
            .flatten();
        let mut prober = Prober::new();
        for word in words.filter(|word| word.reach() == Reach::Operands) {
            let inputs = word.effect.shape.inputs();
            for values in trials(&vec![Types::ANY; inputs]).take(MAX_TRIALS) {
                let kind = prober.run(word, &values).err().map(|error| error.kind());
                assert!(
                    matches!(kind, None | Some(Kind::Error(_) | Kind::Exhausted))
                        || word.effect.diverges,
                    "{word:?}"
                );
            }
        }
    }
}
