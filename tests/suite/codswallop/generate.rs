//! Random programs that always end, and mostly without an error.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{Text, fill, one_of, soup};

/// Loops and calls go on only while `tick` says so.
const PRELUDE: &str = "#60 'fuel' STO :: fuel #1 - DUP 'fuel' STO #0 > ; 'tick' STO\n\
    :: BAIL ; 'leave' STO #1 'x' STO #2 'y' STO #3 'z' STO { #1 #2 } 'l' STO MKDIR 'd' STO\n\
    #4 'd.n' STO :: ; 'f' STO :: #5 'x' STO ; 'h' STO\n";

fn numbers() -> Text {
    let leaf = prop_oneof![
        4 => (-3..9).prop_map(|small: i32| format!("#{small}")),
        2 => one_of("#9223372036854775807 #-9223372036854775808 #4294967296 .5 -2.25 0 1e20"),
        6 => one_of("x y z d.n"),
    ];
    let tree = leaf.prop_recursive(3, 8, 2, |number| {
        prop_oneof![
            4 => fill("_ _ _", &[&number, &number, &one_of("+ - * < >= == != AND OR")]),
            2 => fill("_ _ /", &[&number, &one_of("#-1 #2 #3 #-7 .5")]),
            2 => fill("_ _", &[&number, &one_of("NEG IP NOT >INT >FLOAT TYPE")]),
            1 => fill("_ _ _ IFTE", &[&number, &number, &number]),
            1 => fill("l _ GET", &[&one_of("#0 #1")]),
        ]
    });
    tree.boxed()
}

/// Statements that need no evaluator.
fn closed_statements() -> Text {
    let (number, variable) = (numbers(), one_of("x y z d.n"));
    let statements = prop_oneof![
        6 => fill("_ DISP", &[&number]),
        1 => number.clone(),
        4 => fill("_ DUP DUP * #999 > :: DROP #7 ; IFT '_' STO", &[&number, &variable]),
        6 => one_of("f g h (comment)"),
        2 => one_of("BAIL leave"),
        1 => fill("_ '_' IFT", &[&number, &one_of("BAIL leave f h")]),
        1 => fill("l DUP _ #1 PUT 'l' STO DISP", &[&number]),
        1 => fill("l _ + 'l' STO l DISP", &[&number]),
        1 => fill("\"s\" _ + DISP", &[&number]),
        1 => fill("'_' EXISTS DISP", &[&one_of("w d.w d.n")]),
    ];
    statements.boxed()
}

fn open_statements() -> Text {
    let (number, variable) = (numbers(), one_of("x y z"));
    let statements = prop_oneof![
        20 => closed_statements(),
        1 => fill("'_' BEVAL", &[&one_of("f h leave x")]),
        1 => fill("{ _ } #0 GET EVAL", &[&one_of("BAIL leave f x FIRSTS SELF")]),
        1 => fill("_ '_' DEREF STO", &[&number, &variable]),
        1 => fill("_ \"_\" >SYM STO", &[&number, &variable]),
        1 => fill(":: '_' RM x y + DISP ; { :x:#1 :y:#2 } _ LOCAL", &[&one_of("x y"), &one_of("(literal) >LST")]),
        1 => fill("_ DISP", &[&one_of("FIRSTS SELF STACK ISDED")]),
        1 => fill("_ DEDCONT", &[&one_of("#1 #1 #0")]),
        1 => fill("#1 DEDCONT _", &[&one_of("absent DROP + IFT LOCAL CASE STO RCL")]),
        1 => fill("_ TRACE _", &[&one_of("#1 #2 #3"), &one_of("absent CLR (none) + IFT")]),
        1 => fill("'_' RCL { NEG } #0 GET STO", &[&one_of("NOT IP")]),
        1 => fill("'_' 'w' STO w DROP", &[&variable]),
    ];
    statements.boxed()
}

