//! Common runs of instructions as one. The fused one takes the place of the first and the others stay, so no
//! address changes, and a jump into a run finds its rest.

use crate::engine::arithmetic::Operation;
use crate::engine::instruction::Instruction;

pub fn fuse(instructions: &mut [Instruction]) {
    for at in 0..instructions.len() {
        if let Some(fused) = fused(&instructions[at..]) {
            instructions[at] = fused;
        }
    }
}

fn fused(run: &[Instruction]) -> Option<Instruction> {
    use Instruction::*;
    Some(match *run {
        [Move { from, to }, Call(id), ..] => MoveAndCall { from, to: to.as_short()?, id },
        [Move { from, to }, Execute(id), ..] => MoveAndExecute { from, to: to.as_short()?, id },
        [Move { from, to }, Deallocate, Execute(id), ..] => MoveAndDepart { from, to: to.as_short()?, id },
        [Move { from, to }, Move { from: source, to: target }, ..] => {
            match to.as_short().zip(target.as_short()) {
                Some(to) => MoveTwo { from: [from, source], to: to.into() },
                None => SaveTwo { from: [from.as_short()?, source.as_short()?], to: [to, target] },
            }
        }
        [Deallocate, Execute(id), ..] => Depart(id),
        [Deallocate, Proceed, ..] => Return,
        [Mark(to), Try(address), ..] => MarkAndTry(to, address),
        [PutFresh(first), Move { from, to }, ..] if from == first => PutFreshTwice([first, to]),
        [PutList(to), Value(head), Value(tail), ..] => PutPair { to, head, tail },
        [GetList(from), First(head), First(tail), ..] => SplitList { from, head, tail },
        [GetList(from), Value(head), First(tail), ..] => ExtendList { from, head, tail },
        [GetStructure(from, functor), ref rest @ ..]
            if rest[..functor.arity()].iter().all(|operand| matches!(operand, First(_))) =>
        {
            SplitStructure(from, functor)
        }
        [ComputeConstant { operation: Operation::Add, left, right: right @ 1.., to }, ..] => {
            AddConstant { left, right, to }
        }
        [ComputeConstant { operation: Operation::Subtract, left, right: right @ 1.., to }, ..] => {
            AddConstant { left, right: -right, to }
        }
        [Compute { operation: Operation::Add, left, right, to }, ..] => Add { left, right, to },
        _ => return None,
    })
}
