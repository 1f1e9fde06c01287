//! A quick fuzz of the tokenizer.

use proptest::prelude::*;
use rpp_runtime::lang::rpn::item::Names;
use rpp_runtime::lang::rpn::syntax::{Code, Reader};
use rpp_runtime::lang::rpn::text::{Notation, procedure_text};
use rppc::front::{Request, detect};
use rppc::source::Sources;

use crate::support::for_all;

fn texts() -> impl Strategy<Value = String> {
    let fragment = prop_oneof![
        6 => "[-+*/.\"#{}\\[\\]=§? \n\t0-9ae_]",
        2 => "true|false|def|del|run|if|ifelse|for|exit|/a|1\\.5|\u{a0}|é|“",
        1 => "\\PC",
    ];
    prop::collection::vec(fragment, 0..40).prop_map(|fragments| fragments.concat())
}

/// Reads a text, and writes its tokens as `dump` would.
fn stored(text: &str) -> String {
    let (mut reader, mut names) = (Reader::new(""), Names::default());
    reader.read(text, &mut names).expect("shallow nesting");
    let code = Code { file: "".into(), tokens: reader.finish() };
    procedure_text(&code, &names, Notation::Stored)
}

#[test]
fn stored_tokens_read_back_the_same() {
    for_all(2000, texts(), |text| {
        let once = stored(&text);
        assert_eq!(stored(&once), format!("{{{once}}}"));
    });
}

#[test]
fn any_text_compiles_with_at_most_warnings() {
    for_all(500, texts(), |text| {
        let (mut sources, mut diagnostics) = (Sources::default(), Vec::new());
        let file = sources.add("fuzz.rpn", text);
        let request =
            Request { sources: &mut sources, file, entry: None, diagnostics: &mut diagnostics };
        let module = detect::named("rpn").expect("a language").compile(request);
        assert_eq!(rppc::ir::verify(&module), Ok(()));
        for diagnostic in diagnostics {
            assert!(diagnostic.render(&sources, false).starts_with("warning"));
        }
    });
}