fn blocks(simple: Text, is_open: bool) -> Text {
    let (number, variable) = (numbers(), one_of("x y z w"));
    let nested = simple.prop_recursive(3, 16, 4, move |statement| {
        let block = vec(statement, 0..4).prop_map(|parts| parts.join(" ")).boxed();
        let test = prop_oneof![one_of("#0 #1 tick"), number.clone()].boxed();
        let calls = ["EVAL", "{ } STATIC EVAL", "DUP DROP EVAL", ":: ; + EVAL"];
        let call = select(calls[..if is_open { 4 } else { 2 }].to_vec()).prop_map(String::from);
        prop_oneof![
            fill("_ :: _ ; IFT", &[&test, &block]),
            fill("_ :: _ ; :: _ ; IFTE", &[&test, &block, &block]),
            fill(":: _ ; _", &[&block, &call.boxed()]),
            fill(":: _ tick fuel #3 / #3 * fuel != AND ; REP", &[&block]),
            fill(":: _ tick SELF IFT ; EVAL", &[&block]),
            fill("_ :: _ ; { _ } LOCAL", &[&number, &block, &variable]),
            fill("_ :: _ ; { _ :_:#6 } LOCAL", &[&number, &block, &variable, &variable]),
            fill(
                "{ { :: _ _ ; :: _ ; } { tick _ } } CASE",
                &[&block, &test, &block, &one_of("f BAIL #1")]
            ),
            fill(
                "_ { { NOT :: _ ; } { :: _ DROP #1 ; :: _ ; } } KCASE",
                &[&number, &block, &block, &block]
            ),
            fill(":: tick :: _ ; IFT ; 'f' STO", &[&block]),
        ]
    });
    vec(nested, 1..3).prop_map(|parts| parts.join("\n")).boxed()
}

fn programs(block: &Text) -> Text {
    let template = ":: tick :: _ ; IFT ; 'g' STO\n:: :: _ ; EVAL \"a\" DISP ; EVAL\n\
        :: :: _ ; EVAL \"b\" DISP ; EVAL\n:: :: _ ; EVAL g ; EVAL\nx y z l STACK DISP\n";
    fill(template, &[block; 4]).prop_map(|text| [PRELUDE, &text].concat()).boxed()
}

pub fn closed_programs() -> Text {
    programs(&blocks(closed_statements(), false))
}

pub fn open_programs() -> Text {
    programs(&blocks(open_statements(), true))
}

/// Tokens and pieces of tokens in any order.
pub fn token_soup() -> Text {
    soup(one_of(
        ":: :: ; ; { } { } :t: : ( ) (c) \" \"s\" \\ ' 'a' 'a.b' '' '_rep' 'IFT' a a.b _rep _k ` `IFT \
         `PAUSE `Types # #1 #0 #2 1e 2.5 . é STO RCL EXISTS EVAL IFT IFTE REP CASE KCASE LOCAL BAIL \
         BEVAL SELF CLR STATIC DEDCONT TRACE >LST + PUT ARGS PROFILE Types",
    ))
}

/// Well-formed text whose words get any literals as operands.
pub fn object_soup() -> Text {
    let atom = one_of(
        "(c) \"s\" 'a' 'a.b' '_rep' '_k' 'IFT' 'SELF' 'BAIL' '+' a a.b _rep _k `IFT `PAUSE `Types #1 #0 \
         STO STO RCL RM EXISTS EVAL IFT IFTE REP CASE KCASE LOCAL BAIL BEVAL SELF CLR STATIC DEDCONT \
         TRACE >LST + PUT ARGS Types OBJ>",
    );
    let sequence = |part| vec(part, 0..5).prop_map(|parts: Vec<String>| parts.join(" ")).boxed();
    let object = atom.prop_recursive(4, 30, 4, move |object| {
        let inside = sequence(object.clone());
        prop_oneof![
            3 => fill(":: _ ;", &[&inside]),
            2 => fill("{ _ }", &[&inside]),
            1 => fill(":a: _", &[&object]),
        ]
    });
    sequence(object.boxed())
}
