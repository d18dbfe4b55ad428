//! The SLD loop: one step for each instruction.

use super::arithmetic::{Operation, Relation};
use super::cell::{Cell, Tag};
use super::choice::{Alternative, Purpose};
use super::code::Address;
use super::instruction::{Instruction, TypeTest};
use super::trusted::Trusted;

use super::fault::{Fallible, Outcome};
use super::machine::{Host, Machine};
use super::suspend::Resumption;

impl<H: Host> Machine<H> {
    /// Runs until the innermost query has a solution, has no more, or raises what it does not catch.
    pub(super) fn run(&mut self, mut start: Fallible<Address>) -> Outcome {
        loop {
            match start.and_then(|address| self.execute(address)) {
                Ok(solved) => return Ok(solved),
                Err(fault) => {
                    if self.is_attempting() {
                        self.commit();
                    }
                    start = Ok(self
                        .fault_after_doubt(fault)
                        .map_or(Ok(Address::FAIL), |fault| self.throw(fault))?);
                }
            }
        }
    }

    fn execute(&mut self, start: Address) -> Outcome {
        let mut next = start.0 as usize;
        loop {
            let instruction = self.code.instructions.at(next);
            next += 1;
            macro_rules! attempt {
                ($step:expr) => {
                    match $step {
                        Ok(value) => value,
                        Err(fault) => {
                            self.site = Address(next as u32 - 1);
                            return Err(fault);
                        }
                    }
                };
            }
            macro_rules! jump {
                ($address:expr) => {{
                    next = $address.0 as usize;
                    continue;
                }};
            }
            macro_rules! require {
                ($condition:expr, $otherwise:expr) => {
                    if !$condition {
                        jump!($otherwise)
                    }
                };
            }
            macro_rules! wake {
                () => {
                    if !self.heap.pending.is_empty()
                        && let Some(address) =
                            attempt!(self.wake(Resumption::Instruction(Address(next as u32 - 1))))
                    {
                        jump!(address)
                    }
                };
            }
            match *instruction {
                Instruction::Switch { argument, mask, list, unbound } => {
                    let term = self.heap.deref(*self.stack.at(argument.into()));
                    if term.tag() == Tag::List {
                        jump!(list)
                    }
                    require!(!term.is_variable(), unbound);
                    jump!(self.case_of(term, next, mask.into()))
                }
                Instruction::Candidate(_) => jump!(self.select(next - 1)),
                Instruction::Search(id) => jump!(attempt!(self.search(id, Purpose::Call))),
                Instruction::Neck => {
                    if self.is_attempting() {
                        self.make_choice();
                    }
                }
                Instruction::Attempt(otherwise) => {
                    self.entry_height = self.height();
                    self.attempt(otherwise);
                }
                Instruction::Commit => {
                    wake!();
                    if self.is_attempting() {
                        self.commit();
                    } else if self.height() > self.entry_height {
                        require!(self.is_sure_below(self.entry_height)?, Address::FAIL);
                        self.cut(self.entry_height);
                        wake!();
                    }
                }
                Instruction::Allocate(slots) => self.push_frame(slots as usize),
                Instruction::Deallocate => (self.frame, self.continuation) = self.caller(self.frame),
                Instruction::Call(id) => {
                    self.continuation = Address(next as u32);
                    jump!(attempt!(self.enter(id)))
                }
                Instruction::Execute(id) => jump!(attempt!(self.enter(id))),
                Instruction::Proceed => {
                    wake!();
                    jump!(self.continuation)
                }
                Instruction::Fail if self.is_attempting() => jump!(self.retreat()),
                Instruction::Fail => jump!(attempt!(self.backtrack())),
                Instruction::Stop(solved) => {
                    require!(!solved || self.is_sure()?, Address::FAIL);
                    return Ok(solved);
                }
                Instruction::Jump(address) => jump!(address),
                Instruction::Try(address) => self.push_choice(Alternative::Code(address), 0),
                Instruction::MarkEntry(to) => self.set(to, Cell::count(self.entry_height)),
                Instruction::Mark(to) => self.set(to, Cell::count(self.height())),
                Instruction::Cut(height) => {
                    wake!();
                    require!(self.is_sure_below(self.get(height).payload())?, Address::FAIL);
                    self.cut(self.get(height).payload());
                    wake!();
                }
                Instruction::SoftCut(height) => {
                    wake!();
                    require!(self.is_sure_below(self.get(height).payload())?, Address::FAIL);
                    self.soft_cut(self.get(height).payload());
                }
                Instruction::Wake => wake!(),
                Instruction::Resume => jump!(attempt!(self.resume())),
                Instruction::Move { from, to } => self.set(to, self.get(from)),
                Instruction::PutFresh(to) => {
                    let variable = self.heap.variable();
                    self.set(to, variable);
                }
                Instruction::PutConstant(to, constant) => self.set(to, constant),
                Instruction::PutList(to) => {
                    let list = self.build_list(next);
                    self.set(to, list);
                    next += 2;
                }
                Instruction::PutStructure(to, functor) => {
                    let structure = self.build_structure(functor, next);
                    self.set(to, structure);
                    next += functor.arity();
                }
                Instruction::PutLiteral(to) => {
                    let term = self.heap.load(&self.code.literals[&Address(next as u32 - 1)].0);
                    self.set(to, term);
                }
                Instruction::Qualify(register, module) => {
                    let qualified = self.heap.qualify(self.get(register), module);
                    self.set(register, qualified);
                }
                Instruction::GetValue(left, right) => {
                    require!(self.heap.unify(self.get(left), self.get(right)), Address::FAIL)
                }
                Instruction::GetConstant(from, constant) => {
                    require!(self.match_constant(self.get(from), constant), Address::FAIL)
                }
                Instruction::GetList(from) => {
                    require!(self.match_list(self.value(from), next), Address::FAIL);
                    next += 2;
                }
                Instruction::GetStructure(from, functor) => {
                    require!(self.match_structure(self.value(from), functor, next), Address::FAIL);
                    next += functor.arity();
                }
                Instruction::Builtin(id, arity) => {
                    self.site = Address(next as u32 - 1);
                    require!(self.run_builtin(id, arity.into(), next)?, Address::FAIL);
                    next += usize::from(arity);
                }
                Instruction::Evaluate { from, to } => {
                    let term = self.value(from);
                    let number =
                        if term.tag() == Tag::Int { term } else { attempt!(self.evaluate_inline(term)) };
                    self.set(to, number);
                }
                Instruction::Compute { operation, left, right, to } => {
                    let number = attempt!(self.compute(operation, self.value(left), self.value(right)));
                    self.set(to, number);
                }
                Instruction::ComputeConstant { operation, left, right, to } => {
                    let number = attempt!(self.compute(operation, self.value(left), small(right)));
                    self.set(to, number);
                }
                Instruction::Compare { relation, left, right, otherwise } => {
                    require!(
                        attempt!(self.relates(relation, self.value(left), self.value(right))),
                        otherwise
                    );
                }
                Instruction::CompareConstant { relation, left, right, otherwise } => {
                    require!(attempt!(self.relates(relation, self.value(left), small(right))), otherwise);
                }
                Instruction::Identical { wanted, left, right, otherwise } => {
                    let (left, right) = (self.value(left), self.value(right));
                    let identical = left == right
                        || left.is_pointer()
                            && !left.is_variable()
                            && left.tag() == right.tag()
                            && self.heap.compare(left, right).is_eq();
                    require!(identical == wanted, otherwise);
                }
                Instruction::HasType { test, term, otherwise } => {
                    require!(self.has_type(test, self.value(term)), otherwise)
                }
                Instruction::MoveTwo { from, to } => {
                    self.set(to[0].into(), self.get(from[0]));
                    self.set(to[1].into(), self.get(from[1]));
                    next += 1;
                }
                Instruction::SaveTwo { from, to } => {
                    self.set(to[0], self.get(from[0].into()));
                    self.set(to[1], self.get(from[1].into()));
                    next += 1;
                }
                Instruction::MoveAndCall { from, to, id } => {
                    self.set(to.into(), self.get(from));
                    next += 1;
                    self.continuation = Address(next as u32);
                    jump!(attempt!(self.enter(id)))
                }
                Instruction::MoveAndExecute { from, to, id } => {
                    self.set(to.into(), self.get(from));
                    next += 1;
                    jump!(attempt!(self.enter(id)))
                }
                Instruction::MoveAndDepart { from, to, id } => {
                    self.set(to.into(), self.get(from));
                    (self.frame, self.continuation) = self.caller(self.frame);
                    next += 2;
                    jump!(attempt!(self.enter(id)))
                }
                Instruction::Depart(id) => {
                    (self.frame, self.continuation) = self.caller(self.frame);
                    next += 1;
                    jump!(attempt!(self.enter(id)))
                }
                Instruction::Return => {
                    (self.frame, self.continuation) = self.caller(self.frame);
                    if self.heap.pending.is_empty() {
                        jump!(self.continuation)
                    }
                }
                Instruction::MarkAndTry(to, address) => {
                    self.set(to, Cell::count(self.height()));
                    self.push_choice(Alternative::Code(address), 0);
                    next += 1;
                }
                Instruction::PutFreshTwice(to) => {
                    let variable = self.heap.variable();
                    self.set(to[0], variable);
                    self.set(to[1], variable);
                    next += 1;
                }
                Instruction::PutPair { to, head, tail } => {
                    let list = self.pair(self.get(head), self.get(tail));
                    self.set(to, list);
                    next += 2;
                }
                Instruction::SplitList { from, head, tail } => {
                    require!(self.split_list(self.value(from), head, tail), Address::FAIL);
                    next += 2;
                }
                Instruction::ExtendList { from, head, tail } => {
                    require!(self.extend_list(self.value(from), self.get(head), tail), Address::FAIL);
                    next += 2;
                }
                Instruction::SplitStructure(from, functor) => {
                    require!(self.split_structure(self.value(from), functor, next), Address::FAIL);
                    next += functor.arity();
                }
                Instruction::AddConstant { left, right, to } => {
                    let operation = if right < 0 { Operation::Subtract } else { Operation::Add };
                    let left = self.value(left);
                    let sum = match left.plus(small(right)) {
                        Some(sum) => sum,
                        None => attempt!(self.compute_inline(operation, left, small(right.abs()))),
                    };
                    self.set(to, sum);
                }
                Instruction::Add { left, right, to } => {
                    let (left, right) = (self.value(left), self.value(right));
                    let sum = match left.plus(right) {
                        Some(sum) => sum,
                        None => attempt!(self.compute_inline(Operation::Add, left, right)),
                    };
                    self.set(to, sum);
                }
                Instruction::First(_)
                | Instruction::Value(_)
                | Instruction::Constant(_)
                | Instruction::Case(..)
                | Instruction::Check(..) => {
                    unreachable!("operands are consumed by their instruction")
                }
            }
        }
    }

