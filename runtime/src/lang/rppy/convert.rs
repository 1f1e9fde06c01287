//! Conversions between types.

use super::printing::format;
use crate::python::builtins::convert;
use crate::python::object::repr;
use crate::python::object::types::Type;
use crate::{Value, forms, words};

words! {
    pub static TABLE in rppy_convert;
    INT "int" "( x -- n:int|big )" "Read an integer from a string, or cut a float toward zero." =
        convert::int,
        forms![
            (INT) => A;
            (FLOAT | BOOL) => ToInt(A);
            (STR) => Require(InRange(Code(A), Int(0x30), Int(0x39)), Sub(Code(A), Int(0x30)));
        ];
    INT_IN_BASE "intbase" "( str base -- n:int|big )"
        "Read an integer in a base from 2 to 36; base 0 goes by the prefix." = convert::int_in_base;
    FLOAT "float" "( x -- n:float )" "Make a float of a string or a number." = convert::float,
        forms![(FLOAT) => A; (INT | BOOL) => ToFloat(A);];
    COMPLEX "complex" "( x -- n:complex )" "Make a complex number of a string or a number." =
        convert::complex;
    STR "str" "( item -- str:str )" "The text that `print` would show." = repr::str;
    FORMAT "format" "( template item -- str:str )"
        "Fill in a template such as `{:.2f}`, as Python's str.format does." = format;
    BIN "bin" "( n -- str:str )" "Write an integer in binary, after `0b`." = convert::bin;
    OCT "oct" "( n -- str:str )" "Write an integer in octal, after `0o`." = convert::oct;
    HEX "hex" "( n -- str:str )" "Write an integer in hexadecimal, after `0x`." = convert::hex;
    CHR "chr" "( code -- char:str )" "The character with a code point." = convert::chr,
        forms![(INT) => Character(Require(InRange(A, Int(0), Int(0xd7ff)), A)), OrCall;];
    ORD "ord" "( char -- code:int )" "The code point of a character." = convert::ord,
        forms![(STR) => Require(InRange(Code(A), Int(0), Int(0xd7ff)), Code(A)), OrCall;];
    TYPE "type" "( item -- type:atom )" "The type of a value." = |item: &Value| Type::of(item).value(),
        forms![
            (NONE) => Atom(Type::None);
            (BOOL) => Atom(Type::Bool);
            (INT) => Atom(Type::Int);
            (FLOAT) => Atom(Type::Float);
            (STR) => Atom(Type::Str);
            (LIST) => Atom(Type::List);
            (TUPLE) => Atom(Type::Tuple);
            (DICT) => Atom(Type::Dict);
        ];
}
