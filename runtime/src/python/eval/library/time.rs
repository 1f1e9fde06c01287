//! The everyday parts of Python's `time`.

use std::sync::LazyLock;
use std::thread;
use std::time::{Duration, Instant, SystemTime};

use chrono::Local;

use super::datetime::strftime;
use super::table::{builtins, to_text};
use crate::Result;
use crate::python::errors::value_error;
use crate::python::eval::budget;
use crate::python::number::to_real;
use crate::python::system::unix_time;

static START: LazyLock<Instant> = LazyLock::new(Instant::now);
const CTIME: &str = "%a %b %e %H:%M:%S %Y";

builtins! {
    pub(super) static FUNCTIONS with context;
    fn time() => unix_time();
    fn time_ns() => SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos() as i64;
    fn monotonic() => START.elapsed().as_secs_f64();
    fn perf_counter() => START.elapsed().as_secs_f64();
    fn perf_counter_ns() => START.elapsed().as_nanos() as i64;
    fn sleep(seconds) => {
        context.env()?.console.flush()?;
        sleep(to_real(seconds)?)
    };
    fn strftime(format) => strftime(Local::now().naive_local(), to_text(format)?);
    fn ctime() => strftime(Local::now().naive_local(), CTIME);
    fn asctime() => strftime(Local::now().naive_local(), CTIME);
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
