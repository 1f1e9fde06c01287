//! The part of an error's report that says how the program got there.
//!
//! A failure collects the site of each call that it ends. A tail call has ended before that, so
//! it is inferred: it is named if every way from the word called to the word that failed takes it.

use std::collections::VecDeque;
use std::fmt::Write;

use super::report::Location;
use crate::Error;

/// The longest cycle of calls that is folded, and how often it must repeat.
const MAX_PERIOD: usize = 8;
const MIN_ROUNDS: usize = 3;
/// Of more steps than these together, the middle is left out.
const FIRST_SHOWN: usize = 16;
const LAST_SHOWN: usize = 6;
/// Longer chains of tail calls are not inferred.
const MAX_INFERRED: usize = 32;

/// The calls in the source. Sites and functions are numbers.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct CallMap {
    /// The function that holds each site, if only one does.
    pub owners: Vec<Option<u32>>,
    /// In the order of their callers.
    pub calls: Vec<Call>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Call {
    pub caller: u32,
    /// `None` if it is computed.
    pub callee: Option<u32>,
    pub site: Option<u32>,
    /// Whether a failure passes it without collecting its site.
    pub is_traceless: bool,
}

enum Step {
    /// The call at this position among the error's callers.
    Call(usize),
    Repeats {
        period: usize,
        rounds: usize,
    },
    Skipped(usize),
}

pub fn render<'a>(
    error: &Error,
    map: &CallMap,
    locate: impl Fn(u32) -> Option<Location<'a>>,
) -> String {
    let (callers, mut text) = (error.callers(), String::new());
    // A call that is no word of the source, such as the one that starts `main`, is not shown.
    let line = |site: u32| match locate(site).filter(|at| !at.word.is_empty()) {
        Some(Location { file, line, column, definition: "", .. }) => {
            format!("  = called from top-level code at {file}:{line}:{column}\n")
        }
        Some(Location { file, line, column, definition, .. }) => {
            format!("  = called from `{definition}` at {file}:{line}:{column}\n")
        }
        None => String::new(),
    };
    for step in abridge(fold(callers)) {
        match step {
            Step::Call(position) => {
                let inner =
                    position.checked_sub(1).map_or(error.site(), |inner| Some(callers[inner]));
                for jump in inner
                    .and_then(|inner| map.between(callers[position], inner))
                    .unwrap_or_default()
                {
                    text += &jump.map_or("  = … by one of several tail calls\n".to_owned(), line);
                }
                text += &line(callers[position]);
            }
            Step::Repeats { period: 1, rounds } => {
                _ = writeln!(text, "  = … and so {rounds} more times")
            }
            Step::Repeats { period, rounds } => {
                _ = writeln!(text, "  = … and those {period} calls {rounds} more times");
            }
            Step::Skipped(count) => _ = writeln!(text, "  = … {count} more calls"),
        }
    }
    text
}

/// Each step, after how many calls it stands for.
fn fold(callers: &[u32]) -> impl Iterator<Item = (usize, Step)> {
    let mut position = 0;
    let groups = std::iter::from_fn(move || {
        let (start, rest) = (position, callers.get(position..).filter(|rest| !rest.is_empty())?);
        let rounds_of = |period| {
            rest.chunks(period).take_while(|round| Some(*round) == rest.get(..period)).count()
        };
        let mut cycles = (1..=MAX_PERIOD).map(|period| (period, rounds_of(period)));
        let (period, rounds) = cycles.find(|&(_, rounds)| rounds >= MIN_ROUNDS).unwrap_or((1, 1));
        position += period * rounds;
        let repeats = (rounds > 1)
            .then_some((period * (rounds - 1), Step::Repeats { period, rounds: rounds - 1 }));
        Some((start..start + period).map(|position| (1, Step::Call(position))).chain(repeats))
    });
    groups.flatten()
}

