//! A whole program: the main file, what it imports, and every definition in them.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use rpp_runtime::Word;
use rpp_runtime::lang::rplpp::{text, wave};

use super::parser::Parser;
use super::syntax::{Binding, Kind, Unit, UnitId};
use crate::ir::{Entities, Entity};
use crate::source::diagnostic::Diagnostic;
use crate::source::{FileId, Sources};

/// Each standard library's name and source.
pub const LIBRARIES: [(&str, &str); 2] = [
    ("MathEx", include_str!("library/MathEx.rpl")),
    ("wavefile.write", include_str!("library/wavefile.write.rpl")),
];

pub struct Project {
    pub units: Entities<UnitId, Unit>,
    pub main: UnitId,
    /// The bodies that each name can be bound to.
    pub definitions: BTreeMap<Binding, Vec<UnitId>>,
    /// The standard libraries that the program can ask for.
    pub libraries: BTreeMap<&'static str, UnitId>,
}

impl Project {
    pub fn load(sources: &mut Sources, file: FileId, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let (units, files, libraries) = Default::default();
        let mut loader = Loader { sources, diagnostics, units, files, libraries };
        let main = loader.parse(file, None);
        // The list of units grows as it is walked.
        let mut next = 0;
        while next < loader.units.len() {
            loader.resolve_imports(UnitId::new(next));
            next += 1;
        }
        let mut definitions = BTreeMap::<_, Vec<_>>::new();
        for token in loader.units.values().flat_map(|unit| &unit.tokens) {
            if let Kind::Define(binding, body) = &token.kind {
                definitions.entry(binding.clone()).or_default().push(*body);
            }
        }
        Self { units: loader.units, main, definitions, libraries: loader.libraries }
    }

    pub fn defines_word(&self, name: &str) -> bool {
        self.definitions.contains_key(&Binding::Word(name.to_owned()))
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.definitions.keys().filter_map(|binding| match binding {
            Binding::Word(name) => Some(name.as_str()),
            Binding::Function(_) => None,
        })
    }

    pub fn functions(&self) -> impl Iterator<Item = &str> {
        self.definitions.keys().filter_map(|binding| match binding {
            Binding::Word(_) => None,
            Binding::Function(name) => Some(name.as_str()),
        })
    }

    /// The word, or else the function, that `--entry` names.
    pub fn find_entry(&self, name: &str) -> Result<Binding, Diagnostic> {
        let candidates = [Binding::Word(name.to_owned()), Binding::Function(name.to_owned())];
        candidates.into_iter().find(|binding| self.definitions.contains_key(binding)).ok_or_else(
            || {
                Diagnostic::error(format!("the entry word `{name}` is not defined"))
                    .suggest(name, self.words().chain(self.functions()))
            },
        )
    }
}

struct Loader<'a> {
    sources: &'a mut Sources,
    diagnostics: &'a mut Vec<Diagnostic>,
    units: Entities<UnitId, Unit>,
    /// By canonical path, so that files which import each other are read once.
    files: HashMap<PathBuf, UnitId>,
    libraries: BTreeMap<&'static str, UnitId>,
}

impl Loader<'_> {
    fn parse(&mut self, file: FileId, standard: Option<&'static [&'static Word]>) -> UnitId {
        let (units, diagnostics) = (&mut self.units, &mut *self.diagnostics);
        Parser { file, standard, units, diagnostics }.parse_file(&self.sources[file].text)
    }

    fn resolve_imports(&mut self, unit: UnitId) {
        for at in 0..self.units[unit].end() {
            let tokens = &self.units[unit].tokens;
            let literal = || match &tokens[at.checked_sub(1)?].kind {
                Kind::Text(value) => Some(text::decode(value.as_str()?).into_owned()),
                _ => None,
            };
            match tokens[at].kind {
                Kind::ImportStandard => self.load_libraries(literal().as_deref()),
                Kind::Import(_) => {
                    let Some(path) = literal() else { continue };
                    self.units[unit].tokens[at].kind =
                        match self.import(&path, tokens[at].span.file) {
                            Ok(imported) => Kind::Import(Some(imported)),
                            Err(unreadable) => Kind::Faulty(unreadable.message),
                        };
                }
                _ => {}
            }
        }
    }

    /// Loads the library of this name, or all of them if the name is computed.
    fn load_libraries(&mut self, wanted: Option<&str>) {
        for (name, source) in LIBRARIES {
            if wanted.is_none_or(|wanted| wanted == name) && !self.libraries.contains_key(name) {
                let file = self.sources.add(name, source);
                let unit = self.parse(file, Some(wave::TABLE));
                self.libraries.insert(name, unit);
            }
        }
    }

    fn import(&mut self, path: &str, importer: FileId) -> Result<UnitId, Diagnostic> {
        let folder = self.sources[importer].path.parent().unwrap_or(Path::new(""));
        let beside = folder.join(path);
        let path = if beside.exists() { beside } else { path.into() };
        let canonical = path.canonicalize().unwrap_or_else(|_| path.clone());
        if let Some(&unit) = self.files.get(&canonical) {
            return Ok(unit);
        }
        let file = self.sources.load(&path)?;
        let unit = self.parse(file, None);
        self.files.insert(canonical, unit);
        Ok(unit)
    }
}
