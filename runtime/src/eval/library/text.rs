//! The methods of strings, most of which byte strings share.

use super::codec;
use super::table::{builtins, given, passed, to_flag, to_text};
use crate::eval::exception::Class;
use crate::host::foreign;
use crate::python::builtins::{convert, format};
use crate::python::container::index;
use crate::python::object::errors::{value_error, wrong_type};
use crate::python::object::repr;
use crate::python::text::{case, classes, pad, search, split};
use crate::value::{Key, Table};
use crate::{Result, Value, View};

builtins! {
    pub(super) static METHODS with context /;
    fn split(text; sep, maxsplit = Value::int(-1)) / 1 => split::split(text, sep, maxsplit);
    fn rsplit(text; sep, maxsplit = Value::int(-1)) / 1 => split::rsplit(text, sep, maxsplit);
    fn splitlines(text; keepends = Value::bool(false)) / 1 => split::split_lines(text, to_flag(keepends)?);
    fn partition(text, sep) => split::partition(text, sep);
    fn rpartition(text, sep) => split::rpartition(text, sep);
    fn join(text, iterable) => split::join(text, &context.settle(iterable)?);
    fn upper(text) => case::upper(text);
    fn lower(text) => case::lower(text);
    fn capitalize(text) => case::capitalize(text);
    fn title(text) => case::title(text);
    fn swapcase(text) => case::swapcase(text);
    fn find(text, sub, *bounds) => search::find(text, sub, bounds);
    fn rfind(text, sub, *bounds) => search::rfind(text, sub, bounds);
    fn index(text, sub, *bounds) => search::index(text, sub, bounds);
    fn rindex(text, sub, *bounds) => search::rindex(text, sub, bounds);
    fn count(text, sub, *bounds) => search::count(text, sub, bounds);
    fn startswith(text, prefix, *bounds) => search::starts_with(text, prefix, bounds);
    fn endswith(text, suffix, *bounds) => search::ends_with(text, suffix, bounds);
    fn replace(text, old, new; count = Value::int(-1)) => search::replace(text, old, new, count);
    fn center(text, width; fillchar = Value::UNSET) => pad::center(text, width, passed(fillchar).as_ref());
    fn ljust(text, width; fillchar = Value::UNSET) => pad::ljust(text, width, passed(fillchar).as_ref());
    fn rjust(text, width; fillchar = Value::UNSET) => pad::rjust(text, width, passed(fillchar).as_ref());
    fn zfill(text, width) => pad::zfill(text, width);
    fn expandtabs(text; tabsize = Value::int(8)) / 1 => pad::expand_tabs(text, tabsize);
    fn strip(text; chars) => pad::strip(text, chars);
    fn lstrip(text; chars) => pad::lstrip(text, chars);
    fn rstrip(text; chars) => pad::rstrip(text, chars);
    fn removeprefix(text, prefix) => pad::remove_prefix(text, prefix);
    fn removesuffix(text, suffix) => pad::remove_suffix(text, suffix);
    fn isalnum(text) => classes::is_alnum(text);
    fn isalpha(text) => classes::is_alpha(text);
    fn isascii(text) => classes::is_ascii(text);
    fn isdigit(text) => classes::is_digit(text);
    fn islower(text) => classes::is_lower(text);
    fn isspace(text) => classes::is_space(text);
    fn istitle(text) => classes::is_title(text);
    fn isupper(text) => classes::is_upper(text);
}

builtins! {
    pub(super) static STRING_METHODS with context /;
    fn format(template, *fields; ; **named) => fill(template, fields, named);
    fn format_map(template, mapping) => fill(template, &[], mapping);
    fn casefold(text) => case::casefold(text);
    fn isdecimal(text) => classes::is_decimal(text);
    fn isnumeric(text) => classes::is_numeric(text);
    fn isprintable(text) => classes::is_printable(text);
    fn isidentifier(text) => is_identifier(to_text(text)?);
    fn encode(text; encoding, errors) / 1 => {
        let encoded = codec::encode(to_text(text)?, encoding, errors);
        context.annotate(encoded, "UnicodeEncodeError", || ("object", text.clone()))
    };
    fn translate(text, table) => translate(to_text(text)?, table);
}

builtins! {
    pub(super) static STRING_CLASS with context /;
    fn maketrans(from; to, deleted = Value::str("")) =>
        translation(from, given(to), to_text(deleted)?);
}

fn fill(template: &Value, fields: &[Value], named: &Value) -> Result<Value> {
    format::fill_template(template, fields, &|name| index::item(named, &Value::str(name)).ok())
}

fn is_identifier(text: &str) -> bool {
    text.starts_with(|c| c == '_' || unicode_ident::is_xid_start(c))
        && text.chars().all(unicode_ident::is_xid_continue)
}

fn code_of(character: char) -> Value {
    Value::int(foreign::code_point(character).into())
}

fn translation(from: &Value, to: Option<&Value>, deleted: &str) -> Result<Value> {
    let mut table = Table::default();
    if let (View::Dict(pairs), None) = (from.view(), to) {
        for (key, value) in pairs.table().iter() {
            let code = key.as_int().map_or_else(|| convert::ord(key), Ok)?;
            table.insert(Key::new(&Value::int(code))?, value.clone());
        }
        return Ok(Value::dict(table));
    }
    let (from, to) = (to_text(from)?, to_text(to.unwrap_or(&Value::NONE))?.to_owned());
    if from.chars().count() != to.chars().count() {
        return Err(value_error("the first two maketrans arguments must have equal length"));
    }
    let replacements = from.chars().zip(to.chars().map(code_of));
    for (character, replacement) in replacements.chain(deleted.chars().map(|c| (c, Value::NONE))) {
        table.insert(Key::new(&code_of(character))?, replacement);
    }
    Ok(Value::dict(table))
}

fn translate(text: &str, table: &Value) -> Result<String> {
    let mut out = String::with_capacity(text.len());
    for code in text.chars().map(code_of) {
        let replacement = match index::item(table, &code) {
            Err(error) if Class("LookupError").covers(&error) => code,
            found => found?,
        };
        match replacement.view() {
            View::None => {}
            View::Str(_) => repr::write_str(&mut out, &replacement)?,
            View::Int(_) => out.push(convert::to_char(&replacement)?),
            _ => {
                return Err(wrong_type(
                    "a character must map to an int, None or str, not {}",
                    &replacement,
                ));
            }
        }
    }
    Ok(out)
}
