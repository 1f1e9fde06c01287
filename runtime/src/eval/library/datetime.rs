//! Python's `date` and `datetime`, in local time and without arithmetic.

use std::cmp::Ordering;
use std::fmt::Write;

use chrono::{Datelike, Local, NaiveDateTime, NaiveTime, SubsecRound, Timelike};

use super::table::{builtins, to_text};
use super::time::{calendar_time, local};
use crate::python::object::errors::{value_error, wrong_type};
use crate::python::object::native::{self, Native};
use crate::python::object::types::Type;
use crate::{Result, Value};

pub(super) const CTIME: &str = "%a %b %e %H:%M:%S %Y";
const ZERO: Value = Value::int(0);

/// In local time. A date is its midnight.
#[derive(Clone, Copy, PartialEq)]
struct Moment {
    at: NaiveDateTime,
    class: Type,
}

builtins! {
    pub(super) static VALUES with context;
    fn date() => Type::Date.value();
    fn datetime() => Type::DateTime.value();
}

builtins! {
    pub(super) static CONSTRUCTORS with context;
    fn date(year, month, day) =>
        date_of(calendar_time([year, month, day, &ZERO, &ZERO, &ZERO, &ZERO])?);
    fn datetime(year, month, day; hour = ZERO, minute = ZERO, second = ZERO, microsecond = ZERO) =>
        calendar_time([year, month, day, hour, minute, second, microsecond]).map(time_of);
}

builtins! {
    pub(super) static DATE_CLASS with context;
    fn today() => date_of(now());
    fn fromtimestamp(timestamp) => local(timestamp).map(date_of);
}

builtins! {
    pub(super) static DATETIME_CLASS with context;
    fn now() => time_of(now());
    fn today() => time_of(now());
    fn fromtimestamp(timestamp) => local(timestamp).map(time_of);
}

builtins! {
    pub(super) static DATE_PROPERTIES with context;
    fn year(date) => i64::from(moment(date)?.at.year());
    fn month(date) => moment(date)?.at.month();
    fn day(date) => moment(date)?.at.day();
}

builtins! {
    pub(super) static TIME_PROPERTIES with context;
    fn hour(time) => moment(time)?.at.hour();
    fn minute(time) => moment(time)?.at.minute();
    fn second(time) => moment(time)?.at.second();
    fn microsecond(time) => moment(time)?.microsecond();
}

builtins! {
    pub(super) static DATE_METHODS with context;
    fn isoformat(date; sep = Value::str("T")) => moment(date)?.iso(to_text(sep)?);
    fn strftime(date, format) => strftime(moment(date)?.at, to_text(format)?);
    fn ctime(date) => strftime(moment(date)?.at, CTIME);
    fn weekday(date) => moment(date)?.at.weekday().num_days_from_monday();
    fn isoweekday(date) => moment(date)?.at.weekday().number_from_monday();
    fn toordinal(date) => i64::from(moment(date)?.at.num_days_from_ce());
}

builtins! {
    pub(super) static TIME_METHODS with context;
    fn date(time) => date_of(moment(time)?.at);
    fn timestamp(time) => timestamp(moment(time)?.at);
}

fn now() -> NaiveDateTime {
    Local::now().naive_local().trunc_subsecs(6)
}

fn date_of(time: NaiveDateTime) -> Value {
    native::new(Moment { at: time.date().and_time(NaiveTime::MIN), class: Type::Date })
}

fn time_of(at: NaiveDateTime) -> Value {
    native::new(Moment { at, class: Type::DateTime })
}

pub(super) fn timestamp(at: NaiveDateTime) -> Result<f64> {
    let instant = at.and_local_timezone(Local).earliest();
    let instant = instant.ok_or_else(|| value_error("the local clock skips this time"))?;
    Ok(instant.timestamp_micros() as f64 / 1e6)
}

fn moment(value: &Value) -> Result<&Moment> {
    native::downcast(value).ok_or_else(|| wrong_type("expected a date, not {}", value))
}

pub(super) fn strftime(time: NaiveDateTime, format: &str) -> Result<String> {
    // Python's %f counts microseconds, and a time without a zone shows none.
    let adapt = |part: &str| part.replace("%f", "%6f").replace("%z", "").replace("%Z", "");
    let adapted = Vec::from_iter(format.split("%%").map(adapt)).join("%%");
    let mut text = String::new();
    write!(text, "{}", time.format(&adapted))
        .map_err(|_| value_error(format!("invalid time format '{format}'")))?;
    Ok(text)
}

impl Moment {
    fn microsecond(&self) -> u32 {
        self.at.nanosecond() / 1000
    }

    fn iso(&self, separator: &str) -> Result<String> {
        let date = self.at.date().to_string();
        if self.class == Type::Date {
            return Ok(date);
        }
        Ok(date
            + separator
            + &strftime(self.at, if self.microsecond() == 0 { "%T" } else { "%T.%f" })?)
    }
}

impl Native for Moment {
    fn class(&self) -> Type {
        self.class
    }

    fn repr(&self) -> Result<String> {
        let at = self.at;
        let fields = [
            at.year() as u32,
            at.month(),
            at.day(),
            at.hour(),
            at.minute(),
            at.second(),
            self.microsecond(),
        ];
        let shown = match (self.class, fields) {
            (Type::Date, _) => 3,
            (_, [.., 0, 0]) => 5,
            (_, [.., 0]) => 6,
            _ => 7,
        };
        Ok(format!(
            "{}({})",
            self.class.name(),
            fields.map(|field| field.to_string())[..shown].join(", ")
        ))
    }

    fn str(&self) -> Result<String> {
        self.iso(" ")
    }

    fn format(&self, specification: &str) -> Option<Result<String>> {
        Some(strftime(self.at, specification))
    }

    fn order(&self, other: &Value) -> Option<Ordering> {
        let other = native::downcast::<Self>(other).filter(|other| other.class == self.class)?;
        Some(self.at.cmp(&other.at))
    }

    fn equals(&self, other: &Value) -> bool {
        native::downcast(other) == Some(self)
    }
}