    #[inline(always)]
    fn compute(&mut self, operation: Operation, left: Cell, right: Cell) -> Fallible<Cell> {
        match left
            .as_int()
            .zip(right.as_int())
            .and_then(|(left, right)| Cell::int(operation.on_small(left, right)?))
        {
            Some(result) => Ok(result),
            None => self.compute_inline(operation, left, right),
        }
    }

    #[inline(always)]
    fn relates(&mut self, relation: Relation, left: Cell, right: Cell) -> Outcome {
        match left.as_int().zip(right.as_int()) {
            Some((left, right)) => Ok(relation.holds(Some(left.cmp(&right)))),
            None => self.compare_inline(relation, left, right),
        }
    }

    #[inline(always)]
    pub fn has_type(&self, test: TypeTest, term: Cell) -> bool {
        match test {
            TypeTest::Variable => term.is_variable(),
            TypeTest::Bound => !term.is_variable(),
            TypeTest::Atom => term.tag() == Tag::Atom,
            TypeTest::Number => self.heap.is_number(term),
            TypeTest::Integer => self.heap.is_integer(term),
            TypeTest::IntegerOrPlain => term.tag() == Tag::Reference || self.heap.is_integer(term),
            TypeTest::Float => self.heap.is_float(term),
            TypeTest::Atomic => !term.is_variable() && !term.is_compound(),
            TypeTest::Compound => term.is_compound(),
            TypeTest::Callable => term.tag() == Tag::Atom || term.is_compound(),
        }
    }
}

#[inline(always)]
fn small(value: i32) -> Cell {
    Cell::new(Tag::Int, value as usize)
}
