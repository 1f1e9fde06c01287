//! What the reserved words mean, and their glossary.

use std::collections::HashMap;
use std::sync::LazyLock;

use rpp_runtime::Word;
use rpp_runtime::lang::newrpl::lexer::ASCII_SPELLINGS;
use rpp_runtime::lang::newrpl::{CHAPTERS, sequence};

use crate::front::{Chapter, Definition, chapter_of};

/// The commands that can reach a variable or run a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Sto,
    Lsto,
    Rcl,
    Purge,
    Eval,
    Ift,
    Ifte,
    Get,
    Put,
}

impl Command {
    pub fn takes_name(self) -> bool {
        !matches!(self, Self::Ift | Self::Ifte)
    }
}

#[derive(Clone, Copy)]
pub enum Meaning {
    Word(&'static Word),
    Command(Command),
    Opener,
    /// Ends a construct, or one of its parts.
    Closer,
}

/// A name, its meaning, its stack effect and its help.
type Entry = (&'static str, Meaning, &'static str, &'static str);

#[rustfmt::skip]
const VARIABLES: &[Entry] = &[
    ("STO", Meaning::Command(Command::Sto), "( x name -- )", "Set the newest variable of that name, or else make a global."),
    ("LSTO", Meaning::Command(Command::Lsto), "( x name -- )", "Set a local of the running program, or else make one."),
    ("RCL", Meaning::Command(Command::Rcl), "( name -- x )", "Push a variable's value without running it."),
    ("PURGE", Meaning::Command(Command::Purge), "( names -- )", "Remove the global of a name, or of each name in a list."),
    ("→", Meaning::Opener, "( ... -- )", "`→ a b « … »` runs a program with objects from the stack as its locals."),
];

#[rustfmt::skip]
const CONTROL: &[Entry] = &[
    ("«", Meaning::Opener, "( -- program )", "Start a program, which is pushed and not run."),
    ("»", Meaning::Closer, "( -- )", "End a program."),
    ("{", Meaning::Opener, "( -- list )", "Start a list, whose objects are not evaluated."),
    ("}", Meaning::Closer, "( -- )", "End a list."),
    ("EVAL", Meaning::Command(Command::Eval), "( x -- ... )", "Run a program, or evaluate the value of a name."),
    ("IFT", Meaning::Command(Command::Ift), "( condition x -- ... )", "If the condition holds, run x or leave it."),
    ("IFTE", Meaning::Command(Command::Ifte), "( condition x y -- ... )", "Run or leave x if the condition holds, and y if not."),
    ("IF", Meaning::Opener, "( -- )", "Start `IF test THEN … ELSE … END`; the `ELSE` part is optional."),
    ("CASE", Meaning::Opener, "( -- )", "Start `CASE test THEN … END test THEN … END default END`."),
    ("THEN", Meaning::Closer, "( condition -- )", "Run what follows if the condition holds."),
    ("ELSE", Meaning::Closer, "( -- )", "Run what follows if the condition of `IF` did not hold."),
    ("END", Meaning::Closer, "( -- )", "End `IF`, `CASE`, a clause or `WHILE`; for `DO`, take the condition."),
    ("START", Meaning::Opener, "( start end -- )", "Start a counted loop, which runs at least once."),
    ("FOR", Meaning::Opener, "( start end -- )", "`FOR k` is `START` with its counter in the local k."),
    ("NEXT", Meaning::Closer, "( -- )", "Add 1 to the counter, and repeat unless it is above the end."),
    ("STEP", Meaning::Closer, "( step -- )", "Add to the counter, and repeat unless it has passed the end."),
    ("DO", Meaning::Opener, "( -- )", "Start `DO … UNTIL test END`, which repeats until the test holds."),
    ("UNTIL", Meaning::Closer, "( -- )", "Start the test of a `DO` loop."),
    ("WHILE", Meaning::Opener, "( -- )", "Start `WHILE test REPEAT … END`, which repeats while the test holds."),
    ("REPEAT", Meaning::Closer, "( condition -- )", "Leave a `WHILE` loop unless the condition holds."),
];

static MEANINGS: LazyLock<HashMap<&str, Meaning>> = LazyLock::new(|| {
    let words = CHAPTERS.iter().flat_map(|(_, words)| *words);
    let entries = VARIABLES.iter().chain(CONTROL);
    let also_take_names = [(&sequence::GET, Command::Get), (&sequence::PUT, Command::Put)];
    words
        .map(|&word| (word.name, Meaning::Word(word)))
        .chain(entries.map(|&(name, meaning, ..)| (name, meaning)))
        .chain(also_take_names.map(|(word, command)| (word.name, Meaning::Command(command))))
        .collect()
});

pub fn meaning(word: &str) -> Option<Meaning> {
    MEANINGS.get(word).copied()
}

/// Every reserved word, in both spellings.
pub fn reserved<'a>() -> impl Iterator<Item = &'a str> {
    MEANINGS.keys().copied().chain(ASCII_SPELLINGS.map(|(ascii, _)| ascii))
}

pub fn glossary() -> Vec<Chapter> {
    let define = |&(name, _, effect, help): &Entry| Definition::new(name, effect, help);
    let mut chapters = Vec::from_iter(CHAPTERS.iter().map(chapter_of));
    chapters.push(("Variables", VARIABLES.iter().map(define).collect()));
    chapters.push(("Programs and control", CONTROL.iter().map(define).collect()));
    let spellings = ASCII_SPELLINGS.iter().filter_map(|&(ascii, unicode)| {
        let word =
            chapters.iter().flat_map(|(_, words)| words).find(|word| word.name == unicode)?;
        Some(Definition::new(ascii, &word.effect, &format!("The same as `{unicode}`.")))
    });
    let spellings = spellings.collect();
    chapters.push(("ASCII spellings", spellings));
    chapters
}
