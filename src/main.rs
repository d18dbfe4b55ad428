//! The `vennlog` command, and its allocator.

use mimalloc::MiMalloc;
use std::alloc::{GlobalAlloc, Layout, System};

/// A post makes many small allocations, which mimalloc serves faster. Large blocks go to the system, which grows
/// them without a copy, so that a growing heap is not in memory twice.
struct BySize;

#[global_allocator]
static ALLOCATOR: BySize = BySize;

fn is_large(size: usize) -> bool {
    size >= 1 << 21
}

// SAFETY: a block's size tells which allocator it came from, and each gets only its own blocks back.
unsafe impl GlobalAlloc for BySize {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        unsafe { if is_large(layout.size()) { System.alloc(layout) } else { MiMalloc.alloc(layout) } }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        unsafe {
            if is_large(layout.size()) { System.alloc_zeroed(layout) } else { MiMalloc.alloc_zeroed(layout) }
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe {
            if is_large(layout.size()) {
                System.dealloc(block, layout)
            } else {
                MiMalloc.dealloc(block, layout)
            }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above. A block that changes sides is copied as far as both reach, and freed only if that worked.
        unsafe {
            match (is_large(layout.size()), is_large(size)) {
                (true, true) => System.realloc(block, layout, size),
                (false, false) => MiMalloc.realloc(block, layout, size),
                _ => {
                    let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                    if !moved.is_null() {
                        moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                        self.dealloc(block, layout);
                    }
                    moved
                }
            }
        }
    }
}

/// mimalloc reserves a gigabyte of addresses at a time, which a cap on them may leave no room for.
#[cfg(target_os = "linux")]
extern "C" fn fit_allocator() {
    /// `mi_option_arena_reserve` in `mimalloc.h`, which the crate does not name. It counts kilobytes.
    const ARENA_RESERVE: libmimalloc_sys::mi_option_t = 23;
    if rustix::process::getrlimit(rustix::process::Resource::As).current.is_some() {
        // SAFETY: the call takes no pointer, and no other thread runs yet.
        unsafe { libmimalloc_sys::mi_option_set(ARENA_RESERVE, 32 << 10) }
    }
}

// SAFETY: the function needs nothing of Rust's runtime, which has allocated by the time that it calls `main`.
#[cfg(target_os = "linux")]
#[unsafe(link_section = ".init_array")]
#[used]
static BEFORE_MAIN: extern "C" fn() = fit_allocator;

fn main() {
    // Leaving like this spares freeing a large program piece by piece.
    std::process::exit(vennlog::run_command().into());
}
