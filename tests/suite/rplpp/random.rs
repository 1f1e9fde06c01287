//! Random programs give one result, however they are run.

use rppc::front::Language;
use rppc::front::rplpp::Rplpp;

use super::generate;
use crate::support::{assert_modes_agree, compile, for_all};

#[test]
fn random_programs_agree_in_every_mode() {
    for_all(25, generate::programs(), |source| {
        let outcome = assert_modes_agree("rplpp", &source);
        assert!(outcome.stdout.ends_with("done\n"), "{}", outcome.stderr);
    });
}

#[test]
fn any_text_gives_valid_ir_or_an_error() {
    for_all(3000, generate::token_soup(), |text| {
        Rplpp.recognise(&text);
        compile("rplpp", &text);
    });
}
