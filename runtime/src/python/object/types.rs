//! Types as values. Each is an atom.

use super::native;
use crate::{Value, View};

macro_rules! types {
    ($($variant:ident $name:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Type { $($variant),* }

        const NAMED: &[(Type, &str)] = &[$((Type::$variant, $name)),*];
    };
}

types! {
    None "NoneType"
    Bool "bool"
    Int "int"
    Float "float"
    Complex "complex"
    Str "str"
    Bytes "bytes"
    List "list"
    Tuple "tuple"
    Dict "dict"
    Set "set"
    Type "type"
    Object "object"
    Range "range"
    Module "module"
    Function "function"
    Builtin "builtin_function_or_method"
    Generator "generator"
    Iterator "iterator"
    Enumerate "enumerate"
    Filter "filter"
    Map "map"
    Reversed "reversed"
    Zip "zip"
    DictKeys "dict_keys"
    DictValues "dict_values"
    DictItems "dict_items"
    Date "datetime.date"
    DateTime "datetime.datetime"
    StructTime "time.struct_time"
    StatResult "os.stat_result"
    VersionInfo "sys.version_info"
    FloatInfo "sys.float_info"
    TextFile "_io.TextIOWrapper"
    BufferedReader "_io.BufferedReader"
    BufferedWriter "_io.BufferedWriter"
    BufferedRandom "_io.BufferedRandom"
    Exception "Exception"
}

impl Type {
    pub fn of(value: &Value) -> Self {
        match value.view() {
            View::None | View::Unset => Self::None,
            View::Bool(_) => Self::Bool,
            View::Int(_) | View::Big(_) => Self::Int,
            View::Float(_) => Self::Float,
            View::Complex(_) => Self::Complex,
            View::Str(_) => Self::Str,
            View::Bytes(_) => Self::Bytes,
            View::List(_) => Self::List,
            View::Tuple(_) => Self::Tuple,
            View::Dict(_) => Self::Dict,
            View::Set(_) => Self::Set,
            View::Atom(_) => Self::Type,
            View::Object(_) => native::of(value).map_or(Self::Object, |object| object.class()),
        }
    }

    pub fn name(self) -> &'static str {
        NAMED[self as usize].1
    }

    pub fn named(name: &str) -> Option<Self> {
        NAMED.iter().find(|(_, known)| *known == name).map(|&(class, _)| class)
    }

    pub const fn value(self) -> Value {
        Value::atom(self as i64)
    }

    /// The type that `value` *is*, if it is one.
    pub fn from_value(value: &Value) -> Option<Self> {
        let View::Atom(number) = value.view() else { return None };
        NAMED.get(usize::try_from(number).ok()?).map(|&(class, _)| class)
    }
}

pub fn type_name(value: &Value) -> &'static str {
    native::of(value).map_or_else(|| Type::of(value).name(), |object| object.type_name())
}
