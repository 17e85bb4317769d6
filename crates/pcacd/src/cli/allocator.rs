//! The system's allocator, on huge pages. It ends the program with an error, and not an abort, when it is
//! refused memory: the library only estimates its need, so some shortages show only here.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// For a program to make its global allocator.
#[derive(Debug)]
pub struct Allocator;

#[inline]
fn checked(block: *mut u8, bytes: usize) -> *mut u8 {
    if block.is_null() {
        give_up(bytes)
    }
    block
}

/// Asks for huge pages under a large block. The search reads its arrays at random, and on 5 million edges
/// they save a tenth of its time.
#[inline]
#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
fn advised(block: *mut u8, bytes: usize) -> *mut u8 {
    #[cfg(target_os = "linux")]
    if bytes >= 4 << 20 {
        let start = block.map_addr(|address| address & !0xfff);
        // SAFETY: this advice changes no contents and no mapping. If it fails, the pages stay small.
        #[expect(unsafe_code, reason = "the standard library gives no such advice")]
        unsafe {
            libc::madvise(start.cast(), block.addr() - start.addr() + bytes, libc::MADV_HUGEPAGE);
        }
    }
    block
}

/// Has large blocks go back to the system when they are freed. By default glibc keeps those of up to
/// 32 MB, which adds a sixth to the peak. It also keeps several megabytes in each arena, so threads share those.
pub(super) fn tune() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: all take any size at any time.
    #[expect(unsafe_code, reason = "the standard library has no such settings")]
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 1 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 8 << 20);
        libc::mallopt(libc::M_ARENA_MAX, 8);
    }
}

#[cold]
fn give_up(bytes: usize) -> ! {
    static IS_TOLD: AtomicBool = AtomicBool::new(false);
    let mut line = io::Cursor::new([0; 256]);
    let _ = writeln!(
        line,
        "error: out of memory: the system refused another {:.1} MB; give it more (ulimit -v, sbatch --mem), \
         or use fewer islands or a smaller graph",
        (bytes as f64 / 1e6).max(0.1)
    );
    // Held to the end, so that a second thread waits for the first one's line.
    let mut out = io::stderr().lock();
    if !IS_TOLD.swap(true, Relaxed) {
        let _ = out.write_all(&line.get_ref()[..line.position() as usize]);
    }
    signal_hook::low_level::exit(1)
}

// SAFETY: each call goes to `System` as it came, and its block is returned as it came. `give_up` neither
// allocates nor unwinds.
#[expect(unsafe_code, reason = "stable Rust has no other hook for a failed allocation")]
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        advised(checked(unsafe { System.alloc(layout) }, layout.size()), layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        advised(checked(unsafe { System.alloc_zeroed(layout) }, layout.size()), layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        advised(
            checked(
                unsafe { System.realloc(block, layout, size) },
                size.saturating_sub(layout.size()),
            ),
            size,
        )
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
