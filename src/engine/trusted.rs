//! Access without a check of bounds, for the indexes that the machine makes itself: addresses in cells, registers and
//! places in code. A program cannot forge one. Debug builds check them all.
#![allow(unsafe_code)]

pub(super) trait Trusted<T> {
    fn at(&self, index: usize) -> &T;

    fn at_mut(&mut self, index: usize) -> &mut T;

    /// Appends so many items, each made from its number among them.
    fn grow(&mut self, count: usize, item: impl FnMut(usize) -> T);
}

impl<T> Trusted<T> for Vec<T> {
    #[inline(always)]
    fn at(&self, index: usize) -> &T {
        debug_assert!(index < self.len());
        // SAFETY: cells point into the heap, registers into the stack and addresses into the code, since only the
        // machine makes them, and the collector and backtracking remove nothing that is still pointed at.
        unsafe { &*self.as_ptr().add(index) }
    }

    #[inline(always)]
    fn at_mut(&mut self, index: usize) -> &mut T {
        debug_assert!(index < self.len());
        // SAFETY: as above.
        unsafe { &mut *self.as_mut_ptr().add(index) }
    }

    #[inline(always)]
    fn grow(&mut self, count: usize, mut item: impl FnMut(usize) -> T) {
        self.reserve(count);
        let (length, start) = (self.len(), self.as_mut_ptr());
        for index in 0..count {
            // SAFETY: the room was reserved. The write is volatile only so that these short loops are not vectorised.
            unsafe { start.add(length + index).write_volatile(item(index)) }
        }
        // SAFETY: all the new items were written.
        unsafe { self.set_len(length + count) }
    }
}
