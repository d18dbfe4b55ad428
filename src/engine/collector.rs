//! A sliding mark-and-compact collector. Cells keep their order, so variables keep their age and
//! choice points their segments.

use super::cell::{Cell, Functor, Tag};
use super::choice::{Alternative, Choice};
use super::code::{Address, FRAME_HEADER};
use super::fault::Fallible;
use super::heap::{Heap, TrailEntry};
use super::machine::{Host, Machine};
use super::suspend::Resumption;
use super::trusted::Trusted;
use crate::limits::{self, Stop};

/// The least growth of the heap, in cells, that is worth a collection.
const MINIMUM_GROWTH: usize = 1 << 18;

/// Up to this growth, time matters more than memory.
const CHEAP_GROWTH: usize = 1 << 22;

pub struct Collector {
    /// The heap size at which to collect next.
    pub threshold: usize,
    /// For tests: collect after this many calls, or after calls in proportion to the last one's work.
    pub interval: Option<usize>,
    /// Rust holds cells while a goal runs, so none may move.
    pub(super) is_paused: bool,
    next_forced: usize,
    retired_limit: usize,
    pub collections: usize,
}

impl Default for Collector {
    fn default() -> Collector {
        Collector {
            threshold: MINIMUM_GROWTH,
            interval: None,
            is_paused: false,
            next_forced: 0,
            retired_limit: 1024,
            collections: 0,
        }
    }
}

struct Bits(Vec<u64>);

impl Bits {
    fn new(length: usize) -> Bits {
        Bits(vec![0; length / 64 + 1])
    }

    fn contains(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }

    /// Says whether the bit was clear.
    fn insert(&mut self, index: usize) -> bool {
        let was_clear = !self.contains(index);
        self.0[index / 64] |= 1 << (index % 64);
        was_clear
    }

    fn iter(&self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().flat_map(|(index, &word)| {
            let remaining = std::iter::successors(Some(word), |word| Some(word & word.wrapping_sub(1)));
            remaining
                .take_while(|&word| word != 0)
                .map(move |word| index * 64 + word.trailing_zeros() as usize)
        })
    }
}

/// Where each marked cell will be.
struct Forwarding {
    marks: Bits,
    marked_before: Vec<usize>,
    /// The cells below this are all marked, and stay where they are.
    settled: usize,
}

impl Forwarding {
    fn new(marks: Bits) -> Forwarding {
        let totals = marks
            .0
            .iter()
            .scan(0, |total, word| Some(std::mem::replace(total, *total + word.count_ones() as usize)));
        Forwarding {
            marked_before: totals.collect(),
            settled: 64 * marks.0.iter().take_while(|&&word| word == u64::MAX).count(),
            marks,
        }
    }

    fn address(&self, old: usize) -> usize {
        if old < self.settled {
            return old;
        }

        self.marked_before[old / 64]
            + (self.marks.0[old / 64] & ((1 << (old % 64)) - 1)).count_ones() as usize
    }

    fn update(&self, cell: &mut Cell) {
        if cell.is_pointer() {
            *cell = Cell::new(cell.tag(), self.address(cell.payload()));
        }
    }
}

/// The cells that some roots reach.
pub struct Reachable(Bits);

impl Reachable {
    pub fn has(&self, address: usize) -> bool {
        self.0.contains(address)
    }

    pub fn add(&mut self, heap: &Heap, roots: &[Cell]) {
        mark(&mut self.0, heap, roots.iter().copied());
    }
}

fn mark(marks: &mut Bits, heap: &Heap, roots: impl Iterator<Item = Cell>) {
    let mut work = Vec::new();
    for root in roots.filter(|root| root.is_pointer()) {
        work.push(root);
        while let Some(pointer) = work.pop() {
            let start = pointer.payload();
            let length = match pointer.tag() {
                Tag::Reference => 1,
                Tag::List => 2,
                Tag::Attributed => 3,
                _ if marks.contains(start) => continue,
                _ => 1 + Functor::of_header(heap.cells[start]).arity(),
            };
            for address in (start..start + length).rev() {
                let cell = *heap.cells.at(address);
                if marks.insert(address)
                    && cell.is_pointer()
                    && (cell.tag() != Tag::Reference || !marks.contains(cell.payload()))
                {
                    work.push(cell);
                }
            }
        }
    }
}

impl<H: Host> Machine<H> {
    fn bytes_in_use(&self) -> usize {
        let cells = self.heap.cells.len() + self.stack_top() + self.choices.arguments.len();
        cells * size_of::<Cell>() + size_of_val(&self.heap.trail[..]) + size_of_val(&self.choices.points[..])
    }

    pub(super) fn is_collection_due(&self) -> bool {
        if self.collector.is_paused {
            return false;
        }
        self.heap.cells.len() >= self.collector.threshold
            || self.bytes_in_use() > limits::memory() / 2
            || self.code.retired.len() > self.collector.retired_limit
            || H::is_sweep_due(self)
            || self.collector.interval.is_some() && self.inferences() >= self.collector.next_forced
    }

