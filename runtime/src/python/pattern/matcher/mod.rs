//! Runs a [`Program`] by backtracking, trying the alternatives in Python's order.

mod effort;
mod text;

use std::ops::Range;

use self::effort::Effort;
use super::Subject;
use super::program::{Openers, Program, Step};
use super::set::Set;
use super::syntax::{Greed, Repeat, UNBOUNDED};
use crate::Result;
use crate::host::limits;

/// In a register that holds nothing yet.
const UNSET: usize = usize::MAX;

/// Where a match has to lie.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Anchoring {
    Anywhere,
    Start,
    Whole,
}

/// Where a match and its groups lie, in bytes. Group 0 is the whole match.
#[derive(Clone, Copy)]
pub(crate) struct Groups<'a>(pub &'a [usize]);

impl Groups<'_> {
    pub fn span(self, group: usize) -> Option<Range<usize>> {
        let (start, end) = (self.0[2 * group], self.0[2 * group + 1]);
        (start <= end && end != UNSET).then_some(start..end)
    }

    pub fn whole(self) -> Range<usize> {
        self.0[0]..self.0[1]
    }

    /// The group that ended last.
    pub fn last(self) -> Option<usize> {
        self.0.last().copied().filter(|&group| group != UNSET)
    }
}

/// A step, and the offset in the text at which it runs.
type Place = (usize, usize);

/// What to do when everything tried since has failed.
enum Retreat {
    Try(Place),
    Restore {
        register: usize,
        old: usize,
    },
    /// The greedy run at this step gives back a character, unless it ends at `floor`.
    Shrink {
        run: Place,
        floor: usize,
    },
    /// The lazy run at this step takes another character, of which it may take `most`.
    Grow {
        run: Place,
        most: usize,
    },
    /// The lazy loop at this step takes another round.
    Round(Place),
    Remember(Place),
}

#[derive(Default)]
pub(super) struct Scratch {
    registers: Vec<usize>,
    retreats: Vec<Retreat>,
}

pub(super) struct Matcher<'a> {
    program: &'a Program,
    subject: Subject<'a>,
    pub scratch: Scratch,
    effort: Effort,
    /// The offsets at which a match may end.
    ends: Range<usize>,
}

impl<'a> Matcher<'a> {
    #[inline]
    pub fn new(program: &'a Program, subject: Subject<'a>, mut scratch: Scratch) -> Self {
        scratch.registers.resize(program.registers, UNSET);
        let effort = Effort::new(program.steps.len(), subject.bytes.len());
        Self { program, subject, scratch, effort, ends: 0..0 }
    }

