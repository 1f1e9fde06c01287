//! Random RPPy programs, aimed at each pass of the optimiser, must do what the interpreter does.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{MODES, Program, Sandbox, for_all};

/// Each scenario has its own copy of every name that holds a `@`.
const SCENARIOS: usize = 6;

const SMALL: &[&str] = &["0", "1", "2", "3", "-1", "-2", "5", "7", "8", "64", "1000003"];
const EDGES: &[&str] = &[
    "9223372036854775807",
    "9223372036854775806",
    "-9223372036854775808",
    "-9223372036854775807",
    "9223372036854775808",
    "4611686018427387904",
    "9007199254740993",
    "3037000500",
];
const FLOATS: &[&str] = &["0.5", "-0.0", "2.0", "-2.5", "1e300", "9007199254740992.0"];
const ODD: &[&str] = &["True", "False", "None", "2j"];
const VARIABLES: &[&str] = &["a@", "b@", "c@"];
const LISTS: &[&str] = &["xs@", "ys@"];

fn one_of(words: &'static [&'static str]) -> BoxedStrategy<String> {
    select(words).prop_map(str::to_owned).boxed()
}

/// Fills each `$` of a template with the next part.
fn fill(template: &'static str, parts: &[&BoxedStrategy<String>]) -> BoxedStrategy<String> {
    let parts: Vec<_> = parts.iter().copied().cloned().collect();
    let fill_in = |text: String, part: &String| text.replacen('$', part, 1);
    parts.prop_map(move |parts| parts.iter().fold(template.to_owned(), fill_in)).boxed()
}

fn literal() -> BoxedStrategy<String> {
    prop_oneof![40 => one_of(SMALL), 8 => one_of(EDGES), 6 => one_of(FLOATS), 1 => one_of(ODD)]
        .boxed()
}

fn index() -> BoxedStrategy<String> {
    prop_oneof![12 => one_of(&["0", "1", "-1", "2", "k 3 %", "k 2 % neg"]), 1 => one_of(&["k", "-4"])].boxed()
}

/// Pushes one value. Multiplying only by literals keeps numbers a printable size.
fn expression(calls: &'static [&'static str]) -> BoxedStrategy<String> {
    let leaf = prop_oneof![
        4 => literal(),
        4 => one_of(VARIABLES),
        4 => one_of(&["dup", "over", "1 pick", "k", "j", "zf"]),
        2 => fill("$ $ i= s[i] nip", &[&one_of(LISTS), &index()]),
        1 => fill("$ len", &[&one_of(LISTS)]),
    ];
    let tests = one_of(&["<", "<=", "==", "!=", ">", ">=", "and", "or"]);
    let nest = move |inner: BoxedStrategy<String>| {
        prop_oneof![
            8 => fill("$ $ $", &[&inner, &inner, &one_of(&["+", "-"])]),
            6 => fill("$ $ $", &[&inner, &literal(), &one_of(&["*", "*", "//", "%", "/"])]),
            1 => fill("$ $ $", &[&inner, &inner, &one_of(&["//", "%", "/"])]),
            1 => fill("$ int $ int $", &[&inner, &inner, &one_of(&["&", "|", "^"])]),
            1 => fill("$ int $", &[&inner, &one_of(&["1 <<", "62 <<", "3 >>", "64 >>", "k >>"])]),
            3 => fill("$ $", &[&inner, &one_of(&["++", "--", "neg", "abs", "int", "float"])]),
            2 => fill("$ $ $ if swap then drop", &[&inner, &inner, &tests]),
            1 => fill("$ uspush $ uspop -", &[&inner, &inner]),
            3 => fill("$ $", &[&inner, &one_of(calls)]),
        ]
    };
    leaf.prop_recursive(3, 8, 2, nest).boxed()
}

