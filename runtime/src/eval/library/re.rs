//! Python's `re`, on the engine of RPPy's pattern words.

use std::rc::Rc;

use super::general::is_callable;
use super::matched::Match;
use super::table::{builtins, to_text};
use crate::eval::call::Function;
use crate::eval::context::Context;
use crate::eval::exception::Class;
use crate::eval::iteration::lazy;
use crate::python::container::dict;
use crate::python::number::{to_clamped_index, to_index};
use crate::python::object::errors::{value_error, wrong_type};
use crate::python::object::native::{self, Native};
use crate::python::object::types::Type;
use crate::python::object::{iterate, repr};
use crate::python::pattern::{Anchoring, ERROR_CLASS, Flags, Pattern, Resume, Search};
use crate::{Result, Value, View};

const ZERO: Value = Value::int(0);
const END: Value = Value::int(i64::MAX);

/// A compiled pattern as a value.
#[derive(Clone)]
pub(super) struct Regex(pub Rc<Pattern>);

builtins! {
    pub(super) static VALUES with context;
    fn error() => Class(ERROR_CLASS).value();
    fn Pattern() => Function::Type(Regex::TYPE).value();
    fn Match() => Function::Type(Match::TYPE).value();
    fn NOFLAG() => Flags::NONE.0;
    fn A() => Flags::ASCII.0;
    fn ASCII() => Flags::ASCII.0;
    fn I() => Flags::IGNORECASE.0;
    fn IGNORECASE() => Flags::IGNORECASE.0;
    fn M() => Flags::MULTILINE.0;
    fn MULTILINE() => Flags::MULTILINE.0;
    fn S() => Flags::DOTALL.0;
    fn DOTALL() => Flags::DOTALL.0;
    fn U() => Flags::UNICODE.0;
    fn UNICODE() => Flags::UNICODE.0;
    fn X() => Flags::VERBOSE.0;
    fn VERBOSE() => Flags::VERBOSE.0;
}

builtins! {
    pub(super) static FUNCTIONS with context;
    fn compile(pattern; flags = ZERO) => Regex::of(pattern, flags, context)?.value();
    fn search(pattern, string; flags = ZERO) =>
        Regex::of(pattern, flags, context)?.scan(string, &ZERO, &END)?.next(Anchoring::Anywhere);
    fn match(pattern, string; flags = ZERO) =>
        Regex::of(pattern, flags, context)?.scan(string, &ZERO, &END)?.next(Anchoring::Start);
    fn fullmatch(pattern, string; flags = ZERO) =>
        Regex::of(pattern, flags, context)?.scan(string, &ZERO, &END)?.next(Anchoring::Whole);
    fn findall(pattern, string; flags = ZERO) =>
        Search::of(&Regex::of(pattern, flags, context)?.0, string)?.find_all();
    fn finditer(pattern, string; flags = ZERO) =>
        Regex::of(pattern, flags, context)?.scan(string, &ZERO, &END)?.iterator();
    fn split(pattern, string; maxsplit = ZERO, flags = ZERO) =>
        Search::of(&Regex::of(pattern, flags, context)?.0, string)?.split(limit(maxsplit)?);
    fn sub(pattern, repl, string; count = ZERO, flags = ZERO) =>
        Regex::of(pattern, flags, context)?.replace(repl, string, count, context)?.0;
    fn subn(pattern, repl, string; count = ZERO, flags = ZERO) =>
        Regex::of(pattern, flags, context)?.replace(repl, string, count, context);
    fn escape(pattern) => escape(pattern);
}

builtins! {
    pub(super) static METHODS with context;
    fn search(regex, string; pos = ZERO, endpos = END) =>
        Regex::own(regex)?.scan(string, pos, endpos)?.next(Anchoring::Anywhere);
    fn match(regex, string; pos = ZERO, endpos = END) =>
        Regex::own(regex)?.scan(string, pos, endpos)?.next(Anchoring::Start);
    fn fullmatch(regex, string; pos = ZERO, endpos = END) =>
        Regex::own(regex)?.scan(string, pos, endpos)?.next(Anchoring::Whole);
    fn findall(regex, string; pos = ZERO, endpos = END) =>
        Regex::own(regex)?.scan(string, pos, endpos)?.search()?.find_all();
    fn finditer(regex, string; pos = ZERO, endpos = END) =>
        Regex::own(regex)?.scan(string, pos, endpos)?.iterator();
    fn split(regex, string; maxsplit = ZERO) =>
        Search::of(&Regex::own(regex)?.0, string)?.split(limit(maxsplit)?);
    fn sub(regex, repl, string; count = ZERO) =>
        Regex::own(regex)?.replace(repl, string, count, context)?.0;
    fn subn(regex, repl, string; count = ZERO) =>
        Regex::own(regex)?.replace(repl, string, count, context);
}

builtins! {
    pub(super) static PROPERTIES with context;
    fn pattern(regex) => Regex::own(regex)?.0.source();
    fn flags(regex) => Regex::own(regex)?.0.flags().0;
    fn groups(regex) => Regex::own(regex)?.0.group_count() as i64;
    fn groupindex(regex) => Regex::own(regex)?.by_name(|group| Value::int(group as i64));
}

impl Regex {
    pub const TYPE: &str = "re.Pattern";

    fn own(receiver: &Value) -> Result<&Self> {
        native::downcast(receiver).ok_or_else(|| wrong_type("expected a pattern, not {}", receiver))
    }

