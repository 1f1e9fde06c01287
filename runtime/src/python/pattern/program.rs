//! A pattern as steps for the [matcher](super::matcher).
//!
//! Its registers hold the start and end of each group, then the group that ended last, then two
//! for each loop.

use std::rc::Rc;

use super::set::{Alphabet, Member, Set};
use super::subject::spell;
use super::syntax::{Anchor, Greed, Node, Repeat, Tree, UNBOUNDED};

/// How many steps are looked at to tell which bytes can come next.
const MAX_LOOK_AHEAD: usize = 256;

/// A `usize` that is not otherwise explained is the index of a step.
pub(super) enum Step {
    Text(Vec<u8>),
    /// So many characters of a set.
    Exactly(Rc<Set>, usize),
    /// Up to `most` characters of a set.
    Run {
        set: Rc<Set>,
        most: usize,
        greed: Greed,
        then: Box<Openers>,
    },
    Anchor(Anchor),
    /// Stores the position in this register.
    Open(usize),
    /// Ends this group.
    Close(usize),
    Jump(usize),
    Either {
        first: usize,
        second: usize,
    },
    /// Resets the loop that counts its rounds in this register, and notes in the next where the
    /// latest began.
    EnterLoop(usize),
    /// Goes on with a round, or leaves the loop.
    Round {
        counter: usize,
        repeat: Repeat,
        exit: usize,
    },
    /// The steps up to `end` are matched on their own, and never tried in another way.
    Atomic {
        end: usize,
    },
    Look {
        behind: usize,
        is_negated: bool,
        end: usize,
    },
    Reference {
        group: usize,
        caseless: Option<Alphabet>,
    },
    Condition {
        group: usize,
        otherwise: usize,
    },
    /// The end of what `Atomic` or `Look` began.
    Return,
    Accept,
}

/// The bytes with which the rest of a match can start. All of them, if it can be empty.
pub(super) struct Openers([bool; 256]);

impl Openers {
    const ALL: Self = Self([true; 256]);

    #[inline]
    pub fn allow(&self, text: &[u8], offset: usize) -> bool {
        text.get(offset).is_none_or(|&byte| self.0[usize::from(byte)])
    }
}

pub(super) struct Program {
    pub steps: Vec<Step>,
    /// For each step, whether what happens from there on depends on the position alone.
    pub is_stateless: Vec<bool>,
    pub groups: usize,
    pub registers: usize,
    pub openers: Openers,
    pub is_anchored: bool,
    is_bytes: bool,
}

impl Program {
    pub fn new(tree: &Tree, is_bytes: bool) -> Self {
        let mut program = Self {
            steps: Vec::new(),
            is_stateless: Vec::new(),
            groups: tree.groups,
            registers: 2 * (tree.groups + 1) + 1,
            openers: Openers::ALL,
            is_anchored: tree.root.is_anchored(),
            is_bytes,
        };
        program.node(&tree.root);
        program.emit(Step::Accept);
        let reads_groups =
            |step: &Step| matches!(step, Step::Reference { .. } | Step::Condition { .. });
        if program.steps.iter().any(reads_groups) {
            program.is_stateless.fill(false);
        }
        program.openers = program.openers_of(0);
        for index in 0..program.steps.len() {
            if matches!(program.steps[index], Step::Run { .. }) {
                let openers = program.openers_of(index + 1);
                if let Step::Run { then, .. } = &mut program.steps[index] {
                    **then = openers;
                }
            }
        }
        program
    }

    pub fn last_group_register(&self) -> usize {
        2 * (self.groups + 1)
    }

    fn emit(&mut self, step: Step) {
        self.steps.push(step);
        self.is_stateless.push(true);
    }

    /// Emits a step that needs to know where the steps after it begin and end.
    fn enclose(&mut self, body: impl FnOnce(&mut Self), head: impl FnOnce(usize, usize) -> Step) {
        let index = self.steps.len();
        self.emit(Step::Return);
        body(self);
        self.steps[index] = head(index + 1, self.steps.len());
    }

    fn node(&mut self, node: &Node) {
        match *node {
            Node::Char(_) => self.sequence(std::slice::from_ref(node)),
            Node::Set(ref set) => self.emit(Step::Exactly(set.clone(), 1)),
            Node::Anchor(anchor) => self.emit(Step::Anchor(anchor)),
            Node::Sequence(ref items) => self.sequence(items),
            Node::Choice(ref branches) => {
                self.branches(branches, |first, second| Step::Either { first, second });
            }
            Node::Condition(group, ref branches) => {
                self.branches(&**branches, |_, otherwise| Step::Condition { group, otherwise });
            }
            Node::Group(group, ref body) => {
                self.emit(Step::Open(2 * group));
                self.node(body);
                self.emit(Step::Close(group));
            }
            Node::Repeat(repeat, ref body) => match single(body) {
                Some(set) => self.run(set, repeat),
                None => self.repeat(repeat, body),
            },
            Node::Atomic(ref body) => self.atomic(|program| program.node(body)),
            Node::Look { behind, is_negated, ref body } => {
                let body = |program: &mut Self| {
                    program.node(body);
                    program.emit(Step::Return);
                };
                self.enclose(body, |_, end| Step::Look { behind, is_negated, end });
            }
            Node::Reference { group, caseless, .. } => {
                self.emit(Step::Reference { group, caseless });
            }
        }
    }

