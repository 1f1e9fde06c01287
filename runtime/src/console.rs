//! The standard streams.

use std::cell::RefCell;
use std::io::{self, BufRead, BufReader, BufWriter, IsTerminal, Read, Write};
use std::rc::Rc;

use crate::{Error, Result};

const BUFFER_BYTES: usize = 64 * 1024;

/// Output is buffered, and flushed before the program waits for input or writes to stderr.
pub struct Console {
    input: BufReader<Box<dyn Read>>,
    output: BufWriter<Box<dyn Write>>,
    errors: Box<dyn Write>,
    output_is_terminal: bool,
}

impl Console {
    pub fn standard() -> Self {
        Self {
            output_is_terminal: io::stdout().is_terminal(),
            ..Self::new(io::stdin(), io::stdout(), io::stderr())
        }
    }

    pub fn new(
        input: impl Read + 'static,
        output: impl Write + 'static,
        errors: impl Write + 'static,
    ) -> Self {
        Self {
            input: BufReader::with_capacity(BUFFER_BYTES, Box::new(input)),
            output: BufWriter::with_capacity(BUFFER_BYTES, Box::new(output)),
            errors: Box::new(errors),
            output_is_terminal: false,
        }
    }

    pub fn output_is_terminal(&self) -> bool {
        self.output_is_terminal
    }

    #[inline]
    pub fn write(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        let bytes = text.as_ref();
        self.output.write_all(bytes).map_err(write_error)?;
        if self.output_is_terminal && bytes.contains(&b'\n') { self.flush() } else { Ok(()) }
    }

    pub fn write_line(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        self.write(text)?;
        self.write("\n")
    }

    pub fn write_stderr(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        self.flush()?;
        self.errors.write_all(text.as_ref()).map_err(write_error)
    }

    /// Writes to stderr even if the output is broken.
    pub fn report(&mut self, text: &str) {
        _ = self.flush();
        _ = self.errors.write_all(text.as_bytes());
    }

    pub fn flush(&mut self) -> Result<()> {
        self.output.flush().map_err(write_error)
    }

    /// Standard input, after flushing the output if a read would wait.
    pub fn input(&mut self) -> Result<&mut impl BufRead> {
        if !self.input.buffer().contains(&b'\n') {
            self.flush()?;
        }
        Ok(&mut self.input)
    }

    /// The next line with its `\n`, or `None` at the end. Bytes that are not UTF-8 become U+FFFD.
    pub fn read_line(&mut self) -> Result<Option<String>> {
        let mut line = Vec::new();
        let read = self.input()?.read_until(b'\n', &mut line);
        read.map_err(|error| Error::of("OSError", format!("cannot read input: {error}")))?;
        let text = String::from_utf8(line)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned());
        Ok((!text.is_empty()).then_some(text))
    }
}

#[cold]
fn write_error(error: io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Error::exit(0),
        _ => Error::of("OSError", format!("cannot write output: {error}")),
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
