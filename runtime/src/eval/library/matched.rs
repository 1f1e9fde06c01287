//! The match objects of Python's `re`.

use super::re::{Scan, shortened};
use super::table::builtins;
use crate::python::number::to_index;
use crate::python::object::errors::{index_error, wrong_type};
use crate::python::object::native::{self, Native};
use crate::python::object::types::Type;
use crate::python::pattern::{Groups, Pattern, Subject, Template};
use crate::{Result, Value};

const WHOLE: Value = Value::int(0);

pub(super) struct Match {
    scan: Scan,
    groups: Box<[usize]>,
}

builtins! {
    pub(super) static METHODS with context /;
    fn group(found, *groups) => match (Match::own(found)?, groups) {
        (found, []) => found.group(&WHOLE),
        (found, [only]) => found.group(only),
        (found, _) => groups.iter().map(|one| found.group(one)).collect::<Result<Vec<_>>>().map(Value::tuple),
    };
    fn groups(found; default) / 1 => {
        let found = Match::own(found)?;
        let groups = (1..=found.pattern().group_count()).map(|group| found.text_or(group, default));
        Value::tuple(Vec::from_iter(groups))
    };
    fn groupdict(found; default) / 1 => {
        let found = Match::own(found)?;
        found.scan.regex.by_name(|group| found.text_or(group, default))
    };
    fn start(found; group = WHOLE) => Match::own(found)?.span(group)?.0;
    fn end(found; group = WHOLE) => Match::own(found)?.span(group)?.1;
    fn span(found; group = WHOLE) => Match::own(found)?.span(group);
    fn expand(found, template) / 1 => {
        let (found, mut out) = (Match::own(found)?, Vec::new());
        let template = Template::new(found.pattern(), template)?;
        template.expand(Groups(&found.groups), found.subject().bytes, &mut out);
        found.subject().like(out)
    };
}

builtins! {
    pub(super) static PROPERTIES with context;
    fn string(found) => &Match::own(found)?.scan.text;
    fn re(found) => Match::own(found)?.scan.regex.clone().value();
    fn pos(found) => Match::own(found)?.scan.bounds[0] as i64;
    fn endpos(found) => Match::own(found)?.scan.bounds[1] as i64;
    fn lastindex(found) => Groups(&Match::own(found)?.groups).last().map(|group| group as i64);
    fn lastgroup(found) => {
        let found = Match::own(found)?;
        let last = Groups(&found.groups).last();
        found.pattern().names().iter().find(|named| Some(named.1) == last).map(|named| &*named.0)
    };
}

impl Match {
    pub const TYPE: &str = "re.Match";

    pub fn value(scan: &Scan, groups: Groups) -> Value {
        native::new(Self { scan: scan.clone(), groups: groups.0.into() })
    }

    fn own(receiver: &Value) -> Result<&Self> {
        native::downcast(receiver).ok_or_else(|| wrong_type("expected a match, not {}", receiver))
    }

    fn pattern(&self) -> &Pattern {
        &self.scan.regex.0
    }

    fn subject(&self) -> Subject<'_> {
        Subject::of(&self.scan.text).expect("it has been searched")
    }

    /// The number of a group that is given by its name or its number.
    fn number(&self, group: &Value) -> Result<usize> {
        let number = match group.as_str() {
            Some(name) => self.pattern().group_named(name),
            None => to_index(group).ok().and_then(|number| number.try_into().ok()),
        };
        let number = number.filter(|&number| number <= self.pattern().group_count());
        number.ok_or_else(|| index_error("no such group"))
    }

    fn text_or(&self, group: usize, default: &Value) -> Value {
        let span = Groups(&self.groups).span(group);
        span.map_or_else(|| default.clone(), |span| self.subject().part(span))
    }

    fn group(&self, group: &Value) -> Result<Value> {
        Ok(self.text_or(self.number(group)?, &Value::NONE))
    }

    fn span(&self, group: &Value) -> Result<(i64, i64)> {
        let span = Groups(&self.groups).span(self.number(group)?);
        Ok(span.map_or((-1, -1), |span| (self.index_at(span.start), self.index_at(span.end))))
    }

    /// How many characters lie before a byte offset. Counting them would make a loop over the
    /// matches in a long text quadratic.
    fn index_at(&self, offset: usize) -> i64 {
        let Some(text) = self.scan.text.as_str().filter(|text| !text.is_ascii()) else {
            return offset as i64;
        };
        let (mut low, mut high) = (0, offset.min(text.char_count()));
        while low < high {
            let middle = low.midpoint(high);
            (low, high) =
                if text.byte_offset(middle) < offset { (middle + 1, high) } else { (low, middle) };
        }
        low as i64
    }
}

impl Native for Match {
    fn class(&self) -> Type {
        Type::Object
    }

    fn type_name(&self) -> &'static str {
        Self::TYPE
    }

    fn repr(&self) -> Result<String> {
        let (span, text) = (self.span(&WHOLE)?, shortened(&self.group(&WHOLE)?, 50)?);
        Ok(format!("<re.Match object; span={span:?}, match={text}>"))
    }

    fn item(&self, key: &Value) -> Option<Result<Value>> {
        Some(self.group(key))
    }
}
