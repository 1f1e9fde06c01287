//! Python's `date` and `datetime`, in local time and without arithmetic.

use std::cmp::Ordering;

use super::table::{builtins, to_text};
use super::time::{self, local, small, whole_seconds};
use crate::host::calendar::Fields;
use crate::python::io::system::unix_time;
use crate::python::number::to_real;
use crate::python::object::errors::{type_error, value_error, wrong_type};
use crate::python::object::native::{self, Native};
use crate::python::object::types::Type;
use crate::{Result, Value};

const ZERO: Value = Value::int(0);
const DAY: i64 = 24 * 60 * 60;
const ORDINAL_OF_1970: i64 = 719_163;

/// A reading of the local clock. A date is its midnight.
struct Moment {
    class: Type,
    at: Fields,
    /// When UTC shows the same.
    seconds: i64,
    microsecond: i32,
    /// Whether the clock has been put back, and shows this time again.
    is_repeat: bool,
}

builtins! {
    pub(super) static VALUES with context;
    fn date() => Type::Date.value();
    fn datetime() => Type::DateTime.value();
}

builtins! {
    pub(super) static CONSTRUCTORS with context;
    fn date(year, month, day) => construct(Type::Date, [year, month, day, &ZERO, &ZERO, &ZERO, &ZERO]);
    fn datetime(year, month, day; hour = ZERO, minute = ZERO, second = ZERO, microsecond = ZERO) =>
        construct(Type::DateTime, [year, month, day, hour, minute, second, microsecond]);
}

builtins! {
    pub(super) static DATE_CLASS with context /;
    fn today() => date_of(&local(whole_seconds(&Value::NONE)?)?);
    fn fromtimestamp(timestamp) => date_of(&local(whole_seconds(&Value::float(to_real(timestamp)?))?)?);
}

builtins! {
    pub(super) static DATETIME_CLASS with context;
    fn now() => at_timestamp(unix_time());
    fn today() => at_timestamp(unix_time());
    fn fromtimestamp(timestamp) => at_timestamp(to_real(timestamp)?);
}

builtins! {
    pub(super) static DATE_PROPERTIES with context;
    fn year(date) => i64::from(moment(date)?.at.year);
    fn month(date) => i64::from(moment(date)?.at.month);
    fn day(date) => i64::from(moment(date)?.at.day);
}

builtins! {
    pub(super) static TIME_PROPERTIES with context;
    fn hour(time) => i64::from(moment(time)?.at.hour);
    fn minute(time) => i64::from(moment(time)?.at.minute);
    fn second(time) => i64::from(moment(time)?.at.second);
    fn microsecond(time) => i64::from(moment(time)?.microsecond);
    fn fold(time) => i64::from(moment(time)?.is_repeat);
}

builtins! {
    pub(super) static DATE_METHODS with context;
    fn isoformat(date) => moment(date)?.iso(" ");
    fn strftime(date, format) => moment(date)?.strftime(to_text(format)?);
    fn ctime(date) => moment(date)?.strftime("%a %b %e %H:%M:%S %04Y");
    fn weekday(date) => i64::from(moment(date)?.at.weekday);
    fn isoweekday(date) => i64::from(moment(date)?.at.weekday + 1);
    fn toordinal(date) => moment(date)?.seconds.div_euclid(DAY) + ORDINAL_OF_1970;
    fn timetuple(date) => time::to_tuple(moment(date)?.at.clone());
}

builtins! {
    pub(super) static TIME_METHODS with context;
    fn isoformat(time; sep = Value::str("T")) => match to_text(sep)?.chars().count() {
        1 => moment(time)?.iso(to_text(sep)?),
        _ => Err(type_error("isoformat() argument 1 must be a unicode character, not str")),
    };
    fn date(time) => date_of(&moment(time)?.at);
    fn timestamp(time) => {
        let time = moment(time)?;
        instant(time.seconds, time.is_repeat)? as f64 + f64::from(time.microsecond) / 1e6
    };
}

fn moment(value: &Value) -> Result<&Moment> {
    native::downcast(value).ok_or_else(|| wrong_type("expected a date, not {}", value))
}

/// From the year down to the microsecond.
fn construct(class: Type, numbers: [&Value; 7]) -> Result<Value> {
    let [year, month, day, hour, minute, second, microsecond] = numbers.map(small);
    let (year, month, day, hour, minute, second) = (year?, month?, day?, hour?, minute?, second?);
    let at = Fields { year, month, day, hour, minute, second, ..Fields::default() };
    Moment::new(class, &at, microsecond?).map(Moment::value)
}

