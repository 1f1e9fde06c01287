//! Errors as Python code sees them: classes that `except` matches, and the objects it binds.

use std::iter;

use super::budget;
use super::call::Function;
use crate::error::Kind;
use crate::python::object::native::{self, Native};
use crate::python::object::repr;
use crate::python::object::types::Type;
use crate::{Error, Result, Value, View};

/// Each class with its base. One that is not listed derives from `Exception`.
const CLASSES: &[(&str, &str)] = &[
    ("Exception", "BaseException"),
    ("KeyboardInterrupt", "BaseException"),
    ("ArithmeticError", "Exception"),
    ("OverflowError", "ArithmeticError"),
    ("ZeroDivisionError", "ArithmeticError"),
    ("AssertionError", "Exception"),
    ("AttributeError", "Exception"),
    ("EOFError", "Exception"),
    ("ImportError", "Exception"),
    ("ModuleNotFoundError", "ImportError"),
    ("LookupError", "Exception"),
    ("IndexError", "LookupError"),
    ("KeyError", "LookupError"),
    ("MemoryError", "Exception"),
    ("NameError", "Exception"),
    ("OSError", "Exception"),
    ("FileExistsError", "OSError"),
    ("FileNotFoundError", "OSError"),
    ("IsADirectoryError", "OSError"),
    ("NotADirectoryError", "OSError"),
    ("PermissionError", "OSError"),
    ("UnsupportedOperation", "OSError"),
    ("RuntimeError", "Exception"),
    ("NotImplementedError", "RuntimeError"),
    ("RecursionError", "RuntimeError"),
    ("StopIteration", "Exception"),
    ("SyntaxError", "Exception"),
    ("TypeError", "Exception"),
    ("ValueError", "Exception"),
    ("JSONDecodeError", "ValueError"),
    ("UnicodeError", "ValueError"),
    ("UnicodeDecodeError", "UnicodeError"),
    ("UnicodeEncodeError", "UnicodeError"),
];

/// An exception class.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Class(pub &'static str);

impl Class {
    pub fn named(name: &str) -> Option<Self> {
        let name = if name == "IOError" { "OSError" } else { name };
        CLASSES
            .iter()
            .flat_map(|&(class, base)| [class, base])
            .find(|&class| class == name)
            .map(Self)
    }

    /// `None` for what Python code cannot catch: `abort`, an exit, a stack that has run out.
    pub fn of(error: &Error) -> Option<Self> {
        match error.kind() {
            Kind::Error(class) => class.map(Self),
            _ => None,
        }
    }

    pub fn derives_from(self, ancestor: Self) -> bool {
        let base = |&class: &&str| {
            let listed = CLASSES.iter().find(|(name, _)| *name == class);
            (class != "BaseException").then(|| listed.map_or("Exception", |&(_, base)| base))
        };
        iter::successors(Some(self.0), base).any(|class| class == ancestor.0)
    }

    /// Whether `except pattern:` catches this class.
    pub fn matches(self, pattern: &Value) -> Result<bool> {
        let single = |pattern: &Value| match native::downcast(pattern) {
            Some(&Function::Class(class)) => Ok(self.derives_from(class)),
            _ => Err(Error::of("TypeError", "only exception classes can be caught")),
        };
        match pattern.view() {
            View::Tuple(patterns) => {
                patterns.items().iter().try_fold(false, |found, one| Ok(found || single(one)?))
            }
            _ => single(pattern),
        }
    }
}

/// An instance of a class.
pub(super) struct Exception {
    pub class: Class,
    message: String,
    /// Known only when Python code made it; an [`Error`] keeps just the message.
    arguments: Option<Vec<Value>>,
}

impl Native for Exception {
    fn class(&self) -> Type {
        Type::Exception
    }

    fn repr(&self) -> Result<String> {
        let tuple = budget::nested(|| repr::repr(&self.arguments()))?;
        let list = tuple.strip_suffix(",)").unwrap_or(&tuple[..tuple.len() - 1]);
        Ok(format!("{}{list})", self.class.0))
    }

    fn str(&self) -> Result<String> {
        Ok(self.message.clone())
    }
}

impl Exception {
    pub fn construct(class: Class, arguments: Vec<Value>) -> Result<Value> {
        let message = match &arguments[..] {
            [] => String::new(),
            [key] if class.0 == "KeyError" => repr::repr(key)?,
            [only] => repr::text(only)?.into_owned(),
            [number, reason] if class.derives_from(Class("OSError")) => {
                format!("[Errno {}] {}", repr::text(number)?, repr::text(reason)?)
            }
            _ => repr::repr(&Value::tuple(arguments.clone()))?,
        };
        Ok(native::new(Self { class, message, arguments: Some(arguments) }))
    }

    /// What `except` binds: the object last `raised`, if `error` came from that.
    pub fn caught(class: Class, error: &Error, raised: Option<Value>) -> Value {
        let is_source = |raised: &Value| {
            native::downcast::<Self>(raised)
                .is_some_and(|raised| raised.class == class && raised.message == error.message())
        };
        raised.filter(is_source).unwrap_or_else(|| {
            native::new(Self { class, message: error.message().to_owned(), arguments: None })
        })
    }

    pub fn arguments(&self) -> Value {
        let message = || Value::str(&self.message);
        Value::tuple(match (&self.arguments, self.system_failure()) {
            (Some(arguments), _) => arguments.clone(),
            (_, Some((number, reason))) => vec![Value::int(number), Value::str(reason)],
            _ if self.message.is_empty() => Vec::new(),
            // Its message is the key's repr.
            _ if self.class.0 == "KeyError" => {
                vec![super::literal(&self.message).unwrap_or_else(|_| message())]
            }
            _ => vec![message()],
        })
    }

    /// The number and the reason in the message of an `OSError`.
    pub fn system_failure(&self) -> Option<(i64, &str)> {
        let (number, rest) = self.message.strip_prefix("[Errno ")?.split_once("] ")?;
        Some((number.parse().ok()?, rest.split(": ").next()?))
    }

    /// The error that `raise value` means.
    pub fn raised(value: &Value) -> Error {
        match (native::downcast::<Self>(value), native::downcast(value)) {
            (Some(exception), _) => Error::of(exception.class.0, &exception.message),
            (_, Some(Function::Class(class))) => Error::of(class.0, ""),
            _ => Error::of("TypeError", "exceptions must derive from BaseException"),
        }
    }
}

/// An exception on its way out of Python code. Without a message, it is known by its class.
pub(super) fn uncaught(error: Error) -> Error {
    match Class::of(&error) {
        Some(Class(name)) if error.message().is_empty() => Error::of(name, name),
        _ => error,
    }
}
