//! How a text file's characters and line ends are stored: `open`'s `encoding`, `errors` and `newline`.

use std::borrow::Cow;

use crate::Result;
use crate::python::io::codec::{Codec, Handler};
use crate::python::object::errors::value_error;

/// What ends a line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Newline {
    /// `\n`, `\r\n` and `\r`, which all read as `\n`.
    Translated,
    /// The same three, left as they are.
    Any,
    Lf,
    Cr,
    CrLf,
}

pub(super) struct Text {
    /// The encoding as the program spelt it.
    pub label: Cow<'static, str>,
    pub codec: Codec,
    pub newline: Newline,
}

impl Text {
    /// Refuses to read bytes that are not UTF-8, but writes those that came from elsewhere.
    pub const DEFAULT: Self = Self::utf8("UTF-8", Handler::EscapeOnOutput, Newline::Translated);
    pub const SAVED: Self = Self::utf8("UTF-8", Handler::Escape, Newline::Translated);
    /// The standard streams change nothing.
    pub const CONSOLE: Self = Self::utf8("utf-8", Handler::Escape, Newline::Lf);

    const fn utf8(label: &'static str, handler: Handler, newline: Newline) -> Self {
        Self { label: Cow::Borrowed(label), codec: Codec::utf8(handler), newline }
    }

    /// From the arguments of Python's `open`.
    pub fn new(
        encoding: Option<&str>,
        errors: Option<&str>,
        newline: Option<&str>,
    ) -> Result<Self> {
        let newline = match newline {
            None => Newline::Translated,
            Some("") => Newline::Any,
            Some("\n") => Newline::Lf,
            Some("\r") => Newline::Cr,
            Some("\r\n") => Newline::CrLf,
            Some(other) => return Err(value_error(format!("illegal newline value: {other}"))),
        };
        let (codec, label) = (Codec::named(encoding, errors)?, encoding.unwrap_or("UTF-8"));
        if !codec.extends_ascii() {
            let problem =
                format!("files in '{label}' are outside the Python subset; open it as bytes");
            return Err(value_error(problem));
        }
        Ok(Self { label: label.to_owned().into(), codec, newline })
    }

    #[inline]
    pub fn encode<'a>(&self, text: &'a str) -> Result<Cow<'a, [u8]>> {
        let line_end = match self.newline {
            Newline::Cr => "\r",
            Newline::CrLf => "\r\n",
            _ => return self.codec.encode_part(text),
        };
        Ok(self.codec.encode_part(&text.replace('\n', line_end))?.into_owned().into())
    }
}
