//! What the flow analysis knows of a word's results.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use rpp_runtime::value::Tag;
use rpp_runtime::word::{Contents, Expr, Primitive};
use rpp_runtime::{Types, Value, View, Word};

use super::heap::{Heap, Visit};
use super::value::{CONTAINERS, UNKNOWN_SITE};
use super::{Abstract, Prospect};
use crate::analysis::cases::{Case, Cases, Hint, Otherwise, exact_form};
use crate::ir::{Function, Module, Op};

pub struct Words {
    /// The likely tags of a value that nothing is known of.
    pub usual: Types,
    known: HashMap<(*const Word, Vec<Hint>), Rc<Summary>>,
}

/// What follows from the tags of a word's operands.
struct Summary {
    cases: Cases,
    contents: Vec<Contents>,
    gain: Option<(usize, Contents)>,
    /// The tags that a result is believed to have, if it can have several.
    plausible: Types,
}

/// One word, applied to abstract operands.
struct Application<'a> {
    heap: &'a mut Heap,
    visit: Visit,
    word: &'a Word,
    operands: &'a [Abstract],
    summary: &'a Summary,
    prospects: Vec<Prospect>,
}

impl Words {
    pub fn of(module: &Module) -> Self {
        let mut seen = HashSet::default();
        let makes_floats = |op: &Op| match op {
            Op::Push(value) => holds_float(value, 4),
            Op::Word(word) if seen.insert(std::ptr::from_ref(*word)) => {
                word.effect
                    .result_types
                    .iter()
                    .any(|types| types.without(Types::UNSET) == Types::FLOAT)
                    || divides(word)
            }
            _ => false,
        };
        let floats = module.globals.values().any(|global| holds_float(&global.initial, 4))
            || module.functions.values().flat_map(Function::ops).any(makes_floats);
        let rare = if floats { Types::UNSET } else { Types::UNSET.or(Types::FLOAT) };
        Self {
            usual: Types::ANY.without(rare.or(Types::BIG).or(Types::COMPLEX)),
            known: HashMap::default(),
        }
    }

    /// Gives the results, and what the word should expect of its containers.
    pub fn apply(
        &mut self,
        heap: &mut Heap,
        visit: Visit,
        word: &'static Word,
        operands: &[Abstract],
    ) -> (Vec<Abstract>, Vec<Prospect>) {
        let hints = operands.iter().map(|operand| operand.hint()).collect();
        let summary = self.known.entry((word, hints)).or_insert_with_key(|(_, hints)| {
            let big = if keeps_big(word, hints) { Types::BIG } else { Types::NEVER };
            let (contents, gain, plausible) = (word.contents(), word.gain(), self.usual.or(big));
            Rc::new(Summary { cases: Cases::of(word, hints), contents, gain, plausible })
        });
        let mut application =
            Application { heap, visit, word, operands, summary, prospects: Vec::new() };
        (application.results(), application.prospects)
    }
}

