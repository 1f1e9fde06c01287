//! The standard streams.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, ErrorKind, IsTerminal, Read, Write};
use std::os::fd::AsFd;
use std::rc::{Rc, Weak};

use crate::error::Kind;
use crate::host::fs::describe_error;
use crate::{Error, Result};

const BUFFER_BYTES: usize = 64 * 1024;

/// Input that never ends its line fails here, well before memory runs out.
pub const MAX_LINE_BYTES: u64 = 256 << 20;

type Output = RefCell<BufWriter<Box<dyn Write>>>;

thread_local! {
    static STANDARD_OUTPUT: RefCell<Weak<Output>> = const { RefCell::new(Weak::new()) };
}

/// For a process that must end where it is, with no way back to its [`Console`].
pub fn flush_standard_output() {
    if let Some(output) = STANDARD_OUTPUT.with_borrow(Weak::upgrade) {
        _ = output.try_borrow_mut().map(|mut output| output.flush());
    }
}

/// Output is buffered, and flushed before the program waits for input or writes to stderr. On a
/// terminal it is flushed at each line's end too.
pub struct Console {
    input: BufReader<Box<dyn Read>>,
    output: Rc<Output>,
    errors: Box<dyn Write>,
    output_is_terminal: bool,
    /// Whether the terminal's cursor is after some output, not at the start of a line.
    mid_line: bool,
}

impl Console {
    pub fn standard() -> Self {
        let console =
            Self::new(Stream::of(io::stdin()), Stream::of(io::stdout()), Stream::of(io::stderr()));
        STANDARD_OUTPUT.set(Rc::downgrade(&console.output));
        Self { output_is_terminal: io::stdout().is_terminal(), ..console }
    }

    pub fn new(
        input: impl Read + 'static,
        output: impl Write + 'static,
        errors: impl Write + 'static,
    ) -> Self {
        Self {
            input: BufReader::with_capacity(BUFFER_BYTES, Box::new(input)),
            output: Rc::new(RefCell::new(BufWriter::with_capacity(BUFFER_BYTES, Box::new(output)))),
            errors: Box::new(errors),
            output_is_terminal: false,
            mid_line: false,
        }
    }

    pub fn output_is_terminal(&self) -> bool {
        self.output_is_terminal
    }

    #[inline]
    pub fn write(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        let bytes = text.as_ref();
        self.output.borrow_mut().write_all(bytes).map_err(write_error)?;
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
        self.flush()?;
        self.errors.write_all(text.as_ref()).map_err(write_error)
    }

    /// Writes to stderr even if the output is broken.
    pub fn report(&mut self, text: &str) {
        _ = self.end_line();
        _ = self.errors.write_all(text.as_bytes());
    }

    pub fn flush(&mut self) -> Result<()> {
        self.output.borrow_mut().flush().map_err(write_error)
    }

    /// Standard input, after flushing the output if a read would wait.
    pub fn input(&mut self) -> Result<&mut impl BufRead> {
        let pending = !self.output.borrow().buffer().is_empty();
        if pending && memchr::memchr(b'\n', self.input.buffer()).is_none() {
            self.flush()?;
        }
        Ok(&mut self.input)
    }

    /// The next line with its `\n`, or `None` at the end. Bytes that are not UTF-8 become U+FFFD.
    pub fn read_line(&mut self) -> Result<Option<String>> {
        let mut line = Vec::new();
        self.input()?.take(MAX_LINE_BYTES + 1).read_until(b'\n', &mut line).map_err(read_error)?;
        if line.len() as u64 > MAX_LINE_BYTES {
            let message = format!("a line of input is longer than {} MiB", MAX_LINE_BYTES >> 20);
            return Err(Error::of("MemoryError", message));
        }
        let text = String::from_utf8(line)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned());
        Ok((!text.is_empty()).then_some(text))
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

/// A standard stream without the standard library's own buffer and lock. One that was closed when
/// the program started acts as /dev/null.
struct Stream(Option<File>);

impl Stream {
    fn of(standard: impl AsFd) -> Self {
        Self(standard.as_fd().try_clone_to_owned().ok().map(File::from))
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.as_mut().map_or(Ok(0), |file| file.read(buffer)) {
            // Only the REPL handles a signal, Ctrl-C. Left as it is, the read would be retried.
            Err(error) if error.kind() == ErrorKind::Interrupted => {
                Err(io::Error::other(Error::with_kind(Kind::Interrupt, "interrupted")))
            }
            outcome => outcome,
        }
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.as_mut().map_or(Ok(bytes.len()), |file| file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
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
