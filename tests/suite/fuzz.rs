//! No text makes a parser panic, or a front end produce invalid IR or point outside the source.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use rpp_runtime::Value;
use rpp_runtime::host::fs;
use rpp_runtime::python::builtins::format;
use rpp_runtime::python::io::json;
use rpp_runtime::python::object::number_text;
use rppc::front::{detect, reference, translate};
use rppc::source::{Sources, diagnostic};

use crate::support::{Sandbox, files_under, for_all, repository};

const CASES: u32 = 1500;
const MAX_SEED_BYTES: usize = 4000;

const FRAGMENTS: &str = "\" \"\" \"\"\" ' ` \\ ( ) [ ] { } : :: ; , . # * / - @ « » → ← é 😀 “ \u{a0} \t \n \r \
    0 -1 1e999 1.5 99999999999999999999 null true x x: *x 'x' /x";

/// Cuts out some bytes, and puts a token in their place.
type Edit = (Index, usize, String);

fn edited(mut text: String, edits: Vec<Edit>) -> String {
    for (at, length, token) in edits {
        let start = text.floor_char_boundary(at.index(text.len() + 1));
        text.replace_range(start..text.floor_char_boundary(start + length), &token);
    }
    text
}

/// Soups of the language's tokens, and the sources in a folder of cases with random edits.
fn texts(language: &str, cases: &str) -> impl Strategy<Value = String> + use<> {
    let words = reference::definitions(detect::named(language).unwrap());
    let words: Vec<_> = words.map(|word| format!(" {} ", word.name)).collect();
    let fragments: Vec<_> = FRAGMENTS.split(' ').chain([" ", ""]).map(String::from).collect();
    let token = prop_oneof![select(words), select(fragments)];
    let sources = files_under(&repository("tests/cases").join(cases));
    let sources = sources.iter().filter(|path| !detect::claimants(path).is_empty());
    let seeds = sources.filter_map(|path| std::fs::read_to_string(path).ok());
    let seeds: Vec<_> = seeds.filter(|seed| seed.len() <= MAX_SEED_BYTES).collect();
    let edit = (any::<Index>(), prop_oneof![4 => 0..8usize, 1 => 0..MAX_SEED_BYTES], token.clone());
    prop_oneof![
        1 => prop::collection::vec(token, 0..30).prop_map(|tokens| tokens.concat()),
        2 => (select(seeds), prop::collection::vec(edit, 1..5)).prop_map(|(seed, edits)| edited(seed, edits)),
    ]
}

/// Many files go to one `rppc check`, which must not panic or hang.
#[test]
fn the_checker_takes_any_text() {
    for language in rppc::front::LANGUAGES.map(|language| language.name()) {
        for_all(2, prop::collection::vec(texts(language, language), 150), |texts| {
            let sandbox = Sandbox::default();
            for (number, text) in texts.iter().enumerate() {
                sandbox.write(number.to_string(), text);
            }
            let outcome = sandbox.shell(&format!("rppc check --lang {language} *"));
            let fault =
                outcome.stderr.find("internal compiler error").map(|at| &outcome.stderr[at..]);
            assert_eq!((fault, outcome.status.max(1)), (None, 1));
            assert!(outcome.stderr.contains("warning"), "no text was fit to be checked");
        });
    }
}

fn fuzz(name: &str, cases: &str) {
    for_all(CASES, texts(name, cases), |text| {
        let (language, mut sources) = (detect::named(name).unwrap(), Sources::default());
        let text = fs::unify_line_ends(text);
        _ = detect::detect("main.rpl".as_ref(), &text);
        let file = sources.add("main", text);
        let translation = translate::translate(language, &mut sources, file, None);
        let report = diagnostic::render_all(&translation.diagnostics, &sources, false);
        assert!(!report.contains("internal compiler error"), "{report}");
        if let Some(module) = translation.module {
            for (site, _) in module.sites.iter() {
                assert!(module.location(site, &sources).line > 0);
            }
        }
    });
}

#[test]
fn rppy() {
    fuzz("rppy", "rppy");
}

#[test]
fn rppy_images() {
    fuzz("rppy", "rppy/images");
}

#[test]
fn rplpp() {
    fuzz("rplpp", "rplpp");
}

#[test]
fn rpn() {
    fuzz("rpn", "rpn");
}

#[test]
fn codswallop() {
    fuzz("codswallop", "codswallop");
}

#[test]
fn newrpl() {
    fuzz("newrpl", "newrpl");
}

/// Programs hand their input to these parsers while they run.
#[test]
fn numbers_and_formats() {
    let pieces = "{ } {} {: {0 [ ] ! : . , _ % ( ) * # < > ^ = + - 0 1 12 0x 99999999999999999999 \
                  a b c d e f g j n r s x z inf nan é ٣ \t";
    let pieces = prop::collection::vec(select(pieces.split(' ').collect::<Vec<_>>()), 0..7);
    let values =
        json::loads(r#"[-7, 2.5e-7, NaN, 12345678901234567890123, "é", [null], {"a": 1}]"#);
    let values = values.unwrap().as_list().unwrap().items().to_vec();
    for_all(CASES, pieces.prop_map(|pieces| pieces.concat()), |text| {
        if let Some(integer) = number_text::parse_int(&text, 10).and_then(|value| value.as_int()) {
            assert_eq!(number_text::parse_float(&text), Some(integer as f64));
        }
        _ = (number_text::parse_int(&text, 0), number_text::parse_complex(&text));
        let [template, percent] = [text.clone(), format!("%{text}")].map(|text| Value::str(&text));
        for value in &values {
            _ = format::format(value, &text);
            _ = format::percent(&percent, value);
            _ = format::fill_template(&template, std::slice::from_ref(value), &|_| {
                Some(value.clone())
            });
        }
    });
}

#[test]
fn encodings() {
    let bytes = select(&b"\xFF\xFE\xEF\xBB\xBF\xC3\xD8\xDC\0\r\na"[..]);
    for_all(CASES, prop::collection::vec(bytes, 0..10), |bytes| {
        if let Err(error) = fs::decode_text(&bytes) {
            let (line, column) = error.position();
            assert!(line + column <= bytes.len() + 1, "{error}");
        }
    });
}
