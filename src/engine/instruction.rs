//! The instructions that clauses compile to.

use super::arithmetic::{Operation, Relation};
use super::cell::{Cell, Functor};
use super::code::{Address, FRAME_HEADER, REGISTERS};
use super::database::PredicateId;
use super::database::clause::Key;
use crate::syntax::atom::Atom;

/// A temporary register, or a slot of the current frame. Both live on the one stack.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Register(i32);

impl Register {
    /// Takes what is never read.
    pub const DISCARD: Register = Register(REGISTERS as i32 - 1);

    pub fn temporary(index: usize) -> Register {
        Register(index as i32)
    }

    pub fn slot(index: usize) -> Register {
        Register((FRAME_HEADER + index) as i32 | i32::MIN)
    }

    pub fn is_slot(self) -> bool {
        self.0 < 0
    }

    pub fn as_short(self) -> Option<Short> {
        u16::try_from(self.0).ok().map(Short)
    }

    /// Its place on the stack, found without a branch.
    #[inline(always)]
    pub fn position(self, frame: usize) -> usize {
        (self.0 & i32::MAX) as usize + (frame & (self.0 >> 31) as usize)
    }
}

/// A temporary register, in less room.
#[derive(Clone, Copy, Debug)]
pub struct Short(u16);

impl From<Short> for Register {
    #[inline(always)]
    fn from(short: Short) -> Register {
        Register(short.0.into())
    }
}

/// When a clause that has alternatives gets its choice point.
#[derive(Clone, Copy, PartialEq, Debug, Default)]
pub enum Manner {
    /// Before it starts.
    #[default]
    Eager,
    /// Once its head and its first tests have passed.
    Shallow,
    /// Never, since a cut follows those.
    Committing,
}

#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub manner: Manner,
    /// How many operands `Check` follow.
    pub checks: u8,
    pub arity: u16,
    pub code: Address,
    pub predicate: PredicateId,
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
    /// Goes by what an argument is. Followed by a hash table of `mask + 1` operands `Case`.
    Switch {
        argument: u8,
        mask: u16,
        list: Address,
        unbound: Address,
    },
    /// Enters the first clause of this chain whose checks pass, with the rest as its alternative.
    Candidate(Candidate),
    /// Looks for the clauses in the predicate's indexes.
    Search(PredicateId),
    /// Gives a shallow clause its choice point.
    Neck,
    /// Starts a condition that leaves no choice point. If it fails, the code goes on at the address.
    Attempt(Address),
    /// A cut that has only the head and such goals before it, or that ends such a condition.
    Commit,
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
    Builtin(PredicateId, u8),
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
    // Each of these does the work of the instruction in whose place it is, and of some after it, which it then skips.
    MoveTwo {
        from: [Register; 2],
        to: [Short; 2],
    },
    SaveTwo {
        from: [Short; 2],
        to: [Register; 2],
    },
    MoveAndCall {
        from: Register,
        to: Short,
        id: PredicateId,
    },
    MoveAndExecute {
        from: Register,
        to: Short,
        id: PredicateId,
    },
    MoveAndDepart {
        from: Register,
        to: Short,
        id: PredicateId,
    },
    /// `Deallocate` and `Execute`.
    Depart(PredicateId),
    /// `Deallocate` and `Proceed`.
    Return,
    MarkAndTry(Register, Address),
    PutFreshTwice([Register; 2]),
    /// `PutList` with two later occurrences.
    PutPair {
        to: Register,
        head: Register,
        tail: Register,
    },
    /// `GetList` with two first occurrences.
    SplitList {
        from: Register,
        head: Register,
        tail: Register,
    },
    /// `GetList` with a later and a first occurrence.
    ExtendList {
        from: Register,
        head: Register,
        tail: Register,
    },
    /// `GetStructure` with only first occurrences.
    SplitStructure(Register, Functor),
    AddConstant {
        left: Register,
        right: i32,
        to: Register,
    },
    Add {
        left: Register,
        right: Register,
        to: Register,
    },
    /// Operand: where a key leads. An empty place has the key of a variable, and leads where other keys do.
    Case(Key, Address),
    /// Operand: an argument, and the key that the clause has for it.
    Check(u8, Key),
    /// Operand: a variable's first occurrence.
    First(Register),
    /// Operand: a later occurrence.
    Value(Register),
    Constant(Cell),
}

impl Instruction {
    /// Where the instruction may jump to.
    pub fn target(&mut self) -> Option<&mut Address> {
        match self {
            Instruction::Jump(target)
            | Instruction::Try(target)
            | Instruction::Attempt(target)
            | Instruction::MarkAndTry(_, target)
            | Instruction::Compare { otherwise: target, .. }
            | Instruction::CompareConstant { otherwise: target, .. }
            | Instruction::Identical { otherwise: target, .. }
            | Instruction::HasType { otherwise: target, .. } => Some(target),
            _ => None,
        }
    }
}

const _: () = assert!(size_of::<Instruction>() == 16);
