//! Random programs that always end.

use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::one_phrase;

/// Code that pushes one value. It is never an array that could be stored into itself.
fn expression() -> impl Strategy<Value = String> + Clone {
    let leaf = prop_oneof![
        4 => one_phrase("a | b | c | i | 0 | 1 | 2 | 3 | 7 | -1 | -4 | 0.5 | 2> | list ]["),
        1 => one_phrase(
            "-0 | -2.5 | 255 | 2147483648 | 4294967295 | 9007199254740993 | -9223372036854775808 | \
             1e19 | Infinity | notnum | undef | \"\" | \"1\" | \"x\" | 2 1 ]"
        ),
    ];
    leaf.prop_recursive(3, 10, 2, |inner| {
        let unary = one_phrase(
            "0 _ | 1 _ | 2 _ | 2 3 _ | 0.5 3 _ | ~ | ~. | $ | : * | 3 % | -2 % | 1 2 <> / | twice | \
             :>halve | .CALL ( negate ) | list 2 <> @ | \"\" + ][ | 1 ] [",
        );
        let binary = one_phrase(
            "+ | + | - | * | / | % | &. | |. | ^. | & | ^ | [EQ] | [NE] | [LT] | [LE] | [GT] | [GE] | \
             2 <> - | 2< 2> + | 2 ] 1 @",
        );
        prop_oneof![
            (inner.clone(), unary).prop_map(|(a, word)| format!("{a} {word}")),
            (inner.clone(), inner, binary).prop_map(|(a, b, word)| format!("{a} {b} {word}")),
        ]
    })
}

/// Whole lines. Jumps only go forward, and a value is cut short before it is kept.
fn statement() -> impl Strategy<Value = String> + Clone {
    let template = one_phrase(
        "X .NL | X .NL | X short \"a\" = | X short \"b\" = | X $ \"c\" = | X short 2< | \
         list X 7 &. Y short [$]< \\ | list X short Y short \"k\" + 2 <> [$]< \\ | \
         X ?( Y .NL ). | X Y [LT] ?!( a . ). | X _?>skip Y .NL _skip_ | \
         X Y [GE] #LINE 2 + 1 ;\nb .NL | X 1 &. #LINE + 1 + 1 #\nc . | \
         #LINE \"here\" = X here 2 + 1 ;\n\"fell\" . | X Y [NE] ?:>report | X 1 &. ?( Y ). | \
         X 1 &. ?( wd-begin 3 * wd-end twice ). | X short \"a\" \"b\" 2 ] i 2 % @ = | \
         X Y 2 ] .NL",
    );
    (template, expression(), expression())
        .prop_map(|(template, x, y)| template.replace('X', &x).replace('Y', &y))
}

const PRELUDE: &str = r#"1 "a" = 2.5 "b" = -3 "c" = 4 [$]- "list" =
wd-begin 2 * wd-end(1) twice
wd-begin : "" + ][ 30 [GT] ?( \ 5 ). wd-end(1) short
.FN ( negate :: n :: 0 n - )
;halve 2 / :<
;report a b c 3 ] .NL :<
"#;

/// Each prints `done` last, and may then fail.
pub fn programs() -> impl Strategy<Value = String> {
    let repeat = one_phrase("?>again | top 1 ;");
    let lap = (vec(statement(), 1..8), repeat).prop_map(|(statements, repeat)| {
        let body = statements.join("\n");
        format!("0 \"i\" = #LINE 1 + \"top\" =\n:again\n{body}\ni 1 + : \"i\" = 5 [LT] {repeat}\n")
    });
    let ending = one_phrase(" |  |  | \\ \\ | undef 0 @ | :<");
    (vec(lap, 1..4), ending).prop_map(|(laps, ending)| {
        format!("{PRELUDE}{}list .NL \"done\" .NL {ending}", laps.concat())
    })
}

/// Tokens and pieces of tokens in any order.
pub fn token_soup() -> impl Strategy<Value = String> {
    let fragment = one_phrase(
        "wd-begin | wd-end | wd-end(2) | wd-end(99999999999999999999) | wd-end w | w | .FN ( f :: | \
         .FN | .CALL | .CALL ( f ) | _CALL | ( | ) | :: | void | @f | \" | \"a | b\" | \"x\" | \"x\" = | \
         x | = | // | /* | */ | ?( | ?!( | ). | _s_ | _>s | _?>s | :l | ;l | >l | ?>l | :>l | ?:>l | \
         :< | # | ; | 1 # | 1 ; | x 1 + 1 ; | #LINE | #CMD | 0 | 1 | 2 | 3 | 1.5 | 1e99 | + | / | <> | \
         ] | _ | [LT] | 2< | .IM | .IMS | \"MathEx\" | \n | \n |  | \t | é😀",
    );
    vec(fragment, 0..30).prop_map(|fragments| fragments.join(" "))
}
