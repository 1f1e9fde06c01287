//! Sets.

use super::operands::{LIST, SET, STRING, flag};
use crate::python::container::set;
use crate::python::object::iterate::collect;
use crate::value::Table;
use crate::{Value, forms, words};

words! {
    pub static TABLE in rppy_sets;
    NEW "newset" "( -- set:set<> )" "Make an empty set." = || Value::set(Table::default());
    FROM_STRING "setstr" "( str -- set:set<str> )" "Make a set of a string's characters." =
        |text: &Value| set::new(STRING.check(text)?);
    CREATE "setcre" "( list -- set:set[list] )" "Make a set of a list's items." =
        |list: &Value| set::new(LIST.check(list)?);
    EXPAND "setexp" "( set -- list:list[set] )" "List the members, oldest first." =
        |set: &Value| collect(SET.check(set)?).map(Value::compact_list);
    ADD "add" "( set item -- set )" "Add a member." = set::add, forms![(SET, ANY) => Insert(A, B);];
    DISCARD "discard" "( set item -- set )" "Delete a member, if it is there." =
        |set: &Value, item: &Value| set::discard(set, item).map(drop);
    UNION "union" "( a b -- set:set~a~b )" "The members of either set." =
        |a: &Value, b: &Value| set::union(a, SET.check(b)?);
    INTERSECTION "intersection" "( a b -- set:set~a~b )" "The members of both sets." =
        |a: &Value, b: &Value| set::intersection(a, SET.check(b)?);
    DIFFERENCE "difference" "( a b -- set:set~a~b )" "The members of a that are not in b." =
        |a: &Value, b: &Value| set::difference(a, SET.check(b)?);
    SYMMETRIC_DIFFERENCE "sdifference" "( a b -- set:set~a~b )" "The members of exactly one set." =
        |a: &Value, b: &Value| set::symmetric_difference(a, SET.check(b)?);
    DIFFERENCE_UPDATE "udifference" "( a b -- a )" "Delete the members of b from a." =
        |a: &Value, b: &Value| set::difference_update(a, SET.check(b)?);
    IS_DISJOINT "isdisjoint" "( a b -- a b $ZF:int )" "Set ZF if the sets share no member." =
        |a: &Value, b: &Value| flag(set::is_disjoint(a, SET.check(b)?));
    IS_SUBSET "issubset" "( a b -- a b $ZF:int )" "Set ZF if every member of a is in b." =
        |a: &Value, b: &Value| flag(set::is_subset(a, SET.check(b)?));
    IS_SUPERSET "issuperset" "( a b -- a b $ZF:int )" "Set ZF if every member of b is in a." =
        |a: &Value, b: &Value| flag(set::is_superset(a, SET.check(b)?));
}
