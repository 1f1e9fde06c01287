//! Finds the names that a program stores to. Such a name means its variable, even if a command
//! beyond the core is spelled the same.

use std::collections::HashSet;

use super::scanner::{Item, Scanner};
use crate::lang::newrpl::lexer::Token;

pub fn own_names(text: &str) -> HashSet<&str> {
    let (mut own, mut objects) = (HashSet::new(), Vec::new());
    let (mut previous, mut open_lists, mut computes_names) = (None, 0_usize, false);
    let mut binder = "";
    for (item, _) in Scanner::new(text, false) {
        let Item::Token(token) = item else {
            (previous, binder) = (None, "");
            continue;
        };
        match token {
            Token::Word("STO" | "LSTO") => match previous {
                Some(Token::Quoted(name)) => _ = own.insert(name),
                _ => computes_names = true,
            },
            Token::Word("{") => open_lists += 1,
            Token::Word("}") => open_lists = open_lists.saturating_sub(1),
            Token::Word("«") => binder = "",
            Token::Word(word @ ("→" | "FOR" | "FORUP" | "FORDN")) => binder = word,
            Token::Word(name) | Token::Quoted(name) if !binder.is_empty() => {
                own.insert(name);
                binder = if binder == "→" { binder } else { "" };
            }
            Token::Word(name) if open_lists > 0 => objects.push(name),
            Token::Quoted(name) => objects.push(name),
            _ => {}
        }
        previous = Some(token);
    }
    own.extend(objects.into_iter().filter(|_| computes_names));
    own
}
