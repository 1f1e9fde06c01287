//! Comparisons. Each leaves its operands and sets ZF to 1 or 0.

use super::operands::{SEARCHABLE, flag};
use crate::python::container::compare::{equal, greater, greater_or_equal, less, less_or_equal};
use crate::python::container::sequence::contains;
use crate::{Value, forms, words};

words! {
    pub static TABLE in rppy_compare;
    LESS "<" "( x y -- x y $ZF:int )" "Set ZF if x is less than y." =
        |x: &Value, y: &Value| flag(less(x, y)), forms![(NUMBER, NUMBER) => ToInt(Lt(A, B));];
    GREATER ">" "( x y -- x y $ZF:int )" "Set ZF if x is greater than y." =
        |x: &Value, y: &Value| flag(greater(x, y)), forms![(NUMBER, NUMBER) => ToInt(Gt(A, B));];
    AT_MOST "<=" "( x y -- x y $ZF:int )" "Set ZF if x is at most y." =
        |x: &Value, y: &Value| flag(less_or_equal(x, y)),
        forms![(NUMBER, NUMBER) => ToInt(Le(A, B));];
    AT_LEAST ">=" "( x y -- x y $ZF:int )" "Set ZF if x is at least y." =
        |x: &Value, y: &Value| flag(greater_or_equal(x, y)),
        forms![(NUMBER, NUMBER) => ToInt(Ge(A, B));];
    EQUAL "==" "( x y -- x y $ZF:int )" "Set ZF if x equals y." =
        |x: &Value, y: &Value| flag(equal(x, y)),
        forms![
            (NUMBER, NUMBER) => ToInt(Eq(A, B));
            (BOOL, BOOL) => ToInt(Eq(A, B));
            (NONE, NONE) => Int(1);
            (ANY, NONE) => Int(0);
            (NONE, ANY) => Int(0);
        ];
    UNEQUAL "!=" "( x y -- x y $ZF:int )" "Set ZF if x differs from y." =
        |x: &Value, y: &Value| flag(equal(x, y).map(|equal| !equal)),
        forms![
            (NUMBER, NUMBER) => ToInt(Ne(A, B));
            (BOOL, BOOL) => ToInt(Ne(A, B));
            (NONE, NONE) => Int(0);
            (ANY, NONE) => Int(1);
            (NONE, ANY) => Int(1);
        ];
    NEGATIVE "<0" "( n -- n $ZF:int )" "Set ZF if n is negative." =
        |n: &Value| flag(less(n, &Value::int(0))), forms![(NUMBER) => ToInt(Lt(A, Int(0)));];
    POSITIVE ">0" "( n -- n $ZF:int )" "Set ZF if n is positive." =
        |n: &Value| flag(greater(n, &Value::int(0))), forms![(NUMBER) => ToInt(Gt(A, Int(0)));];
    ZERO "=0" "( n -- n $ZF:int )" "Set ZF if n is zero." =
        |n: &Value| flag(equal(n, &Value::int(0))), forms![(NUMBER) => ToInt(Eq(A, Int(0)));];
    NONZERO "!=0" "( n -- n $ZF:int )" "Set ZF if n is not zero." =
        |n: &Value| flag(equal(n, &Value::int(0)).map(|equal| !equal)),
        forms![(NUMBER) => ToInt(Ne(A, Int(0)));];
    SET_FLAG "zf=" "( x -- $ZF )" "Move any value into ZF." = Value::clone, forms![(ANY) => A;];
    FLAG "zf" "( $ZF -- x )" "Push ZF." = Value::clone, forms![(ANY) => A;];
    IN "in" "( seq item -- seq item $ZF:int )" "Set ZF if the item is in the collection or string." =
        |seq: &Value, item: &Value| flag(contains(SEARCHABLE.check(seq)?, item));
    NOT_IN "notin" "( seq item -- seq item $ZF:int )" "Set ZF if the item is not in it." =
        |seq: &Value, item: &Value| flag(contains(SEARCHABLE.check(seq)?, item).map(|is| !is));
    IS "is" "( x y -- x y $ZF:int )" "Set ZF if x and y are one object." =
        |x: &Value, y: &Value| i64::from(x.is(y)),
        forms![(NONE, NONE) => Int(1); (ANY, NONE) => Int(0);];
    IS_NOT "isnot" "( x y -- x y $ZF:int )" "Set ZF if x and y are two objects." =
        |x: &Value, y: &Value| i64::from(!x.is(y)),
        forms![(NONE, NONE) => Int(0); (ANY, NONE) => Int(1);];
}
