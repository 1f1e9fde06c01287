//! Turns slots into IR.
//!
//! A definition is a function, and a variable's first item a global. An index that is written just
//! before the word that uses it becomes a direct call, load or store; any other goes through a
//! table, which the optimiser resolves wherever it can tell the index.

mod assign;
mod body;
mod control;
mod reflection;
mod sequences;
mod tables;

use std::collections::{BTreeMap, HashMap};

use body::Body;
use reflection::{Reflection, Storage};
use rpp_runtime::Value;
use rpp_runtime::host::foreign;
use rpp_runtime::lang::rppy::dictionary::manual::Chapter;
use rpp_runtime::lang::rppy::dictionary::{FIRST_INDEX, Update, cell_name, words};
use tables::Tables;

use super::saves::Reload;
use super::vocabulary;
use super::workspace::{Code, Passage, Workspace};
use crate::ir::{Builder, FuncId, GlobalId, Module, Place};
use crate::source::{Sources, Span};

const TOP_LEVEL: &str = "top-level";

/// Also returns the function of each definition, by the span of its header.
pub fn program(workspaces: &[Workspace], sources: &Sources) -> (Module, HashMap<Span, FuncId>) {
    let (mut lowering, mut functions) = (Lowering::new(), HashMap::new());
    let mut builder = Builder::new(TOP_LEVEL);
    for workspace in workspaces {
        lowering.begin(Reflection::of_program(workspace));
        lowering.add_definitions(workspace);
        if lowering.reflection.saves {
            for name in sources.files().filter_map(|file| file.path.file_name()) {
                builder.push(Value::string(foreign::from_os(name)));
                builder.word(&words::NOTE_SOURCE);
            }
        }
        if let Some(Reload { path, end, span }) = &workspace.reload {
            builder.site = Some(lowering.module.site(*span, ""));
            builder.push(Value::str(path));
            builder.push(Value::int(workspace.dictionary.generation as i64));
            builder.push(Value::int(*end as i64));
            builder.word(&words::RELOAD);
        }
        let mut known = FIRST_INDEX;
        for passage in &workspace.passages {
            if lowering.reflection.dictionary {
                builder.site = None;
                builder.push(update(workspace, passage, known).to_value());
                builder.word(&words::UPDATE);
                known = passage.definitions_end;
            }
            Body::new(&mut lowering, &mut builder, workspace, passage.code()).lower();
        }
        lowering.complete_tables();
        let defined = lowering.functions.iter().map(|(&header, &id)| (workspace.span(header), id));
        functions.extend(defined);
    }
    let mut module = lowering.module;
    module.functions[module.entry] = builder.finish();
    (module, functions)
}

/// What the runtime's dictionary lacks for `passage`, if it has the definitions up to `known`.
fn update(workspace: &Workspace, passage: &Passage, known: usize) -> Update {
    let end = passage.definitions_end;
    let definitions = &workspace.dictionary.slots[known..end];
    Update {
        generation: workspace.dictionary.generation,
        start: passage.start - definitions.len(),
        slots: [definitions, &passage.slots].concat(),
        end,
        names: passage.new_names.clone(),
    }
}

pub struct Lowering {
    pub module: Module,
    reflection: Reflection,
    /// The hidden operands of words, by their names in the effects.
    operands: HashMap<&'static str, GlobalId>,
    /// By the index of the header.
    functions: BTreeMap<usize, FuncId>,
    /// By the index of the header.
    variables: BTreeMap<usize, GlobalId>,
    /// The global of each slot that has one, variables included.
    cells: HashMap<usize, GlobalId>,
    tables: Tables,
    /// Where the definitions that have been lowered end.
    lowered: usize,
    /// No slot has this index or a higher one.
    index_limit: i64,
}

impl Lowering {
    fn new() -> Self {
        Self {
            module: Module::new(&rpp_runtime::lang::rppy::DESCRIBE),
            reflection: Reflection::default(),
            operands: HashMap::new(),
            functions: BTreeMap::new(),
            variables: BTreeMap::new(),
            cells: HashMap::new(),
            tables: Tables::default(),
            lowered: FIRST_INDEX,
            index_limit: 0,
        }
    }

    pub fn for_repl() -> Self {
        let mut lowering = Self::new();
        lowering.restart_repl();
        lowering
    }

    /// Forgets the definitions, as `load` does. The registers stay.
    pub fn restart_repl(&mut self) {
        self.begin(Reflection::of_repl());
    }

    fn begin(&mut self, reflection: Reflection) {
        let Self { module, operands, .. } = std::mem::replace(self, Self::new());
        *self = Self { module, operands, reflection, ..Self::new() };
    }

    /// Lowers what the REPL has compiled since its last run, and gives the function to run now.
    pub fn add_typed(&mut self, workspace: &Workspace) -> FuncId {
        self.add_definitions(workspace);
        let mut builder = Builder::new(TOP_LEVEL);
        for passage in &workspace.passages {
            Body::new(self, &mut builder, workspace, passage.code()).lower();
        }
        self.complete_tables();
        let entry = self.module.entry;
        self.module.functions[entry] = builder.finish();
        entry
    }

    fn add_definitions(&mut self, workspace: &Workspace) {
        let passage_ends = workspace.passages.iter().map(|code| code.start + code.slots.len());
        self.index_limit = match self.reflection.in_repl {
            true => i64::MAX,
            false => passage_ends.fold(workspace.here(), usize::max) as i64 + 1,
        };
        let definitions = workspace.definitions(self.lowered);
        self.lowered = workspace.dictionary.end;
        // After `repdef`, an image's definitions refer to later ones.
        definitions.iter().for_each(|code| self.declare(code, workspace));
        for code in definitions {
            let mut builder = Builder::new(code.name);
            Body::new(self, &mut builder, workspace, code).lower();
            self.module.functions[self.functions[&(code.start - 1)]] = builder.finish();
        }
    }

    fn declare(&mut self, code: &Code, workspace: &Workspace) {
        let (header, dictionary) = (code.start - 1, &workspace.dictionary);
        self.functions.insert(header, self.module.declare(code.name));
        for (index, slot) in (code.start..).zip(code.slots) {
            let storage = self.reflection.storage(slot, index == code.start, dictionary);
            let name = match storage {
                Storage::Constant => continue,
                Storage::Private => code.name.to_owned(),
                Storage::Exposed => cell_name(dictionary.generation, index),
            };
            let initial = slot.operand().unwrap_or_default();
            let cell = self.module.global(name, initial, storage == Storage::Exposed);
            self.cells.insert(index, cell);
            if index == code.start && slot.pushed().is_some() {
                self.variables.insert(header, cell);
            }
        }
    }

    /// The global that a `$NAME` in a word's effect stands for.
    fn operand(&mut self, name: &'static str) -> Place {
        let global = self.operands.entry(name).or_insert_with(|| {
            let initial = match name {
                "US" => Value::list(Vec::new()),
                "GLOSSARY" => glossary(),
                _ => Value::int(0),
            };
            self.module.global(name, initial, false)
        });
        Place::Global(*global)
    }
}

fn glossary() -> Value {
    let chapters = vocabulary::glossary().into_iter().map(|(title, words)| {
        let words = words.into_iter().map(|word| [word.name, word.effect, word.help]).collect();
        Chapter { title: title.to_owned(), words }.to_value()
    });
    Value::list(chapters.collect::<Vec<_>>())
}
