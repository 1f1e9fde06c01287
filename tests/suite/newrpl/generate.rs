//! Random programs that always end, and mostly without an error.

use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{Text, fill, one_of, one_phrase, soup};

/// Loops and calls go on only while `Tick` says so.
const PRELUDE: &str = "40 'fuel' STO « fuel 1 - DUP 'fuel' STO 0 > » 'Tick' STO\n";

fn numbers() -> Text {
    let leaf = prop_oneof![
        4 => (-3..9).prop_map(|small: i32| small.to_string()),
        2 => one_of("9223372036854775807 -9223372036854775808 4294967296 0.5 -2.25 3. 1E20"),
        4 => one_of("x y k"),
        1 => one_of("#Fh -#101b :t:4 π"),
        1 => one_phrase("'x*2-y' →NUM | 'IFTE(x<y,k,L(2))' EVAL | x y → p q 'p-q' | L ΣLIST | 1 FS? | RAND"),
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
            1 => fill("_ _ _", &[&number, &one_of("0 1 -2"), &one_of("RND TRNC % CMP")]),
            1 => fill("_ 360 MOD _", &[&number, &one_phrase("SIN | ATAN COS | EXP LN | →HMS | XPON")]),
            1 => fill("_ 99 MOD IP 6 _", &[&number, &one_of("BAND BXOR BLSL BMUL")]),
            1 => fill("_ _ →V2 _", &[&number, &number, &one_phrase("[ 1 2 ] DOT | NEG 2 GET | 3 PEVAL")]),
            1 => fill("_ _ 2 →LIST _", &[&number, &number, &one_phrase("SORT HEAD | « - » STREAM | 2 GETI NIP NIP")]),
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
        2 => fill("_ 99 MOD '_' _", &[&number, &numeric, &one_of("STO+ STO-")]),
        1 => fill("{ _ } HEAD _", &[&numeric, &one_phrase("INCR | SNEG | 2 STO-")]),
        1 => fill("_ 99 MOD _", &[&number, &one_phrase("'L(2)' STO | { x y } STO | 'L' SADD | 'L' 1 ROT PUTI")]),
        1 => fill("\"t\" _ →TAG '_' _", &[&number, &loose, &store]),
        1 => fill("_ _", &[&flag, &one_phrase("« EXIT » IFT | IF THEN EXIT END")]),
        1 => one_phrase("1 SF | 1 FC?C | RAD | DEG | 20 SETPREC | { x 'y+1' } EVAL | STKPUSH 1 STKDEPTH"),
    ];
    let nested = simple.prop_recursive(4, 40, 4, move |statement| {
        let block = vec(statement, 0..5).prop_map(|parts| parts.join(" ")).boxed();
        let failure = one_phrase("\"e\" DOERR | L 0 GET | 1 0 / | 'none' INCR | 'L' 0 1 PUT | 0");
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
            fill("IFERR _ _ THEN ERRM _ ELSE _ END", &[&block, &failure, &block, &block]),
            fill("IFERR 5 → _ « _ _ » THEN END", &[&numeric, &block, &failure]),
            fill("IFERR { 1 2 } « _ _ » MAP THEN END", &[&block, &failure]),
            fill("_ 2 FORUP k _ NEXT", &[&one_of("1 3"), &block]),
            fill("{ 1 2 } 1 « _ » _", &[&block, &one_of("DOLIST DOSUBS")]),
            fill("« _ » 'k' 1 2 1 SEQ", &[&block]),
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
         \\ud800 @ @@ @@@ 0 1 13 . 2.5. E - 1E99999999999 é √ “ \
         IFERR EXIT FORUP MAP SEQ STO+ STR→ [ ] :t: # #Fh ∡1° 'a+1' 'a(1)' 'SIN( ) π \\<< \\>> %%HP:",
    ))
}
