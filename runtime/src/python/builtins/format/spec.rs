//! Format specifications, such as `>+10,.2f`.

use crate::host::limits;
use crate::python::number::Number;
use crate::python::object::errors::value_error;
use crate::python::object::types::type_name;
use crate::python::text::pad::push_repeated;
use crate::{Error, Result, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Align {
    Left,
    Right,
    Center,
    AfterSign,
}

#[derive(Clone, Copy, Default)]
pub struct Spec {
    pub fill: Option<char>,
    pub align: Option<Align>,
    pub sign: Option<char>,
    pub no_negative_zero: bool,
    pub alternate: bool,
    pub width: usize,
    pub grouping: Option<char>,
    pub precision: Option<usize>,
    pub code: Option<char>,
}

/// The text that remains to be parsed.
pub struct Cursor<'a>(pub &'a str);

impl Cursor<'_> {
    #[inline]
    pub fn take_if(&mut self, wanted: impl Fn(char) -> bool) -> Option<char> {
        let next = self.0.chars().next().filter(|&c| wanted(c))?;
        self.0 = &self.0[next.len_utf8()..];
        Some(next)
    }

    #[inline]
    pub fn take(&mut self, wanted: char) -> bool {
        self.take_if(|c| c == wanted).is_some()
    }

    /// A width or a precision.
    #[inline(always)]
    pub fn size(&mut self) -> Result<Option<usize>> {
        let mut size = None;
        while let Some(digit) = self.take_if(|c| c.is_ascii_digit()) {
            let longer = size.unwrap_or(0) * 10 + (digit as usize - '0' as usize);
            limits::check_text(longer)?;
            size = Some(longer);
        }
        Ok(size)
    }
}

impl Align {
    fn of(symbol: char) -> Option<Self> {
        match symbol {
            '<' => Some(Self::Left),
            '>' => Some(Self::Right),
            '^' => Some(Self::Center),
            '=' => Some(Self::AfterSign),
            _ => None,
        }
    }
}

impl Spec {
    pub fn parse(text: &str, value: &Value) -> Result<Self> {
        let (mut spec, mut rest) = (Self::default(), Cursor(text));
        if text.chars().nth(1).and_then(Align::of).is_some() {
            spec.fill = rest.take_if(|_| true);
        }
        spec.align = rest.take_if(|c| Align::of(c).is_some()).and_then(Align::of);
        spec.sign = rest.take_if(|c| matches!(c, '+' | '-' | ' '));
        spec.no_negative_zero = rest.take('z');
        spec.alternate = rest.take('#');
        if spec.fill.is_none() && rest.take('0') {
            spec.fill = Some('0');
            spec.align = spec.align.or(Number::of(value).map(|_| Align::AfterSign));
        }
        spec.width = rest.size()?.unwrap_or(0);
        spec.grouping = rest.take_if(|c| matches!(c, ',' | '_'));
        if rest.take('.') {
            let missing = || value_error("Format specifier missing precision");
            spec.precision = Some(rest.size()?.ok_or_else(missing)?);
        }
        spec.code = rest.take_if(|_| true);
        if !rest.0.is_empty() {
            let class = type_name(value);
            let message = format!("Invalid format specifier '{text}' for object of type '{class}'");
            return Err(value_error(message));
        }
        match (spec.grouping, spec.code) {
            (Some('_'), Some('b' | 'o' | 'x' | 'X')) => Ok(spec),
            (Some(separator), Some(code)) if !"deEfFgG%".contains(code) => {
                Err(bad_grouping(separator, code))
            }
            _ => Ok(spec),
        }
    }

    pub fn truncate(self, text: &str) -> &str {
        let end = self.precision.and_then(|chars| text.char_indices().nth(chars));
        end.map_or(text, |(offset, _)| &text[..offset])
    }

    /// Fills the field out to its width. [`Align::AfterSign`] pads between `head` and `body`.
    #[inline(always)]
    pub fn write_padded(
        self,
        out: &mut String,
        usual: Align,
        head: &[&str],
        body: &[&str],
    ) -> Result<()> {
        let starts = |part: &&str| part.bytes().filter(|&byte| byte as i8 >= -0x40).count();
        let chars =
            || head.iter().map(starts).sum::<usize>() + body.iter().map(starts).sum::<usize>();
        let gap = if self.width == 0 { 0 } else { self.width.saturating_sub(chars()) };
        let fill = self.fill.unwrap_or(' ');
        limits::check_text(out.len() + gap * fill.len_utf8())?;
        let (before, between) = match self.align.unwrap_or(usual) {
            Align::Left => (0, 0),
            Align::Right => (gap, 0),
            Align::Center => (gap / 2, 0),
            Align::AfterSign => (0, gap),
        };
        push_repeated(out, fill, before);
        out.extend(head.iter().copied().filter(|part| !part.is_empty()));
        push_repeated(out, fill, between);
        out.extend(body.iter().copied().filter(|part| !part.is_empty()));
        push_repeated(out, fill, gap - before - between);
        Ok(())
    }
}

pub fn bad_grouping(separator: char, code: char) -> Error {
    value_error(format!("Cannot specify '{separator}' with '{code}'."))
}

pub fn unknown_code(code: char, value: &Value) -> Error {
    value_error(format!("Unknown format code '{code}' for object of type '{}'", type_name(value)))
}
