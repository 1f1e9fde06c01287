//! Turning text and integers into bytes, and back.

use dashu_int::UBig;

use super::table::{builtins, given, to_text};
use crate::python::compare::truth;
use crate::python::errors::{overflow_error, type_error, value_error, wrong_type};
use crate::python::number::{is_integer, to_index, to_integer};
use crate::python::{iterate, sequence};
use crate::value::IBig;
use crate::{Error, Result, Value, View, limits};

builtins! {
    pub(super) static BYTES_METHODS with context;
    fn decode(bytes; encoding, errors) => decode(bytes, encoding, errors);
    fn hex(bytes; sep = Value::str("")) =>
        Vec::from_iter(to_bytes(bytes)?.iter().map(|byte| format!("{byte:02x}"))).join(to_text(sep)?);
}

builtins! {
    pub(super) static BYTES_CLASS with context;
    fn fromhex(string) => from_hex(to_text(string)?).ok_or_else(|| value_error("non-hexadecimal number found in fromhex() arg"));
}

builtins! {
    pub(super) static INT_METHODS with context;
    fn to_bytes(number; length = Value::int(1), byteorder, signed) =>
        reorder(little_endian(&*to_integer(number)?, to_count(length)?, truth(signed))?, byteorder);
}

builtins! {
    pub(super) static INT_CLASS with context;
    fn from_bytes(bytes; byteorder, signed) => {
        let bytes = reorder(from_items(&context.settle(bytes)?)?, byteorder)?;
        if truth(signed) { IBig::from_le_bytes(&bytes) } else { UBig::from_le_bytes(&bytes).into() }
    };
}

fn to_bytes(value: &Value) -> Result<&[u8]> {
    match value.view() {
        View::Bytes(bytes) => Ok(bytes),
        _ => Err(wrong_type("a bytes-like object is required, not '{}'", value)),
    }
}

fn to_count(value: &Value) -> Result<usize> {
    let count = usize::try_from(to_index(value)?).map_err(|_| value_error("negative count"))?;
    limits::check_text(count).map(|()| count)
}

fn from_items(iterable: &Value) -> Result<Vec<u8>> {
    iterate::iterate(iterable)?.map(|item| sequence::to_byte(&item?)).collect()
}

pub(super) fn construct(source: &Value, encoding: &Value, errors: &Value) -> Result<Vec<u8>> {
    match (source.as_str(), given(encoding)) {
        (Some(text), Some(_)) => encode(text, encoding, errors),
        (Some(_), None) => Err(type_error("string argument without an encoding")),
        (None, Some(_)) => Err(type_error("encoding without a string argument")),
        _ if is_integer(source) => Ok(vec![0; to_count(source)?]),
        _ => from_items(source),
    }
}

fn from_hex(text: &str) -> Option<Vec<u8>> {
    let byte = |pair: &[u8]| {
        Some(char::from(pair[0]).to_digit(16)? * 16 + char::from(*pair.get(1)?).to_digit(16)?)
    };
    let pairs = text.split_ascii_whitespace().flat_map(|group| group.as_bytes().chunks(2));
    pairs.map(|pair| byte(pair).map(|byte| byte as u8)).collect()
}

fn little_endian(number: &IBig, length: usize, signed: bool) -> Result<Vec<u8>> {
    let is_negative = *number < IBig::ZERO;
    if is_negative && !signed {
        return Err(overflow_error("can't convert negative int to unsigned"));
    }
    let excess = number >> (length * 8).saturating_sub(signed.into());
    if excess != -IBig::from(is_negative) {
        return Err(overflow_error("int too big to convert"));
    }
    let mut bytes = number.to_le_bytes().into_vec();
    bytes.resize(length, if is_negative { 0xFF } else { 0 });
    Ok(bytes)
}

/// Between little-endian and the given order.
fn reorder(mut bytes: Vec<u8>, order: &Value) -> Result<Vec<u8>> {
    match given(order).map_or(Ok("big"), to_text)? {
        "big" => bytes.reverse(),
        "little" => {}
        _ => return Err(value_error("byteorder must be either 'little' or 'big'")),
    }
    Ok(bytes)
}

/// An encoding's name, and its last character if it has one byte for each.
fn codec(encoding: &Value) -> Result<(&'static str, Option<u8>)> {
    let name = given(encoding).map_or(Ok("utf8"), to_text)?;
    match &*name.to_lowercase().replace(['-', '_'], "") {
        "utf8" => Ok(("utf-8", None)),
        "ascii" | "usascii" => Ok(("ascii", Some(0x7F))),
        "latin1" | "iso88591" => Ok(("latin-1", Some(0xFF))),
        _ => Err(Error::of(
            "LookupError",
            format!("the encoding '{name}' is outside the Python subset"),
        )),
    }
}

/// What stands in for a piece that cannot be converted.
fn substitute<T>(
    errors: &Value,
    replacement: T,
    class: &'static str,
    complaint: String,
) -> Result<Option<T>> {
    match given(errors).map_or(Ok("strict"), to_text)? {
        "strict" => Err(Error::of(class, complaint)),
        "ignore" => Ok(None),
        "replace" => Ok(Some(replacement)),
        other => Err(Error::of(
            "LookupError",
            format!("the error handler '{other}' is outside the Python subset"),
        )),
    }
}

pub(super) fn encode(text: &str, encoding: &Value, errors: &Value) -> Result<Vec<u8>> {
    let (name, Some(last)) = codec(encoding)? else { return Ok(text.into()) };
    let encode_one = |c: char| match u8::try_from(c) {
        Ok(byte) if byte <= last => Ok(Some(byte)),
        _ => substitute(
            errors,
            b'?',
            "UnicodeEncodeError",
            format!("'{name}' codec can't encode character {c:?}"),
        ),
    };
    text.chars().filter_map(|c| encode_one(c).transpose()).collect()
}

pub(super) fn decode(bytes: &Value, encoding: &Value, errors: &Value) -> Result<String> {
    let (bytes, (name, last)) = (to_bytes(bytes)?, codec(encoding)?);
    let fault = |byte: u8| {
        let complaint = format!("'{name}' codec can't decode byte 0x{byte:02x}");
        substitute(errors, char::REPLACEMENT_CHARACTER, "UnicodeDecodeError", complaint)
    };
    if let Some(last) = last {
        let decode_one = |byte| if byte <= last { Ok(Some(char::from(byte))) } else { fault(byte) };
        return bytes.iter().filter_map(|&byte| decode_one(byte).transpose()).collect();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().first().map_or(Ok(None), |&byte| fault(byte))?);
    }
    Ok(text)
}
