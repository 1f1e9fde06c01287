//! Words that no language spells, for any front end to build with.

use crate::{Error, Result, Value, forms, words};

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
}

fn fail(message: &Value) -> Result<()> {
    Err(Error::new(message.as_str().map_or("failed", |text| text.as_str())))
}
