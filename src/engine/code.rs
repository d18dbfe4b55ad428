//! The instructions that clauses compile to, and the area that holds them.

use super::arithmetic::{Operation, Relation};
use super::cell::{Cell, Functor};
use super::database::PredicateId;
use super::database::clause::Origin;
use super::record::Stored;
use crate::syntax::atom::Atom;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The most arguments that a predicate can have.
pub const MAX_ARITY: usize = 1024;
/// The number of temporary registers; the first ones carry arguments.
pub const REGISTERS: usize = 2048;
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

/// A temporary register, or a slot of the current frame. Both live on the one stack.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Register(i32);

impl Register {
    pub fn temporary(index: usize) -> Register {
        Register(index as i32)
    }

    pub fn slot(index: usize) -> Register {
        Register((FRAME_HEADER + index) as i32 | i32::MIN)
    }

    pub fn is_slot(self) -> bool {
        self.0 < 0
    }

    /// Its place on the stack, found without a branch.
    #[inline(always)]
    pub fn position(self, frame: usize) -> usize {
        (self.0 & i32::MAX) as usize + (frame & (self.0 >> 31) as usize)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum TypeTest {
    /// An integer, or a variable with no constraint.
    IntegerOrPlain,
    Variable,
    Bound,
    Atom,
    Number,
    Integer,
    Float,
    Atomic,
    Compound,
    Callable,
}

#[derive(Clone, Copy, Debug)]
pub enum Instruction {
    /// Pushes a frame of this many slots.
    Allocate(u32),
    Deallocate,
    Call(PredicateId),
    /// A last call.
    Execute(PredicateId),
    Proceed,
    Fail,
    /// Leaves the loop, with or without a solution.
    Stop(bool),
    Jump(Address),
    /// Pushes a choice point for the other branch of a disjunction.
    Try(Address),
    /// Notes the height of the choice stack as the predicate was called.
    MarkEntry(Register),
    /// Notes the height of the choice stack now.
    Mark(Register),
    Cut(Register),
    /// Disables the one choice point at the noted height.
    SoftCut(Register),
    /// Runs what bindings of attributed variables have woken.
    Wake,
    /// Goes on where `Wake` left off.
    Resume,
    Move {
        from: Register,
        to: Register,
    },
    PutFresh(Register),
    PutConstant(Register, Cell),
    /// Followed by two operands.
    PutList(Register),
    /// Followed by an operand for each argument.
    PutStructure(Register, Functor),
    /// Copies the stored term that belongs to this address.
    PutLiteral(Register),
    /// Prefixes a meta-argument with the caller's module.
    Qualify(Register, Atom),
    GetValue(Register, Register),
    GetConstant(Register, Cell),
    /// Followed by two operands.
    GetList(Register),
    /// Followed by an operand for each argument.
    GetStructure(Register, Functor),
    /// A deterministic built-in, followed by an operand for each argument.
    Builtin(PredicateId),
    Evaluate {
        from: Register,
        to: Register,
    },
    Compute {
        operation: Operation,
        left: Register,
        right: Register,
        to: Register,
    },
    ComputeConstant {
        operation: Operation,
        left: Register,
        right: i32,
        to: Register,
    },
    Compare {
        relation: Relation,
        left: Register,
        right: Register,
        otherwise: Address,
    },
    CompareConstant {
        relation: Relation,
        left: Register,
        right: i32,
        otherwise: Address,
    },
    Identical {
        wanted: bool,
        left: Register,
        right: Register,
        otherwise: Address,
    },
    HasType {
        test: TypeTest,
        term: Register,
        otherwise: Address,
    },
    /// Operand: a variable's first occurrence.
    First(Register),
    /// Operand: a later occurrence.
    Value(Register),
    Constant(Cell),
    /// Operand: a variable that occurs nowhere else.
    Void,
}

impl Instruction {
    /// Where the instruction may jump to.
    pub fn target(&mut self) -> Option<&mut Address> {
        match self {
            Instruction::Jump(target)
            | Instruction::Try(target)
            | Instruction::Compare { otherwise: target, .. }
            | Instruction::CompareConstant { otherwise: target, .. }
            | Instruction::Identical { otherwise: target, .. }
            | Instruction::HasType { otherwise: target, .. } => Some(target),
            _ => None,
        }
    }
}

/// The registers that hold something still needed, at a place where a clause can be left and resumed.
pub struct Live {
    pub registers: Box<[Register]>,
    pub has_frame: bool,
}

/// A clause's code, with addresses counted from its start. A jump to 0 fails.
#[derive(Default)]
pub struct Compiled {
    pub instructions: Vec<Instruction>,
    pub live: Vec<(Address, Live)>,
    pub literals: Vec<(Address, Stored)>,
}

/// Whose code a stretch of instructions is.
#[derive(Clone, Copy)]
pub struct Block {
    length: u32,
    pub predicate: PredicateId,
    pub origin: Option<Origin>,
}

pub struct Code {
    pub instructions: Vec<Instruction>,
    pub live: FxHashMap<Address, Live>,
    pub literals: FxHashMap<Address, Stored>,
    blocks: BTreeMap<Address, Block>,
    /// Blocks of erased clauses, which may still be running.
    pub retired: Vec<Address>,
    /// Free blocks, by length.
    free: FxHashMap<u32, Vec<Address>>,
}

impl Code {
    pub fn new() -> Code {
        use Instruction::{Fail, Proceed, Resume, Stop};
        let instructions = vec![Fail, Proceed, Stop(true), Stop(false), Resume];
        let (live, literals, blocks, retired, free) = Default::default();
        Code { instructions, live, literals, blocks, retired, free }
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
        self.blocks.insert(start, Block { length, predicate, origin });
        start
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

    /// Frees the retired blocks that hold none of the addresses in use.
    pub fn sweep(&mut self, mut in_use: Vec<Address>) {
        in_use.sort_unstable();
        for start in std::mem::take(&mut self.retired) {
            let length = self.blocks[&start].length;
            let next_in_use = in_use.get(in_use.partition_point(|&address| address < start));
            if next_in_use.is_some_and(|address| address.0 < start.0 + length) {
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
