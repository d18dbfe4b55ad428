//! The results of one operation on diagrams. Unlike a cache it forgets nothing, so costs are predictable.

use super::nodes::NodeId;

const FIRST_SLOTS: usize = 1 << 7;
/// Once there is room for so many, each operation starts with them: they fit the cache, and spare growing.
const USUAL_SLOTS: usize = 1 << 14;
/// Room for more is given back after the operation that needed it.
const KEPT_SLOTS: usize = 1 << 20;

#[derive(Clone, Copy)]
struct Entry {
    key: u64,
    result: NodeId,
    epoch: u32,
}

/// An open hash table in the first `slots` entries. An entry of an earlier epoch is empty.
#[derive(Default)]
pub struct Memo {
    entries: Vec<Entry>,
    slots: usize,
    used: usize,
    epoch: u32,
}

impl Memo {
    pub fn clear(&mut self) {
        if self.entries.len() > KEPT_SLOTS || self.epoch > u32::MAX - 64 {
            *self = Memo::default();
        }
        self.start(self.entries.len().clamp(FIRST_SLOTS, USUAL_SLOTS));
    }

    fn start(&mut self, slots: usize) {
        (self.slots, self.used, self.epoch) = (slots, 0, self.epoch + 1);
        if self.entries.len() < slots {
            self.entries.resize(slots, Entry { key: 0, result: NodeId::FALSE, epoch: 0 });
        }
    }

    #[inline(always)]
    fn slot(&self, key: u64) -> usize {
        let mut slot =
            (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - self.slots.trailing_zeros())) as usize;
        while self.entries[slot].epoch == self.epoch && self.entries[slot].key != key {
            slot = (slot + 1) & (self.slots - 1);
        }
        slot
    }

    #[inline(always)]
    pub fn get(&self, key: u64) -> Option<NodeId> {
        let entry = &self.entries[self.slot(key)];
        (entry.epoch == self.epoch).then_some(entry.result)
    }

    #[inline(always)]
    pub fn insert(&mut self, key: u64, result: NodeId) {
        if 2 * self.used >= self.slots {
            self.grow();
        }
        let slot = self.slot(key);
        self.entries[slot] = Entry { key, result, epoch: self.epoch };
        self.used += 1;
    }

    #[cold]
    fn grow(&mut self) {
        let known: Vec<Entry> =
            self.entries[..self.slots].iter().copied().filter(|entry| entry.epoch == self.epoch).collect();
        self.start(self.slots * if self.slots < 1 << 16 { 4 } else { 2 });
        known.into_iter().for_each(|entry| self.insert(entry.key, entry.result));
    }
}