impl Application<'_> {
    fn results(&mut self) -> Vec<Abstract> {
        let Cases { inline, otherwise } = &self.summary.cases;
        if let ([only], Otherwise::Impossible) = (&inline[..], otherwise) {
            match only.form.steps {
                [Expr::Bool(truth)] => return vec![Abstract::exactly(&Value::bool(*truth))],
                [Expr::Int(number)] => return vec![Abstract::exactly(&Value::int(*number))],
                _ => {}
            }
        }
        let declared = &self.word.effect.result_types[..self.word.effect.results];
        let mut results = vec![Abstract::unseen(); declared.len()];
        let mut absorb = |values: Vec<Abstract>| {
            results.iter_mut().zip(values).for_each(|(result, value)| _ = result.absorb(value));
        };
        for case in inline {
            absorb(match case.calls() {
                true => self.call(&Vec::from_iter(case.results())),
                false => {
                    case.form.steps.iter().filter_map(|step| self.evaluate(case, step)).collect()
                }
            });
        }
        // A form that often bails on containers does so for those that it does not cover.
        if *otherwise == Otherwise::Likely
            || self.prospects.iter().any(|each| each.all.has(Tag::Dict))
        {
            absorb(self.call(declared));
        }
        // Guessing from an operand that has not arrived yet would make every guess vague.
        let early = self.is_early();
        let finish = |(result, &types): (Abstract, &Types)| match (early, types.only()) {
            (true, None) => Abstract::unseen().blurred(types),
            (true, Some(_)) => Abstract { likely: types, ..result.blurred(types) },
            (false, _) => result.blurred(types),
        };
        results.into_iter().zip(declared).map(finish).collect()
    }

    fn is_early(&self) -> bool {
        self.operands.iter().any(|operand| operand.likely.is_empty())
    }

    fn guess(&self, types: Types) -> Abstract {
        let likely = if types.only().is_some() { types } else { types.and(self.summary.plausible) };
        Abstract::new(Types::ANY, likely)
    }

    fn evaluate(&mut self, case: &Case, expr: &Expr) -> Option<Abstract> {
        use Primitive::*;
        let (op, parts) = match *expr {
            Expr::Operand(index) => {
                return Some(self.operands[index].blurred(case.operands[index]));
            }
            Expr::Apply(op, parts) => (op, parts),
            _ => return Some(self.guess(case.types_of(expr)?)),
        };
        let level = nesting(expr);
        let mut part = |index: usize| self.evaluate(case, parts.get(index)?);
        match op {
            Require => part(1),
            Item | ItemWrapping | Pop | Lookup => {
                let (container, key) = (part(0)?, part(1));
                let mut item = self.heap.read(self.visit, container, key);
                self.expect(level, container, item);
                if op == Pop {
                    self.heap.shuffle(container.sites);
                }
                if op == Lookup {
                    item.likely = item.likely.or(Types::NONE);
                }
                Some(item)
            }
            SetItem | SetItemWrapping | Append | Insert | Offer => {
                let (container, item) = (part(0)?, part(parts.len() - 1)?);
                let key = if parts.len() > 2 { part(1) } else { None };
                self.heap.write(container, key, item);
                self.expect(level, container, item);
                None
            }
            _ => Some(self.guess(case.types_of(expr)?)),
        }
    }

    fn expect(&mut self, level: usize, container: Abstract, item: Abstract) {
        let Prospect { all, item } = self.heap.prospect(self.visit, container, item);
        self.prospects.resize(self.prospects.len().max(level + 1), Prospect::default());
        let known = &mut self.prospects[level];
        *known = Prospect { all: known.all.or(all), item: known.item.or(item) };
    }

    /// The results of the word's function, which have these tags.
    fn call(&mut self, promised: &[Types]) -> Vec<Abstract> {
        self.note_changes();
        let results = promised.iter().zip(&self.summary.contents);
        results.map(|(&types, contents)| self.result(types, contents)).collect()
    }

    fn result(&mut self, types: Types, contents: &Contents) -> Abstract {
        let plain = self.guess(types);
        let sites = match *contents {
            Contents::ItemOf(source) => return self.item_result(plain, self.operands[source]),
            _ if !plain.likely.overlaps(CONTAINERS) => 0,
            Contents::Unknown => UNKNOWN_SITE,
            Contents::Same(source) => self.operands[source].sites,
            Contents::Drawn(ref sources) => {
                let first = self.operands[sources[0]].of_known_sites();
                for &source in &sources[1..] {
                    // The word may have added to the first in place.
                    let items = self.heap.read(self.visit, self.operands[source], None);
                    self.heap.write(first, None, items);
                }
                let sources = sources.iter().map(|&source| self.operands[source]);
                let sites = sources.fold(0, |sites, source| {
                    if !source.likely.has(Tag::Dict) || source.hint().is_vague() {
                        return sites | source.sites;
                    }
                    let keys = self.heap.keys(self.visit, source);
                    let own = if source.likely.overlaps(Types::ARRAY.or(Types::SET)) {
                        source.sites
                    } else {
                        0
                    };
                    sites | own | self.heap.make(self.visit, Types::NEVER, [(None, keys)]).sites
                });
                self.heap.shuffle(sites);
                // A string or a file gives items too, and a late operand none yet.
                if sites == 0 && !self.is_early() { UNKNOWN_SITE } else { sites }
            }
            Contents::PairsOf(source) => {
                let source = self.operands[source];
                let key = match source.likely.has(Tag::Dict) {
                    true => self.heap.keys(self.visit, source),
                    false => Abstract::unseen(),
                };
                let mut pair = [key, self.heap.read(self.visit, source, None)];
                if !source.likely.within(Types::DICT.or(Types::NONE)) {
                    pair[0].absorb(Abstract::new(Types::ANY, Types::INT));
                }
                if source.likely.has(Tag::Str) {
                    pair[1].absorb(Abstract::new(Types::ANY, Types::STR));
                }
                let pair = self.heap.record(self.visit, Types::TUPLE, pair);
                self.heap.make(self.visit, plain.likely, [(None, pair)]).sites
            }
            Contents::ItemsOf(source) => {
                let items = self.heap.read(self.visit, self.operands[source], None);
                self.heap.make(self.visit, plain.likely, [(None, items)]).sites
            }
            Contents::Tagged(tags) => {
                let items = Abstract::new(Types::ANY, tags);
                self.heap.make(self.visit, plain.likely, [(None, items)]).sites
            }
        };
        Abstract { sites, ..plain }
    }

    fn item_result(&mut self, plain: Abstract, container: Abstract) -> Abstract {
        let item = self.heap.read(self.visit, container, None);
        if self.word.effect.shape.kept() > 0 {
            self.heap.shuffle(container.sites);
        }
        if !container.likely.within(CONTAINERS.or(Types::NONE))
            || !item.likely.within(self.word.effect.result_types[0])
        {
            return plain;
        }
        let missing = if container.likely.has(Tag::Dict) { Types::NONE } else { Types::NEVER };
        Abstract { likely: item.likely.or(missing), ..item }
    }

    /// A word without results is there to change something. Unless it says what, that is taken to
    /// be its first operand, by the others.
    fn note_changes(&mut self) {
        let shape = self.word.effect.shape;
        let visible = &self.operands[..shape.inputs() - shape.hidden()];
        let Some((&first, others)) = visible.split_first() else { return };
        if self.word.effect.results > 0 || shape.kept() == 0 && others.is_empty() {
            return;
        }
        let (target, values, sources) = match self.summary.gain {
            Some((target, Contents::Same(value))) => (target, &visible[value..=value], &[][..]),
            Some((target, Contents::ItemsOf(source))) => {
                (target, &[][..], &visible[source..=source])
            }
            _ => (0, others, others),
        };
        let target = self.operands.get(target).copied().unwrap_or(first).of_known_sites();
        self.heap.shuffle(target.sites);
        values.iter().for_each(|&value| self.heap.write(target, None, value));
        for &source in sources {
            let items = self.heap.read(self.visit, source, None);
            self.heap.write(target, None, items);
            if values.is_empty() && source.likely == Types::STR {
                self.heap.write(target, None, Abstract::new(Types::ANY, Types::STR));
            } else if values.is_empty() && !source.likely.within(Types::ARRAY.or(Types::SET)) {
                self.heap.taint(target);
            }
        }
    }
}

