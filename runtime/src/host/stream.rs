//! Unbuffered reading and writing on a file descriptor, whether or not that blocks.

use std::ffi::{c_int, c_short};
use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Read, Seek, SeekFrom, Write};
use std::mem::ManuallyDrop;
use std::os::fd::{AsRawFd, FromRawFd, RawFd};
use std::rc::Rc;

use super::signals;

const FOR_EVER: c_int = -1;

/// Clones share the descriptor and its position.
#[derive(Clone)]
pub struct Stream {
    descriptor: RawFd,
    /// Absent for a descriptor that the process was started with.
    _owner: Option<Rc<File>>,
}

impl From<File> for Stream {
    fn from(file: File) -> Self {
        Self { descriptor: file.as_raw_fd(), _owner: Some(file.into()) }
    }
}

impl Stream {
    pub const INPUT: Self = Self::inherited(libc::STDIN_FILENO);
    pub const OUTPUT: Self = Self::inherited(libc::STDOUT_FILENO);
    pub const ERRORS: Self = Self::inherited(libc::STDERR_FILENO);

    pub(super) const fn inherited(descriptor: RawFd) -> Self {
        Self { descriptor, _owner: None }
    }

    /// Opens /dev/null for each standard stream that is closed, or the next file would become it.
    pub(crate) fn fill_standard() {
        for stream in [Self::INPUT, Self::OUTPUT, Self::ERRORS] {
            // SAFETY: the path ends in a null. `open` takes the lowest number that is free.
            unsafe {
                if libc::fcntl(stream.descriptor, libc::F_GETFD) < 0 {
                    libc::open(c"/dev/null".as_ptr(), libc::O_RDWR);
                }
            }
        }
    }

    fn file(&self) -> ManuallyDrop<File> {
        // SAFETY: this file never closes the descriptor, and is gone before its owner does.
        ManuallyDrop::new(unsafe { File::from_raw_fd(self.descriptor) })
    }

    pub fn is_terminal(&self) -> bool {
        self.file().is_terminal()
    }

    /// Whether `PIPE_BUF` bytes can be written without blocking, now or within the time.
    pub(super) fn has_room(&self, milliseconds: c_int) -> bool {
        self.wait(libc::POLLOUT, milliseconds).unwrap_or(false)
    }

    fn wait(&self, events: c_short, milliseconds: c_int) -> io::Result<bool> {
        let mut request = libc::pollfd { fd: self.descriptor, events, revents: 0 };
        // SAFETY: the pointer is to one live request.
        match unsafe { libc::poll(&mut request, 1, milliseconds) } {
            ..0 => Err(io::Error::last_os_error()),
            ready => Ok(ready > 0),
        }
    }

    /// Any process that shares a descriptor can make it non-blocking for all.
    fn when_ready(
        &self,
        events: c_short,
        mut transfer: impl FnMut(&mut File) -> io::Result<usize>,
    ) -> io::Result<usize> {
        loop {
            match transfer(&mut self.file()) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    self.wait(events, FOR_EVER)?
                }
                outcome => return outcome,
            };
        }
    }
}

impl Read for Stream {
    /// A Ctrl-C that is to be caught ends the wait, with the runtime's error inside the system's.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            signals::check().map_err(io::Error::other)?;
            match self.when_ready(libc::POLLIN, |file| file.read(buffer)) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                outcome => return outcome,
            }
        }
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.when_ready(libc::POLLOUT, |file| file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Stream {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file().seek(to)
    }
}
