//! A benchmark's figures, for people and for scripts.

use std::fmt::Write;
use std::path::Path;
use std::time::Duration;

use serde_json::json;

pub struct Report<'a> {
    pub file: &'a Path,
    pub compile_time: Duration,
    pub compiled: Measurement,
    pub interpreted: Measurement,
    /// The commands of `--against`.
    pub rivals: Vec<(&'a str, Measurement)>,
}

/// The runs of a program in one mode. A report needs at least one.
#[derive(Default)]
pub struct Measurement {
    /// Shortest first.
    seconds: Vec<f64>,
    peak_bytes: u64,
}

impl Measurement {
    pub fn record(&mut self, time: Duration, peak_bytes: u64) {
        self.seconds.push(time.as_secs_f64());
        self.seconds.sort_by(f64::total_cmp);
        self.peak_bytes = self.peak_bytes.max(peak_bytes);
    }

    pub fn runs(&self) -> usize {
        self.seconds.len()
    }

    fn median(&self) -> f64 {
        self.seconds[(self.runs() - 1) / 2].midpoint(self.seconds[self.runs() / 2])
    }

    fn extremes(&self) -> (f64, f64) {
        (self.seconds[0], self.seconds[self.runs() - 1])
    }

    fn json(&self) -> serde_json::Value {
        let (min, max) = self.extremes();
        json!({
            "runs": self.runs(),
            "median_seconds": self.median(),
            "min_seconds": min,
            "max_seconds": max,
            "peak_memory_bytes": self.peak_bytes,
        })
    }

    fn cells(&self) -> [String; 4] {
        let (min, max) = self.extremes();
        let spread = format!("{} to {}", time(min), time(max));
        let memory = format!("{:.1} MB", self.peak_bytes as f64 / 1e6);
        [time(self.median()), spread, memory, self.runs().to_string()]
    }
}

impl Report<'_> {
    fn speed_up(&self, over: &Measurement) -> f64 {
        over.median() / self.compiled.median()
    }

    pub fn table(&self) -> String {
        let compile_time = time(self.compile_time.as_secs_f64());
        let mut table = format!("{}: compile time {compile_time}\n\n", self.file.display());
        let mut rows = vec![
            ("", ["median", "spread", "peak memory", "runs"].map(String::from)),
            ("compiled", self.compiled.cells()),
            ("interpreted", self.interpreted.cells()),
        ];
        rows.extend(self.rivals.iter().map(|(command, rival)| (*command, rival.cells())));
        let width = rows.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0);
        for (label, [median, spread, memory, runs]) in rows {
            _ = writeln!(table, "{label:width$} {median:>10} {spread:>22} {memory:>13} {runs:>5}");
        }
        let speed_up = self.speed_up(&self.interpreted);
        _ = writeln!(table, "\nspeed-up {speed_up:.1}x, with the same output");
        for (command, rival) in &self.rivals {
            _ = writeln!(table, "speed-up {:.2}x over `{command}`", self.speed_up(rival));
        }
        table
    }

    pub fn json(&self) -> String {
        let rivals = self.rivals.iter().map(|(command, rival)| {
            let mut figures = rival.json();
            figures["command"] = json!(command);
            figures["speed_up"] = json!(self.speed_up(rival));
            figures
        });
        let report = json!({
            "file": self.file.to_string_lossy(),
            "compile_seconds": self.compile_time.as_secs_f64(),
            "compiled": self.compiled.json(),
            "interpreted": self.interpreted.json(),
            "speed_up": self.speed_up(&self.interpreted),
            "against": Vec::from_iter(rivals),
        });
        format!("{report:#}\n")
    }
}

fn time(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.1} ms", seconds * 1e3) } else { format!("{seconds:.2} s") }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn measured(milliseconds: &[u64], peak_bytes: u64) -> Measurement {
        let mut measurement = Measurement::default();
        for &time in milliseconds {
            measurement.record(Duration::from_millis(time), peak_bytes);
        }
        measurement
    }

    #[test]
    fn the_table_shows_medians_spreads_and_their_ratio() {
        let report = Report {
            file: Path::new("fib.rpp"),
            compile_time: Duration::from_millis(150),
            compiled: measured(&[30, 10, 20], 1_500_000),
            interpreted: measured(&[3000, 1000], 8_000_000),
            rivals: vec![("luajit fib.lua", measured(&[15], 3_000_000))],
        };
        let expected = "\
fib.rpp: compile time 150.0 ms

                   median                 spread   peak memory  runs
compiled          20.0 ms     10.0 ms to 30.0 ms        1.5 MB     3
interpreted        2.00 s       1.00 s to 3.00 s        8.0 MB     2
luajit fib.lua    15.0 ms     15.0 ms to 15.0 ms        3.0 MB     1

speed-up 100.0x, with the same output
speed-up 0.75x over `luajit fib.lua`
";
        assert_eq!(report.table(), expected);
    }
}
