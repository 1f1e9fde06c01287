//! The images that `save` writes.

use std::fs;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use rppc::front::detect;

use crate::support::{Mode, Program, Sandbox, for_all, repository};

const COUNTER: &str = r#"
count: "" calls so far"" 0 ;
tick: 1 *count += ;
main: tick count print (1,{2:3}) print " é" print println ;
tick tick 'counter save
"#;

fn saved_counter() -> String {
    let sandbox = Sandbox::default();
    let saving = Program::new("rppy", COUNTER).run_in(&sandbox, Mode::Interpreted);
    saving.assert_prints("Saved: 3 definitions to counter.rpp\n");
    sandbox.read("counter.rpp")
}

#[test]
fn an_image_is_what_the_original_would_write() {
    let expected = r#"[[["REPL()", "REPL"], ["doRet()", ";"], ["Def()", "count"], ["doLit()", 2],
 ["doRet()", ";"], ["Def()", "tick"], ["doLit()", 1], ["doLitx()", 2], ["k_plusstore()", "+="],
 ["doRet()", ";"], ["Def()", "main"], ["doCall()", 5], ["doCall()", 2], ["k_print()", "print"],
 ["doLit()", [1, {"2": 3}]], ["k_print()", "print"], ["doLit()", "\u00e9"], ["k_print()", "print"],
 ["k_printnl()", "printnl"], ["doRet()", ";"], ["doCall()", 5], ["doCall()", 5],
 ["doLit()", "counter"], ["k_save()", "save"], ["REPL()", "REPL"], ["IdxR", 20]],
 {"count": [2, "calls so far"], "tick": [5, ""], "main": [10, ""]}]"#;
    assert_eq!(saved_counter(), expected.replace('\n', ""));
}

/// The sample holds every kind of slot and every word of the original, which writes the same
/// bytes. It also runs as a case: users have such files, so it must never be changed.
#[test]
fn the_format_is_that_of_the_stored_sample() {
    let read = |name| fs::read_to_string(repository("tests/cases/rppy/stored").join(name)).unwrap();
    let sandbox = Sandbox::default();
    sandbox.repl("rppy", &[], &read("rppc-0.1.files/session.txt"));
    assert_eq!(sandbox.read("rppc-0.1.rpp"), read("rppc-0.1.rpp"));
}

#[test]
fn loading_what_was_saved_ignores_an_older_file_and_notices_a_newer() {
    let source = "n: 1 ;\n2 *n = 'app save 3 *n = 'app load n print\n'app.rpp [] jsdump 'app load";
    let outcome = Program::new("rppy", source).file("app.rpp", "n: 9 ;").run();
    assert_eq!(outcome.stdout, "Saved: 1 definitions to app.rpp\n2\n");
    outcome.assert_fails(1, &["no longer holds", "main.rpp:3:"]);
}

#[test]
fn a_saved_image_runs_with_its_values_even_after_a_byte_order_mark() {
    let image = format!("\u{feff}{}", saved_counter());
    Program::new("rppy", image).run().assert_prints("3\n[1, {'2': 3}]\né\n\n");
}

#[test]
fn an_image_that_saves_itself_keeps_its_state() {
    let sandbox = Sandbox::default();
    sandbox.write("start.rpp", "runs: 0 ;\nmain: 1 *runs += runs print 'app save ;");
    for (file, runs) in [("start.rpp", 1), ("app.rpp", 2), ("app.rpp", 3)] {
        let outcome = sandbox.rppc(&["run", "--interp", file]);
        outcome.assert_prints(&format!("{runs}\nSaved: 2 definitions to app.rpp\n"));
    }
}

#[test]
fn an_if_that_was_saved_without_its_then_runs_as_in_the_original() {
    let image = r#"[[["REPL()", "REPL"], ["doRet()", ";"],
        ["Def()", "open"], ["doIf()", 0], ["doLit()", "no"], ["k_print()", "print"], ["doRet()", ";"],
        ["Def()", "cut"], ["doIf()", 10], ["doRet()", ";"],
        ["Def()", "next"], ["doLit()", "next"], ["k_print()", "print"], ["doRet()", ";"],
        ["Def()", "main"], ["doCall()", 2], ["doJmp()", 7], ["IdxR", 17]], {"main": [14, ""]}]"#;
    Program::new("rppy", image).run().assert_prints("next\n");
}

#[test]
fn every_truncation_of_an_image_is_an_error_with_a_position() {
    let (image, language) = (saved_counter(), detect::named("rppy").unwrap());
    for length in 4..image.len() {
        let mut sources = rppc::source::Sources::default();
        let file = sources.add("cut.rpp", &image[..length]);
        let found =
            rppc::front::translate::translate(language, &mut sources, file, None).diagnostics;
        let report = rppc::source::diagnostic::render_all(&found, &sources, false);
        assert!(report.contains("image is damaged") && report.contains("cut.rpp:1:"), "{report}");
    }
}

/// Images that are valid JSON get past the syntax, to the checks of their slots and to the words
/// that list them.
#[test]
fn images_with_wrong_entries_are_refused_or_can_be_inspected() {
    let tokens = "Def() doLit() doLitx() doCall() doJmp() doRet() doIf() k_pass REPL() IdxR k_x()";
    let parameter = prop_oneof![
        (-1..28_i32).prop_map(|index| index.to_string()),
        select(vec!["\"main\"", "\"\"", "\"iloop\"", "\"=\"", "\"include\"", "null", "[]", "1e99"])
            .prop_map(String::from),
    ];
    let entry = (any::<Index>(), select(Vec::from_iter(tokens.split(' '))), parameter);
    let image: serde_json::Value = serde_json::from_str(&saved_counter()).unwrap();
    for_all(100, prop::collection::vec(entry, 1..3), |changes| {
        let mut image = image.clone();
        for (at, token, parameter) in changes {
            // Without its first entry it would be source text.
            let entries = &mut image[0].as_array_mut().unwrap()[1..];
            *at.get_mut(entries) =
                serde_json::from_str(&format!("[{token:?},{parameter}]")).unwrap();
        }
        let sandbox = Sandbox::default();
        sandbox.write("odd.rpp", image.to_string());
        let typed = "'odd load .\n0 pexlst 'main pdef 'tick edit 'count refdef 'tick repdef s. .\n";
        let outcome = sandbox.repl("rppy", &[], typed);
        let refused = outcome.stderr.contains("image is damaged");
        assert!(refused != outcome.stdout.contains("Definitions loaded"), "{outcome:?}");
    });
}
