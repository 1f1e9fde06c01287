//! Random programs give one result, however they are run.

use super::generate;
use crate::support::{assert_modes_agree, compile, for_all, for_all_programs, interpret};

#[test]
fn random_programs_agree_in_every_mode() {
    for_all_programs(8, generate::programs(), |source| assert_modes_agree("newrpl", source));
}

/// One computed `LSTO` makes the whole program look its names up as it runs.
#[test]
fn placing_variables_changes_no_result() {
    for_all_programs(50, generate::programs(), |source| {
        let placed = interpret("newrpl", source);
        assert_eq!(placed, interpret("newrpl", &format!("{source} 0 {{ unused }} HEAD LSTO")));
        placed
    });
}

#[test]
fn code_in_a_string_runs_like_compiled_code() {
    for_all_programs(30, generate::programs(), |source| {
        let compiled = interpret("newrpl", source);
        let built = interpret("newrpl", &format!("\"{}\" STR→", source.replace('"', "\\\"")));
        assert_eq!((&compiled.stdout, compiled.status), (&built.stdout, built.status));
        compiled
    });
}

#[test]
fn any_text_gives_valid_ir_or_an_error() {
    for_all(5000, generate::token_soup(), |text| drop(compile("newrpl", &text)));
}
