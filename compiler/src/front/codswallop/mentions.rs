//! The names that a file spells, which bound what it can do.

use std::collections::BTreeSet;

use rpp_runtime::Value;
use rpp_runtime::lang::codswallop::builtins;
use rpp_runtime::lang::codswallop::object::{Name, Object, as_tag};

use super::text::Text;

/// The words that give a program names which it does not spell.
const NAME_MAKERS: [&str; 5] = [">OBJ", "DSK>", ">SYM", ">FUNC", "NAMES"];

#[derive(Default)]
pub struct Mentions {
    all: BTreeSet<Name>,
    /// Those that become values, so that the program may give them one.
    pub quoted: BTreeSet<Name>,
    /// Those that code looks up.
    pub reached: BTreeSet<Name>,
    /// Those written just before a word that changes their binding.
    pub changed: BTreeSet<Name>,
}

impl Mentions {
    pub fn of(text: &Text) -> Self {
        let mut mentions = Self::default();
        mentions.visit(text, &text.main.code(), false);
        mentions
    }

    pub fn spells(&self, builtin: &str) -> bool {
        builtins::named(builtin).is_some_and(|name| self.all.contains(&name))
    }

    pub fn makes_names(&self) -> bool {
        NAME_MAKERS.iter().any(|maker| self.spells(maker))
    }

    pub fn survives_errors(&self) -> bool {
        self.spells("DEDCONT") || self.spells("TRACE")
    }

    pub fn may_run(&self, builtin: &str) -> bool {
        self.spells(builtin) || self.makes_names()
    }

    fn visit(&mut self, text: &Text, value: &Value, in_code: bool) {
        let object = Object::of(value);
        match object {
            Object::Function(name) if in_code => {
                self.reached.insert(text.world.root(name));
                self.add(text, name);
            }
            Object::Builtin(name) => self.add(text, name),
            _ => {
                if let Some(name) = binding_name(value) {
                    self.quoted.insert(text.world.root(name));
                    self.add(text, name);
                }
            }
        }
        let mut parts = text.parts(value);
        parts.retain(|part| !matches!(Object::of(part), Object::Comment(_)));
        for part in &parts {
            self.visit(text, part, object.is_code());
        }
        for pair in parts.windows(2) {
            self.note_change(text, &pair[0], &pair[1]);
        }
    }

    fn add(&mut self, text: &Text, name: Name) {
        self.all.insert(name);
        self.all.extend(&text.world[name].path);
    }

    fn note_change(&mut self, text: &Text, operand: &Value, word: &Value) {
        let (Object::Function(word) | Object::Builtin(word)) = Object::of(word) else { return };
        match (Object::of(operand), text.spelling(word)) {
            (Object::Symbol(name), "STO" | "RM" | "DEREF") => _ = self.changed.insert(name),
            (Object::List(names), "LOCAL") => {
                self.changed.extend(names.items().iter().filter_map(binding_name));
            }
            _ => {}
        }
    }
}

/// The name that an entry of a `LOCAL` list binds.
pub fn binding_name(entry: &Value) -> Option<Name> {
    Name::of(entry).or_else(|| as_tag(entry).map(|tag| tag.name))
}
