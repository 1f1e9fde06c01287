//! Buffered files on disk, and the promise that what was written reaches them.

use std::cell::{Cell, RefCell};
use std::io::{self, BufRead, BufReader, Seek, SeekFrom};
use std::rc::{Rc, Weak};

use super::mode::Mode;
use super::os_error;
use crate::host::outlet::Outlet;
use crate::host::stream::Stream;
use crate::{Env, Error, Result};

/// How far CPython reads ahead in text, which decides where a write after a read lands.
const READ_AHEAD_BYTES: usize = 8 * 1024;

/// A write that failed while a dropped file was being closed, where no word could report it.
type LostWrite = Rc<Cell<Option<Error>>>;

pub(super) struct Disk {
    path: Box<str>,
    mode: Mode,
    reader: BufReader<Stream>,
    outlet: Option<Outlet>,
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
        let stream = Stream::from(file);
        let disk = Rc::new(RefCell::new(Self {
            path: path.into(),
            mode,
            outlet: mode.writable.then(|| Outlet::to_stream(stream.clone())),
            reader: BufReader::with_capacity(READ_AHEAD_BYTES, stream),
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
        self.send(|outlet| outlet.write(bytes))
    }

    pub fn flush(&mut self) -> Result<()> {
        self.send(Outlet::flush)
    }

    /// What cannot be written is dropped, so that the failure is reported once.
    #[inline]
    fn send(&mut self, act: impl FnOnce(&mut Outlet) -> io::Result<()>) -> Result<()> {
        let Some(outlet) = &mut self.outlet else { return Ok(()) };
        let sent = act(outlet).inspect_err(|_| outlet.discard());
        self.explain(sent)
    }

    pub fn is_terminal(&self) -> bool {
        self.reader.get_ref().is_terminal()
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
