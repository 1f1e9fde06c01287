//! Words as `rppc words` and the reference show them.

use rpp_runtime::{Word, words};

/// A title, and the words under it.
pub type Chapter = (&'static str, Vec<Definition>);

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: String,
    pub effect: String,
    pub help: String,
}

impl Definition {
    pub fn new(name: &str, effect: &str, help: &str) -> Self {
        Self { name: name.into(), effect: effect.into(), help: help.into() }
    }
}

impl From<&Word> for Definition {
    fn from(word: &Word) -> Self {
        Self::new(word.name, &word.visible_effect(), word.help)
    }
}

/// Describes one of the runtime's tables.
pub fn chapter_of(&(title, words): &words::Chapter) -> Chapter {
    (title, words.iter().copied().map(Definition::from).collect())
}
