//! How a built-in function is declared.

use crate::eval::context::Context;
use crate::python::number::to_index;
use crate::python::object::errors::wrong_type;
use crate::value::IBig;
use crate::{Result, Value};

pub(in crate::eval) struct Builtin {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    /// How many parameters at the front must be given.
    pub required: usize,
    /// How many come before Python's `/`, and cannot be given by name.
    pub positional_only: usize,
    /// How many come before its `*`, and can be given by position.
    pub positional: usize,
    pub takes_rest: bool,
    pub takes_keywords: bool,
    pub run: fn(&mut Context, &[Value]) -> Result<Value>,
}

pub(super) type Table = &'static [Builtin];

pub(super) fn find(table: Table, name: &str) -> Option<&'static Builtin> {
    table.iter().find(|builtin| builtin.name == name)
}

/// Declares a table of functions:
/// `fn name(required, *rest; optional = default; **keywords) => result;`.
///
/// Each parameter is a `&Value` (`rest` a slice of them) that Python code can also pass by its
/// name here. An optional one is `None` unless it has a default. A method's first parameter is its
/// receiver.
///
/// After the parentheses, `/ n` and `* n` put Python's marks of those names after `n` parameters.
/// A `/` after the table's heading puts one after all the parameters that can be given by position.
macro_rules! builtins {
    (
        $(#[$doc:meta])* $visibility:vis static $table:ident with $context:ident $(/ $(@$unnamed:tt)?)?;
        $(fn $name:ident($($required:ident),* $(,)? $(*$rest:ident)?
            $(; $($optional:ident $(= $default:expr)?),* $(; **$keywords:ident)?)?)
            $(/ $slash:literal)? $(* $star:literal)? => $result:expr;)*
    ) => {
        $(#[$doc])* $visibility static $table: $crate::eval::library::table::Table = {
          const IS_UNNAMED: bool = !stringify!($(/ $($unnamed)?)?).is_empty();
          &[$({
            const REQUIRED: usize = <[&str]>::len(&[$(stringify!($required)),*]);
            const TAKES_REST: bool = !stringify!($($rest)?).is_empty();
            const POSITIONAL: usize = [$($star,)? if TAKES_REST { REQUIRED } else { usize::MAX }][0];
            $crate::eval::library::Builtin {
                name: stringify!($name),
                parameters: &[$(stringify!($required),)* $($(stringify!($optional),)*)?],
                required: REQUIRED,
                positional_only: [$($slash,)? if IS_UNNAMED { POSITIONAL } else { 0 }][0],
                positional: POSITIONAL,
                takes_rest: TAKES_REST,
                takes_keywords: !stringify!($($($keywords)?)?).is_empty(),
                run: |$context, values| {
                    // For a function whose only parameter is `*rest`.
                    #[allow(irrefutable_let_patterns, clippy::redundant_at_rest_pattern)]
                    let [$($required,)* $($($optional,)* $($keywords,)?)? $($rest @ ..)?] = values
                    else {
                        unreachable!("the arguments were matched to the parameters");
                    };
                    $($(
                        let $optional = &match $optional.is(&$crate::Value::UNSET) {
                            true => builtins!(@default $($default)?),
                            false => $optional.clone(),
                        };
                    )*)?
                    _ = &$context;
                    $crate::eval::library::table::Answer::into_value($result)
                },
            }
          }),*]
        };
    };
    (@default) => { $crate::Value::NONE };
    (@default $default:expr) => { $default };
}

pub(super) use builtins;

pub(super) fn is_none(value: &Value) -> bool {
    value.is(&Value::NONE)
}

/// An argument that is neither `None` nor, with the default `Value::UNSET`, left out.
pub(super) fn given(value: &Value) -> Option<&Value> {
    (!is_none(value) && !value.is(&Value::UNSET)).then_some(value)
}

/// For a parameter whose default is `Value::UNSET`, because `None` is an argument like any other.
pub(super) fn passed(value: &Value) -> Option<Value> {
    (!value.is(&Value::UNSET)).then(|| value.clone())
}

/// For a parameter that takes a bool or an int, but not just any value for its truth.
pub(super) fn to_flag(value: &Value) -> Result<bool> {
    Ok(to_index(value)? != 0)
}

pub(super) fn to_text(value: &Value) -> Result<&str> {
    let text = value.as_str().ok_or_else(|| wrong_type("expected str, not {}", value))?;
    Ok(text)
}

/// What a built-in function's Rust expression may give.
pub(super) trait Answer {
    fn into_value(self) -> Result<Value>;
}

impl<T: Answer> Answer for Result<T> {
    fn into_value(self) -> Result<Value> {
        self?.into_value()
    }
}

impl<T: Answer> Answer for Option<T> {
    fn into_value(self) -> Result<Value> {
        self.map_or(Ok(Value::NONE), T::into_value)
    }
}

impl<A: Answer, B: Answer> Answer for (A, B) {
    fn into_value(self) -> Result<Value> {
        Ok(Value::tuple(vec![self.0.into_value()?, self.1.into_value()?]))
    }
}

macro_rules! answers {
    ($($type:ty => $convert:expr),*) => {$(
        impl Answer for $type {
            fn into_value(self) -> Result<Value> {
                Ok($convert(self))
            }
        }
    )*};
}

answers!(
    Value => std::convert::identity, &Value => Value::clone, () => |()| Value::NONE,
    bool => Value::bool, i64 => Value::int, u32 => |number: u32| Value::int(number.into()),
    IBig => Value::big, f64 => Value::float,
    &str => Value::str, String => Value::string, Vec<u8> => Value::bytes, Vec<Value> => Value::list
);
