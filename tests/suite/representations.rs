//! Random RPPy programs must not be able to tell how optimised code keeps their values: packed
//! lists, wide integers, bare characters, remembered keys, and lists that are never made.

use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{Program, Text, fill, for_all, one_of, one_phrase};

/// Each scenario has its own copy of every name that holds a `@`.
const SCENARIOS: usize = 5;

const INTEGERS: &str = "0 1 3 -1 -7 255 1099511628211 6364136223846793005 9223372036854775807 \
    -9223372036854775808 9223372036854775808 18446744073709551615 0xcbf29ce484222325";
const REDUCERS: &str = "0xffffffffffffffff & | 2**64 % | 2 64 ** % | 0xffffffff & | 255 & | \
    2**63-1 & | 2**61-1 % | 1000003 % | k 5 + % | 2**70 % 9 >> | 18446744073709551557 %";
const CHARACTERS: &str = "text@ k 9 % i= s[i] nip | text@ k 4 % neg i= s[i] nip | k 60 + chr | \
    k 7 * 120 + chr | 'a | '7 | char@";

fn integer() -> Text {
    let leaf = prop_oneof![2 => one_of(INTEGERS), 3 => one_of("hash@ other@ k")];
    let nest = |inner: Text| {
        prop_oneof![
            6 => fill("_ _ _", &[&inner, &inner, &one_of("+ - * * ^ | &")]),
            3 => fill("_ _ _", &[&inner, &one_phrase("0 | 1 | 13 | 63 | 64 | 70 | k"), &one_of("<< >>")]),
            2 => fill("_ _", &[&inner, &one_phrase(REDUCERS)]),
            1 => fill("_ _", &[&inner, &one_phrase("++ | neg | ~ | 10 // | 256 // | dup ^ | dup *other@ =")]),
        ]
    };
    fill("_ _", &[&leaf.prop_recursive(3, 8, 2, nest).boxed(), &one_phrase(REDUCERS)])
}

fn scalar() -> Text {
    let usual = one_phrase("k | k 3 % | 5 | k 0.5 * | k 2 % =0 drop zf | ints@ k 3 % i= s[i] nip");
    prop_oneof![12 => usual, 1 => one_phrase("True | None | 2.5 | hash@ | '[] | 'x")].boxed()
}

fn key() -> Text {
    let tuple = fill("'[] _ _ listcre tupcre", &[&scalar(), &one_phrase("1 | k 2 % | 'a | 1.0")]);
    let literal = one_of("'id 'name 'quantity 'a-key-of-some-length");
    prop_oneof![3 => literal, 2 => tuple, 1 => scalar(), 1 => one_phrase(CHARACTERS)].boxed()
}

