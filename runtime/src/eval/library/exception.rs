//! The attributes of a caught exception.

use super::table::builtins;
use crate::eval::exception::{Class, Exception};
use crate::python::object::errors::no_attribute;
use crate::python::object::native;
use crate::{Result, Value};

builtins! {
    pub(super) static PROPERTIES with context;
    fn args(error) => of_class(error, "BaseException", "args").map(Exception::arguments);
    fn errno(error) => of_class(error, "OSError", "errno")?.system_failure().map(|parts| parts.0);
    fn strerror(error) =>
        of_class(error, "OSError", "strerror")?.system_failure().map(|parts| parts.1);
}

fn of_class<'a>(error: &'a Value, class: &'static str, attribute: &str) -> Result<&'a Exception> {
    native::downcast::<Exception>(error)
        .filter(|exception| exception.class.derives_from(Class(class)))
        .ok_or_else(|| no_attribute(error, attribute))
}
