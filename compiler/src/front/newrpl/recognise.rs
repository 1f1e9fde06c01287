//! Tells newRPL from the other languages that use `.rpl`.

use rpp_runtime::lang::newrpl::lexer::{Lexer, Token, check_name};

use super::command::meaning;
use crate::front::Likeness;

/// Words that, in this order, make a construct which the other languages lack.
const CONSTRUCTS: [(&str, &str); 7] = [
    ("«", "»"),
    ("IF", "THEN"),
    ("CASE", "END"),
    ("FOR", "NEXT"),
    ("START", "NEXT"),
    ("DO", "UNTIL"),
    ("WHILE", "REPEAT"),
];
const OWN_COMMANDS: [&str; 6] = ["LSTO", "→LIST", "LIST→", "→STR", "√", "IQUOT"];

/// The comments and numbers of the other languages are no tokens here, which rules most of their
/// programs out. A few such tokens among more of our own marks are slips, to be reported as such.
pub fn recognise(text: &str) -> Likeness {
    let (mut words, mut foreign) = (Vec::new(), 0);
    for (token, _) in Lexer::new(text) {
        match token {
            Token::Word(word) if meaning(word).is_some() => {
                words.push(if word == "STEP" { "NEXT" } else { word });
            }
            Token::Word(word) => foreign += usize::from(check_name(word).is_err()),
            Token::Invalid(_) | Token::Unclosed(_) => foreign += 1,
            Token::Literal(_) | Token::Quoted(_) => {}
        }
    }
    let constructs = CONSTRUCTS.iter().map(|(opener, closer)| {
        words.iter().skip_while(|&word| word != opener).filter(|&word| word == closer).count()
    });
    let marks = constructs.sum::<usize>()
        + words.iter().filter(|word| OWN_COMMANDS.contains(word)).count()
        + usize::from(text.trim_start().starts_with('@'));
    match (marks, foreign) {
        (0, 0) => Likeness::Possible,
        _ if marks > foreign => Likeness::Distinctive,
        (0, _) => Likeness::Impossible,
        _ => Likeness::Possible,
    }
}
