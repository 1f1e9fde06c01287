//! Lowers the words that transfer control.

use std::collections::BTreeMap;

use rpp_runtime::Value;
use rpp_runtime::lang::rplpp::hidden;
use rpp_runtime::word::Shape;

use super::routine::Routine;
use crate::front::rplpp::flow::Dispatch;
use crate::front::rplpp::lint::missing_label;
use crate::front::rplpp::phrase::Destination;
use crate::front::rplpp::syntax::{Guard, INSIDE, Landing};
use crate::ir::{BlockId, Exit, Key, Place, SiteId};

/// With more definitions of a label than this, the jumps to it share one switch. Below it each has
/// its own, which the optimiser can usually fold.
const MAX_UNSHARED_MARKS: usize = 32;

/// The switches that computed jumps share, so that the code grows with jumps plus lines.
#[derive(Default)]
pub struct Dispatchers<'a> {
    blocks: BTreeMap<Dispatch<'a>, BlockId>,
    /// The sites of the jumps that use them.
    origins: Vec<Option<SiteId>>,
    /// Holds the number of the jump under way, to report a bad landing there.
    origin: Option<Place>,
}

impl<'a> Routine<'a, '_> {
    /// Pops a guard's value and goes on only if the transfer happens, otherwise at `not_taken`.
    fn test(&mut self, guard: Guard, not_taken: BlockId) {
        let is_flag = std::mem::take(&mut self.flag_on_top);
        match guard {
            Guard::Always => return,
            _ if is_flag => {}
            Guard::UnlessZero => self.code.word(&hidden::IS_ZERO),
            Guard::IfOne | Guard::UnlessOne => self.code.word(&hidden::IS_ONE),
        }
        match guard == Guard::IfOne || guard == Guard::UnlessZero && is_flag {
            true => self.code.continue_if(not_taken),
            false => self.code.jump_if(not_taken),
        }
    }

    pub fn guarded(&mut self, guard: Guard, transfer: impl FnOnce(&mut Self)) {
        if guard == Guard::Always {
            return transfer(self);
        }
        let after = self.code.new_block();
        self.test(guard, after);
        transfer(self);
        self.code.enter(after);
    }

    pub fn skip(&mut self, guard: Guard, at: usize) {
        let target = self.blocks[&self.context.unit.skips[&at]];
        self.guarded(guard, |this| this.code.jump(target));
    }

    pub fn mark(&mut self, label: &str, at: usize) {
        if let Some(&latest) = self.context.latest_marks.get(label) {
            let number = self.context.unit.labels[label].partition_point(|&other| other < at);
            self.code.push(Value::int(number as i64));
            self.code.store(latest);
        }
    }

    /// Emits `transfer` for each mark of a label, behind a choice of the latest.
    fn at_latest_mark(&mut self, label: &str, transfer: impl Fn(&mut Self, usize)) {
        let mut marks = self.context.unit.marks(label);
        let Some(&latest) = self.context.latest_marks.get(label) else {
            return match marks.next() {
                Some(only) => transfer(self, only),
                None => self.code.fail(&missing_label(label)),
            };
        };
        self.code.load(latest);
        self.for_each_case((0..).zip(marks), transfer);
    }

    /// Pops an int, and runs what `emit` gives for the case of that key.
    fn for_each_case<T>(
        &mut self,
        cases: impl IntoIterator<Item = (i64, T)>,
        emit: impl Fn(&mut Self, T),
    ) {
        let (keys, cases): (Vec<_>, Vec<_>) = cases.into_iter().unzip();
        let blocks = Vec::from_iter(keys.iter().map(|_| self.code.new_block()));
        let after = self.code.new_block();
        self.switch(keys.into_iter().zip(blocks.iter().copied()).collect());
        for (block, case) in blocks.into_iter().zip(cases) {
            self.code.enter(block);
            emit(self, case);
            self.code.jump(after);
        }
        self.code.enter(after);
    }

    pub fn jump_to_label(&mut self, label: &'a str) {
        if self.context.unit.marks(label).len() > MAX_UNSHARED_MARKS {
            self.code.load(self.context.latest_marks[label]);
            return self.dispatch(Dispatch::Label(label));
        }
        self.at_latest_mark(label, |this, mark| this.code.jump(this.blocks[&mark]));
        self.code.end(Exit::Raise);
    }

    pub fn call_label(&mut self, label: &str) {
        let context = self.context;
        self.at_latest_mark(label, |this, mark| {
            if context.shared {
                this.code.push(Value::int(mark as i64));
            }
            this.code.call(context.subroutines[&mark]);
            if context.subroutines_can_leave {
                this.code.jump_if(this.blocks[&context.unit.end()]);
            }
        });
    }

    /// `#` or `;`, as the last token of a phrase from `start` to `at`.
    pub fn goto(&mut self, guard: Guard, destination: &Destination, start: usize, at: usize) {
        let layout = &self.context.unit.layout;
        match destination {
            Destination::Fixed(landing) => self.guarded(guard, |this| this.land(landing)),
            Destination::ByVariable(name, cases) => {
                self.report_at(start);
                self.name(name, &self.context.unit.tokens[start]);
                self.code.shuffle(Shape::DROP);
                self.report_at(at);
                self.guarded(guard, |this| this.land_by_variable(name, cases));
            }
            Destination::Column(index) => self.computed(guard, 1, |this| {
                this.code.push(Value::float(layout.lines() as f64));
                this.code.word(&hidden::FIND_LINE);
                this.dispatch(Dispatch::Column(*index));
            }),
            Destination::Anywhere => self.computed(guard, 2, |this| {
                this.code.push(this.context.line_starts.clone());
                this.code.word(&hidden::FIND_CELL);
                this.dispatch(Dispatch::Anywhere);
            }),
        }
    }

    fn land(&mut self, landing: &Landing) {
        match landing {
            Ok(position) => self.code.jump(self.blocks[position]),
            Err(problem) => self.code.fail(problem),
        }
    }

    fn land_by_variable(&mut self, name: &str, cases: &[(i64, Landing)]) {
        if let [(_, only)] = cases {
            return self.land(only);
        }
        self.code.load(self.names.line_keys[name]);
        self.for_each_case(cases.iter().map(|(value, landing)| (*value, landing)), Self::land);
        self.code.end(Exit::Raise);
    }

    /// A jump whose coordinates are on the stack, above the condition if it has one.
    fn computed(&mut self, guard: Guard, coordinates: u8, transfer: impl FnOnce(&mut Self)) {
        self.settle_flag();
        if guard == Guard::Always {
            return transfer(self);
        }
        let condition_on_top = Vec::from_iter((1..=coordinates).chain([0]));
        self.code.shuffle(Shape::new(condition_on_top.len(), &condition_on_top));
        self.guarded(guard, transfer);
        self.code.shuffle(Shape::new(coordinates.into(), &[]));
    }

    /// Goes to the shared switch on the key that is on the stack.
    fn dispatch(&mut self, dispatch: Dispatch<'a>) {
        let (Dispatchers { blocks, origins, origin }, code) =
            (&mut self.dispatchers, &mut self.code);
        let origin = *origin.get_or_insert_with(|| code.new_local());
        code.push(Value::int(origins.len() as i64));
        code.store(origin);
        origins.push(code.site);
        let block = *blocks.entry(dispatch).or_insert_with(|| code.new_block());
        code.jump(block);
    }

    pub fn lower_dispatchers(&mut self) {
        let Dispatchers { blocks, origins, origin } = std::mem::take(&mut self.dispatchers);
        let Some(origin) = origin else { return };
        let unit = self.context.unit;
        let (inside, past_the_end) = (self.code.new_block(), self.code.new_block());
        for (dispatch, block) in blocks {
            let targets = dispatch.targets(unit).into_iter();
            let targets = targets.map(|target| target.map_or(inside, |at| self.blocks[&at]));
            let cases = Vec::from_iter((0..).zip(targets));
            self.code.enter(block);
            if let Dispatch::Label(_) = dispatch {
                self.switch(cases);
            } else {
                let cases = cases.into_iter().map(|(key, block)| (Key::Int(key), block)).collect();
                self.code.end(Exit::Switch { cases, default: past_the_end });
            }
        }
        self.code.enter(past_the_end);
        self.code.shuffle(Shape::DROP);
        self.code.jump(self.blocks[&unit.end()]);

        self.code.enter(inside);
        self.code.load(origin);
        self.for_each_case((0..).zip(origins), |this, site| {
            this.code.site = site;
            this.code.fail(INSIDE);
        });
        self.code.end(Exit::Raise);
    }
}
