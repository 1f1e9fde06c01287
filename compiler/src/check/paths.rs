//! The paths through a function: a node for each block and each depth at which it is entered.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::faults::Fault;
use super::state::{Depth, State};
use crate::ir::{BlockId, SiteId};

pub struct Node {
    pub block: BlockId,
    pub entry: State,
    pub next: Vec<usize>,
    /// Where the block ends.
    pub site: Option<SiteId>,
    pub end: Option<End>,
}

pub enum End {
    Return(State),
    Fault(Fault),
    /// It fails on purpose, exits, or has a mistake that is reported elsewhere.
    Raise,
}

/// The ways in which the paths from some place end.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Ends {
    /// Bit `n` is for a return at depth `n - 32`.
    depths: u64,
    risen: bool,
    fallen: bool,
    lost: bool,
    fault: bool,
    raise: bool,
}

impl Ends {
    const BIAS: isize = 32;

    fn of(end: &End) -> Self {
        let none = Self::default();
        match end {
            End::Fault(_) => Self { fault: true, ..none },
            End::Raise => Self { raise: true, ..none },
            End::Return(state) => match state.depth {
                Depth::Known(depth @ -32..32) => Self { depths: 1 << (depth + Self::BIAS), ..none },
                Depth::Risen => Self { risen: true, ..none },
                Depth::Fallen => Self { fallen: true, ..none },
                Depth::Known(_) | Depth::Lost => Self { lost: true, ..none },
            },
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            depths: self.depths | other.depths,
            risen: self.risen | other.risen,
            fallen: self.fallen | other.fallen,
            lost: self.lost | other.lost,
            fault: self.fault | other.fault,
            raise: self.raise | other.raise,
        }
    }

    /// The known depths of the returns, lowest first.
    pub fn depths(self) -> impl Iterator<Item = isize> {
        (0..64).filter(move |bit| self.depths >> bit & 1 == 1).map(|bit| bit - Self::BIAS)
    }

    pub fn has_unknown_depth(self) -> bool {
        self.risen || self.fallen || self.lost
    }

    fn always_fault(self) -> bool {
        self == Self { fault: true, ..Self::default() }
    }

    /// Whether a function that is to return at `wanted` may take one of these paths.
    pub fn allow(self, wanted: isize) -> bool {
        let may_get_there = |depth: isize| {
            depth == wanted || (self.risen && depth < wanted) || (self.fallen && depth > wanted)
        };
        self.lost || self.depths == 0 || self.depths().any(may_get_there)
    }
}

/// The start of the function, or one way out of a branch.
pub struct Arm {
    /// Where the branch is.
    pub fork: Option<SiteId>,
    nodes: Vec<usize>,
    pub ends: Ends,
}

pub struct Paths {
    nodes: Vec<Node>,
    /// The first is the start.
    pub arms: Vec<Arm>,
}

impl Paths {
    /// The first node is where the function starts.
    pub fn new(nodes: Vec<Node>) -> Self {
        let ends = ends_by_node(&nodes);
        let mut arms = BTreeMap::new();
        for node in nodes.iter().filter(|node| node.next.len() > 1) {
            for &next in &node.next {
                let arm = arms.entry((node.block, nodes[next].block)).or_insert_with(|| Arm {
                    fork: node.site,
                    nodes: Vec::new(),
                    ends: Ends::default(),
                });
                arm.nodes.push(next);
                arm.ends = arm.ends.or(ends[next]);
            }
        }
        let start = Arm { fork: None, nodes: vec![0], ends: ends[0] };
        Self { nodes, arms: std::iter::once(start).chain(arms.into_values()).collect() }
    }

    /// Those of a function that may do anything.
    pub fn unknown() -> Self {
        let (entry, end) =
            (State::new(Depth::Known(0)), Some(End::Return(State::new(Depth::Lost))));
        Self::new(vec![Node { block: BlockId::ENTRY, entry, next: Vec::new(), site: None, end }])
    }

    pub fn start(&self) -> &Arm {
        &self.arms[0]
    }

    /// The ends of the paths through an arm, nearest first, each with its site.
    fn ends_of(&self, arm: &Arm) -> impl Iterator<Item = (&End, Option<SiteId>)> {
        let mut seen: BTreeSet<_> = arm.nodes.iter().copied().collect();
        let mut pending: VecDeque<_> = seen.iter().copied().collect();
        let nodes = std::iter::from_fn(move || {
            let node = &self.nodes[pending.pop_front()?];
            pending.extend(node.next.iter().filter(|&&next| seen.insert(next)));
            Some(node)
        });
        nodes.filter_map(|node| Some((node.end.as_ref()?, node.site)))
    }

    /// The returns at a known depth, each with that depth.
    pub fn returns(&self, arm: &Arm) -> impl Iterator<Item = (isize, &State, Option<SiteId>)> {
        self.ends_of(arm).filter_map(|(end, site)| match end {
            End::Return(state @ State { depth: Depth::Known(depth), .. }) => {
                Some((*depth, state, site))
            }
            _ => None,
        })
    }

    /// The fault that an arm runs into, if it cannot end in any other way.
    pub fn doom(&self, arm: &Arm) -> Option<&Fault> {
        let mut ends = arm.ends.always_fault().then(|| self.ends_of(arm))?;
        ends.find_map(|(end, _)| if let End::Fault(fault) = end { Some(fault) } else { None })
    }
}

fn ends_by_node(nodes: &[Node]) -> Vec<Ends> {
    let mut previous = vec![Vec::new(); nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        node.next.iter().for_each(|&next| previous[next].push(index));
    }
    let mut ends: Vec<_> =
        nodes.iter().map(|node| node.end.as_ref().map(Ends::of).unwrap_or_default()).collect();
    let mut pending: Vec<_> = (0..nodes.len()).collect();
    while let Some(index) = pending.pop() {
        for &before in &previous[index] {
            let joined = ends[before].or(ends[index]);
            if std::mem::replace(&mut ends[before], joined) != joined {
                pending.push(before);
            }
        }
    }
    ends
}
