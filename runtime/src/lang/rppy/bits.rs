//! Bitwise operations, on integers in two's complement.

use super::operands::INTEGER;
use crate::python::builtins::arithmetic::{
    bit_and, bit_or, bit_xor, invert, shift_left, shift_right,
};
use crate::{Value, forms, words};

words! {
    pub static TABLE in rppy_bits;
    AND "&" "( x y -- bits:int|big|bool )" "The bits set in both." =
        |x: &Value, y: &Value| bit_and(INTEGER.check(x)?, INTEGER.check(y)?),
        forms![
            (INT, INT) => And(A, B);
            (BOOL, BOOL) => And(A, B);
            (INT | BOOL, INT | BOOL) => And(ToInt(A), ToInt(B));
            (INT | BIG, INT | BIG) => Call(INT | BIG);
        ];
    OR "|" "( x y -- bits:int|big|bool )" "The bits set in either." =
        |x: &Value, y: &Value| bit_or(INTEGER.check(x)?, INTEGER.check(y)?),
        forms![
            (INT, INT) => Or(A, B);
            (BOOL, BOOL) => Or(A, B);
            (INT | BOOL, INT | BOOL) => Or(ToInt(A), ToInt(B));
            (INT | BIG, INT | BIG) => Call(INT | BIG);
        ];
    XOR "^" "( x y -- bits:int|big|bool )" "The bits set in exactly one." =
        |x: &Value, y: &Value| bit_xor(INTEGER.check(x)?, INTEGER.check(y)?),
        forms![
            (INT, INT) => Xor(A, B);
            (BOOL, BOOL) => Xor(A, B);
            (INT | BOOL, INT | BOOL) => Xor(ToInt(A), ToInt(B));
            (INT | BIG, INT | BIG) => Call(INT | BIG);
        ];
    INVERT "~" "( n -- bits:int|big )" "Flip every bit." = invert,
        forms![(INT) => Xor(A, Int(-1)); (BOOL) => Xor(ToInt(A), Int(-1)); (BIG) => Call(INT | BIG);];
    SHIFT_LEFT "<<" "( n count -- shifted:int|big )" "Shift the bits left." = shift_left,
        forms![
            (INT, INT) => ShiftLeft(A, B);
            (INT | BOOL, INT | BOOL) => ShiftLeft(ToInt(A), ToInt(B));
            (INT | BIG, INT | BIG) => Call(INT | BIG);
        ];
    SHIFT_RIGHT ">>" "( n count -- shifted:int|big )" "Shift the bits right, keeping the sign." =
        shift_right, forms![
            (INT, INT) => ShiftRight(A, B);
            (INT | BOOL, INT | BOOL) => ShiftRight(ToInt(A), ToInt(B));
            (INT | BIG, INT | BIG) => Call(INT | BIG);
        ];
}
