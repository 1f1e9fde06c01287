//! String formatting: `format()`, `str.format` and the `%` operator.

mod number;
mod percent;
mod spec;
mod template;

pub use percent::percent;
pub use template::{attribute, fill_template};

use crate::python::number::Number;
use crate::python::object::errors::{value_error, wrong_type};
use crate::python::object::{native, repr};
use crate::{Result, Value};
use spec::{Align, Spec};

/// `format(value, specification)`.
pub fn format(value: &Value, specification: &str) -> Result<String> {
    let mut text = String::new();
    write_formatted(&mut text, value, specification)?;
    Ok(text)
}

pub fn write_formatted(out: &mut String, value: &Value, specification: &str) -> Result<()> {
    if specification.is_empty() {
        return repr::write_str(out, value);
    }
    if let Some(number) = Number::of(value) {
        return number::write(out, value, number, Spec::parse(specification, value)?);
    }
    if let Some(text) = value.as_str() {
        return write_string(out, value, text, Spec::parse(specification, value)?);
    }
    let formatted = native::of(value).and_then(|object| object.format(specification));
    let unsupported = || wrong_type("unsupported format string passed to {}.__format__", value);
    out.push_str(&formatted.ok_or_else(unsupported)??);
    Ok(())
}

fn write_string(out: &mut String, value: &Value, text: &str, spec: Spec) -> Result<()> {
    let refused = match spec {
        Spec { grouping: Some(separator), .. } => return Err(spec::bad_grouping(separator, 's')),
        Spec { code: Some(code), .. } if code != 's' => {
            return Err(spec::unknown_code(code, value));
        }
        Spec { sign: Some(' '), .. } => "Space",
        Spec { sign: Some(_), .. } => "Sign",
        Spec { no_negative_zero: true, .. } => "Negative zero coercion (z)",
        Spec { alternate: true, .. } => "Alternate form (#)",
        Spec { align: Some(Align::AfterSign), .. } => "'=' alignment",
        _ => return spec.write_padded(out, Align::Left, &[], &[spec.truncate(text)]),
    };
    Err(value_error(format!("{refused} not allowed in string format specifier")))
}