/// How many containers lie around the one that a primitive uses.
pub fn nesting(expr: &Expr) -> usize {
    match expr {
        Expr::Apply(_, [inner @ Expr::Apply(..), ..]) => nesting(inner) + 1,
        _ => 0,
    }
}

/// Ints are taken not to overflow, so a result is likely big only if it comes of a big operand.
fn keeps_big(word: &Word, operands: &[Hint]) -> bool {
    use Primitive::*;
    let is_big = |hint: &Hint| hint.likely.has(Tag::Big) && !hint.is_vague();
    match exact_form(word).map(|(_, op)| op) {
        Some(And) => {
            operands.iter().all(is_big) || operands.iter().any(|hint| hint.likely == Types::BIG)
        }
        Some(FloorMod) => is_big(&operands[1]),
        Some(Or | Xor | Add | Sub | Mul | ShiftLeft) => operands.iter().any(is_big),
        _ => false,
    }
}

fn divides(word: &Word) -> bool {
    let ints = vec![Hint { types: Types::INT, likely: Types::INT }; word.effect.shape.inputs()];
    Cases::of(word, &ints)
        .inline
        .iter()
        .any(|case| case.results().any(|types| types == Types::FLOAT))
}

fn holds_float(value: &Value, depth: u32) -> bool {
    match value.view() {
        View::Float(_) => true,
        _ if depth == 0 => false,
        View::List(list) | View::Tuple(list) => {
            list.read().iter().any(|item| holds_float(item, depth - 1))
        }
        View::Dict(dict) => dict.table().values().any(|item| holds_float(item, depth - 1)),
        _ => false,
    }
}
