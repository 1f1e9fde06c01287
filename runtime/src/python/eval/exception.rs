//! Errors as Python code sees them: classes that `except` matches, and the objects it binds.

use std::iter;

use super::call::Function;
use crate::error::Kind;
use crate::python::errors::quoted;
use crate::python::native::{self, Native};
use crate::python::repr;
use crate::python::types::Type;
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

/// An instance of a class. Of its arguments it keeps only the text, as an [`Error`] does.
pub(super) struct Exception {
    pub class: Class,
    pub message: String,
}

impl Native for Exception {
    fn class(&self) -> Type {
        Type::Exception
    }

    fn repr(&self) -> Result<String> {
        let is_quoted = self.message.is_empty() || self.class.0 == "KeyError";
        let argument = if is_quoted { &self.message } else { &quoted(&Value::str(&self.message)) };
        Ok(format!("{}({argument})", self.class.0))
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
            _ => repr::repr(&Value::tuple(arguments))?,
        };
        Ok(native::new(Self { class, message }))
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
