//! Finds the arithmetic whose results are only masked or reduced, and so may overflow freely.
//!
//! This is advice: specialised code gives the exact result wherever it is followed.

use std::collections::HashMap;

use rpp_runtime::word::{Primitive, Reach, Shape};
use rpp_runtime::{Value, View};

use super::LiveLocals;
use super::cases::exact_form;
use crate::ir::{Block, Function, Op, Place, Point};

/// The product of two numbers below this seldom overflows.
const SMALL: u128 = 1 << 32;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reduction {
    /// Only low bits are wanted.
    Mask,
    Remainder,
}

pub struct Reductions(HashMap<Point, Reduction>);

/// A value that a block uses.
#[derive(Default)]
struct Node {
    /// The instruction that computes it, and how.
    source: Option<(usize, Primitive, Vec<usize>)>,
    magnitude: Option<u128>,
    /// Whether it comes of a product, and whether of a large constant.
    multiplies: bool,
    large: bool,
    /// Something needs all of it.
    escapes: bool,
    reduction: Option<Reduction>,
}

#[derive(Default)]
struct Graph {
    nodes: Vec<Node>,
    stack: Vec<usize>,
    variables: HashMap<Place, usize>,
}

impl Reductions {
    pub fn of(function: &Function, live: &LiveLocals) -> Self {
        let mut found = HashMap::new();
        for (id, block) in function.blocks.iter() {
            let mut graph = Graph::of(block);
            graph.variables.retain(|place, _| match *place {
                Place::Local(local) => block.successors().any(|next| live.is_live(next, local)),
                Place::Global(_) => true,
            });
            graph.release();
            graph
                .reduce(|index, reduction| _ = found.insert(Point { block: id, index }, reduction));
        }
        Self(found)
    }

    pub fn at(&self, point: Point) -> Option<Reduction> {
        self.0.get(&point).copied()
    }
}

fn magnitude(value: &Value) -> Option<u128> {
    match value.view() {
        View::Int(number) => number.try_into().ok(),
        View::Big(number) => number.try_into().ok(),
        _ => None,
    }
}

impl Graph {
    fn of(block: &Block) -> Self {
        let mut graph = Self::default();
        for (index, instr) in block.instrs.iter().enumerate() {
            graph.add(index, &instr.op);
        }
        graph
    }

    fn node(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn pop(&mut self, count: usize) -> Vec<usize> {
        while self.stack.len() < count {
            let beneath = self.node(Node::default());
            self.stack.insert(0, beneath);
        }
        self.stack.split_off(self.stack.len() - count)
    }

    fn arrange(&mut self, shape: Shape, values: &[usize]) {
        self.stack.extend(shape.sources().map(|source| values[source]));
    }

    fn add(&mut self, index: usize, op: &Op) {
        match *op {
            Op::Push(ref value) => {
                let magnitude = magnitude(value);
                let large = magnitude.is_some_and(|magnitude| magnitude >= SMALL);
                let node = self.node(Node { magnitude, large, ..Node::default() });
                self.stack.push(node);
            }
            Op::Load(place) => {
                let node = self
                    .variables
                    .get(&place)
                    .copied()
                    .unwrap_or_else(|| self.node(Node::default()));
                self.stack.push(node);
            }
            Op::Store(place) => {
                let node = self.pop(1)[0];
                self.variables.insert(place, node);
            }
            Op::Shuffle(shape) => {
                let values = self.pop(shape.inputs());
                self.arrange(shape, &values);
            }
            Op::Word(word) if word.reach() < Reach::Stack => {
                let mut values = self.pop(word.effect.shape.inputs());
                let op = exact_form(word).map(|(_, op)| op);
                let inherits = |flag: fn(&Node) -> bool| {
                    op != Some(Primitive::FloorMod)
                        && values.iter().any(|&each| flag(&self.nodes[each]))
                };
                let multiplies = matches!(op, Some(Primitive::Mul | Primitive::ShiftLeft))
                    || inherits(|node| node.multiplies);
                let large = inherits(|node| node.large);
                values.iter().for_each(|&each| self.nodes[each].escapes |= op.is_none());
                let mut source = op.map(|op| (index, op, values.clone()));
                for _ in 0..word.effect.results {
                    values.push(self.node(Node {
                        source: source.take(),
                        multiplies,
                        large,
                        ..Node::default()
                    }));
                }
                self.arrange(word.effect.shape, &values);
            }
            Op::Word(_) | Op::Call(_) => self.release(),
        }
    }

    /// Hands the stack and the variables to code that is not in sight.
    fn release(&mut self) {
        for node in self.stack.drain(..).chain(self.variables.drain().map(|(_, node)| node)) {
            self.nodes[node].escapes = true;
        }
    }

    /// Goes backwards, telling each operand what its user wants of it.
    fn reduce(&mut self, mut report: impl FnMut(usize, Reduction)) {
        use Primitive::*;
        for node in (0..self.nodes.len()).rev() {
            let Some((index, op, operands)) = self.nodes[node].source.take() else { continue };
            let own = self.nodes[node].reduction.filter(|_| !self.nodes[node].escapes);
            let last = &self.nodes[operands[operands.len() - 1]];
            let is_mask =
                |&each: &usize| self.nodes[each].magnitude.is_some_and(|bits| bits >> 64 == 0);
            let wanted = match op {
                And if operands.iter().any(is_mask) => Some(Reduction::Mask),
                FloorMod if last.magnitude.is_some_and(u128::is_power_of_two) => {
                    Some(Reduction::Mask)
                }
                FloorMod => {
                    let Node { multiplies, large, .. } = self.nodes[operands[0]];
                    let small = last.magnitude.is_some_and(|modulus| modulus < SMALL) && !large;
                    (multiplies && !small).then_some(Reduction::Remainder)
                }
                Add | Sub | Mul | And | Or | Xor | ShiftLeft | ShiftRight => {
                    own.inspect(|&reduction| report(index, reduction))
                }
                _ => None,
            };
            for (position, &operand) in operands.iter().enumerate() {
                let is_measure = position == 1 && matches!(op, FloorMod | ShiftLeft | ShiftRight);
                let operand = &mut self.nodes[operand];
                operand.escapes |= wanted.is_none() || is_measure;
                operand.reduction = operand.reduction.max(wanted);
            }
        }
    }
}
