//! Finds the count or the marker of a word that takes the stack, which fixes its effect.

use rpp_runtime::value::Tag;
use rpp_runtime::word::Gather;
use rpp_runtime::{Types, Value, Word};

use super::Abstract;
use super::heap::{Heap, Visit};
use super::stack::{Beneath, MAX_TRACKED, Stack};
use super::value::Text;

/// The word replaces `count` values, and its count or marker, by one.
#[derive(Clone, Copy)]
pub struct Gathering {
    pub count: usize,
    pub doubt: Doubt,
}

/// What code must test before it relies on a gathering.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Doubt {
    None,
    /// An item may be a marker too.
    Items,
    /// The marker may not be there.
    Marker,
}

/// Applies the word to the stack, if its extent is in sight.
pub fn apply(
    heap: &mut Heap,
    visit: Visit,
    word: &Word,
    stack: &mut Stack,
    beneath: Beneath,
) -> Option<Gathering> {
    let gather = word.forms().first()?.gather()?;
    let top: Vec<Abstract> = (0..MAX_TRACKED).map(|depth| stack.peek(depth, beneath)).collect();
    let counted = || {
        let count = usize::try_from(top[0].constant()?.as_int()?).ok()?;
        (1..MAX_TRACKED).contains(&count).then_some(count)
    };
    let (count, doubt, result) = match *gather {
        Gather::Marked(marker) => {
            let marker = heap.text(marker);
            let count =
                top.iter().position(|each| each.text == marker && each.likely == Types::STR)?;
            let is_other = |item: &Abstract| {
                !item.types.has(Tag::Str)
                    || item.types == Types::STR && matches!(item.text, Text::Literal(_))
            };
            let doubt = match top[count].types == Types::STR {
                true if top[..count].iter().all(is_other) => Doubt::None,
                true => Doubt::Items,
                false => Doubt::Marker,
            };
            let positions = (0..).map(|position| Some(Abstract::exactly(&Value::int(position))));
            let items = positions.zip(top[..count].iter().rev().copied());
            (count, doubt, heap.make(visit, Types::LIST, items))
        }
        Gather::Fold(..) => {
            let count = counted()?;
            let likely = top[1..=count].iter().fold(Types::NEVER, |all, each| all.or(each.likely));
            let whole = !top[1..=count].iter().any(|each| each.likely == Types::FLOAT)
                && likely.overlaps(Types::INT.or(Types::BOOL));
            let likely = likely.and(Types::FLOAT).or(if whole { Types::INT } else { Types::NEVER });
            (
                count,
                Doubt::None,
                Abstract::new(Types::NUMBER.or(Types::BIG).or(Types::COMPLEX), likely),
            )
        }
        Gather::Counted(types) => (counted()?, Doubt::None, Abstract::new(types, types)),
    };
    (0..=count).for_each(|_| _ = stack.pop(beneath));
    if doubt != Doubt::None {
        stack.blur();
    }
    stack.push(result);
    Some(Gathering { count, doubt })
}
