//! Random programs that always end.

use proptest::prelude::*;
use proptest::sample::select;

use crate::support::one_phrase;

const PRELUDE: &str = "/fuel 300 def /a 1 def /b 2.5 def /c -3 def /f {} def /g {} def
    /assign {exch def} def /stop {exit} def /apply {true exch if} def /same {} def\n";
const EPILOGUE: &str = "\n[a b c count] print";

/// Starts every procedure, so that no loop or recursion goes on for ever.
const BURN: &str = "/fuel fuel 1 sub def fuel 0 lt {[a b c] print quit} if";

const NUMBERS: &str = "a | b | c | a | b | c | 0 | 1 | 2 | -7 | 0.5 | -0.0 | 2.5 | count | \
    9223372036854775807 | -9223372036854775808 | 9007199254740993 | 4294967296";
const UNARY: &str = "neg | abs | round | integer | float | abs sqrt | atan | degrees | 3 mul | \
    same | 4294967296 mul | 4 div | dup add | bool integer";
const BINARY: &str = "add | sub | exch sub | float mul | abs 1 add div | exch pop";
const COMPARISONS: &str = "lt | le | gt | ge | eq | ne | lt not | gt true xor";

/// Statements that upset the stack or the names, and may well fail.
const UPSETS: &str = "1 | pop | [ | ] | /a | /f | def | clear | dup | exch | /c del | \
    /c {4} def | /add {sub} def | /add del | /b \"text\" def | a b div print | \
    count {pop} repeat";

fn number() -> impl Strategy<Value = String> + Clone {
    one_phrase(NUMBERS).prop_recursive(3, 8, 2, |x| {
        prop_oneof![
            (x.clone(), one_phrase(UNARY)).prop_map(|(x, operator)| format!("{x} {operator}")),
            (x.clone(), x, one_phrase(BINARY))
                .prop_map(|(x, y, operator)| format!("{x} {y} {operator}")),
        ]
    })
}

fn condition() -> impl Strategy<Value = String> {
    (number(), number(), one_phrase(COMPARISONS)).prop_map(|(x, y, test)| format!("{x} {y} {test}"))
}

fn simple_statement() -> impl Strategy<Value = String> {
    let key = || select(&["/a", "/b", "/c"][..]);
    prop_oneof![
        4 => (key(), number()).prop_map(|(key, x)| format!("{key} {x} def")),
        2 => (key(), number()).prop_map(|(key, x)| format!("{x} {key} assign")),
        1 => (condition(), number()).prop_map(|(c, x)| format!("{c} {{/a}} {{/b}} ifelse {x} def")),
        3 => number().prop_map(|x| format!("{x} print")),
        1 => (number(), condition()).prop_map(|(x, c)| format!("[{x} /k {c}] print")),
        3 => select(&["f", "g", "/f apply", "2 /g repeat"][..]).prop_map(String::from),
        2 => (condition(), select(&["exit", "stop"][..])).prop_map(|(c, w)| format!("{c} {{{w}}} if")),
        1 => one_phrase(UPSETS),
    ]
}

pub fn programs() -> impl Strategy<Value = String> {
    let statement = simple_statement().prop_recursive(3, 20, 4, |statement| {
        let body = prop::collection::vec(statement, 0..4);
        let body = body.prop_map(|body| format!("{BURN} {}", body.join(" ")));
        let range = select(
            &["1 1 4", "3 -1 1", "0 0.5 1", "9223372036854775806 1 9223372036854775809"][..],
        );
        prop_oneof![
            (condition(), body.clone()).prop_map(|(c, body)| format!("{c} {{{body}}} if")),
            (condition(), body.clone(), body.clone())
                .prop_map(|(c, yes, no)| format!("{c} {{{yes}}} {{{no}}} ifelse")),
            (0..5, body.clone()).prop_map(|(count, body)| format!("{count} {{{body}}} repeat")),
            (range.clone(), body.clone())
                .prop_map(|(range, body)| format!("{range} {{/a exch def {body}}} for")),
            (range, body.clone())
                .prop_map(|(range, body)| format!("[{range} {{{body}}} for] print")),
            body.clone()
                .prop_map(|body| format!("{{{body} fuel 5 div dup round eq {{exit}} if}} loop")),
            (select(&["/f", "/g"][..]), body.clone())
                .prop_map(|(key, body)| format!("{key} {{{body}}} def")),
            body.prop_map(|body| format!("{{{body}}} apply")),
        ]
    });
    let statements = prop::collection::vec(statement, 4..14);
    statements.prop_map(|statements| format!("{PRELUDE}{}{EPILOGUE}", statements.join("\n")))
}
