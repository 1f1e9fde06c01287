//! One pass over one procedure, which runs it on what is known of the stack.

use rpp_runtime::Word;
use rpp_runtime::lang::rpn::item::Name;
use rpp_runtime::lang::rpn::system;

use super::{Facts, Item, Literal, Stack, Summary};
use crate::front::rpn::operator::{Control, Operator};
use crate::front::rpn::program::{Node, NodeKind, Otherwise, ProcedureId, Tree};
use crate::source::Span;

/// How deep into the stack items are followed.
const MAX_ITEMS: usize = 48;

/// The stack at some point, or `None` if that point is never reached.
type Flow = Option<Stack>;

/// Walks a procedure, or the top level for `None`.
pub fn procedure(facts: &mut Facts, program: &Tree, id: Option<ProcedureId>) {
    let body = id.map_or(&program.main, |id| &program.procedures[id].body);
    let mut walk = Walk { facts, id, top_level: Summary::default(), loops: Vec::new() };
    let end = walk.nodes(body, Stack::AT_ENTRY);
    walk.leave(end);
}

struct Walk<'a> {
    facts: &'a mut Facts,
    id: Option<ProcedureId>,
    top_level: Summary,
    /// The loops around this point, and the stack where each is exited.
    loops: Vec<(Span, Flow)>,
}

enum Body<'a> {
    Inline(&'a [Node]),
    Called(Item),
}

