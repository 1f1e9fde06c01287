//! Searching for a substring. Most texts are short, and are read before a searcher could be built.

use std::iter;

use memchr::memmem::{self, Finder};

/// Up to this length, a text is searched by trying each place where the part's first byte is.
const SHORT: usize = 128;

#[inline]
pub fn first(text: &str, part: &str) -> Option<usize> {
    if part.is_empty() { Some(0) } else { all(text, part).next() }
}

#[inline]
pub fn last(text: &str, part: &str) -> Option<usize> {
    let (text, part) = (text.as_bytes(), part.as_bytes());
    match part {
        &[first, ..] if is_simple(text, part) => {
            memchr::memrchr_iter(first, text).find(|&at| continues(text, at, part))
        }
        _ => memmem::rfind(text, part),
    }
}

/// The offsets of a part that is not empty, without overlaps.
#[inline]
pub fn all(text: &str, part: &str) -> impl Iterator<Item = usize> {
    let (text, part, mut from) = (text.as_bytes(), part.as_bytes(), 0);
    let finder = (!is_simple(text, part)).then(|| Box::new(Finder::new(part)));
    iter::from_fn(move || {
        let rest = &text[from..];
        let found = match &finder {
            Some(finder) => finder.find(rest),
            None => memchr::memchr_iter(part[0], rest).find(|&at| continues(rest, at, part)),
        };
        let start = from + found?;
        from = start + part.len();
        Some(start)
    })
}

#[inline]
fn is_simple(text: &[u8], part: &[u8]) -> bool {
    text.len() <= SHORT || part.len() == 1
}

/// Whether the rest of `part` follows its first byte, which is at `at`.
#[inline]
fn continues(text: &[u8], at: usize, part: &[u8]) -> bool {
    part.len() == 1 || text[at..].starts_with(part)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_and_long_texts_give_what_the_standard_library_does() {
        for repeats in [0, 1, 2, 40] {
            let text = "aaabéab ".repeat(repeats);
            for part in ["a", "aa", "ab", "é", "è", "b a", " ", "b x", "aaabéab aaabéab a"] {
                let expected = text.match_indices(part).map(|(at, _)| at);
                assert!(all(&text, part).eq(expected), "{part} in {text}");
                assert_eq!(last(&text, part), text.rfind(part), "{part} in {text}");
            }
            assert_eq!((first(&text, ""), last(&text, "")), (Some(0), Some(text.len())));
        }
    }
}
