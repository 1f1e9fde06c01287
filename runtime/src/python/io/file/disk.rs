//! Buffered files on disk, and the promise that what was written reaches them.

use std::cell::{Cell, RefCell};
use std::fs;
use std::io::{self, BufRead, BufReader, Seek, SeekFrom, Write};
use std::rc::{Rc, Weak};

use super::mode::Mode;
use super::os_error;
use crate::{Env, Error, Result};

const BUFFER_BYTES: usize = 64 * 1024;
/// How far CPython reads ahead in text, which decides where a write after a read lands.
const READ_AHEAD_BYTES: usize = 8 * 1024;

/// A write that failed while a dropped file was being closed, where no word could report it.
type LostWrite = Rc<Cell<Option<Error>>>;

pub(super) struct Disk {
    path: Box<str>,
    mode: Mode,
    reader: BufReader<fs::File>,
    unwritten: Vec<u8>,
    lost: LostWrite,
}

/// The files open for writing. An executable ends without dropping its values, so they are
/// flushed from here.
#[derive(Default)]
struct Writers {
    files: Vec<Weak<RefCell<Disk>>>,
    lost: LostWrite,
}

impl Writers {
    fn flush(&mut self) -> Result<()> {
        let files = self.files.iter().filter_map(Weak::upgrade);
        let flushed = files.map(|file| file.borrow_mut().flush()).fold(Ok(()), Result::and);
        self.lost.take().map_or(flushed, Err)
    }
}

impl Disk {
    pub fn open(env: &mut Env, path: &str, mode: Mode) -> Result<Rc<RefCell<Self>>> {
        env.flush_files = |env| env.state::<Writers>().flush();
        let writers = env.state::<Writers>();
        if let Some(error) = writers.lost.take() {
            return Err(error);
        }
        let file = mode.open(path).map_err(|error| os_error(&error, Some(path)))?;
        let disk = Rc::new(RefCell::new(Self {
            path: path.into(),
            mode,
            reader: BufReader::with_capacity(READ_AHEAD_BYTES, file),
            unwritten: Vec::new(),
            lost: writers.lost.clone(),
        }));
        if mode.writable {
            writers.files.retain(|file| file.strong_count() > 0);
            writers.files.push(Rc::downgrade(&disk));
        }
        Ok(disk)
    }

    fn explain<T>(&self, outcome: io::Result<T>) -> Result<T> {
        outcome.map_err(|error| os_error(&error, Some(&self.path)))
    }

    pub fn reader(&mut self) -> Result<&mut dyn BufRead> {
        self.flush()?;
        Ok(&mut self.reader)
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        match self.reader.buffer().len() {
            0 => {}
            _ if self.mode.binary => _ = self.seek(SeekFrom::Current(0))?,
            read_ahead => self.reader.consume(read_ahead),
        }
        if self.unwritten.len() + bytes.len() <= BUFFER_BYTES {
            self.unwritten.extend_from_slice(bytes);
            return Ok(());
        }
        self.flush()?;
        let written = self.reader.get_mut().write_all(bytes);
        self.explain(written)
    }

    pub fn flush(&mut self) -> Result<()> {
        let written = self.reader.get_mut().write_all(&self.unwritten);
        self.unwritten.clear();
        self.explain(written)
    }

    pub fn seek(&mut self, to: SeekFrom) -> Result<u64> {
        self.flush()?;
        let position = self.reader.seek(to);
        self.explain(position)
    }

    pub fn tell(&mut self) -> Result<u64> {
        self.flush()?;
        let position = self.reader.stream_position();
        self.explain(position)
    }
}

impl Drop for Disk {
    fn drop(&mut self) {
        if let Err(error) = self.flush() {
            self.lost.set(Some(error));
        }
    }
}
