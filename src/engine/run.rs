//! The SLD loop: one step for each instruction.

use super::arithmetic::{Operation, Relation};
use super::cell::{Cell, Functor, Tag};
use super::choice::Alternative;
use super::code::{Address, Instruction, TypeTest};
use super::database::{Definition, MAX_BUILTIN_ARITY, PredicateId};
use super::doubt::Effect;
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
                    start = match self.is_sure() {
                        Ok(true) => Ok(self.throw(fault)?),
                        verdict => verdict.map(|_| Address::FAIL),
                    }
                }
            }
        }
    }

    fn execute(&mut self, start: Address) -> Outcome {
        let mut next = start.0 as usize;
        loop {
            let here = next;
            next += 1;
            macro_rules! attempt {
                ($step:expr) => {
                    match $step {
                        Ok(value) => value,
                        Err(fault) => {
                            self.site = Address(here as u32);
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
                            attempt!(self.wake(Resumption::Instruction(Address(here as u32))))
                    {
                        jump!(address)
                    }
                };
            }
            match self.code.instructions[here] {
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
                    let term = self.heap.load(&self.code.literals[&Address(here as u32)].0);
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
                Instruction::Builtin(id) => {
                    self.site = Address(here as u32);
                    let Some(arity) = self.run_builtin(id, next)? else { jump!(Address::FAIL) };
                    next += arity;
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
                    let identical =
                        left == right || left.is_pointer() && self.heap.compare(left, right).is_eq();
                    require!(identical == wanted, otherwise);
                }
                Instruction::HasType { test, term, otherwise } => {
                    require!(self.has_type(test, self.value(term)), otherwise)
                }
                Instruction::First(_)
                | Instruction::Value(_)
                | Instruction::Constant(_)
                | Instruction::Void => {
                    unreachable!("operands are consumed by their instruction")
                }
            }
        }
    }

    /// Appends the operand at `address` to the heap.
    #[inline(always)]
    fn build_operand(&mut self, address: usize) {
        let operand = self.code.instructions[address];
        if let Instruction::Value(from) = operand {
            self.heap.cells.push(self.get(from));
        } else if let Instruction::Constant(constant) = operand {
            self.heap.cells.push(constant);
        } else {
            let variable = self.heap.variable();
            if let Instruction::First(to) = operand {
                self.set(to, variable);
            }
        }
    }

    /// Matches the operand at `address` against a term.
    #[inline(always)]
    fn match_operand(&mut self, address: usize, term: Cell) -> bool {
        let operand = self.code.instructions[address];
        if let Instruction::First(to) = operand {
            self.set(to, term);
            return true;
        }
        self.match_known(operand, term)
    }

    fn match_known(&mut self, operand: Instruction, term: Cell) -> bool {
        match operand {
            Instruction::Value(from) => self.heap.unify(self.get(from), term),
            Instruction::Constant(constant) => self.match_constant(term, constant),
            _ => true,
        }
    }

    #[inline(always)]
    fn build_list(&mut self, operands: usize) -> Cell {
        let list = Cell::new(Tag::List, self.heap.cells.len());
        self.build_operand(operands);
        self.build_operand(operands + 1);
        list
    }

    #[inline(always)]
    fn build_structure(&mut self, functor: Functor, operands: usize) -> Cell {
        let structure = Cell::new(Tag::Structure, self.heap.cells.len());
        self.heap.cells.push(functor.header());
        for address in operands..operands + functor.arity() {
            self.build_operand(address);
        }
        structure
    }

    #[inline(always)]
    fn match_constant(&mut self, term: Cell, constant: Cell) -> bool {
        let term = self.heap.deref(term);
        if term.is_variable() {
            self.heap.bind(term, constant);
        }
        term.is_variable() || term == constant
    }

    #[inline(always)]
    fn match_list(&mut self, term: Cell, operands: usize) -> bool {
        if term.tag() == Tag::List {
            return self.match_operand(operands, self.heap.cells[term.payload()])
                && self.match_operand(operands + 1, self.heap.cells[term.payload() + 1]);
        }
        if term.is_variable() {
            let list = self.build_list(operands);
            self.heap.bind(term, list);
        }
        term.is_variable()
    }

    #[inline(always)]
    fn match_structure(&mut self, term: Cell, functor: Functor, operands: usize) -> bool {
        if term.tag() == Tag::Structure {
            let start = term.payload();
            return self.heap.cells[start] == functor.header()
                && (0..functor.arity())
                    .all(|index| self.match_operand(operands + index, self.heap.cells[start + 1 + index]));
        }
        if term.is_variable() {
            let structure = self.build_structure(functor, operands);
            self.heap.bind(term, structure);
        }
        term.is_variable()
    }

    /// Runs a built-in on the operands that follow it; on success, says how many there were.
    fn run_builtin(&mut self, id: PredicateId, operands: usize) -> Fallible<Option<usize>> {
        if self.database[id].effect == Effect::Other && !self.is_sure()? {
            return Ok(None);
        }
        let predicate = &self.database[id];
        let (Definition::Simple(builtin), arity) = (predicate.definition, predicate.functor.arity()) else {
            unreachable!("only simple built-ins are compiled in line");
        };
        let mut arguments = [Cell::NIL; MAX_BUILTIN_ARITY];
        for (argument, operand) in arguments[..arity].iter_mut().zip(&self.code.instructions[operands..]) {
            *argument = match *operand {
                Instruction::Value(from) => self.get(from),
                Instruction::Constant(constant) => constant,
                _ => unreachable!("a built-in's operands are values"),
            };
        }
        self.first_argument = arguments[0];
        arguments[..arity].iter_mut().for_each(|argument| *argument = self.heap.deref(*argument));
        match builtin(self, &arguments[..arity]) {
            Ok(succeeded) => Ok(succeeded.then_some(arity)),
            Err(fault) => Err(self.blame(fault, id, &arguments[..arity])),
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
