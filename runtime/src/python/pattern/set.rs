//! Sets of characters: `[a-z]`, `\d`, `.`, and a letter in either case.

use std::ops::RangeInclusive;

use crate::python::object::unicode;

/// No later character has a case.
const LAST_CASED: u32 = 0x1_E943;

/// Which characters count as digits, spaces and letters, and have a case.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Alphabet {
    Ascii,
    Unicode,
}

#[derive(Clone, Copy)]
pub(super) enum Category {
    Digit,
    Space,
    Word,
}

#[derive(Clone)]
pub(super) enum Member {
    Range(RangeInclusive<u32>),
    Inside(Category),
    Outside(Category),
}

impl Alphabet {
    pub fn has(self, category: Category, code: u32) -> bool {
        let character = char::from_u32(code).filter(|c| self == Self::Unicode || c.is_ascii());
        character.is_some_and(|c| match category {
            Category::Digit => unicode::is_decimal(c),
            Category::Space if self == Self::Ascii => matches!(c, ' ' | '\t'..='\r'),
            Category::Space => unicode::is_space(c),
            Category::Word => c == '_' || unicode::is_alpha(c) || c.is_numeric(),
        })
    }

    pub fn lower(self, code: u32) -> u32 {
        match char::from_u32(code) {
            Some(c) if self == Self::Unicode => c.to_lowercase().next().map_or(code, u32::from),
            Some(c) => c.to_ascii_lowercase().into(),
            None => code,
        }
    }

    /// One character for all that differ only in case. Small letters with one capital, such as `s`
    /// and `ſ`, are among those.
    fn fold(self, code: u32) -> u32 {
        let lower = self.lower(code);
        match (lower, char::from_u32(lower).map(char::to_uppercase)) {
            _ if self == Self::Ascii => lower,
            (0x1FD3, _) => 0x390,
            (0x1FE3, _) => 0x3B0,
            (0xFB05, _) => 0xFB06,
            (_, Some(mut upper)) if upper.len() == 1 => {
                upper.next().map_or(lower, |upper| self.lower(upper.into()))
            }
            _ => lower,
        }
    }
}

pub(super) struct Set {
    members: Vec<Member>,
    is_negated: bool,
    alphabet: Alphabet,
    ignores_case: bool,
    /// The answers for the first characters, worked out in advance.
    ascii: [bool; 128],
}

impl Set {
    pub fn new(
        mut members: Vec<Member>,
        is_negated: bool,
        alphabet: Alphabet,
        ignores_case: bool,
    ) -> Self {
        if ignores_case {
            members.extend(folded(&members, alphabet));
        }
        let mut set = Self { members, is_negated, alphabet, ignores_case, ascii: [false; 128] };
        set.ascii = std::array::from_fn(|code| set.decide(code as u32));
        set
    }

    #[inline]
    pub fn contains(&self, code: u32) -> bool {
        self.ascii.get(code as usize).copied().unwrap_or_else(|| self.decide(code))
    }

    /// How many bytes at the start are ASCII and in the set.
    #[inline]
    pub fn ascii_run(&self, bytes: &[u8]) -> usize {
        let is_outside = |&byte: &u8| self.ascii.get(usize::from(byte)) != Some(&true);
        bytes.iter().position(is_outside).unwrap_or(bytes.len())
    }

    fn decide(&self, code: u32) -> bool {
        let folded = if self.ignores_case { self.alphabet.fold(code) } else { code };
        let is_member = self.members.iter().any(|member| match *member {
            Member::Range(ref range) => range.contains(&folded),
            Member::Inside(category) => self.alphabet.has(category, code),
            Member::Outside(category) => !self.alphabet.has(category, code),
        });
        is_member != self.is_negated
    }
}

/// The ranges that folding adds to these members.
fn folded(members: &[Member], alphabet: Alphabet) -> Vec<Member> {
    let mut codes = Vec::new();
    for member in members {
        if let Member::Range(range) = member {
            let cased = *range.start()..=LAST_CASED.min(*range.end());
            codes.extend(cased.map(|code| alphabet.fold(code)).filter(|to| !range.contains(to)));
        }
    }
    codes.sort_unstable();
    let runs = codes.chunk_by(|before, after| after - before <= 1);
    runs.map(|run| Member::Range(run[0]..=run[run.len() - 1])).collect()
}
