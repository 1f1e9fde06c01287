//! Tuples.

use super::operands::{LIST, TUPLE};
use crate::python::object::iterate::collect;
use crate::{Value, forms, words};

words! {
    pub static TABLE in rppy_tuples;
    CREATE "tupcre" "( list -- tuple:tuple=list )" "Make a tuple of a list's items." =
        |list: &Value| collect(LIST.check(list)?).map(Value::tuple), forms![(LIST) => AsTuple(A);];
    EXPAND "tupexp" "( tuple -- list:list=tuple )" "Make a list of a tuple's items." =
        |tuple: &Value| collect(TUPLE.check(tuple)?).map(Value::compact_list),
        forms![(TUPLE) => AsList(A);];
}