/// Leaves as many values as it found, and may use the top one, an integer.
fn statement() -> Text {
    let (integer, scalar, key, character) = (integer(), scalar(), key(), one_phrase(CHARACTERS));
    let (list, table) = (one_of("ints@ ints@ floats@ alias@"), one_of("record@ record@ second@"));
    let index = one_phrase("0 | 1 | -1 | k 3 % | k 2 % neg");
    let test = one_of("< <= == != > >=");
    let classes = "isdigit isalpha isalnum isspace isupper islower isprintable";
    prop_oneof![
        5 => fill("_ *_ =", &[&integer, &one_of("hash@ hash@ other@")]),
        2 => fill("_ ^", &[&integer]),
        2 => fill("_ _ _ 2drop zf note@", &[&integer, &integer, &test]),
        1 => one_phrase("hash@ *other@ = | hash@ note@ | hash@ other@ is 2drop zf note@ | dup *hash@ ="),
        2 => fill("_ _ zf note@", &[&character, &one_of(classes)]),
        2 => fill("_ _ _ 2drop zf note@", &[&character, &character, &test]),
        2 => fill("_ _", &[&character, &one_phrase("*char@ = | ord note@ | note@ | *word@ += | dup + note@ | lower note@ | upper *char@ =")]),
        1 => fill("'+-7é _ in 2drop zf note@", &[&character]),
        1 => fill("word@ _ + _ + dup *word@ = 'xa7 == 2drop zf note@", &[&character, &character]),
        1 => one_phrase("emptystr text@ *grow@ each note@ | word@ dup 'y + swap + note@"),
        3 => fill("_ _ _ put drop", &[&list, &index, &scalar]),
        2 => fill("_ _ append _ drop", &[&list, &scalar, &one_phrase("pop note@ | dup len note@")]),
        1 => fill("'[] listcre _ 'ab + append -1 i= s[i] swap pop nip '! + note@ note@", &[&character]),
        3 => fill("_ _ i= s[i] note@ drop", &[&list, &index]),
        1 => fill("_ _", &[&list, &one_phrase("*alias@ = | copy nip *alias@ = | reverse drop | tupcre note@ | 2 * note@")]),
        1 => fill("_ _ insert 1 popidx note@ drop", &[&fill("_ 0", &[&list]), &scalar]),
        3 => fill("_ _ _ put drop", &[&table, &key, &scalar]),
        3 => fill("_ _ _", &[&table, &key, &one_phrase("get note@ | in 2drop zf note@ | popkey note@ drop | k setdefault drop")]),
        1 => fill("_ _ 2dup get str 1 j= s[:j] nip put drop", &[&table, &key]),
        1 => fill("_ _ tuck 0 setdefault swap 2dup get str 1 j= s[:j] nip put drop", &[&table, &key]),
        1 => fill("_ type _ type == 2drop zf note@", &[&scalar, &key]),
        1 => fill("_ _ 2 lst+ 1 i= s[i] note@ drop", &[&list, &list]),
        1 => fill("members@ _ add _ notin 2drop zf note@", &[&key, &key]),
        1 => one_phrase("record@ second@ *record@ = *second@ = | record@ items *unpack@ each"),
        3 => fill("'[] _ _ listcre _", &[&scalar, &scalar, &one_phrase(
            "note@ | len note@ | dup 9 append drop note@ | *kept@ = | dup *kept@ = 1 append drop | \
             tupcre unpack@ | listexp note@ note@ | k 2 % =0 drop if dup 0 7 put drop then note@"
        )]),
        2 => fill("'[] _ _ listcre _ _ 2drop zf note@", &[&scalar, &scalar, &one_phrase(
            "tupcre (3,1) | tupcre (2.0,) | ints@ | floats@ | tupcre dup | tupcre (float('nan'),)"
        ), &test]),
        2 => fill("'[] k 1 listcre tupcre *pair@ = _ pair@ len + 0 2 range *note@ each", &[&one_phrase("k drop | k 2 % =0 drop if k note@ then")]),
        1 => fill("'[] k _ listcre _ note@", &[&one_phrase("3 | 2.5 | hash@ | 3.0 4 | 2**53+1 0.5 | record@ 'id get"), &one_of("min max sum")]),
        1 => one_phrase("kept@ note@ | k 0.5 hash@ 3 val+ note@ | k 3 2 val* note@ | 'a char@ 2 str+ note@"),
        1 => fill("k _ % note@", &[&one_phrase("2.5 | -1.5 | True | 3 swap 0.7 * swap")]),
        1 => one_phrase("k 3 % *share@ try note@ | k *greedy@ try note@ | 0 k 3 % range *note@ each"),
        1 => one_phrase("hooks@ k 2 % i= s[i] nip execidx | hooks@ 0 i= s[i] nip k 3 % =0 drop if drop *third@ then execidx"),
    ]
    .boxed()
}

fn scenario() -> Text {
    const TEMPLATE: &str = "\
hash@: _ ;
other@: _ ;
text@: _ ;
char@: 'q ;
word@: 'x ;
ints@: [1,2,3] ;
floats@: [0.5,1.5,2.5] ;
alias@: [4,5,6] ;
kept@: None ;
pair@: (0,0) ;
record@: {'id':1,'name':2,'quantity':3} ;
second@: {'quantity':4,'id':5} ;
members@: {(1,1),'id'} ;
log@: [] ;
hooks@: [] ;
note@: str log@ swap append drop ;
grow@: dup isalpha if + ; then drop ;
unpack@: tupexp listexp note@ note@ ;
share@: 60 swap // ;
greedy@: + ;
first@: 1 ^ ;
next@: 3 & ;
third@: k + ;
round@: _ k++ ;
run@: 0 k= 12 j= *round@ jloop ;
hooks@ *first@ append *next@ append drop
1 *run@ try print
log@ print hash@ print other@ print char@ print word@ print ints@ print floats@ print alias@ print
kept@ print record@ print second@ print members@ print .
";
    let several = |each: Text| vec(each, 1..4).prop_map(|all| all.join(" ")).boxed();
    let simple = several(statement());
    let sometimes = fill("k _ % =0 drop if _ then", &[&one_of("2 3 7"), &simple]);
    let body = several(prop_oneof![2 => simple, 1 => sometimes].boxed());
    let (start, text) = (one_of(INTEGERS), one_of("'a7_Z+x9.é0 'let_x=42;(y) 'AB-12-cd-34"));
    fill(TEMPLATE, &[&start, &start, &text, &body])
}

#[test]
fn random_programs_agree_in_every_mode() {
    let number = |(number, scenario): (usize, &String)| scenario.replace('@', &number.to_string());
    let programs = vec(scenario(), SCENARIOS)
        .prop_map(move |all| all.iter().enumerate().map(number).collect());
    for_all(25, programs, |source: String| {
        let (outcome, leaks) = Program::new("rppy", source).run_counting_leaks();
        assert_eq!((outcome.status, &*leaks), (0, ""), "{}", outcome.stderr);
    });
}