fn abridge(mut steps: impl Iterator<Item = (usize, Step)>) -> Vec<Step> {
    let mut shown: Vec<_> = steps.by_ref().take(FIRST_SHOWN).map(|(_, step)| step).collect();
    let (mut last, mut skipped) = (VecDeque::new(), 0);
    for step in steps {
        last.push_back(step);
        // A count of repeats means nothing without the calls before it.
        while last.len() > LAST_SHOWN || skipped > 0 && is_cut(&last) {
            skipped += last.pop_front().map_or(0, |(calls, _)| calls);
        }
    }
    shown.extend((skipped > 0).then_some(Step::Skipped(skipped)));
    shown.extend(last.into_iter().map(|(_, step)| step));
    shown
}

fn is_cut(steps: &VecDeque<(usize, Step)>) -> bool {
    let mut steps = steps.iter().enumerate();
    steps
        .any(|(before, (_, step))| matches!(step, Step::Repeats { period, .. } if before < *period))
}

impl CallMap {
    /// The sites of the tail calls that led from the call at `outer` to the code at `inner`,
    /// innermost first. `None` among them stands for a stretch that could have gone several ways.
    fn between(&self, outer: u32, inner: u32) -> Option<Vec<Option<u32>>> {
        let goal = (*self.owners.get(inner as usize)?)?;
        let starts =
            self.calls.iter().filter(|call| call.site == Some(outer) && !call.is_traceless);
        let starts: Vec<_> = starts.map(|call| call.callee).collect::<Option<_>>()?;
        let route = self.route(&starts, goal, None).filter(|route| route.len() <= MAX_INFERRED)?;
        let mut sites = Vec::new();
        for position in route {
            let is_certain = self.route(&starts, goal, Some(position)).is_none();
            match self.calls[position].site {
                Some(site) if is_certain => sites.push(Some(site)),
                Some(_) if sites.last() != Some(&None) => sites.push(None),
                _ => {}
            }
        }
        Some(sites)
    }

    /// The positions of traceless calls that can lead to `goal`, last first, without the one at
    /// `barred`. A computed call can lead anywhere.
    fn route(&self, starts: &[u32], goal: u32, barred: Option<usize>) -> Option<Vec<usize>> {
        // Each function that is reached, with the call to it and where that call's caller is here.
        let mut reached: Vec<_> =
            starts.iter().map(|&start| (start, None::<(usize, usize)>)).collect();
        let mut followed = vec![false; self.calls.len()];
        let mut next = 0;
        while reached.get(next)?.0 != goal {
            let function = reached[next].0;
            let first = self.calls.partition_point(|call| call.caller < function);
            let calls =
                (first..).zip(&self.calls[first..]).take_while(|(_, call)| call.caller == function);
            for (position, call) in
                calls.filter(|&(position, call)| call.is_traceless && Some(position) != barred)
            {
                if !std::mem::replace(&mut followed[position], true) {
                    reached.push((call.callee.unwrap_or(goal), Some((position, next))));
                }
            }
            next += 1;
        }
        let steps = std::iter::successors(reached[next].1, |&(_, before)| reached[before].1);
        Some(steps.map(|(position, _)| position).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn report(callers: impl IntoIterator<Item = u32>) -> Vec<String> {
        let mut error = Error::new("");
        [0].into_iter().chain(callers).for_each(|site| error.pass_call(Some(site)));
        let locate =
            |line| Some(Location { file: "f", line, column: 1, word: "w", definition: "d" });
        let text = render(&error, &CallMap::default(), locate).replace("called from `d` at ", "");
        text.lines().map(|line| line.trim_start_matches("  = ").to_owned()).collect()
    }

    #[test]
    fn cycles_are_folded() {
        let callers = [1, 1, 2, 3, 2, 3, 2, 3, 2, 4, 4, 4, 4];
        let expected = [
            "f:1:1",
            "f:1:1",
            "f:2:1",
            "f:3:1",
            "… and those 2 calls 2 more times",
            "f:2:1",
            "f:4:1",
            "… and so 3 more times",
        ];
        assert_eq!(report(callers), expected);
    }

    #[test]
    fn the_middle_of_a_long_list_is_counted() {
        let lines = report(1..=100);
        assert_eq!(lines[FIRST_SHOWN - 1..][..3], ["f:16:1", "… 78 more calls", "f:95:1"]);
        assert_eq!(lines.len(), FIRST_SHOWN + 1 + LAST_SHOWN);
    }
}
