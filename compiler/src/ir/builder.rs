//! Builds one function, an instruction at a time.

use rpp_runtime::lang::support;
use rpp_runtime::word::Shape;
use rpp_runtime::{Value, Word};

use super::{Block, BlockId, Callee, Exit, FuncId, Function, Instr, LocalId, Op, Place, SiteId};

/// A block that is never ended returns. Code emitted after an exit is unreachable.
pub struct Builder {
    function: Function,
    current: Option<BlockId>,
    handler: Option<BlockId>,
    /// Given to everything that is emitted.
    pub site: Option<SiteId>,
}

impl Builder {
    pub fn new(name: impl Into<String>) -> Self {
        let function = Function::empty(name);
        Self { function, current: Some(BlockId::ENTRY), handler: None, site: None }
    }

    pub fn finish(self) -> Function {
        self.function
    }

    pub fn new_block(&mut self) -> BlockId {
        self.function.blocks.push(Block::new(Exit::Return))
    }

    pub fn new_local(&mut self) -> Place {
        self.function.locals += 1;
        Place::Local(LocalId(self.function.locals - 1))
    }

    /// Goes on in `block`, falling into it if the current block has not ended.
    pub fn enter(&mut self, block: BlockId) {
        self.jump(block);
        self.function.blocks[block].handler = self.handler;
        self.current = Some(block);
    }

    /// Sets the handler of the code emitted from now on, and returns the one before.
    pub fn set_handler(&mut self, handler: Option<BlockId>) -> Option<BlockId> {
        let before = std::mem::replace(&mut self.handler, handler);
        if self.current.is_some() && handler != before {
            let next = self.new_block();
            self.enter(next);
        }
        before
    }

    pub fn emit(&mut self, op: Op) {
        if self.current.is_none() {
            let unreachable = self.new_block();
            self.enter(unreachable);
        }
        if let Some(block) = self.current {
            self.function.blocks[block].instrs.push(Instr { op, site: self.site });
        }
    }

    pub fn push(&mut self, value: Value) {
        self.emit(Op::Push(value));
    }

    pub fn shuffle(&mut self, shape: Shape) {
        self.emit(Op::Shuffle(shape));
    }

    pub fn word(&mut self, word: &'static Word) {
        self.emit(if word.code.is_some() {
            Op::Word(word)
        } else {
            Op::Shuffle(word.effect.shape)
        });
        if word.effect.diverges {
            self.end(Exit::Raise);
        }
    }

    pub fn load(&mut self, place: Place) {
        self.emit(Op::Load(place));
    }

    pub fn store(&mut self, place: Place) {
        self.emit(Op::Store(place));
    }

    pub fn call(&mut self, function: FuncId) {
        self.emit(Op::Call(Callee::Direct(function)));
    }

    pub fn fail(&mut self, message: &str) {
        self.push(Value::str(message));
        self.word(&support::FAIL);
    }

    /// Ends the current block, unless it has ended.
    pub fn end(&mut self, exit: Exit) {
        if let Some(block) = self.current.take() {
            let block = &mut self.function.blocks[block];
            (block.exit, block.exit_site) = (exit, self.site);
        }
    }

    pub fn jump(&mut self, target: BlockId) {
        self.end(Exit::Jump(target));
    }

    /// Pops a bool: goes on here if it is true, and at `otherwise` if not.
    pub fn continue_if(&mut self, otherwise: BlockId) {
        let then = self.new_block();
        self.end(Exit::Branch { then, otherwise });
        self.enter(then);
    }

    /// Pops a bool: goes on at `then` if it is true, and here if not.
    pub fn jump_if(&mut self, then: BlockId) {
        let otherwise = self.new_block();
        self.end(Exit::Branch { then, otherwise });
        self.enter(otherwise);
    }

    /// Pops an int and starts a loop of that many rounds, whose body is whatever is emitted until
    /// [`Builder::end_loop`]. Returns the loop's header and the block after it.
    pub fn begin_counted_loop(&mut self) -> (BlockId, BlockId) {
        let (counter, header, after) = (self.new_local(), self.new_block(), self.new_block());
        self.store(counter);
        self.enter(header);
        self.load(counter);
        self.word(&support::IS_POSITIVE);
        self.continue_if(after);
        self.load(counter);
        self.word(&support::DECREMENT);
        self.store(counter);
        (header, after)
    }

    pub fn end_loop(&mut self, (header, after): (BlockId, BlockId)) {
        self.jump(header);
        self.enter(after);
    }
}

/// Structured control flow for a front end that wraps a [`Builder`] in state of its own.
pub trait Branching: Sized {
    fn builder(&mut self) -> &mut Builder;

    /// Pops a bool, and runs the code that one of the two closures emits.
    fn either(&mut self, then: impl FnOnce(&mut Self), otherwise: impl FnOnce(&mut Self)) {
        let (other, after) = (self.builder().new_block(), self.builder().new_block());
        self.builder().continue_if(other);
        then(self);
        self.builder().jump(after);
        self.builder().enter(other);
        otherwise(self);
        self.builder().enter(after);
    }

    /// Pops a bool, and runs the code that the closure emits if it is false.
    fn unless(&mut self, emit: impl FnOnce(&mut Self)) {
        let after = self.builder().new_block();
        self.builder().jump_if(after);
        emit(self);
        self.builder().enter(after);
    }
}