/// Leaves as many values as it found, and may use the top two.
fn statements(calls: &'static [&'static str]) -> BoxedStrategy<String> {
    let (value, variable, list) = (expression(calls), one_of(VARIABLES), one_of(LISTS));
    let simple = prop_oneof![
        4 => fill("$ nip", &[&value]),
        2 => fill("$ rot drop", &[&value]),
        4 => fill("$ *$ $", &[&value, &variable, &one_of(&["=", "=", "+=", "-="])]),
        1 => fill("$ target@ $", &[&value, &one_of(&["=", "+="])]),
        1 => fill("*$ *target@ =", &[&variable]),
        2 => fill("$ $ swap $ i= s[i]= drop", &[&value, &list, &index()]),
        1 => fill("$ $ swap append drop", &[&value, &list]),
        1 => fill("$ $ swap append pop nip nip", &[&value, &list]),
        // What was read must outlive the store that replaces it, and the list that held it.
        1 => fill("$ 0 i= s[i] swap 0 s[i]= drop nip", &[&list]),
        1 => fill("$ 0 i= s[i] nip [1,2,3] copy nip *$ = nip", &[&list, &list]),
        1 => fill("$ $ *$ = +", &[&variable, &value, &variable]),
        1 => fill("$ *$ =", &[&one_of(&["xs@", "ys@", "xs@ copy nip"]), &list]),
        1 => fill("$ str *text@ +=", &[&value]),
        1 => fill("$ print", &[&value]),
        1 => fill("$ zf=", &[&value]),
        1 => one_of(&["swap", "k++", "j--", "*f@ *hook@ =", "*g@ *hook@ ="]),
    ];
    let several =
        |each: BoxedStrategy<String>| vec(each, 1..4).prop_map(|all| all.join(" ")).boxed();
    let simple = several(simple.boxed());
    let tests = one_of(&["< 2drop if", "== 2drop if", ">= 2drop ifz", "nip not drop if"]);
    several(prop_oneof![2 => simple.clone(), 1 => fill("$ $ $ $ then", &[&value, &value, &tests, &simple])].boxed())
}

fn scenario() -> BoxedStrategy<String> {
    const TEMPLATE: &str = "\
a@: $ ;
b@: $ ;
c@: $ ;
xs@: [1,$,$] ;
ys@: [$,2,$] ;
text@: 'x ;
target@: *a@ ;
f@: dup $ nip + ;
g@: dup $ nip nip ;
hook@: *f@ execidx ;
sum@: =0 if drop ; then -- over $ nip swap rot swap sum@ + ;
deep@: 3 sum@ ;
inner@: $ k++ ;
until@: uspop =0 if drop ; then -- uspush $ until@ ;
outer@: $ $ ;
run@: $ 0 k= 4 j= *outer@ jloop print print ;
show@: a@ print b@ print c@ print xs@ print ys@ print text@ print ;
";
    const CALLS: &[&str] = &["f@", "g@", "hook@", "deep@"];
    let (literal, plain, body) = (literal(), expression(&["++"]), statements(CALLS));
    let repeat =
        one_of(&["3 i= *inner@ iloop", "3 uspush until@", "inner@", "*inner@ *inner@ choose"]);
    let parts = [&literal; 7]
        .into_iter()
        .chain([&plain; 3])
        .chain([&body, &body, &body, &repeat, &literal]);
    fill(TEMPLATE, &parts.collect::<Vec<_>>())
}

/// Most scenarios run under `try`, so that one's error does not hide the rest. The last two do not:
/// their errors show the stack, and their variables may die early.
fn program() -> impl Strategy<Value = String> {
    vec(scenario(), SCENARIOS).prop_map(|scenarios| {
        let each = |(number, scenario): (usize, &String)| {
            let start =
                if number + 2 < SCENARIOS { "1 *run@ try ifz print then" } else { "1 run@" };
            format!("{scenario}{start} show@ .\n").replace('@', &number.to_string())
        };
        scenarios.iter().enumerate().map(each).collect()
    })
}

#[test]
fn random_programs_agree_in_every_mode() {
    for_all(40, program(), |source| {
        let (outcome, leaks) = Program::new("rppy", source).run_counting_leaks();
        assert_eq!(leaks, "");
        assert!(!outcome.stdout.is_empty(), "the program did not compile: {}", outcome.stderr);
    });
}

#[cfg(feature = "embed-runtime")]
#[test]
fn the_heap_check_finds_what_is_not_freed() {
    let (_, leaks) = Program::new("rppy", "[] dup append 'kept append drop").run_counting_leaks();
    assert_eq!(leaks, "heap check: 2 values were not freed\n");
}

#[test]
fn a_base_case_is_not_split_off_a_cycle_of_tail_calls() {
    // The padding keeps `f` from being inlined, and the many `next`s keep its call computed.
    let padding = "1 add 1 sub ".repeat(50);
    let decoys: String = (1..6).map(|n| format!("/next {{{n} add}} def ")).collect();
    let source = format!(
        "/f {{dup 0 eq {{}} {{dup 0 lt {{{padding} 1 add f 0 add}} {{1 sub next}} ifelse}} ifelse}} def
         {decoys} /next {{f}} def 20000000 f print"
    );
    let sandbox = Sandbox::default();
    sandbox.write("main.rpn", source);
    let option = MODES[MODES.len() - 1].option();
    sandbox
        .shell(&format!("ulimit -v 600000; exec rppc run {option} main.rpn"))
        .assert_prints("0\n");
}
