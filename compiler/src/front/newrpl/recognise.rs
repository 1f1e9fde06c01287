//! Tells newRPL from the other languages that use `.rpl`.

use rpp_runtime::lang::newrpl::lexer::{Token, check_name};
use rpp_runtime::lang::newrpl::syntax::calculator::Transcript;
use rpp_runtime::lang::newrpl::syntax::command::meaning;
use rpp_runtime::lang::newrpl::syntax::firmware;
use rpp_runtime::lang::newrpl::syntax::scanner::{Item, Scanner};

use crate::front::Likeness;

/// Words that, in this order, make a construct which the other languages lack.
const CONSTRUCTS: [(&str, &str); 8] = [
    ("«", "»"),
    ("IF", "THEN"),
    ("IFERR", "THEN"),
    ("CASE", "END"),
    ("FOR", "NEXT"),
    ("START", "NEXT"),
    ("DO", "UNTIL"),
    ("WHILE", "REPEAT"),
];
const OWN_COMMANDS: [&str; 6] = ["LSTO", "IQUOT", "STO+", "STO-", "STO*", "STO/"];

fn is_own_command(word: &str) -> bool {
    let is_arrow_or_greek = |c| "→√ΣΠΔ".contains(c);
    OWN_COMMANDS.contains(&word) || word != "→" && word.contains(is_arrow_or_greek)
}

/// The comments and numbers of the other languages are no tokens here, which rules most of their
/// programs out. A few such tokens among more of our own marks are slips, to be reported as such.
pub fn recognise(text: &str) -> Likeness {
    let (mut words, mut foreign) = (Vec::new(), 0);
    let transcript = Transcript::of(text);
    if !transcript.header.is_empty() {
        return Likeness::Distinctive;
    }
    for (item, _) in Scanner::new(&transcript.text, false) {
        let Item::Token(token) = item else { continue };
        match token {
            Token::Word(word) if meaning(word).is_some() || firmware::command(word).is_some() => {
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
        + words.iter().filter(|word| is_own_command(word)).count()
        + usize::from(transcript.is_from_calculator())
        + usize::from(text.trim_start().starts_with('@'));
    match (marks, foreign) {
        (0, 0) => Likeness::Possible,
        _ if marks > foreign => Likeness::Distinctive,
        (0, _) => Likeness::Impossible,
        _ => Likeness::Possible,
    }
}
