//! The standard streams.

use std::cell::RefCell;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::rc::Rc;

use super::foreign;
use super::fs::{describe_error, write_atomically};
use super::outlet::{self, Outlet};
use super::replace::Target;
use super::signals::Hold;
use super::stream::Stream;
use crate::{Error, Result};

const BUFFER_BYTES: usize = 64 * 1024;

/// Input that never ends its line fails here, well before memory runs out.
pub const MAX_LINE_BYTES: u64 = 256 << 20;

/// For a process that must end where it is, with no way back to its [`Console`]. Open files are
/// flushed too.
#[doc(hidden)]
pub fn flush_standard_output() {
    let _hold = Hold::begin();
    outlet::rescue();
}

/// Output is buffered, and flushed before the program waits for input or writes to stderr. On a
/// terminal it is flushed at each line's end too.
///
/// If the output's reader has gone, the program ends quietly, but only once it shows that it would
/// go on printing. Until then it may still have an error to report or a file to save.
pub struct Console {
    input: BufReader<Box<dyn Read>>,
    output: Outlet,
    errors: Box<dyn Write>,
    output_is_terminal: bool,
    /// Whether the terminal's cursor is after some output, not at the start of a line.
    mid_line: bool,
    /// How much output there was when [`Console::flush`] first found its reader gone.
    refused: Option<usize>,
}

impl Console {
    pub fn standard() -> Self {
        let output = Outlet::to_stream(Stream::OUTPUT);
        let console = Self::with_outlet(Stream::INPUT, output, Stream::ERRORS);
        Self { output_is_terminal: Stream::OUTPUT.is_terminal(), ..console }
    }

    pub fn new(
        input: impl Read + 'static,
        output: impl Write + 'static,
        errors: impl Write + 'static,
    ) -> Self {
        Self::with_outlet(input, Outlet::to_writer(output), errors)
    }

    fn with_outlet(
        input: impl Read + 'static,
        output: Outlet,
        errors: impl Write + 'static,
    ) -> Self {
        Self {
            input: BufReader::with_capacity(BUFFER_BYTES, Box::new(input)),
            output,
            errors: Box::new(errors),
            output_is_terminal: false,
            mid_line: false,
            refused: None,
        }
    }

    pub fn output_is_terminal(&self) -> bool {
        self.output_is_terminal
    }

    /// Writes text, with any [`foreign`] bytes as they came.
    #[inline]
    pub fn write(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        self.write_bytes(&foreign::restore(text.as_ref()))
    }

    #[inline]
    pub fn write_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.output.write(bytes).map_err(write_error)?;
        if self.output_is_terminal { self.show(bytes) } else { Ok(()) }
    }

    #[cold]
    fn show(&mut self, written: &[u8]) -> Result<()> {
        self.mid_line = written.last().map_or(self.mid_line, |&last| last != b'\n');
        if written.contains(&b'\n') { self.flush() } else { Ok(()) }
    }

    #[inline]
    pub fn write_line(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        self.write(text)?;
        self.write("\n")
    }

    /// Flushes, and on a terminal ends an unfinished line, which a line editor would draw over.
    pub fn end_line(&mut self) -> Result<()> {
        if self.mid_line { self.write("\n") } else { self.flush() }
    }

    pub fn write_stderr(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        self.write_stderr_bytes(&foreign::restore(text.as_ref()))
    }

    pub(crate) fn write_stderr_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        let flushed = self.flush_if_read();
        flushed.and(unless_unread(self.errors.write_all(bytes)))
    }

    /// Writes to stderr even if the output is broken.
    pub fn report(&mut self, text: &str) {
        _ = self.end_line();
        _ = self.errors.write_all(&foreign::encode(text));
    }

    /// Replaces a file as [`write_atomically`] does. The path may name a standard stream.
    pub(crate) fn write_file(
        &mut self,
        path: &str,
        bytes: &[u8],
        explain: impl FnOnce(io::Error) -> Error,
    ) -> Result<()> {
        let path = foreign::to_path(path);
        match Target::of(&path) {
            Target::Descriptor(libc::STDOUT_FILENO) => self.write_bytes(bytes),
            Target::Descriptor(libc::STDERR_FILENO) => self.write_stderr_bytes(bytes),
            _ => self.flush_if_read().and(write_atomically(path, bytes).map_err(explain)),
        }
    }

    pub fn flush(&mut self) -> Result<()> {
        let (flushed, backlog) = (self.output.flush(), self.output.backlog());
        if flushed.is_err() && backlog > *self.refused.get_or_insert(backlog) {
            return flushed.map_err(write_error);
        }
        unless_unread(flushed)
    }

    /// Flushes only to keep things in order, so a reader that has gone makes no difference.
    pub(crate) fn flush_if_read(&mut self) -> Result<()> {
        unless_unread(self.output.flush())
    }

    /// Standard input, after flushing the output if a read would wait.
    pub fn input(&mut self) -> Result<&mut impl BufRead> {
        let pending = self.output.backlog() > 0;
        if pending && memchr::memchr(b'\n', self.input.buffer()).is_none() {
            self.flush()?;
        }
        Ok(&mut self.input)
    }

    /// The next line with its `\n`, or `None` at the end. It may hold [`foreign`] bytes.
    pub fn read_line(&mut self) -> Result<Option<String>> {
        let mut line = Vec::new();
        self.input()?.take(MAX_LINE_BYTES + 1).read_until(b'\n', &mut line).map_err(read_error)?;
        if line.len() as u64 > MAX_LINE_BYTES {
            let message = format!("a line of input is longer than {} MiB", MAX_LINE_BYTES >> 20);
            return Err(Error::of("MemoryError", message));
        }
        Ok((!line.is_empty()).then(|| foreign::decode_owned(line)))
    }
}

/// The failure for an error in reading [`Console::input`].
#[cold]
pub fn read_error(error: io::Error) -> Error {
    match error.downcast::<Error>() {
        Ok(interrupt) => interrupt,
        Err(error) => {
            Error::of("OSError", format!("cannot read input: {}", describe_error(&error)))
        }
    }
}

#[cold]
fn write_error(error: io::Error) -> Error {
    match error.kind() {
        ErrorKind::BrokenPipe => Error::exit(0),
        _ => Error::of("OSError", format!("cannot write output: {}", describe_error(&error))),
    }
}

fn unless_unread(written: io::Result<()>) -> Result<()> {
    match written {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(write_error(error)),
        _ => Ok(()),
    }
}

/// A stream that keeps what is written to it. Clones share the text.
#[derive(Clone, Default)]
pub struct Capture(Rc<RefCell<Vec<u8>>>);

impl Capture {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.0.borrow()).into_owned()
    }
}

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
