//! The paths by which earlier releases named modules that have moved. Nothing here uses them.

pub mod in_root {
    pub use crate::host::{console, fs, limits, memory, random};
    pub use crate::lang as words;
    pub use crate::machine::{globals, report, stack};
}

pub mod in_python {
    pub use crate::eval;
    pub use crate::python::builtins::{arithmetic, collection, convert, format, math, reduce};
    pub use crate::python::container::{compare, dict, index, list, sequence, set, slice, sort};
    pub use crate::python::io::{file, json, system};
    pub use crate::python::number::{complex, float, integer};
    pub use crate::python::object::{errors, iterate, native, number_text, repr, types, unicode};
}