    /// Collects at a call with this many arguments.
    pub(super) fn collect(&mut self, arity: usize) -> Fallible<()> {
        self.tidy_trail(|_| true);
        let (live_slots, running_code) = self.live_stack(arity);
        let roots = (live_slots.iter().map(|position| self.stack[position]))
            .chain(self.choices.arguments.iter().copied())
            .chain(self.heap.trail.iter().filter(|entry| !is_unbinding(entry)).map(|entry| entry.old))
            .chain([Heap::GLOBALS, Heap::RESIDUE].map(|address| Cell::new(Tag::Reference, address)));
        let mut marks = Bits::new(self.heap.cells.len());
        mark(&mut marks, &self.heap, roots);
        if H::is_sweep_due(self) {
            H::sweep(self, Reachable(Bits(marks.0.clone())));
        }
        mark(&mut marks, &self.heap, self.host.handles().iter().copied());
        let forwarding = Forwarding::new(marks);
        self.tidy_trail(|address| forwarding.marks.contains(address));
        self.compact(&forwarding, &live_slots);
        self.code.sweep(running_code);

        let work = self.heap.cells.len() + self.stack_top() + 8 * self.height();
        let collector = &mut self.collector;
        collector.threshold =
            self.heap.cells.len() + (3 * work).clamp(MINIMUM_GROWTH, CHEAP_GROWTH).max(work + work / 2);
        collector.retired_limit = 2 * self.code.retired.len() + 1024 + work / 64;
        collector.collections += 1;
        self.collector.next_forced =
            self.inferences() + self.collector.interval.unwrap_or(0).max(work.saturating_sub(2_000) / 4);
        // Some room must stay free, or every call would collect.
        if self.bytes_in_use() > limits::memory() / 5 * 2 {
            return Err(Stop::Memory("the stacks (is a recursion endless?)").into());
        }
        Ok(())
    }

    /// The places on the stack that hold live terms, and the code addresses that will be returned to.
    fn live_stack(&self, arity: usize) -> (Bits, Vec<Address>) {
        let (mut live, mut visited) = (Bits::new(self.stack_top()), Bits::new(self.stack_top()));
        let mut running = Vec::new();
        (0..arity).for_each(|register| _ = live.insert(register));
        let chains = self.choices.points.iter().filter(|_| !self.code.retired.is_empty());
        running.extend(chains.filter_map(|choice| {
            if let Alternative::Chain(address, _) = choice.alternative { Some(address) } else { None }
        }));
        let resumption = |choice: &Choice| match choice.alternative {
            Alternative::Code(address) => (choice.frame, address),
            _ => (choice.frame, choice.continuation),
        };
        for (mut frame, mut address) in
            self.choices.points.iter().map(resumption).chain([(self.frame, self.continuation)])
        {
            while frame > 0 {
                let mut returns_to = address;
                if address == Address::RESUME {
                    (frame + FRAME_HEADER..frame + self.stack[frame + 2].payload())
                        .for_each(|slot| _ = live.insert(slot));
                    if let Resumption::Instruction(suspended) =
                        Resumption::of_cell(self.stack[frame + FRAME_HEADER])
                    {
                        returns_to = suspended;
                    }
                } else if let Some(needed) = self.code.live.get(&address) {
                    needed.slots().for_each(|slot| _ = live.insert(slot.position(frame)));
                }
                if !self.code.retired.is_empty() && running.last() != Some(&returns_to) {
                    running.push(returns_to);
                }
                if !visited.insert(frame) {
                    break;
                }
                (frame, address) = self.caller(frame);
            }
        }
        (live, running)
    }

    /// Drops the trail entries that backtracking has no use for: those of cells younger than their
    /// choice point, which a cut left behind, and those of cells that are not `reachable`.
    fn tidy_trail(&mut self, reachable: impl Fn(usize) -> bool) {
        let (trail, points) = (&mut self.heap.trail, &mut self.choices.points);
        let mut kept = 0;
        for position in 0..points.len() {
            let end = points.get(position + 1).map_or(trail.len(), |next| next.heap.trail);
            let start = std::mem::replace(&mut points[position].heap.trail, kept);
            let mut overwritten = rustc_hash::FxHashSet::default();
            for index in start..end {
                let entry = trail[index];
                let is_needed = entry.address < points[position].heap.cells && reachable(entry.address);
                // Of a cell that was set again and again, only the oldest content comes back.
                if is_needed && (is_unbinding(&entry) || overwritten.insert(entry.address)) {
                    trail[kept] = entry;
                    kept += 1;
                }
            }
        }
        trail.truncate(kept);
    }

    fn compact(&mut self, forwarding: &Forwarding, live_slots: &Bits) {
        let mut top = 0;
        for address in forwarding.marks.iter() {
            let mut cell = *self.heap.cells.at(address);
            forwarding.update(&mut cell);
            *self.heap.cells.at_mut(top) = cell;
            top += 1;
        }
        self.heap.cells.truncate(top);
        live_slots.iter().for_each(|position| forwarding.update(&mut self.stack[position]));
        self.choices.arguments.iter_mut().chain(self.host.handles()).for_each(|cell| forwarding.update(cell));
        for entry in &mut self.heap.trail {
            entry.address = forwarding.address(entry.address);
            forwarding.update(&mut entry.old);
        }
        for choice in &mut self.choices.points {
            choice.heap.cells = forwarding.address(choice.heap.cells);
        }
        self.heap.boundary = forwarding.address(self.heap.boundary);
    }

    /// Gives memory back to the system after a large computation was abandoned.
    pub(super) fn release_memory(&mut self) {
        fn shrink<T>(vector: &mut Vec<T>) {
            if vector.capacity() > 4 * vector.len() + (4 << 20) {
                vector.shrink_to(2 * vector.len());
            }
        }
        self.stack.truncate(self.stack_top() + (1 << 16));
        shrink(&mut self.stack);
        shrink(&mut self.heap.cells);
        shrink(&mut self.heap.trail);
        shrink(&mut self.choices.points);
        shrink(&mut self.choices.arguments);
    }
}

/// Whether undoing the entry only makes a plain variable unbound again.
fn is_unbinding(entry: &TrailEntry) -> bool {
    entry.old == Cell::new(Tag::Reference, entry.address)
}
