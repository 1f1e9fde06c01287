//! The index registers I, J and K. They hold what Python counts as an int, bools included.

use super::operands::INTEGER;
use crate::python::builtins::arithmetic::{add, subtract};
use crate::word::Form;
use crate::{Result, Value, forms, words};

const MOVE: &[Form] = forms![(INT) => A;];
const UP: &[Form] = forms![(INT) => Add(A, Int(1));];
const DOWN: &[Form] = forms![(INT) => Sub(A, Int(1));];

words! {
    pub static TABLE in rppy_registers;
    SET_I "i=" "( n -- $I:int|big|bool )" "Move an integer into I." = integer, MOVE;
    I "i" "( $I -- n:int|big|bool )" "Push I." = integer, MOVE;
    INCREMENT_I "i++" "( $I -- $I2:int|big )" "Add one to I." = increment, UP;
    DECREMENT_I "i--" "( $I -- $I2:int|big )" "Subtract one from I." = decrement, DOWN;
    SET_J "j=" "( n -- $J:int|big|bool )" "Move an integer into J." = integer, MOVE;
    J "j" "( $J -- n:int|big|bool )" "Push J." = integer, MOVE;
    INCREMENT_J "j++" "( $J -- $J2:int|big )" "Add one to J." = increment, UP;
    DECREMENT_J "j--" "( $J -- $J2:int|big )" "Subtract one from J." = decrement, DOWN;
    SET_K "k=" "( n -- $K:int|big|bool )" "Move an integer into K." = integer, MOVE;
    K "k" "( $K -- n:int|big|bool )" "Push K." = integer, MOVE;
    INCREMENT_K "k++" "( $K -- $K2:int|big )" "Add one to K." = increment, UP;
    DECREMENT_K "k--" "( $K -- $K2:int|big )" "Subtract one from K." = decrement, DOWN;
}

fn integer(value: &Value) -> Result<Value> {
    INTEGER.check(value).cloned()
}

fn increment(register: &Value) -> Result<Value> {
    add(INTEGER.check(register)?, &Value::int(1))
}

fn decrement(register: &Value) -> Result<Value> {
    subtract(INTEGER.check(register)?, &Value::int(1))
}
