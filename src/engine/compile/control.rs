//! Code for a clause's goals: calls, cuts and disjunctions.

use super::Emitter;
use super::goals::{Body, Call, Goal, Test};
use super::variables::{FIRST_SCRATCH, VariableId};
use crate::engine::cell::Cell;
use crate::engine::code::Address;
use crate::engine::instruction::Manner;
use crate::engine::instruction::TypeTest;
use crate::engine::instruction::{Instruction, Register};
use crate::limits::deep;

impl Emitter<'_> {
    pub(super) fn clause(&mut self, head: Cell, body: &Body) {
        if self.variables.needs_frame {
            self.emit(Instruction::Allocate(self.variables.slots as u32));
        }
        if let Some(height) = body.entry_height.filter(|&height| !self.is_void(height)) {
            let register = self.define(height);
            self.emit(Instruction::MarkEntry(register));
        }
        self.look_ahead(&body.goals);
        self.arguments.are_kept = self.compiled.manner != Manner::Eager;
        self.arguments.unread = 0..self.heap.arguments(head).len();
        for (index, argument) in self.heap.arguments(head).to_vec().into_iter().enumerate() {
            self.next_scratch = FIRST_SCRATCH;
            self.match_argument(argument, Register::temporary(index));
            self.arguments.unread.start = index + 1;
        }
        self.goals(&body.goals, true, 0);
    }

    /// Emits goals, and returns the jumps of the first `guards` tests, which are to land elsewhere.
    fn goals(&mut self, goals: &[Goal], is_last: bool, guards: usize) -> Vec<Address> {
        let mut jumps = Vec::new();
        for (index, goal) in goals.iter().enumerate() {
            self.position += 1;
            self.next_scratch = FIRST_SCRATCH;
            self.look_ahead(if is_last && index >= guards { &goals[index..] } else { &[] });
            let jump = deep(|| self.goal(goal, is_last && index + 1 == goals.len()));
            jumps.extend(jump.filter(|_| index < guards));
        }
        if is_last
            && !matches!(
                goals.last(),
                Some(Goal::Call(_) | Goal::Either(..) | Goal::Guarded(..) | Goal::Tentative(..))
            )
        {
            self.leave(Instruction::Proceed);
        }
        jumps
    }

    fn leave(&mut self, instruction: Instruction) {
        if self.variables.needs_frame {
            self.emit(Instruction::Deallocate);
        }
        self.emit(instruction);
    }

    fn goal(&mut self, goal: &Goal, is_last: bool) -> Option<Address> {
        // Calls and cuts look for woken goals themselves.
        if !matches!(goal, Goal::Neck)
            && std::mem::take(&mut self.may_have_woken)
            && !matches!(goal, Goal::Commit | Goal::Call(_) | Goal::Cut(_) | Goal::SoftCut(_))
        {
            self.note_live(self.position);
            self.emit(Instruction::Wake);
        }
        match goal {
            Goal::Call(call) => self.call(call, is_last),
            Goal::Builtin(call) => self.builtin(call),
            Goal::Unify(left, right) => self.unify(*left, *right),
            Goal::Is(result, expression) => self.evaluation(*result, *expression),
            Goal::Test(Test::HasType(TypeTest::IntegerOrPlain, result)) if self.is_new(*result) => {}
            Goal::Test(test) => return Some(self.test(test)),
            Goal::Fail => drop(self.emit(Instruction::Fail)),
            Goal::Stay => {}
            Goal::Neck => {
                self.emit(Instruction::Neck);
                self.arguments.are_kept = false;
            }
            Goal::Commit => {
                self.note_live(self.position);
                self.emit(Instruction::Commit);
                self.arguments.are_kept = false;
            }
            Goal::Mark(height) => {
                let register = self.define(*height);
                self.emit(Instruction::Mark(register));
            }
            Goal::Cut(height) | Goal::SoftCut(height) => {
                let register = self.in_register(*height);
                self.note_live(self.position);
                self.emit(if matches!(goal, Goal::Cut(_)) {
                    Instruction::Cut(register)
                } else {
                    Instruction::SoftCut(register)
                });
            }
            Goal::Either(first, second) => {
                self.disjunction(Some(Instruction::Try), 0, first, second, is_last)
            }
            Goal::Tentative(first, second) => {
                self.disjunction(Some(Instruction::Attempt), 0, first, second, is_last)
            }
            Goal::Guarded(guards, first, second) => self.disjunction(None, *guards, first, second, is_last),
        }
        None
    }

    fn test(&mut self, test: &Test) -> Address {
        let otherwise = Address::FAIL;
        let instruction = match *test {
            Test::Compare(relation, left, right) => self.comparison(relation, left, right),
            Test::Identical(wanted, left, right) => Instruction::Identical {
                wanted,
                left: self.in_register(left),
                right: self.in_register(right),
                otherwise,
            },
            Test::HasType(test, term) => {
                Instruction::HasType { test, term: self.in_register(term), otherwise }
            }
        };
        self.emit(instruction)
    }

    fn call(&mut self, call: &Call, is_last: bool) {
        self.save_overwritten_arguments(&call.arguments);
        for (index, &argument) in call.arguments.iter().enumerate() {
            self.next_scratch = FIRST_SCRATCH;
            let to = Register::temporary(index);
            if !argument.is_variable() || !self.arguments.saved.contains(&(self.variables.id(argument), to)) {
                self.put(argument, to);
            }
        }
        for &index in &call.qualified {
            self.emit(Instruction::Qualify(Register::temporary(index), call.module));
        }
        if is_last {
            return self.leave(Instruction::Execute(call.predicate));
        }
        self.emit(Instruction::Call(call.predicate));
        self.forget_temporaries();
        self.note_live(self.position + 1);
    }

    /// Moves variables out of the argument registers that will be written before they are read.
    fn save_overwritten_arguments(&mut self, arguments: &[Cell]) {
        for (index, &argument) in arguments.iter().enumerate() {
            for variable in self.heap.variables(argument) {
                let id = self.variables.id(variable);
                let mut earlier = arguments[..index].iter().enumerate();
                if earlier
                    .any(|(at, &term)| self.places[id.0] == Some(Register::temporary(at)) && term != variable)
                {
                    let (from, to) = (
                        self.in_register(variable),
                        *self.places[id.0].insert(self.variables.all[id.0].home),
                    );
                    self.emit(Instruction::Move { from, to });
                }
            }
        }
    }

    fn builtin(&mut self, call: &Call) {
        let operand = |(index, &argument): (usize, &Cell)| {
            if call.qualified.contains(&index) {
                let register = self.scratch();
                self.put(argument, register);
                self.emit(Instruction::Qualify(register, call.module));
                Instruction::Value(register)
            } else if argument.is_pointer() {
                Instruction::Value(self.in_register(argument))
            } else {
                Instruction::Constant(argument)
            }
        };
        let operands: Vec<Instruction> = call.arguments.iter().enumerate().map(operand).collect();
        self.emit(Instruction::Builtin(call.predicate, operands.len() as u8));
        self.compiled.instructions.extend(operands);
        self.may_have_woken = true;
    }

    fn forget_temporaries(&mut self) {
        self.arguments.saved.clear();
        self.places.iter_mut().for_each(|place| *place = place.filter(|register| register.is_slot()));
    }

    /// Emits two branches: the second runs if one of the guards fails, or without guards on backtracking.
    fn disjunction(
        &mut self,
        start: Option<fn(Address) -> Instruction>,
        guards: usize,
        first: &[Goal],
        second: &[Goal],
        is_last: bool,
    ) {
        let (end, mut escaping) = self.variables.disjunctions.remove(&self.position).unwrap_or_default();
        escaping.retain(|id| self.places[id.0].is_none() && self.variables.all[id.0].last > end);
        let before = self.places.clone();
        let (saved, start) = (self.arguments.saved.clone(), start.map(|start| start(Address::FAIL)));
        let choice = start.map(|start| self.emit(start));
        self.arguments.are_kept = matches!(start, Some(Instruction::Attempt(_)));
        let jumps = self.goals(first, is_last, guards);
        self.initialise(&escaping);
        let exit = (!is_last).then(|| self.emit(Instruction::Jump(Address::FAIL)));
        let after_first = std::mem::replace(&mut self.places, before);
        let first_may_have_woken = std::mem::take(&mut self.may_have_woken);

        jumps.into_iter().chain(choice).for_each(|jump| self.land(jump));
        self.arguments.saved = saved;
        if matches!(start, Some(Instruction::Try(_))) {
            self.forget_temporaries();
        }
        if choice.is_some() {
            self.note_live(self.position + 1);
        }
        self.goals(second, is_last, 0);
        self.initialise(&escaping);
        exit.into_iter().for_each(|jump| self.land(jump));
        self.places
            .iter_mut()
            .zip(after_first)
            .for_each(|(place, other)| *place = place.filter(|_| *place == other));
        self.may_have_woken |= first_may_have_woken;
        self.arguments.saved.clear();
    }

    /// Gives a value to the variables that this branch did not mention but later goals do.
    fn initialise(&mut self, variables: &[VariableId]) {
        for id in variables {
            if self.places[id.0].is_none() {
                let home = self.variables.all[id.0].home;
                self.places[id.0] = Some(home);
                self.emit(Instruction::PutFresh(home));
            }
        }
    }
}
