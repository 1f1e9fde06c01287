//! Tuples.

use super::operands::{LIST, TUPLE};
use crate::python::object::iterate::collect;
use crate::{Value, words};

words! {
    pub static TABLE in rppy_tuples;
    CREATE "tupcre" "( list -- tuple:tuple )" "Make a tuple of a list's items." =
        |list: &Value| collect(LIST.check(list)?).map(Value::tuple);
    EXPAND "tupexp" "( tuple -- list:list )" "Make a list of a tuple's items." =
        |tuple: &Value| collect(TUPLE.check(tuple)?).map(Value::list);
}
