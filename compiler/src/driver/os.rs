//! The few services of the system that the standard library does not offer.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::c_int;
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};
use std::sync::atomic::{AtomicI32, Ordering};

use rpp_runtime::host::memory::obtain;

use crate::interp::INTERRUPT;

static POSTPONED: AtomicI32 = AtomicI32::new(0);

/// The C library's allocator, with an error in place of an abort when memory runs out.
pub struct Allocator;

// SAFETY: every block is `System`'s own, and the callers' promises are passed on to it.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        obtain(layout.size(), || unsafe { System.alloc(layout) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
        let growth = bytes.saturating_sub(layout.size());
        // SAFETY: as above.
        obtain(growth, || unsafe { System.realloc(block, layout, bytes) })
    }
}

/// Makes a write past `ulimit -f` fail like any other, where it would end the process.
pub fn survive_file_size_limit() {
    // SAFETY: ignoring a signal has no preconditions.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}

/// Makes Ctrl-C stop the interpreter, or its wait for input, and not the process.
pub fn interrupt_on_ctrl_c() {
    extern "C" fn interrupt(_: c_int) {
        INTERRUPT.store(true, Ordering::Relaxed);
    }
    handle(libc::SIGINT, interrupt, 0);
}

/// While this lives, a signal that would end the process waits, so that temporary files that are
/// dropped first do not stay behind. Child processes still get it, and a second one is not held up.
pub struct PostponedSignals([(c_int, libc::sigaction); 3]);

impl PostponedSignals {
    pub fn begin() -> Self {
        extern "C" fn postpone(signal: c_int) {
            POSTPONED.store(signal, Ordering::Relaxed);
        }
        let flags = libc::SA_RESETHAND | libc::SA_RESTART;
        let signals = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP];
        Self(signals.map(|signal| (signal, handle(signal, postpone, flags))))
    }
}

impl Drop for PostponedSignals {
    fn drop(&mut self) {
        for (signal, previous) in &self.0 {
            // SAFETY: the action is one that `sigaction` gave for this signal.
            unsafe { libc::sigaction(*signal, previous, std::ptr::null_mut()) };
        }
        let signal = POSTPONED.swap(0, Ordering::Relaxed);
        if signal != 0 {
            // SAFETY: `raise` has no preconditions.
            unsafe { libc::raise(signal) };
        }
    }
}

/// Returns the previous action. A signal that is ignored, as under `nohup`, stays so.
fn handle(signal: c_int, handler: extern "C" fn(c_int), flags: c_int) -> libc::sigaction {
    // SAFETY: zeros are a valid `sigaction`, and this module's handlers only store to atomics.
    unsafe {
        let [mut action, mut previous]: [libc::sigaction; 2] = std::mem::zeroed();
        (action.sa_sigaction, action.sa_flags) = (handler as libc::sighandler_t, flags);
        libc::sigaction(signal, std::ptr::null(), &mut previous);
        if previous.sa_sigaction != libc::SIG_IGN {
            libc::sigaction(signal, &action, std::ptr::null_mut());
        }
        previous
    }
}

/// Runs a command to its end, and also gives its peak resident memory in bytes.
pub fn run_measured(command: &mut Command) -> io::Result<(ExitStatus, u64)> {
    // A hook makes `spawn` fork. A child that borrows our memory instead is charged for all of it.
    // SAFETY: the hook does nothing.
    reap(unsafe { command.pre_exec(|| Ok(())) }.spawn()?)
}

fn reap(child: Child) -> io::Result<(ExitStatus, u64)> {
    // SAFETY: zeros are a valid `rusage`, both pointers are live, and nothing else waits for the child.
    unsafe {
        let (mut status, mut usage) = (0, std::mem::zeroed::<libc::rusage>());
        if libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage) < 0 {
            return Err(io::Error::last_os_error());
        }
        Ok((ExitStatus::from_raw(status), usage.ru_maxrss as u64 * 1024))
    }
}
