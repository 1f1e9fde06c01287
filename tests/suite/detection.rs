//! Telling apart the three languages that use `.rpl`.

use std::fs;
use std::path::PathBuf;

use rpp_runtime::host::fs::unify_line_ends;
use rppc::front::Likeness::{Distinctive, Impossible, Possible};
use rppc::front::{Language, detect};

use crate::support::{files_under, repository};

fn cases(language: &str) -> impl Iterator<Item = (PathBuf, String)> {
    let paths = files_under(&repository("tests/cases").join(language)).into_iter();
    paths.filter(|path| path.extension().is_some_and(|ending| ending == "rpl")).map(|path| {
        let text = String::from_utf8_lossy(&fs::read(&path).expect("a case")).into_owned();
        (path, unify_line_ends(text))
    })
}

#[test]
fn no_language_disowns_its_cases_or_claims_others() {
    let rivals = detect::claimants("any.rpl".as_ref());
    for owner in &rivals {
        for (path, text) in cases(owner.name()) {
            for judge in &rivals {
                let never = if judge.name() == owner.name() { Impossible } else { Distinctive };
                assert_ne!(judge.recognise(&text), never, "{}: {}", judge.name(), path.display());
            }
        }
    }
}

#[test]
fn no_codswallop_case_needs_its_language_named() {
    for (path, text) in cases("codswallop") {
        let detected = detect::detect(&path, &text).ok().map(Language::name);
        assert_eq!(detected, Some("codswallop"), "{}", path.display());
    }
}

#[test]
fn short_texts_are_judged_by_their_marks() {
    for (language, text, likeness) in [
        ("rplpp", "1 2 + .NL", Distinctive),
        ("rplpp", "1 2 +", Possible),
        ("rplpp", "1 DUP +", Impossible),
        ("rplpp", "@ ported from .NL\n1 2 +", Possible),
        ("newrpl", "<< 1 >> EVAL", Distinctive),
        ("newrpl", "1 2 +", Possible),
        ("newrpl", "#1 DISP", Impossible),
        ("codswallop", "1 2 +", Possible),
        ("codswallop", "1 2 OVER", Impossible),
    ] {
        let judge = detect::named(language).expect("a language");
        assert_eq!(judge.recognise(text), likeness, "{language}: {text}");
    }
}