fn date_of(at: &Fields) -> Result<Value> {
    let midnight = Fields { hour: 0, minute: 0, second: 0, ..at.clone() };
    Moment::new(Type::Date, &midnight, 0).map(Moment::value)
}

fn at_timestamp(timestamp: f64) -> Result<Value> {
    let micros = (timestamp.fract() * 1e6).round_ties_even() as i32;
    let whole = whole_seconds(&Value::float(timestamp.trunc()))?;
    let seconds = whole.saturating_add(micros.div_euclid(1_000_000).into());
    let moment = Moment::new(Type::DateTime, &local(seconds)?, micros.rem_euclid(1_000_000))?;
    Ok(Moment { is_repeat: instant(moment.seconds, false)? != seconds, ..moment }.value())
}

/// When the local clock gives this reading. One that it skips is taken as if the clock had not yet
/// been put forward.
fn instant(reading: i64, is_repeat: bool) -> Result<i64> {
    let [before, after] = [reading - DAY, reading + DAY].map(local);
    let mut candidates = [reading - before?.offset, reading - after?.offset];
    if is_repeat {
        candidates.reverse();
    }
    let shows_it = |&instant: &i64| local(instant).is_ok_and(|at| instant + at.offset == reading);
    Ok(candidates.into_iter().find(shows_it).unwrap_or(candidates[0]))
}

impl Moment {
    fn new(class: Type, at: &Fields, microsecond: i32) -> Result<Self> {
        if !(1..=9999).contains(&at.year) {
            return Err(value_error(format!("year {} is out of range", at.year)));
        }
        for (field, name, low, high) in [
            (at.month, "month", 1, 12),
            (at.hour, "hour", 0, 23),
            (at.minute, "minute", 0, 59),
            (at.second, "second", 0, 59),
            (microsecond, "microsecond", 0, 999_999),
        ] {
            if !(low..=high).contains(&field) {
                return Err(value_error(format!("{name} must be in {low}..{high}")));
            }
        }
        match at.as_utc().and_then(|seconds| Some((seconds, Fields::utc(seconds)?))) {
            Some((seconds, complete)) if complete.day == at.day => {
                let at = Fields { is_summer: -1, zone: None, ..complete };
                Ok(Self { class, at, seconds, microsecond, is_repeat: false })
            }
            _ => Err(value_error("day is out of range for month")),
        }
    }

    fn value(self) -> Value {
        let key =
            [self.class.value(), Value::int(self.seconds), Value::int(self.microsecond.into())];
        native::with_key(self, Value::tuple(key.to_vec()))
    }

    fn strftime(&self, format: &str) -> Result<String> {
        let micros = format!("{:06}", self.microsecond);
        let parts = Vec::from_iter(format.split("%%").map(|part| part.replace("%f", &micros)));
        time::strftime(&self.at, &parts.join("%%"))
    }

    fn iso(&self, separator: &str) -> Result<String> {
        let date = self.strftime("%04Y-%m-%d")?;
        if self.class == Type::Date {
            return Ok(date);
        }
        Ok(date + separator + &self.strftime(if self.microsecond == 0 { "%T" } else { "%T.%f" })?)
    }
}

impl Native for Moment {
    fn class(&self) -> Type {
        self.class
    }

    fn repr(&self) -> Result<String> {
        let Fields { year, month, day, hour, minute, second, .. } = self.at;
        let fields = [year, month, day, hour, minute, second, self.microsecond];
        let shown = match (self.class, fields) {
            (Type::Date, _) => 3,
            (_, [.., 0, 0]) => 5,
            (_, [.., 0]) => 6,
            _ => 7,
        };
        let fields = fields.map(|field| field.to_string())[..shown].join(", ");
        let fold = if self.is_repeat { ", fold=1" } else { "" };
        Ok(format!("{}({fields}{fold})", self.class.name()))
    }

    fn str(&self) -> Result<String> {
        self.iso(" ")
    }

    fn format(&self, specification: &str) -> Option<Result<String>> {
        Some(self.strftime(specification))
    }

    fn order(&self, other: &Value) -> Option<Ordering> {
        let other = native::downcast::<Self>(other).filter(|other| other.class == self.class)?;
        Some((self.seconds, self.microsecond).cmp(&(other.seconds, other.microsecond)))
    }

    fn equals(&self, other: &Value) -> bool {
        self.order(other) == Some(Ordering::Equal)
    }
}
