//! Words that no language spells, for any front end to build with.

use crate::{Env, Error, Result, Value, forms, words};

/// The environment variable that [`CHOSEN_TEST`] reads.
pub const TEST_VARIABLE: &str = "RPPC_TEST";

words! {
    pub static TABLE in support;
    FAIL "fail" "( $message -- ! )" "Fail with a message." = fail;
    DESCRIBE "describe" "( value -- text:str )" "Show a value in the IR's notation." =
        |value: &Value| Value::string(format!("{value:?}"));
    IS_UNSET "is-unset" "( value -- value answer:bool )" "Test for an unassigned variable's value." =
        |value: &Value| value.is(&Value::UNSET),
        forms![(UNSET) => Bool(true); (ASSIGNED) => Bool(false);];
    DECREMENT "decrement" "( counter -- less:int )" "Count a loop's counter down." =
        |counter: &Value| counter.as_int().unwrap_or(0).saturating_sub(1),
        forms![(INT) => Sub(A, Int(1));];
    IS_POSITIVE "is-positive" "( counter -- answer:bool )" "Test whether a loop has rounds left." =
        |counter: &Value| counter.as_int().is_some_and(|rounds| rounds > 0),
        forms![(INT) => Gt(A, Int(0));];
    CHOSEN_TEST "chosen-test" "( -- number:int )" "Which test an executable of tests is to run." =
        |_: &mut Env| std::env::var(TEST_VARIABLE).ok().and_then(|text| text.parse().ok()).unwrap_or(-1_i64);
}

words! {
    /// What "make a list of n" becomes when n is a literal, indexed by n.
    pub static SHORT_LISTS in support;
    LIST_0 "list-0" "( -- list:list )" "Make an empty list." = || list_of([]);
    LIST_1 "list-1" "( a -- list:list )" "Make a list of one." = |a: &Value| list_of([a]);
    LIST_2 "list-2" "( a b -- list:list )" "Make a list of two." =
        |a: &Value, b: &Value| list_of([a, b]);
    LIST_3 "list-3" "( a b c -- list:list )" "Make a list of three." =
        |a: &Value, b: &Value, c: &Value| list_of([a, b, c]);
    LIST_4 "list-4" "( a b c d -- list:list )" "Make a list of four." =
        |a: &Value, b: &Value, c: &Value, d: &Value| list_of([a, b, c, d]);
    LIST_5 "list-5" "( a b c d e -- list:list )" "Make a list of five." =
        |a: &Value, b: &Value, c: &Value, d: &Value, e: &Value| list_of([a, b, c, d, e]);
}

fn list_of<const N: usize>(items: [&Value; N]) -> Value {
    Value::list(Vec::from(items.map(Value::clone)))
}

fn fail(message: &Value) -> Result<()> {
    Err(Error::new(message.as_str().map_or("failed", |text| text.as_str())))
}
