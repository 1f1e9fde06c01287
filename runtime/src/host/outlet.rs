//! Output buffers that can be emptied at any moment, from a signal handler or from the allocator.
//!
//! That is why running code never has to look for a signal. Two rules keep a buffer consistent at
//! every instruction: bytes are copied in before `end` moves past them, and whatever else changes
//! it does so under a [`Hold`].

use std::cell::{Cell, UnsafeCell};
use std::ffi::c_int;
use std::io::{self, ErrorKind, Write};
use std::mem::MaybeUninit;
use std::rc::Rc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::{iter, ptr, slice};

use super::signals::Hold;
use super::stream::Stream;

const CAPACITY: usize = 64 * 1024;
/// How long a process that has been told to end waits for a reader that takes nothing.
const PATIENCE_MILLISECONDS: c_int = 2000;

type Link = Cell<*const Buffer>;

thread_local! {
    /// The list of the buffers that have a stream, oldest first.
    static FIRST: Link = const { Cell::new(ptr::null()) };
}

struct Buffer {
    bytes: Box<UnsafeCell<[MaybeUninit<u8>]>>,
    /// The bytes between these two are still to be written.
    start: AtomicUsize,
    end: AtomicUsize,
    stream: Option<Stream>,
    next: Link,
}

impl Buffer {
    fn unwritten(&self) -> &[u8] {
        let (start, end) = (self.start.load(Relaxed), self.end.load(Acquire));
        // SAFETY: all bytes before `end` are set, and stay as they are until it is moved back.
        unsafe { slice::from_raw_parts(self.bytes.get().cast::<u8>().add(start), end - start) }
    }

    /// Writes what the stream takes without stalling for longer than `milliseconds`.
    fn offer(&self, milliseconds: c_int) {
        let Some(mut stream) = self.stream.clone() else { return };
        while let Some(piece) = self.unwritten().chunks(libc::PIPE_BUF).next()
            && stream.has_room(milliseconds)
            && let Ok(count @ 1..) = stream.write(piece)
        {
            self.start.fetch_add(count, Relaxed);
        }
    }
}

/// The buffers on the list. No outlet may be dropped while they are in use.
fn listed<'a>() -> impl Iterator<Item = &'a Buffer> {
    // SAFETY: an outlet takes its buffer off the list before freeing it.
    let follow = |link: *const Buffer| unsafe { link.as_ref() };
    iter::successors(follow(FIRST.get()), move |buffer| follow(buffer.next.get()))
}

/// Points the link that leads to `old` at `new`.
fn relink(old: *const Buffer, new: *const Buffer) {
    let _hold = Hold::begin();
    match listed().find(|buffer| buffer.next.get() == old) {
        Some(previous) => previous.next.set(new),
        None => FIRST.set(new),
    }
}

/// Empties every buffer, for a process that must end where it is. It allocates nothing.
pub(super) fn rescue() {
    // A stalled pipe must not keep the files waiting.
    for milliseconds in [0, PATIENCE_MILLISECONDS] {
        listed().for_each(|buffer| buffer.offer(milliseconds));
    }
}

/// A buffered writer. What a failed flush could not write stays in it.
pub(crate) struct Outlet {
    buffer: Rc<Buffer>,
    sink: Box<dyn Write>,
}

impl Outlet {
    /// One that is emptied even if the process is cut short.
    pub fn to_stream(stream: Stream) -> Self {
        let outlet = Self::new(Box::new(stream.clone()), Some(stream));
        relink(ptr::null(), Rc::as_ptr(&outlet.buffer));
        outlet
    }

    pub fn to_writer(sink: impl Write + 'static) -> Self {
        Self::new(Box::new(sink), None)
    }

    fn new(sink: Box<dyn Write>, stream: Option<Stream>) -> Self {
        let bytes = Box::into_raw(Box::<[u8]>::new_uninit_slice(CAPACITY));
        // SAFETY: an `UnsafeCell` has the layout of its contents.
        let bytes = unsafe { Box::from_raw(bytes as *mut UnsafeCell<_>) };
        let (start, end, next) = (0.into(), 0.into(), Cell::new(ptr::null()));
        Self { buffer: Rc::new(Buffer { bytes, start, end, stream, next }), sink }
    }

    /// How many bytes are still to be written.
    #[inline]
    pub fn backlog(&self) -> usize {
        self.buffer.unwritten().len()
    }

    #[inline]
    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        let end = self.buffer.end.load(Relaxed);
        if bytes.len() > CAPACITY - end {
            return self.overflow(bytes);
        }
        // SAFETY: there is room, and nothing reads beyond `end`.
        unsafe {
            let free = self.buffer.bytes.get().cast::<u8>().add(end);
            ptr::copy_nonoverlapping(bytes.as_ptr(), free, bytes.len());
        }
        self.buffer.end.store(end + bytes.len(), Release);
        Ok(())
    }

    #[cold]
    fn overflow(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.flush()?;
        if bytes.len() > CAPACITY { self.sink.write_all(bytes) } else { self.write(bytes) }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        while self.backlog() > 0 {
            // A signal ends a write that is blocked, and takes effect once the count is right.
            let _hold = Hold::begin();
            match self.sink.write(self.buffer.unwritten()) {
                Ok(0) => return Err(ErrorKind::WriteZero.into()),
                Ok(count) if count == self.backlog() => self.discard(),
                Ok(count) => _ = self.buffer.start.fetch_add(count, Relaxed),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        self.sink.flush()
    }

    pub fn discard(&mut self) {
        let _hold = Hold::begin();
        self.buffer.start.store(0, Relaxed);
        self.buffer.end.store(0, Relaxed);
    }
}

impl Drop for Outlet {
    fn drop(&mut self) {
        _ = self.flush();
        if self.buffer.stream.is_some() {
            relink(Rc::as_ptr(&self.buffer), self.buffer.next.get());
        }
    }
}

#[cfg(test)]
mod tests {
    use std::fs::{self, File};

    use super::*;

    #[test]
    fn a_rescue_writes_each_open_buffer_once() {
        let folder = tempfile::tempdir().unwrap();
        let paths = ["a", "b", "c", "d"].map(|name| folder.path().join(name));
        let open = |path| Outlet::to_stream(File::create(path).unwrap().into());
        let mut outlets = Vec::from_iter(paths.iter().map(open));
        let text = b"0123456789".repeat(CAPACITY / 4);
        for outlet in &mut outlets {
            text.chunks(1000).for_each(|piece| outlet.write(piece).unwrap());
        }
        outlets.remove(2);
        outlets.remove(0);
        rescue();
        assert!(paths.iter().all(|path| fs::read(path).unwrap() == text));
        drop(outlets);
        assert!(paths.iter().all(|path| fs::read(path).unwrap() == text));
        assert_eq!(listed().count(), 0);
    }
}
