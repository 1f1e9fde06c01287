//! What holds for the whole program, before any function is walked.

use std::collections::{HashMap, HashSet};

use rpp_runtime::word::Reach;
use rpp_runtime::{Value, Word};

use crate::front::Language;
use crate::front::outline::{Declaration, Outline, Role};
use crate::ir::{Block, Callee, FuncId, Function, GlobalId, Module, Op, Place, SiteId};
use crate::source::{Sources, Span};

pub struct Program<'a> {
    pub module: &'a Module,
    pub language: &'a dyn Language,
    sources: &'a Sources,
    declarations: HashMap<FuncId, &'a Declaration>,
    literals: HashSet<Span>,
    assigned: HashSet<GlobalId>,
}

impl<'a> Program<'a> {
    pub fn new(
        module: &'a Module,
        outline: &'a Outline,
        language: &'a dyn Language,
        sources: &'a Sources,
    ) -> Self {
        let (mut assigned, mut writes_exposed) = (HashSet::new(), false);
        for op in module.functions.values().flat_map(Function::ops) {
            match op {
                Op::Store(Place::Global(global)) => _ = assigned.insert(*global),
                Op::Word(word) => writes_exposed |= word.reach() == Reach::WritesGlobals,
                _ => {}
            }
        }
        assigned.extend(
            module.globals.ids().filter(|&id| writes_exposed && module.globals[id].exposed),
        );
        let declarations =
            outline.declarations.iter().filter_map(|each| Some((each.function?, each)));
        let literals = outline.tokens.iter().filter(|(_, role)| *role == Role::Literal);
        Self {
            module,
            language,
            sources,
            declarations: declarations.collect(),
            literals: literals.map(|&(span, _)| span).collect(),
            assigned,
        }
    }

    pub fn declaration(&self, function: FuncId) -> Option<&'a Declaration> {
        self.declarations.get(&function).copied()
    }

    /// The value of a global that nothing assigns.
    pub fn constant(&self, place: Place) -> Option<&'a Value> {
        let Place::Global(global) = place else { return None };
        (!self.assigned.contains(&global)).then(|| &self.module.globals[global].initial)
    }

    /// Whether the source has a literal here, other than a variable's.
    pub fn is_literal(&self, function: FuncId, site: SiteId) -> bool {
        self.literals.contains(&self.span(site))
            && self.declaration(function).is_some_and(|declaration| !declaration.is_variable)
    }

    /// The function that the program does nothing but call once, which so starts on an empty stack.
    pub fn sole_callee(&self) -> Option<FuncId> {
        let functions = &self.module.functions;
        let [&Op::Call(main @ Callee::Direct(id))] =
            functions[self.module.entry].ops().take(2).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let calls =
            functions.values().flat_map(|each| each.blocks.values()).flat_map(Block::callees);
        (calls.filter(|&callee| callee == main).count() == 1).then_some(id)
    }

    pub fn span(&self, site: SiteId) -> Span {
        self.module.sites[site].span
    }

    /// The word at a site, as the source spells it.
    pub fn spelling(&self, site: SiteId) -> &'a str {
        self.sources.text(self.span(site)).lines().next().unwrap_or_default()
    }

    /// A word's line of help, unless the front end has put the word in for another.
    pub fn help(&self, word: &Word, site: SiteId) -> Option<String> {
        let effect = word.visible_effect();
        (word.name == self.spelling(site))
            .then(|| format!("`{} {effect}`: {}", word.name, word.help))
    }
}
