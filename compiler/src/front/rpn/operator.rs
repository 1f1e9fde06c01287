//! What the compiler must know about each operator beyond its entry in the word table.

use rpp_runtime::Word;
use rpp_runtime::lang::rpn::{self, arrays, control, system};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    /// One word with a fixed effect, whose results are plain data.
    Plain(&'static Word),
    Control(Control),
    Exit,
    Def,
    Del,
    Run,
    Dump,
    Count,
    Clear,
    Mark,
    Gather,
    /// `pop`, which shows its item at a terminal.
    Pop,
    /// `=`, `§` or `?`, which do nothing away from a terminal.
    Inspect(&'static Word),
}

/// An operator that takes procedures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    If,
    IfElse,
    Loop,
    Repeat,
    For,
}

impl Operator {
    pub fn named(name: &str) -> Option<Self> {
        rpn::operators().find(|word| word.name == name).map(Self::of)
    }

    pub fn of(word: &'static Word) -> Self {
        let special = [
            (&control::IF, Self::Control(Control::If)),
            (&control::IFELSE, Self::Control(Control::IfElse)),
            (&control::LOOP, Self::Control(Control::Loop)),
            (&control::REPEAT, Self::Control(Control::Repeat)),
            (&control::FOR, Self::Control(Control::For)),
            (&control::EXIT, Self::Exit),
            (&system::DEF, Self::Def),
            (&system::DEL, Self::Del),
            (&system::RUN, Self::Run),
            (&system::DUMP, Self::Dump),
            (&system::COUNT, Self::Count),
            (&system::CLEAR, Self::Clear),
            (&system::POP, Self::Pop),
            (&system::SHOW_STACK, Self::Inspect(word)),
            (&system::SHOW_VARIABLES, Self::Inspect(word)),
            (&system::SHOW_OPERATORS, Self::Inspect(word)),
            (&arrays::MARK, Self::Mark),
            (&arrays::GATHER, Self::Gather),
        ];
        let found = special.into_iter().find(|&(entry, _)| entry == word);
        found.map_or(Self::Plain(word), |(_, operator)| operator)
    }
}

impl Control {
    pub fn procedures(self) -> usize {
        if self == Self::IfElse { 2 } else { 1 }
    }

    /// How many items it takes from below its procedures.
    pub fn operands(self) -> usize {
        match self {
            Self::Loop => 0,
            Self::If | Self::IfElse | Self::Repeat => 1,
            Self::For => 3,
        }
    }
}
