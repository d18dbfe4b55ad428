//! The area that holds the instructions.

use super::database::PredicateId;
use super::database::clause::Origin;
use super::instruction::{Instruction, Manner, Register};
use super::record::Stored;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The most arguments that a predicate can have.
pub const MAX_ARITY: usize = 1024;
/// The number of temporary registers; the first ones carry arguments.
pub const REGISTERS: usize = 2049;
/// A frame starts with the previous frame, the continuation and its own size.
pub const FRAME_HEADER: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Address(pub u32);

impl Address {
    pub const FAIL: Address = Address(0);
    pub const PROCEED: Address = Address(1);
    pub const SOLVED: Address = Address(2);
    pub const EXHAUSTED: Address = Address(3);
    pub const RESUME: Address = Address(4);
}

/// The registers that hold something still needed, at a place where a clause can be left and resumed.
pub struct Live {
    pub registers: Box<[Register]>,
    pub has_frame: bool,
}

impl Live {
    pub fn slots(&self) -> impl DoubleEndedIterator<Item = Register> {
        self.registers.iter().copied().filter(|register| register.is_slot())
    }
}

/// A clause's code, with addresses counted from its start. A jump to 0 fails.
#[derive(Default)]
pub struct Compiled {
    pub instructions: Vec<Instruction>,
    pub live: Vec<(Address, Live)>,
    pub literals: Vec<(Address, Stored)>,
    pub manner: Manner,
}

/// Whose code a stretch of instructions is.
#[derive(Clone, Copy)]
pub struct Block {
    length: u32,
    pub predicate: PredicateId,
    pub origin: Option<Origin>,
    /// How its clause is entered; `None` for the code that selects among clauses.
    pub manner: Option<Manner>,
}

pub struct Code {
    pub instructions: Vec<Instruction>,
    pub live: FxHashMap<Address, Live>,
    pub literals: FxHashMap<Address, Stored>,
    blocks: BTreeMap<Address, Block>,
    /// Blocks of erased clauses, which may still be running.
    pub retired: Vec<Address>,
    /// What [`Code::keep_resumable`] has found. The blocks of these addresses are never freed.
    resumable: FxHashMap<Address, Option<PredicateId>>,
    /// Free blocks, by length.
    free: FxHashMap<u32, Vec<Address>>,
}

impl Code {
    pub fn new() -> Code {
        use Instruction::{Fail, Proceed, Resume, Stop};
        let instructions = vec![Fail, Proceed, Stop(true), Stop(false), Resume];
        let (live, literals, blocks, retired, resumable, free) = Default::default();
        Code { instructions, live, literals, blocks, retired, resumable, free }
    }

    pub fn install(&mut self, compiled: Compiled, predicate: PredicateId, origin: Option<Origin>) -> Address {
        let length = compiled.instructions.len() as u32;
        let start = self.free.get_mut(&length).and_then(Vec::pop).unwrap_or_else(|| {
            let start = self.instructions.len();
            self.instructions.resize(start + length as usize, Instruction::Fail);
            Address(start as u32)
        });
        let moved = |address: Address| Address(start.0 + address.0);
        for (place, mut instruction) in
            self.instructions[start.0 as usize..].iter_mut().zip(compiled.instructions)
        {
            if let Some(target) = instruction.target().filter(|target| **target != Address::FAIL) {
                *target = moved(*target);
            }
            *place = instruction;
        }
        self.live.extend(compiled.live.into_iter().map(|(address, live)| (moved(address), live)));
        self.literals.extend(compiled.literals.into_iter().map(|(address, term)| (moved(address), term)));
        self.blocks.insert(start, Block { length, predicate, origin, manner: Some(compiled.manner) });
        start
    }

    /// Where the next selection will start.
    pub fn end(&self) -> Address {
        Address(self.instructions.len() as u32)
    }

    pub fn append_selection(&mut self, instructions: Vec<Instruction>, predicate: PredicateId) {
        self.blocks.insert(
            self.end(),
            Block { length: instructions.len() as u32, predicate, origin: None, manner: None },
        );
        self.instructions.extend(instructions);
    }

    pub fn block_at(&self, address: Address) -> Option<Block> {
        let (start, block) = self.blocks.range(..=address).next_back()?;
        (address.0 < start.0 + block.length).then_some(*block)
    }

    /// The instructions of an address's block that come before it, and the rest.
    pub fn block_around(&self, address: Address) -> Option<(&[Instruction], &[Instruction])> {
        let (start, block) = self.blocks.range(..=address).next_back()?;
        let instructions = &self.instructions[start.0 as usize..][..block.length as usize];
        instructions.split_at_checked((address.0 - start.0) as usize)
    }

    /// The predicate whose clause a call returns to here, unless that clause may go on to cut choices of the call.
    pub fn keep_resumable(&mut self, address: Address) -> Option<PredicateId> {
        if let Some(&known) = self.resumable.get(&address) {
            return known;
        }
        let (live, (_, rest)) = self.live.get(&address).zip(self.block_around(address))?;
        let cuts = rest.iter().any(|instruction| {
            matches!(instruction, Instruction::Cut(height) | Instruction::SoftCut(height) if live.registers.contains(height))
        });
        let predicate = self.block_at(address).filter(|_| !cuts).map(|block| block.predicate);
        self.resumable.insert(address, predicate);
        predicate
    }

    /// Frees the retired blocks that hold none of the addresses in use.
    pub fn sweep(&mut self, mut in_use: Vec<Address>) {
        in_use.extend(self.resumable.keys());
        in_use.sort_unstable();
        let is_in_use = |start: Address, length| {
            in_use
                .get(in_use.partition_point(|&address| address < start))
                .is_some_and(|address| address.0 < start.0 + length)
        };
        // A selection that is in use may lead to any retired clause.
        if self
            .retired
            .iter()
            .any(|start| self.blocks[start].manner.is_none() && is_in_use(*start, self.blocks[start].length))
        {
            return;
        }
        for start in std::mem::take(&mut self.retired) {
            let length = self.blocks[&start].length;
            if is_in_use(start, length) {
                self.retired.push(start);
                continue;
            }
            for address in (start.0..start.0 + length).map(Address) {
                self.live.remove(&address);
                self.literals.remove(&address);
            }
            self.blocks.remove(&start);
            self.free.entry(length).or_default().push(start);
        }
    }
}
