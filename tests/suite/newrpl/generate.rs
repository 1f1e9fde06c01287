//! Random programs that always end, and mostly without an error.

use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{Text, fill, one_of, soup};

/// Loops and calls go on only while `Tick` says so.
const PRELUDE: &str = "40 'fuel' STO « fuel 1 - DUP 'fuel' STO 0 > » 'Tick' STO\n";

fn numbers() -> Text {
    let leaf = prop_oneof![
        4 => (-3..9).prop_map(|small: i32| small.to_string()),
        2 => one_of("9223372036854775807 -9223372036854775808 4294967296 0.5 -2.25 3. 1E20"),
        4 => one_of("x y k"),
    ];
    let tree = leaf.prop_recursive(3, 8, 2, |number| {
        let divisor = one_of("-1 2 3 -7 0.5");
        prop_oneof![
            4 => fill("_ _ _", &[&number, &number, &one_of("+ - * MIN MAX < ≥ == ≠ AND OR XOR")]),
            2 => fill("_ _ _", &[&number, &divisor, &one_of("/ MOD IQUOT")]),
            2 => fill("_ _", &[&number, &one_of("NEG ABS SIGN IP FP FLOOR CEIL NOT")]),
            1 => fill("_ _ _ IFTE", &[&number, &number, &number]),
            1 => fill("_ _ 2 PICK 3 ROLLD NIP -", &[&number, &number]),
            1 => fill("_ _ GET", &[&one_of("L 'L'"), &one_of("1 2")]),
        ]
    });
    tree.boxed()
}

/// `x` and `y` always hold numbers; `a` and `b` hold anything or nothing.
fn statements() -> Text {
    let (number, store) = (numbers(), one_of("STO LSTO LSTO"));
    let (numeric, loose, flag) = (one_of("x y"), one_of("a b"), one_of("0 1 Tick"));
    let simple = prop_oneof![
        3 => number.clone(),
        6 => one_of("a b x y L F G"),
        4 => fill("_ 1000 MOD '_' _", &[&number, &numeric, &store]),
        4 => fill("_ '_' _", &[&number, &loose, &store]),
        1 => fill("_ { _ } HEAD STO", &[&number, &loose]),
        1 => fill("{ _ } HEAD _", &[&numeric, &one_of("RCL EVAL")]),
        1 => fill("'_' PURGE", &[&loose]),
        1 => fill("'L' 2 _ 99 MOD PUT", &[&number]),
        1 => fill("L _ 99 MOD ADD 'L' _", &[&number, &store]),
        1 => fill("L 1 _ 99 MOD PUT 'L' _", &[&number, &store]),
        1 => fill("\"s\" _ +", &[&number]),
    ];
    let nested = simple.prop_recursive(4, 40, 4, move |statement| {
        let block = vec(statement, 0..5).prop_map(|parts| parts.join(" ")).boxed();
        let test = prop_oneof![flag.clone(), number.clone()].boxed();
        prop_oneof![
            fill("IF _ THEN _ END", &[&test, &block]),
            fill("IF _ THEN _ ELSE _ END", &[&test, &block, &block]),
            fill("CASE _ _ THEN _ END _ _ THEN END END", &[&block, &test, &block, &block, &test]),
            fill("1 2 FOR k _ NEXT", &[&block]),
            fill("2 1 START _ _ STEP", &[&block, &one_of("-1 -0.75")]),
            fill("DO _ UNTIL Tick 3 MOD fuel 3 MOD AND NOT END", &[&block]),
            fill("WHILE _ Tick fuel 3 MOD AND REPEAT _ END", &[&block, &block]),
            fill("_ 7 → _ _ « _ »", &[&number, &loose, &numeric, &block]),
            fill("_ « _ » « _ » IFTE", &[&test, &block, &block]),
            fill("« _ » 1 →LIST HEAD EVAL", &[&block]),
            fill("« Tick « _ » IFT » '_' _", &[&block, &loose, &store]),
        ]
    });
    vec(nested, 1..6).prop_map(|parts| parts.join("\n")).boxed()
}

pub fn programs() -> Text {
    let block = statements();
    let template = "1 'x' STO 2 'y' STO 3 'k' STO { 1 2 } 'L' STO\n\
        « Tick « _ » IFT » 'F' STO\n_\n« Tick « _ » IFT » 'G' STO\n_\n";
    fill(template, &[&block; 4]).prop_map(|text| [PRELUDE, &text].concat()).boxed()
}

/// Tokens and pieces of tokens in any order.
pub fn token_soup() -> Text {
    soup(one_of(
        "« » << >> { } → -> IF THEN ELSE END CASE FOR START NEXT STEP DO UNTIL WHILE REPEAT \
         STO LSTO RCL EVAL IFT IFTE GET PUT ADD PURGE PICK →LIST + a b 'a' 'b' ' \" \"s\" \\ \\u \
         \\ud800 @ @@ @@@ 0 1 13 . 2.5. E - 1E99999999999 é √ “",
    ))
}