impl Walk<'_> {
    fn nodes(&mut self, nodes: &[Node], stack: Stack) -> Flow {
        self.facts.visits += nodes.len();
        nodes.iter().try_fold(stack, |stack, node| self.node(node, stack))
    }

    fn node(&mut self, Node { span, kind }: &Node, stack: Stack) -> Flow {
        match kind {
            NodeKind::Data(_) => self.push(stack, Item::DATA),
            NodeKind::Key(name) => self.push(stack, Item::of(Literal::Key(*name))),
            NodeKind::Procedure(id) => self.push(stack, Item::of(Literal::Procedure(*id))),
            NodeKind::Operator(operator) => self.operator(*operator, *span, stack),
            NodeKind::Structure(control, bodies) => {
                let bodies: Vec<_> = bodies.iter().map(|body| Body::Inline(body)).collect();
                self.control(*control, &bodies, *span, stack)
            }
            NodeKind::Lookup(name, otherwise) => self.lookup(*name, *otherwise, *span, stack),
            NodeKind::Bad => None,
        }
    }

    fn lookup(&mut self, name: Name, otherwise: Otherwise, at: Span, stack: Stack) -> Flow {
        let variable = self.facts.variable(name).clone();
        let mut flow =
            variable.without_procedures().and_then(|item| self.push(stack.clone(), item));
        if let Otherwise::Operator(operator) = otherwise {
            let operated = self.operator(operator, at, stack.clone());
            flow = self.join(flow, operated);
        }
        let called = self.call_any(&variable, &stack);
        self.join(flow, called)
    }

    fn operator(&mut self, operator: Operator, at: Span, mut stack: Stack) -> Flow {
        match operator {
            Operator::Plain(word) => return self.word(word, stack),
            Operator::Pop => return self.word(&system::POP, stack),
            Operator::Count => return self.push(stack, Item::DATA),
            Operator::Mark => return self.push(stack, Item::of(Literal::Mark)),
            Operator::Gather => return self.gather(at, stack),
            Operator::Control(control) => {
                let operands = self.pop(&mut stack, control.procedures());
                let bodies: Vec<_> = operands.iter().map(|item| self.resolve(item)).collect();
                self.facts.operands.insert(at, operands);
                return self.control(control, &bodies, at, stack);
            }
            Operator::Exit => {
                self.exit(Some(stack.clone()));
                return self.loops.is_empty().then_some(stack);
            }
            Operator::Def => {
                let operands = self.pop(&mut stack, 2);
                self.define(&operands[0], &operands[1]);
                self.facts.operands.insert(at, operands);
            }
            Operator::Del => {
                let operands = self.pop(&mut stack, 1);
                self.facts.operands.insert(at, operands);
            }
            Operator::Dump => _ = self.pop(&mut stack, 1),
            Operator::Clear => self.lose_depth(&mut stack, 0),
            Operator::Inspect(_) => {}
            Operator::Run => unreachable!("open programs are not analysed"),
        }
        Some(stack)
    }

    fn word(&mut self, word: &Word, mut stack: Stack) -> Flow {
        let inputs = self.pop(&mut stack, word.effect.shape.inputs());
        let mut outputs = word.effect.shape.sources().map(|source| inputs.get(source).cloned());
        outputs
            .try_fold(stack, |stack, output| self.push(stack, output.unwrap_or(Item::DATA)))
            .filter(|_| !word.effect.diverges)
    }

    fn define(&mut self, key: &Item, item: &Item) {
        let facts = &mut *self.facts;
        key.keys().for_each(|name| facts.define(name, item));
        if key.stray {
            facts.has_grown |= facts.stray_definitions.widen(item, &mut facts.escaped);
        }
    }

    fn gather(&mut self, at: Span, mut stack: Stack) -> Flow {
        let marks_stray = self.facts.escaped.contains(&Literal::Mark);
        let may_be_mark =
            |item: &Item| item.stray && marks_stray || item.literals.contains(&Literal::Mark);
        let position = stack.items.iter().rposition(may_be_mark);
        match position.filter(|&position| stack.items[position].only() == Some(Literal::Mark)) {
            Some(mark) => {
                self.facts.array_lengths.insert(at, stack.items.len() - mark - 1);
                stack.items.truncate(mark);
            }
            None => {
                self.facts.array_lengths.remove(&at);
                stack.items.truncate(position.unwrap_or(0));
                self.lose_depth(&mut stack, 0);
            }
        }
        self.push(stack, Item::DATA)
    }

    /// The body that a control operator's operand stands for.
    fn resolve(&mut self, operand: &Item) -> Body<'static> {
        let mut callees = self.facts.callees(operand);
        if operand.stray {
            let named = self.facts.stray_keys().map(|name| self.facts.variable(name));
            let procedures: Vec<_> = named.flat_map(Item::procedures).collect();
            self.facts.escaped.extend(procedures.into_iter().map(Literal::Procedure));
        }
        if callees.stray {
            self.facts.escaped.extend(std::mem::take(&mut callees.literals));
        }
        Body::Called(callees)
    }

    fn control(&mut self, control: Control, bodies: &[Body], at: Span, mut stack: Stack) -> Flow {
        self.pop(&mut stack, control.operands());
        if let Control::If | Control::IfElse = control {
            let taken = self.body(&bodies[0], stack.clone());
            let skipped = match bodies.get(1) {
                Some(body) => self.body(body, stack),
                None => Some(stack),
            };
            return self.join(taken, skipped);
        }
        let known = self.facts.loop_heads.get(&at).cloned();
        let head = self.join(known.clone(), Some(stack))?;
        let mut start = Some(head.clone());
        if control == Control::For {
            start = self.push(head.clone(), Item::DATA);
        }
        self.loops.push((at, None));
        let end = start.and_then(|start| self.body(&bodies[0], start));
        let exited = self.loops.pop().and_then(|(_, exited)| exited);
        let head = self.join(Some(head), end)?;
        self.facts.has_grown |= known.as_ref() != Some(&head);
        self.facts.loop_heads.insert(at, head.clone());
        self.join(exited, (control != Control::Loop).then_some(head))
    }

    fn body(&mut self, body: &Body, stack: Stack) -> Flow {
        match body {
            Body::Inline(nodes) => self.nodes(nodes, stack),
            Body::Called(callees) => self.call_any(callees, &stack),
        }
    }

    fn call_any(&mut self, callees: &Item, stack: &Stack) -> Flow {
        let mut flow = None;
        for id in callees.procedures() {
            let returned = self.call(id, stack.clone());
            flow = self.join(flow, returned);
        }
        if callees.stray && self.facts.may_be_procedure(callees) {
            let mut stack = stack.clone();
            self.lose_depth(&mut stack, 0);
            flow = self.join(flow, Some(stack));
        }
        if self.facts.may_exit(callees) {
            self.facts.exited_loops.extend(self.loops.last().map(|&(at, _)| at));
            self.exit(flow.clone());
        }
        flow
    }

    fn call(&mut self, id: ProcedureId, mut stack: Stack) -> Flow {
        let count = self.facts.summaries[id].arguments.len();
        self.reach(&mut stack, count);
        let Facts { summaries, escaped, has_grown, .. } = &mut *self.facts;
        for (argument, item) in summaries[id].arguments.iter_mut().zip(stack.items.iter().rev()) {
            *has_grown |= argument.widen(item, escaped);
        }
        let result = summaries[id].result.clone();
        if summaries[id].loses_depth {
            self.lose_depth(&mut stack, 0);
        }
        let Stack { items, taken } = result?;
        self.pop(&mut stack, taken.unwrap_or(0));
        items.into_iter().try_fold(stack, |stack, item| self.push(stack, item))
    }

    /// Leaves the innermost loop, or else the procedure.
    fn exit(&mut self, flow: Flow) {
        if let Some((at, exited)) = self.loops.pop() {
            let exited = self.join(exited, flow);
            return self.loops.push((at, exited));
        }
        self.facts.has_grown |= self.id.is_some() && !self.summary().exits;
        self.summary().exits = true;
        self.leave(flow);
    }

    fn leave(&mut self, flow: Flow) {
        if self.id.is_some() {
            let known = self.summary().result.clone();
            let result = self.join(known.clone(), flow);
            self.facts.has_grown |= result != known;
            self.summary().result = result;
        }
    }

    fn join(&mut self, left: Flow, right: Flow) -> Flow {
        let (mut left, mut right) = match (left, right) {
            (Some(left), Some(right)) => (left, right),
            (left, right) => return left.or(right),
        };
        if let (Some(left_taken), Some(right_taken)) = (left.taken, right.taken) {
            let depths = (left.items.len(), right.items.len());
            self.reach(&mut left, depths.0 + right_taken.saturating_sub(left_taken));
            self.reach(&mut right, depths.1 + left_taken.saturating_sub(right_taken));
        }
        if left.taken != right.taken || left.items.len() != right.items.len() {
            let common = left.items.len().min(right.items.len());
            self.lose_depth(&mut left, common);
            self.lose_depth(&mut right, common);
        }
        for (item, other) in left.items.iter_mut().zip(&right.items) {
            item.widen(other, &mut self.facts.escaped);
        }
        Some(left)
    }

    fn push(&mut self, mut stack: Stack, item: Item) -> Flow {
        stack.items.push(item);
        if stack.items.len() > MAX_ITEMS {
            self.lose_depth(&mut stack, MAX_ITEMS);
        }
        Some(stack)
    }

    /// Takes the top `count` items, deepest first.
    fn pop(&mut self, stack: &mut Stack, count: usize) -> Vec<Item> {
        self.reach(stack, count);
        stack.items.split_off(stack.items.len() - count)
    }

    /// Brings the callers' items into view until `count` are.
    fn reach(&mut self, stack: &mut Stack, count: usize) {
        while stack.items.len() < count {
            let below = match stack.taken {
                Some(taken) if taken < MAX_ITEMS => {
                    stack.taken = Some(taken + 1);
                    self.argument(taken)
                }
                _ => {
                    self.lose_depth(stack, count);
                    Item::STRAY
                }
            };
            stack.items.insert(0, below);
        }
    }

    fn argument(&mut self, depth: usize) -> Item {
        if self.summary().arguments.len() <= depth {
            self.facts.has_grown |= self.id.is_some();
            self.summary().arguments.resize(depth + 1, Item::default());
        }
        self.summary().arguments[depth].clone()
    }

    /// Gives up on all but the top `kept` items.
    fn lose_depth(&mut self, stack: &mut Stack, kept: usize) {
        stack.keep(kept, &mut self.facts.escaped);
        self.facts.has_grown |= self.id.is_some() && !self.summary().loses_depth;
        self.summary().loses_depth = true;
    }

    fn summary(&mut self) -> &mut Summary {
        match self.id {
            Some(id) => &mut self.facts.summaries[id],
            None => &mut self.top_level,
        }
    }
}
