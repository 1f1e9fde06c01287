//! The allocator of executables and of rppc: a free list for each small size, in front of the C library's.
//!
//! Programs make and drop small values all the time, on one thread, and Rust says how large a
//! block is when it is freed. General allocators can assume neither.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr;

use super::memory::obtain;

const GRAIN: usize = 16;
const MAX_SMALL: usize = 512;
const CHUNK: usize = 64 * 1024;

/// Running out of memory is an error, not an abort.
pub struct Allocator;

#[cfg(feature = "standalone")]
#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// A block that another thread frees joins that thread's lists.
struct Pools {
    /// Each free block starts with a pointer to the next.
    free: [Cell<*mut u8>; MAX_SMALL / GRAIN + 1],
    fresh: Cell<*mut u8>,
    fresh_bytes: Cell<usize>,
}

#[cfg(feature = "standalone")]
#[inline(always)]
fn with_pools<R>(action: impl FnOnce(&Pools) -> R) -> R {
    struct Only(Pools);
    // SAFETY: an executable never starts a second thread.
    unsafe impl Sync for Only {}
    static POOLS: Only = Only(Pools::empty());
    action(&POOLS.0)
}

#[cfg(not(feature = "standalone"))]
#[inline(always)]
fn with_pools<R>(action: impl FnOnce(&Pools) -> R) -> R {
    thread_local!(static POOLS: Pools = const { Pools::empty() });
    POOLS.with(action)
}

#[inline(always)]
fn size_class(bytes: usize, align: usize) -> Option<usize> {
    (bytes <= MAX_SMALL && align <= GRAIN).then_some(bytes.div_ceil(GRAIN))
}

impl Pools {
    const fn empty() -> Self {
        Self {
            free: [const { Cell::new(ptr::null_mut()) }; _],
            fresh: Cell::new(ptr::null_mut()),
            fresh_bytes: Cell::new(0),
        }
    }

    #[inline(always)]
    fn take(&self, class: usize) -> *mut u8 {
        let block = self.free[class].get();
        if block.is_null() {
            return self.carve(class);
        }
        // SAFETY: `dealloc` wrote the link.
        self.free[class].set(unsafe { block.cast::<*mut u8>().read() });
        block
    }

    #[inline(never)]
    fn carve(&self, class: usize) -> *mut u8 {
        let bytes = class * GRAIN;
        if self.fresh_bytes.get() < bytes {
            // SAFETY: the layout is valid and not empty.
            let chunk = unsafe { from_system(Layout::from_size_align_unchecked(CHUNK, GRAIN)) };
            if chunk.is_null() {
                return chunk;
            }
            self.fresh.set(chunk);
            self.fresh_bytes.set(CHUNK);
        }
        self.fresh_bytes.update(|left| left - bytes);
        self.fresh.replace(self.fresh.get().wrapping_add(bytes))
    }
}

// SAFETY: a block is on one free list or in use, never both, and is as large as its class.
unsafe impl GlobalAlloc for Allocator {
    #[inline(always)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match size_class(layout.size(), layout.align()) {
            Some(class) => with_pools(|pools| pools.take(class)),
            // SAFETY: the caller's promise.
            None => unsafe { from_system(layout) },
        }
    }

    #[inline(always)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise; every block has room for a link.
        unsafe {
            match size_class(layout.size(), layout.align()) {
                Some(class) => block
                    .cast::<*mut u8>()
                    .write(with_pools(|pools| pools.free[class].replace(block))),
                None => System.dealloc(block, layout),
            }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
        // SAFETY: the caller's promise.
        unsafe {
            match (size_class(layout.size(), layout.align()), size_class(bytes, layout.align())) {
                (None, None) => obtain(bytes.saturating_sub(layout.size()), || {
                    System.realloc(block, layout, bytes)
                }),
                (old, new) if old == new => block,
                _ => {
                    let moved =
                        self.alloc(Layout::from_size_align_unchecked(bytes, layout.align()));
                    if !moved.is_null() {
                        ptr::copy_nonoverlapping(block, moved, bytes.min(layout.size()));
                        self.dealloc(block, layout);
                    }
                    moved
                }
            }
        }
    }
}

/// # Safety
/// The layout must not be empty.
#[inline(never)]
unsafe fn from_system(layout: Layout) -> *mut u8 {
    // SAFETY: the caller's promise.
    obtain(layout.size(), || unsafe { System.alloc(layout) })
}
