//! Loops, however they were written: a header is a block that breaks the cycles through it.

use std::ops::Range;

use super::components;
use crate::ir::{BlockId, Entities, Function};

/// Finding nests takes quadratic time. Deeper than this, each block counts as a loop of its own.
const MAX_DEPTH: u32 = 32;

/// Orders the blocks so that each loop is contiguous, with its header first, and so that the only
/// edges that go backwards go to a header.
pub struct Loops {
    order: Vec<BlockId>,
    blocks: Entities<BlockId, Placement>,
}

#[derive(Clone, Default)]
struct Placement {
    position: usize,
    depth: u32,
    /// The header of the innermost loop that it is in.
    innermost: Option<BlockId>,
    /// For a header, the positions of its loop.
    body: Option<Range<usize>>,
}

impl Loops {
    pub fn of(function: &Function) -> Self {
        let mut loops =
            Self { order: Vec::new(), blocks: function.blocks.map(|_| Placement::default()) };
        loops.place(function, &function.blocks.ids().collect::<Vec<_>>(), 0, None);
        loops
    }

    fn place(
        &mut self,
        function: &Function,
        blocks: &[BlockId],
        depth: u32,
        outer: Option<BlockId>,
    ) {
        for component in components(blocks, |id| function.blocks[id].successors()).iter().rev() {
            // Blocks are numbered in reverse postorder, so the lowest is an entry.
            let (first, position) = (component[0], self.order.len());
            let is_loop = component.len() > 1
                || function.blocks[first].successors().any(|next| next == first);
            let body = is_loop.then_some(position..position + component.len());
            let innermost = if is_loop { Some(first) } else { outer };
            self.blocks[first] =
                Placement { position, depth: depth + u32::from(is_loop), innermost, body };
            self.order.push(first);
            if depth < MAX_DEPTH {
                self.place(function, &component[1..], depth + 1, innermost);
                continue;
            }
            for &block in &component[1..] {
                let position = self.order.len();
                self.blocks[block] = Placement {
                    position,
                    depth: depth + 1,
                    innermost,
                    body: Some(position..position + 1),
                };
                self.order.push(block);
            }
        }
    }

    pub fn position(&self, block: BlockId) -> usize {
        self.blocks[block].position
    }

    pub fn at(&self, position: usize) -> BlockId {
        self.order[position]
    }

    /// How many loops the block is in.
    pub fn depth(&self, block: BlockId) -> u32 {
        self.blocks[block].depth
    }

    pub fn innermost(&self, block: BlockId) -> Option<BlockId> {
        self.blocks[block].innermost
    }

    pub fn is_too_deep(&self, block: BlockId) -> bool {
        self.depth(block) > MAX_DEPTH
    }

    pub fn is_header(&self, block: BlockId) -> bool {
        self.blocks[block].body.is_some()
    }

    pub fn goes_back(&self, from: BlockId, to: BlockId) -> bool {
        self.position(to) <= self.position(from)
    }

    pub fn body(&self, header: BlockId) -> &[BlockId] {
        &self.order[self.blocks[header].body.clone().unwrap_or_default()]
    }

    pub fn contains(&self, header: BlockId, block: BlockId) -> bool {
        self.blocks[header].body.as_ref().is_some_and(|body| body.contains(&self.position(block)))
    }
}
