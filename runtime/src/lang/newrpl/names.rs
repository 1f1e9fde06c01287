//! Names and programs. Both are atoms, whose text is kept here.

use crate::lang::scope::Scopes;
use crate::{Globals, Value, View};

/// Set in the atom of a formula, which is otherwise a program: code, and the text that it prints as.
const FORMULA: usize = 1 << 40;

/// What an atom stands for. Names are the atoms from zero up, and programs those below.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    Name { number: usize, quoted: bool },
    Program(usize),
}

impl Symbol {
    #[inline]
    pub fn of(value: &Value) -> Option<Self> {
        let View::Atom(atom) = value.view() else { return None };
        Some(match usize::try_from(atom) {
            Ok(name) => Self::Name { number: name / 2, quoted: name % 2 == 1 },
            Err(_) => Self::Program(!atom as usize & !FORMULA),
        })
    }

    pub fn atom(self) -> i64 {
        match self {
            Self::Name { number, quoted } => 2 * number as i64 + i64::from(quoted),
            Self::Program(number) => !(number as i64),
        }
    }

    pub fn value(self) -> Value {
        Value::atom(self.atom())
    }
}

pub fn formula(number: usize) -> Value {
    Symbol::Program(number | FORMULA).value()
}

pub fn is_formula(value: &Value) -> bool {
    matches!(value.view(), View::Atom(atom @ ..0) if !atom as usize & FORMULA != 0)
}

pub fn is_program(value: &Value) -> bool {
    matches!(Symbol::of(value), Some(Symbol::Program(_))) && !is_formula(value)
}

#[inline]
pub fn name_number(value: &Value) -> Option<usize> {
    match Symbol::of(value)? {
        Symbol::Name { number, .. } => Some(number),
        Symbol::Program(_) => None,
    }
}

/// A state of the [`Env`](crate::Env).
#[derive(Default)]
pub struct Names {
    /// A slot for each name. Code whose variables the compiler has placed leaves them all unset.
    pub variables: Globals,
    pub scopes: Scopes,
    pub program_texts: Vec<String>,
}

impl Names {
    pub fn text(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Name { number, .. } => self.variables.name(number).unwrap_or_default(),
            Symbol::Program(number) => &self.program_texts[number],
        }
    }

    pub fn spelling(&self, name: usize) -> &str {
        self.text(Symbol::Name { number: name, quoted: false })
    }

    /// The names that have a value.
    pub fn defined(&self) -> impl Iterator<Item = &str> {
        let slots =
            (0..self.variables.len()).filter(|&slot| !self.variables[slot].is(&Value::UNSET));
        slots.filter_map(|slot| self.variables.name(slot))
    }
}