    fn sequence(&mut self, items: &[Node]) {
        for chunk in items.chunk_by(|a, b| matches!((a, b), (Node::Char(_), Node::Char(_)))) {
            let mut text = Vec::new();
            for item in chunk {
                match *item {
                    Node::Char(code) if spell(code, self.is_bytes, &mut text).is_some() => {}
                    Node::Char(code) => self.emit(Step::Exactly(only(code), 1)),
                    _ => self.node(item),
                }
            }
            if !text.is_empty() {
                self.emit(Step::Text(text));
            }
        }
    }

    /// `choose` makes the step that goes to a branch or to the next choice.
    fn branches(&mut self, branches: &[Node], choose: impl Fn(usize, usize) -> Step) {
        let Some((last, earlier)) = branches.split_last() else { return };
        let mut exits = Vec::new();
        for branch in earlier {
            let body = |program: &mut Self| {
                program.node(branch);
                exits.push(program.steps.len());
                program.emit(Step::Jump(0));
            };
            self.enclose(body, &choose);
        }
        self.node(last);
        let end = self.steps.len();
        exits.into_iter().for_each(|exit| self.steps[exit] = Step::Jump(end));
    }

    fn atomic(&mut self, body: impl FnOnce(&mut Self)) {
        let body = |program: &mut Self| {
            body(program);
            program.emit(Step::Return);
        };
        self.enclose(body, |_, end| Step::Atomic { end });
    }

    fn run(&mut self, set: Rc<Set>, Repeat { least, most, greed }: Repeat) {
        if least > 0 {
            self.emit(Step::Exactly(set.clone(), least));
        }
        if most > least {
            let most = if most == UNBOUNDED { most } else { most - least };
            self.emit(Step::Run { set, most, greed, then: Box::new(Openers::ALL) });
        }
    }

    fn repeat(&mut self, repeat: Repeat, body: &Node) {
        let once = |program: &mut Self| program.node(body);
        match (repeat.least, repeat.most, repeat.greed) {
            (0, 1, Greed::Greedy) => {
                self.enclose(once, |first, second| Step::Either { first, second });
            }
            (0, 1, Greed::Lazy) => {
                self.enclose(once, |second, first| Step::Either { first, second });
            }
            (.., Greed::Possessive) => self.atomic(|program| {
                program.rounds(repeat, body, |program| program.atomic(once));
            }),
            _ => self.rounds(repeat, body, once),
        }
    }

    fn rounds(&mut self, repeat: Repeat, body: &Node, once: impl FnOnce(&mut Self)) {
        let counter = self.registers;
        self.registers += 2;
        self.emit(Step::EnterLoop(counter));
        let head = self.steps.len();
        let round = |program: &mut Self| {
            once(program);
            program.emit(Step::Jump(head));
        };
        self.enclose(round, |_, exit| Step::Round { counter, repeat, exit });
        if repeat.least > 1 || repeat.most != UNBOUNDED || body.width().least == 0 {
            self.is_stateless[head + 1..].fill(false);
        }
    }

    fn openers_of(&self, start: usize) -> Openers {
        let mut openers = [false; 256];
        let (mut seen, mut pending) = (Vec::new(), vec![start]);
        while let Some(index) = pending.pop() {
            if seen.contains(&index) {
                continue;
            }
            seen.push(index);
            match self.steps[index] {
                _ if seen.len() > MAX_LOOK_AHEAD => return Openers::ALL,
                Step::Reference { .. } | Step::Return | Step::Accept => return Openers::ALL,
                Step::Text(ref text) => openers[usize::from(text[0])] = true,
                Step::Exactly(ref set, _) | Step::Run { ref set, .. } => {
                    for (byte, opens) in (0..).zip(&mut openers) {
                        *opens |= byte >= 0x80 || set.contains(byte);
                    }
                    pending
                        .extend(matches!(self.steps[index], Step::Run { .. }).then_some(index + 1));
                }
                Step::Jump(next) | Step::Look { end: next, .. } => pending.push(next),
                Step::Either { first, second } => pending.extend([first, second]),
                Step::Round { exit: other, .. } | Step::Condition { otherwise: other, .. } => {
                    pending.extend([index + 1, other]);
                }
                Step::Anchor(_)
                | Step::Open(_)
                | Step::Close(_)
                | Step::EnterLoop(_)
                | Step::Atomic { .. } => pending.push(index + 1),
            }
        }
        Openers(openers)
    }
}

fn only(code: u32) -> Rc<Set> {
    Rc::new(Set::new(vec![Member::Range(code..=code)], false, Alphabet::Ascii, false))
}

/// The set that a node stands for, if it is one character.
fn single(node: &Node) -> Option<Rc<Set>> {
    match node {
        Node::Char(code) => Some(only(*code)),
        Node::Set(set) => Some(set.clone()),
        Node::Sequence(items) if items.len() == 1 => single(&items[0]),
        _ => None,
    }
}