    pub fn groups(&self) -> Groups<'_> {
        Groups(&self.scratch.registers[..=self.program.last_group_register()])
    }

    /// Takes a match without groups that was found by other means.
    pub fn adopt(&mut self, span: Range<usize>) {
        self.scratch.registers[..3].copy_from_slice(&[span.start, span.end, UNSET]);
    }

    /// Looks for the first match that starts in `starts` and does not end before `first_end`.
    pub fn find(&mut self, starts: Range<usize>, first_end: usize) -> Result<bool> {
        self.scratch.registers.fill(UNSET);
        self.scratch.retreats.clear();
        self.ends = first_end..usize::MAX;
        for start in starts {
            if self.program.openers.allow(self.subject.bytes, start)
                && self.subject.starts_char(start)
                && let Some(end) = self.run((0, start))?
            {
                self.scratch.registers[..2].copy_from_slice(&[start, end]);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Gives the offset at which the steps from `place` on reach their end. If they cannot, the
    /// registers are as they were.
    fn run(&mut self, mut place: Place) -> Result<Option<usize>> {
        let (program, base) = (self.program, self.scratch.retreats.len());
        loop {
            if self.effort.spend(1) {
                self.effort.escalate()?;
                limits::reserve_items(&mut self.scratch.retreats, Effort::INTERVAL * 4)?;
            }
            let (index, offset) = place;
            let next = match program.steps[index] {
                Step::Return => return Ok(Some(offset)),
                Step::Accept if self.ends.contains(&offset) => return Ok(Some(offset)),
                Step::Accept => None,
                Step::Jump(target) => Some((target, offset)),
                Step::Text(ref text) => self.subject.past_text(offset, text).map(at(index + 1)),
                Step::Exactly(ref set, 1) => self.subject.past_one(offset, set).map(at(index + 1)),
                Step::Exactly(ref set, count) => {
                    let (end, taken) = self.take(offset, set, count);
                    (taken == count).then_some((index + 1, end))
                }
                Step::Run { ref set, most, greed, ref then } => {
                    self.start_run(place, set, most, greed, then)
                }
                Step::Anchor(anchor) => {
                    self.subject.is_at(offset, anchor).then_some((index + 1, offset))
                }
                Step::Open(register) => {
                    self.set(register, offset);
                    Some((index + 1, offset))
                }
                Step::Close(group) => {
                    self.set(2 * group + 1, offset);
                    self.set(program.last_group_register(), group);
                    Some((index + 1, offset))
                }
                Step::Either { first, second } => self.may_succeed(place).then(|| {
                    self.scratch.retreats.push(Retreat::Try((second, offset)));
                    (first, offset)
                }),
                Step::EnterLoop(counter) => {
                    self.set(counter, 0);
                    self.set(counter + 1, UNSET);
                    Some((index + 1, offset))
                }
                Step::Round { counter, repeat, exit } => {
                    self.choose_round(place, counter, repeat, exit)
                }
                Step::Atomic { end } => self.run_once((index + 1, offset))?.map(at(end)),
                Step::Look { behind, is_negated, end } => {
                    let found = match self.subject.back(offset, behind) {
                        Some(start) => self.run_once((index + 1, start))?.is_some(),
                        None => false,
                    };
                    (found != is_negated).then_some((end, offset))
                }
                Step::Reference { group, caseless } => self.groups().span(group).and_then(|span| {
                    self.effort.spend(span.len() / 16);
                    self.subject.past_copy(offset, span, caseless).map(at(index + 1))
                }),
                Step::Condition { group, otherwise } => {
                    Some((self.groups().span(group).map_or(otherwise, |_| index + 1), offset))
                }
            };
            match next.or_else(|| self.retreat(base)) {
                Some(next) => place = next,
                None => return Ok(None),
            }
        }
    }

    /// As [`Self::run`], but forgets the other ways to match.
    fn run_once(&mut self, place: Place) -> Result<Option<usize>> {
        let base = self.scratch.retreats.len();
        let end = self.run(place)?;
        let is_choice = |retreat: &mut Retreat| !matches!(retreat, Retreat::Restore { .. });
        self.scratch.retreats.extract_if(base.., is_choice).for_each(drop);
        Ok(end)
    }

    /// Undoes the latest choice above `base`, and gives the place to go on from.
    fn retreat(&mut self, base: usize) -> Option<Place> {
        while self.scratch.retreats.len() > base {
            let next = match self.scratch.retreats.pop()? {
                Retreat::Try(place) => Some(place),
                Retreat::Restore { register, old } => {
                    self.scratch.registers[register] = old;
                    None
                }
                Retreat::Shrink { run: (index, end), floor } => self.shrink(index, floor..end),
                Retreat::Grow { run, most } => self.grow(run, most),
                Retreat::Round(place) => self.take_round(place),
                Retreat::Remember(place) => {
                    self.effort.remember_failure(place);
                    None
                }
            };
            if next.is_some() {
                return next;
            }
        }
        None
    }

    #[inline]
    fn set(&mut self, register: usize, value: usize) {
        let old = std::mem::replace(&mut self.scratch.registers[register], value);
        self.scratch.retreats.push(Retreat::Restore { register, old });
    }

    /// Whether this place is not known to fail. If it then does, that is remembered.
    #[inline]
    fn may_succeed(&mut self, place: Place) -> bool {
        if !self.remembers(place.0) {
            return true;
        }
        self.scratch.retreats.push(Retreat::Remember(place));
        !self.effort.has_failed(place)
    }

    #[inline]
    fn remembers(&self, index: usize) -> bool {
        self.effort.remembers() && self.program.is_stateless[index]
    }

    /// Passes at most `most` characters of a set, and tells how many there were.
    #[inline]
    fn take(&mut self, offset: usize, set: &Set, most: usize) -> (usize, usize) {
        let (end, taken) = self.subject.past_run(offset, set, most);
        self.effort.spend(taken / 4);
        (end, taken)
    }

    #[inline]
    fn start_run(
        &mut self,
        place @ (index, offset): Place,
        set: &Set,
        most: usize,
        greed: Greed,
        then: &Openers,
    ) -> Option<Place> {
        if !self.may_succeed(place) {
            return None;
        }
        // Taken a character at a time, a run stops where an earlier one has failed.
        let is_stepwise = most == UNBOUNDED && self.remembers(index);
        match greed {
            Greed::Lazy => {
                self.scratch.retreats.push(Retreat::Grow { run: place, most });
                Some((index + 1, offset))
            }
            _ if is_stepwise => match self.subject.past_one(offset, set) {
                Some(next) if greed == Greed::Possessive => Some((index, next)),
                Some(next) => {
                    self.scratch.retreats.push(Retreat::Try((index + 1, offset)));
                    Some((index, next))
                }
                None => Some((index + 1, offset)),
            },
            _ => {
                let (end, _) = self.take(offset, set, most);
                if greed == Greed::Greedy && end > offset {
                    self.scratch
                        .retreats
                        .push(Retreat::Shrink { run: (index, end), floor: offset });
                }
                then.allow(self.subject.bytes, end).then_some((index + 1, end))
            }
        }
    }

    /// Ends a greedy run at the last of these offsets from which the match can go on.
    fn shrink(&mut self, index: usize, mut ends: Range<usize>) -> Option<Place> {
        let Step::Run { then, .. } = &self.program.steps[index] else { return None };
        let (floor, subject) = (ends.start, self.subject);
        let end = ends.rfind(|&end| then.allow(subject.bytes, end) && subject.starts_char(end))?;
        self.scratch.retreats.push(Retreat::Shrink { run: (index, end), floor });
        Some((index + 1, end))
    }

    /// Extends a lazy run to the next offset from which the match can go on.
    fn grow(&mut self, (index, mut end): Place, most: usize) -> Option<Place> {
        let Step::Run { set, most: limit, then, .. } = &self.program.steps[index] else {
            return None;
        };
        if *limit == UNBOUNDED && self.remembers(index) {
            return self.subject.past_one(end, set).map(at(index));
        }
        for left in (0..most).rev() {
            end = self.subject.past_one(end, set)?;
            self.effort.spend(1);
            if then.allow(self.subject.bytes, end) {
                self.scratch.retreats.push(Retreat::Grow { run: (index, end), most: left });
                return Some((index + 1, end));
            }
        }
        None
    }

    /// Once a loop has had the rounds that it needs, one that matches nothing is its last.
    fn choose_round(
        &mut self,
        place @ (index, offset): Place,
        counter: usize,
        repeat: Repeat,
        exit: usize,
    ) -> Option<Place> {
        let (rounds, latest) =
            (self.scratch.registers[counter], self.scratch.registers[counter + 1]);
        if rounds < repeat.least {
            self.set(counter, rounds + 1);
            return Some((index + 1, offset));
        }
        if rounds == repeat.most || latest == offset {
            return Some((exit, offset));
        }
        if repeat.most == UNBOUNDED && !self.may_succeed(place) {
            return None;
        }
        if repeat.greed == Greed::Lazy {
            self.scratch.retreats.push(Retreat::Round(place));
            return Some((exit, offset));
        }
        self.scratch.retreats.push(Retreat::Try((exit, offset)));
        self.take_round(place)
    }

    fn take_round(&mut self, (index, offset): Place) -> Option<Place> {
        let Step::Round { counter, .. } = self.program.steps[index] else { return None };
        self.set(counter, self.scratch.registers[counter] + 1);
        self.set(counter + 1, offset);
        Some((index + 1, offset))
    }
}

fn at(index: usize) -> impl Fn(usize) -> Place {
    move |offset| (index, offset)
}
