//! Spots the syntax of RPL++ 1.4 and later, so that a failure can say why it is not understood.

pub const LATER: &str = "this is syntax of RPL++ 1.4 or later, and rppc compiles RPL++ 1.3.0";

const WORDS: [&str; 33] = [
    "{",
    "}",
    "!{}",
    "^{}",
    ">{}",
    "%(",
    ")%",
    "):(",
    "*(",
    "=(",
    "=.",
    "=>(",
    "...",
    "[+]",
    "[-]",
    "[$],",
    "[$]*",
    ",?",
    "#&",
    "#DEBUG",
    "#SELF",
    "#VERSION",
    "#VERSION.FULL",
    ".NL!{}",
    "!/#/",
    "?/#/",
    ",/#/",
    "^/#/",
    "~#",
    "~@",
    "~>",
    "~<",
    "~!",
];
const PREFIXES: [&str; 9] = ["wd-end_", "#*", "#+", "#-", "#:", ">!", ">>", ">?", "[$+]("];

/// Version 1.3.0 reads these as names or jumps, so this only matters for one that has no meaning.
pub fn is_later(word: &str) -> bool {
    WORDS.contains(&word) || PREFIXES.iter().any(|prefix| word.starts_with(prefix))
}

/// Whether a word can hardly be a name in this or another language.
pub fn is_later_mark(word: &str) -> bool {
    is_later(word) && !["{", "}", "...", ">>"].contains(&word) && !word.starts_with(['#', '>'])
}
