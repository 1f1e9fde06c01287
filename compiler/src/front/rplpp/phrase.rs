//! Folds written operands into the word that takes them: `"x" =`, `2 <>`, `#LINE 3 - 1 ;`.
//!
//! A jump can land on any word, so every position has its own phrase, and the phrases overlap. One that
//! lands in the middle of one simply takes a shorter phrase, which folds less.

use std::collections::{BTreeSet, HashMap};

use rpp_runtime::lang::rplpp::{arithmetic, arrays, convert, stacks, text};
use rpp_runtime::lang::support::SHORT_LISTS;
use rpp_runtime::word::Shape;
use rpp_runtime::{Value, View, Word};

use super::program::Project;
use super::syntax::{Kind, Landing, Token, Unit};

/// The most tokens in one phrase.
const WINDOW: usize = 12;

/// The variables that only ever hold one of a few whole numbers, as after `#LINE "top" =`.
pub type LineVariables = HashMap<String, BTreeSet<i64>>;

pub struct Phrase {
    pub action: Action,
    /// The position of its last token.
    pub at: usize,
}

pub enum Action {
    /// Nothing is folded: the token does what its kind says.
    Plain,
    Push(Value),
    Word(&'static Word),
    Shuffle(Shape),
    /// Stores a written value, or else the top of the stack.
    Assign(String, Option<Value>),
    CallFunction(String),
    ImportStandard(String),
    Goto(Destination),
}

pub enum Destination {
    Fixed(Landing),
    /// Where the jump lands for each value of the line variable that starts the phrase.
    ByVariable(String, Vec<(i64, Landing)>),
    /// The line is on the stack; the word has this index from 0.
    Column(usize),
    /// The line and the word are on the stack.
    Anywhere,
}

pub fn phrases(program: &Project, unit: &Unit, variables: &LineVariables) -> Vec<Phrase> {
    let folder = Folder { program, unit };
    let phrase = |at| {
        let folded = folder.by_variable(at, variables).or_else(|| folder.fold(at, Vec::new()));
        folded.unwrap_or(Phrase { action: Action::Plain, at })
    };
    (0..unit.end()).map(phrase).collect()
}

struct Folder<'a> {
    program: &'a Project,
    unit: &'a Unit,
}

impl Folder<'_> {
    /// The longest phrase from `start` that uses up all its constants, or leaves just one.
    fn fold(&self, start: usize, mut constants: Vec<Value>) -> Option<Phrase> {
        let mut longest = None;
        for (at, token) in (start..).zip(&self.unit.tokens[start..]).take(WINDOW) {
            if let Some(action) = self.consume(&token.kind, &constants) {
                return Some(Phrase { action, at });
            }
            if self.evaluate(token, &mut constants).is_none() {
                break;
            }
            if let [only] = &constants[..] {
                longest = Some(Phrase { action: Action::Push(only.clone()), at });
            }
        }
        longest
    }

    /// Runs a token that only pushes a constant or does arithmetic on constants.
    fn evaluate(&self, token: &Token, constants: &mut Vec<Value>) -> Option<()> {
        let value = match (&token.kind, &constants[..]) {
            (Kind::Text(value), _) => value.clone(),
            (Kind::Name(name), _) if !self.program.defines_word(name) => {
                Value::float(token.number()?)
            }
            (Kind::Builtin(word), [.., a, b]) => {
                let result = match word.name {
                    "+" => arithmetic::add(a, b),
                    "-" => arithmetic::subtract(a, b).map(Value::float),
                    "*" => arithmetic::multiply(a, b).map(Value::float),
                    "/" => arithmetic::divide(a, b).map(Value::float),
                    _ => return None,
                };
                constants.truncate(constants.len() - 2);
                result.ok()?
            }
            _ => return None,
        };
        constants.push(value);
        Some(())
    }

    /// What a token does with exactly these constants on top of the stack.
    fn consume(&self, kind: &Kind, constants: &[Value]) -> Option<Action> {
        Some(match (kind, constants) {
            (Kind::Goto(_), []) => Action::Goto(Destination::Anywhere),
            (Kind::Goto(_), [word]) => {
                Action::Goto(Destination::Column(count(word)?.checked_sub(1)?))
            }
            (Kind::Goto(_), [line, word]) => {
                Action::Goto(Destination::Fixed(self.unit.landing(line, word)))
            }
            (Kind::Assign, [name]) => Action::Assign(spell(name)?, None),
            (Kind::Assign, [value, name]) => Action::Assign(spell(name)?, Some(value.clone())),
            (Kind::CallFunction(Some(name)), []) => Action::CallFunction(name.clone()),
            (Kind::CallFunction(None), [name]) => Action::CallFunction(spell(name)?),
            (Kind::ImportStandard, [name]) => Action::ImportStandard(spell(name)?),
            (Kind::Builtin(word), _) => specialise(word, constants)?,
            _ => return None,
        })
    }

    /// Folds a jump such as `top 1 + 1 ;` once for each value that `top` can have.
    fn by_variable(&self, start: usize, variables: &LineVariables) -> Option<Phrase> {
        let Kind::Name(name) = &self.unit.tokens[start].kind else { return None };
        let (mut cases, mut last) = (Vec::new(), start);
        for &value in variables.get(name)? {
            let phrase = self.fold(start + 1, vec![Value::float(value as f64)])?;
            let Action::Goto(Destination::Fixed(landing)) = phrase.action else { return None };
            cases.push((value, landing));
            last = phrase.at;
        }
        Some(Phrase {
            action: Action::Goto(Destination::ByVariable(name.clone(), cases)),
            at: last,
        })
    }
}

/// A word of fixed effect in place of one whose effect depends on its operands.
fn specialise(word: &Word, constants: &[Value]) -> Option<Action> {
    let (last, before) = constants.split_last()?;
    let selects = *word == arithmetic::SELECTED;
    Some(Action::Word(match (before, count(last)?) {
        ([], count @ ..=Shape::MAX_INPUTS) if *word == stacks::REVERSE => {
            let sources = Vec::from_iter((0..count as u8).rev());
            return Some(Action::Shuffle(Shape::new(count, &sources)));
        }
        ([], count) if *word == arrays::PACK => SHORT_LISTS.get(count)?,
        ([], 0) if selects => &arithmetic::FLOOR,
        ([], 1) if selects => &arithmetic::CEILING,
        ([], 2) if selects => &arithmetic::ROUND,
        ([], 3) if selects => &arithmetic::POWER,
        ([exponent], 3) if selects && exponent.is(&Value::float(2.0)) => &arithmetic::SQUARE,
        ([exponent], 3) if selects && exponent.is(&Value::float(0.5)) => &arithmetic::SQUARE_ROOT,
        _ => return None,
    }))
}

/// A number that is whole, not negative and of a modest size.
pub fn count(value: &Value) -> Option<usize> {
    let View::Float(number) = value.view() else { return None };
    value.is(&Value::float(f64::from(number as u32))).then_some(number as usize)
}

fn spell(name: &Value) -> Option<String> {
    convert::with_text(name, |stored| text::decode(stored).into_owned()).ok()
}