    fn of(pattern: &Value, flags: &Value, context: &mut Context) -> Result<Self> {
        match (native::downcast::<Self>(pattern), Flags(to_index(flags)?)) {
            (Some(regex), Flags::NONE) => Ok(regex.clone()),
            (Some(_), _) => {
                Err(value_error("cannot process flags argument with a compiled pattern"))
            }
            (None, flags) => {
                let compiled = Pattern::cached(pattern, flags, context.env()?);
                context.annotate(compiled, ERROR_CLASS, || ("pattern", pattern.clone())).map(Self)
            }
        }
    }

    pub fn value(self) -> Value {
        let key =
            vec![Function::Type(Self::TYPE).value(), self.0.source(), Value::int(self.0.flags().0)];
        native::with_key(self, Value::tuple(key))
    }

    /// A dict with an entry for each named group.
    pub fn by_name(&self, entry: impl Fn(usize) -> Value) -> Result<Value> {
        let entries = self.0.names().iter().map(|(name, group)| (Value::str(name), entry(*group)));
        let (names, values): (Vec<_>, Vec<_>) = entries.unzip();
        dict::from_columns(&names, &values)
    }

    fn scan(&self, text: &Value, start: &Value, end: &Value) -> Result<Scan> {
        self.0.subject(text)?;
        let length = iterate::len(text)?;
        let bounds = [to_clamped_index(start)?, to_clamped_index(end)?];
        let bounds = bounds.map(|index| index.clamp(0, length) as usize);
        let resume = Resume { offset: byte_offset(text, bounds[0]), follows_empty: false };
        Ok(Scan { regex: self.clone(), text: text.clone(), bounds, resume })
    }

    fn replace(
        &self,
        replacement: &Value,
        text: &Value,
        count: &Value,
        context: &mut Context,
    ) -> Result<(Value, i64)> {
        let scan = self.scan(text, &ZERO, &END)?;
        let (search, most) = (scan.search()?, limit(count)?);
        let (result, count) = match is_callable(replacement) {
            false => search.replace(most, replacement)?,
            true => search.replace_with(most, |groups, out| {
                let piece = context.call(replacement, vec![Match::value(&scan, groups)])?;
                if !piece.is(&Value::NONE) {
                    out.extend(self.0.subject(&piece)?.bytes);
                }
                Ok(())
            })?,
        };
        Ok((result, count as i64))
    }
}

/// A search that can be kept between matches.
#[derive(Clone)]
pub(super) struct Scan {
    pub regex: Regex,
    pub text: Value,
    /// `pos` and `endpos`, in characters.
    pub bounds: [usize; 2],
    resume: Resume,
}

impl Scan {
    fn search(&self) -> Result<Search<'_>> {
        let subject = self.regex.0.subject(&self.text)?;
        let end = byte_offset(&self.text, self.bounds[1]);
        Ok(Search::new(&self.regex.0, subject.up_to(end), self.resume))
    }

    fn next(&mut self, anchoring: Anchoring) -> Result<Option<Value>> {
        let mut search = self.search()?;
        let found = search.next(anchoring)?.map(|groups| Match::value(self, groups));
        let resume = search.resume;
        drop(search);
        self.resume = resume;
        Ok(found)
    }

    fn iterator(mut self) -> Value {
        lazy(Type::Iterator, move |_| self.next(Anchoring::Anywhere))
    }
}

fn byte_offset(text: &Value, index: usize) -> usize {
    text.as_str().map_or(index, |text| text.byte_offset(index))
}

/// A count of 0 means no limit.
fn limit(count: &Value) -> Result<usize> {
    Ok(match to_index(count)? {
        0 => usize::MAX,
        count => count.max(0) as usize,
    })
}

fn escape(text: &Value) -> Result<Value> {
    let escaped = |bytes: &[u8]| {
        let mut out = Vec::with_capacity(bytes.len());
        for byte in bytes {
            out.extend(b"()[]{}?*+-|^$\\.&~# \t\n\r\x0B\x0C".contains(byte).then_some(b'\\'));
            out.push(*byte);
        }
        out
    };
    Ok(match text.view() {
        View::Bytes(bytes) => Value::bytes(escaped(bytes)),
        _ => Value::str(&String::from_utf8_lossy(&escaped(to_text(text)?.as_bytes()))),
    })
}

/// A value's repr, cut off as those of patterns and matches do.
pub(super) fn shortened(value: &Value, most: usize) -> Result<String> {
    Ok(repr::repr(value)?.chars().take(most).collect())
}

impl Native for Regex {
    fn class(&self) -> Type {
        Type::Object
    }

    fn type_name(&self) -> &'static str {
        Self::TYPE
    }

    fn repr(&self) -> Result<String> {
        let shown = self.0.flags().without(Flags::UNICODE);
        let flags = Flags::NAMED.iter().filter(|named| shown.has(named.0));
        let flags = Vec::from_iter(flags.map(|named| format!("re.{}", named.2))).join("|");
        let comma = if flags.is_empty() { "" } else { ", " };
        Ok(format!("re.compile({}{comma}{flags})", shortened(&self.0.source(), 200)?))
    }

    fn equals(&self, other: &Value) -> bool {
        native::downcast::<Self>(other).is_some_and(|other| self.0 == other.0)
    }
}
