//! The everyday parts of Python's `time`.

use std::sync::LazyLock;
use std::thread;
use std::time::{Duration, Instant, SystemTime};

use chrono::{DateTime, Datelike, Local, NaiveDate, NaiveDateTime, Timelike, Utc};

use super::datetime::{CTIME, strftime, timestamp};
use super::record::record;
use super::table::{builtins, given, to_text};
use crate::eval::budget;
use crate::python::io::system::unix_time;
use crate::python::number::{to_index, to_real};
use crate::python::object::errors::{overflow_error, type_error, value_error};
use crate::python::object::iterate;
use crate::python::object::types::Type;
use crate::{Result, Value};

static START: LazyLock<Instant> = LazyLock::new(Instant::now);

builtins! {
    pub(super) static FUNCTIONS with context;
    fn time() => unix_time();
    fn time_ns() => SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos() as i64;
    fn monotonic() => START.elapsed().as_secs_f64();
    fn monotonic_ns() => START.elapsed().as_nanos() as i64;
    fn perf_counter() => START.elapsed().as_secs_f64();
    fn perf_counter_ns() => START.elapsed().as_nanos() as i64;
    fn sleep(seconds) => {
        context.env()?.console.flush()?;
        sleep(to_real(seconds)?)
    };
    fn gmtime(; seconds) => to_fields(instant(seconds)?.naive_utc(), 0);
    // Whether summer time applies is not known, which is what -1 says.
    fn localtime(; seconds) => to_fields(local(seconds)?, -1);
    fn mktime(fields) => timestamp(from_fields(fields)?);
    fn strftime(format; fields) => strftime(from_fields(fields)?, to_text(format)?);
    fn asctime(; fields) => strftime(from_fields(fields)?, CTIME);
    fn ctime(; seconds) => strftime(local(seconds)?, CTIME);
}

/// The present, or a time in seconds since 1970.
fn instant(seconds: &Value) -> Result<DateTime<Utc>> {
    let seconds = given(seconds).map_or(Ok(unix_time()), to_real)?;
    let instant = DateTime::from_timestamp_micros((seconds * 1e6).round_ties_even() as i64);
    instant.filter(|_| !seconds.is_nan()).ok_or_else(|| overflow_error("timestamp out of range"))
}

pub(super) fn local(seconds: &Value) -> Result<NaiveDateTime> {
    Ok(instant(seconds)?.with_timezone(&Local).naive_local())
}

fn to_fields(at: NaiveDateTime, is_summer_time: i64) -> Value {
    let fields = [
        ("tm_year", at.year().into()),
        ("tm_mon", at.month().into()),
        ("tm_mday", at.day().into()),
        ("tm_hour", at.hour().into()),
        ("tm_min", at.minute().into()),
        ("tm_sec", at.second().into()),
        ("tm_wday", at.weekday().num_days_from_monday().into()),
        ("tm_yday", at.ordinal().into()),
        ("tm_isdst", is_summer_time),
    ];
    record(Type::StructTime, fields.map(|(name, number)| (name, Value::int(number))))
}

fn from_fields(fields: &Value) -> Result<NaiveDateTime> {
    let Some(fields) = given(fields) else { return local(&Value::NONE) };
    match &iterate::collect(fields)?[..] {
        [year, month, day, hour, minute, second, _, _, _] => {
            calendar_time([year, month, day, hour, minute, second, &Value::int(0)])
        }
        _ => Err(type_error("a time tuple has nine items")),
    }
}

/// From the year down to the microsecond.
pub(super) fn calendar_time(fields: [&Value; 7]) -> Result<NaiveDateTime> {
    let limits = [
        ("year", 1, 9999),
        ("month", 1, 12),
        ("day", 1, 31),
        ("hour", 0, 23),
        ("minute", 0, 59),
        ("second", 0, 59),
        ("microsecond", 0, 999_999),
    ];
    let mut numbers = [0; 7];
    for ((number, field), (name, low, high)) in numbers.iter_mut().zip(fields).zip(limits) {
        *number = match to_index(field)? {
            valid if (low..=high).contains(&valid) => valid as u32,
            _ => return Err(value_error(format!("{name} must be in {low}..{high}"))),
        };
    }
    let [year, month, day, hour, minute, second, microsecond] = numbers;
    NaiveDate::from_ymd_opt(year as i32, month, day)
        .and_then(|date| date.and_hms_micro_opt(hour, minute, second, microsecond))
        .ok_or_else(|| value_error("day is out of range for month"))
}

/// In short naps, so that Ctrl-C in the REPL is noticed.
fn sleep(seconds: f64) -> Result<()> {
    let length = Duration::try_from_secs_f64(seconds)
        .map_err(|_| value_error("sleep length must be non-negative"))?;
    let start = Instant::now();
    while let Some(left) = length.checked_sub(start.elapsed()) {
        budget::step()?;
        thread::sleep(left.min(Duration::from_millis(50)));
    }
    Ok(())
}
