//! Large native stacks, sized to the memory that the process is allowed.
//!
//! `stacker` panics if it cannot map a stack, so it is only asked for one that is known to fit.

use std::ffi::c_int;
use std::ops::Range;
use std::ptr;

use super::memory;

/// A multiple of every page size.
const GRAIN: usize = 64 << 10;
const MIN_BYTES: usize = 4 << 20;
/// Enough for any one word, however deeply its operands are nested.
const RED_ZONE: usize = 1 << 20;

/// Up to `wanted` bytes, but a third of the process's memory at most.
fn allowance(wanted: usize) -> usize {
    let ulimits = [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
        let mut allowed = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: the pointer is to a live `rlimit`.
        unsafe { libc::getrlimit(resource, &mut allowed) };
        allowed.rlim_cur as usize
    });
    let limits = ulimits.into_iter().chain(memory::container_limit());
    limits.map(|limit| limit / 3).fold(wanted, usize::min).max(MIN_BYTES)
}

/// Maps `bytes`, or as large a part as the system gives. Without a usable one, the process ends.
fn map_most(mut bytes: usize, flags: c_int) -> Range<*mut u8> {
    let flags = flags | libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_STACK;
    while bytes >= MIN_BYTES {
        bytes -= bytes % GRAIN;
        // SAFETY: a fresh anonymous mapping overlaps nothing.
        let start = unsafe {
            libc::mmap(ptr::null_mut(), bytes, libc::PROT_READ | libc::PROT_WRITE, flags, -1, 0)
        };
        if start != libc::MAP_FAILED {
            return start.cast()..start.cast::<u8>().wrapping_add(bytes);
        }
        bytes /= 2;
    }
    memory::exit_out_of_memory()
}

/// A stack of up to `wanted` bytes that is never freed. Pages cost nothing until they are touched.
pub(crate) fn map(wanted: usize) -> Range<*mut u8> {
    let stack = map_most(allowance(wanted), libc::MAP_NORESERVE);
    // SAFETY: nothing uses the mapping yet. An overflow must fault here, not run into the heap.
    unsafe { libc::mprotect(stack.start.cast(), GRAIN, libc::PROT_NONE) };
    stack.start.wrapping_add(GRAIN)..stack.end
}

/// Runs a job on a new stack of up to `wanted` bytes.
pub fn run_on_new<T>(wanted: usize, job: impl FnOnce() -> T) -> T {
    let trial = map_most(allowance(wanted), 0);
    let bytes = trial.end.addr() - trial.start.addr();
    // SAFETY: nothing uses the mapping.
    unsafe { libc::munmap(trial.start.cast(), bytes) };
    // What is left over is for the guard pages, and for `stacker`'s first look at the old stack.
    stacker::grow(bytes - RED_ZONE / 2, job)
}

/// Runs one more level of a recursion, on a new stack if this one is nearly used up.
pub(crate) fn with_room<T>(job: impl FnOnce() -> T) -> T {
    match stacker::remaining_stack() {
        Some(RED_ZONE..) => job(),
        _ => run_on_new(MIN_BYTES, job),
    }
}
