//! The callers in a run-time error, whatever the optimiser has done to the calls.

use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{assert_modes_agree, for_all};

/// Ways for a word `( n -- n )` to reach the one before it, `W`. `S` is the word itself.
const LINKS: [&str; 10] = [
    "W 0 +",
    "W",
    "*W execidx 0 +",
    "dup 2 % zf= if W ; then W 0 +",
    "dup 2 % zf= *W *W choose",
    "2 i= *W iloop",
    "newlist swap append *W map sum",
    "dup *W try drop W 0 +",
    "1000 < drop if 1000 + S 0 + ; then 1000 - W 0 +",
    "1000 < drop if 1000 + S ; then 1000 - W",
];

#[test]
fn every_mode_names_the_same_callers() {
    for_all(12, prop::collection::vec(select(&LINKS[..]), 2..7), |links| {
        let mut source = "w0: dup 300 - 1 swap / drop ;\n".to_owned();
        for (number, link) in links.iter().enumerate() {
            let (before, name) = (format!("w{number}"), format!("w{}", number + 1));
            source += &format!("{name}: {} ;\n", link.replace('W', &before).replace('S', &name));
        }
        source += &format!("round: w{} drop ;\n0 400 range *round each\n", links.len());
        let outermost = format!("top-level code at main.rpp:{}:20\n", links.len() + 3);
        let every_line: Vec<_> =
            (1..=links.len()).map(|number| format!("from `w{number}`")).collect();
        let outcome = assert_modes_agree("rppy", &source);
        outcome.assert_fails(1, &["division by zero", "called from `round`", &outermost]);
        outcome.assert_fails(1, &Vec::from_iter(every_line.iter().map(String::as_str)));
    });
}

#[test]
fn callers_pass_through_handlers() {
    let source = "« → N « 'N' RCL 100 SWAP 500 - / » » 'INVERT' STO\n\
                  « → K « 'K' RCL INVERT 1 + » » 'MID' STO\n\
                  0 1 1000 FOR I I MID + NEXT";
    let callers = "  = called from `MID` at main.rpl:2:17\n  \
                   = called from top-level code at main.rpl:3:18\n";
    assert!(assert_modes_agree("newrpl", source).stderr.ends_with(callers));
}
