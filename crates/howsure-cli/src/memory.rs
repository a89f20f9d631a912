//! Ends the command with a message and status 1 when memory runs out, where Rust would abort it.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::sync::Once;

#[global_allocator]
static ALLOCATOR: Checked = Checked;

/// The system's allocator, which never returns a failure.
struct Checked;

// SAFETY: each call goes to `System` with its caller's guarantees, and none unwinds.
unsafe impl GlobalAlloc for Checked {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(memory, layout) }
    }
}

#[inline]
fn granted(memory: *mut u8) -> *mut u8 {
    if memory.is_null() { give_up() } else { memory }
}

/// Nothing here allocates.
#[cold]
fn give_up() -> ! {
    static MESSAGE: Once = Once::new();
    MESSAGE.call_once(|| {
        let line = b"error: out of memory; use a part of the data or fewer --threads, or allow more memory\n";
        let _ = io::stderr().write_all(line);
    });
    std::process::exit(1)
}
