//! What happens between goals: woken goals run, the limits are polled, garbage is collected, and
//! calls are traced.

use super::cell::Cell;
use super::code::{Address, FRAME_HEADER};
use super::database::PredicateId;
use super::fault::{Cause, Fallible, Outcome};
use super::instruction::Register;
use super::machine::{Host, Machine};
use crate::limits::{self, clock::Alarm};

/// Calls between two polls of the limits.
const FUEL: i64 = 1 << 12;

/// Where a suspended computation goes on.
#[derive(Clone, Copy)]
pub enum Resumption {
    Call(PredicateId),
    Instruction(Address),
}

impl Resumption {
    fn to_cell(self) -> Cell {
        match self {
            Resumption::Call(id) => Cell::count((id.0 as usize) << 1),
            Resumption::Instruction(address) => Cell::count((address.0 as usize) << 1 | 1),
        }
    }

    pub fn of_cell(cell: Cell) -> Resumption {
        let index = (cell.payload() >> 1) as u32;
        if cell.payload() & 1 == 0 {
            Resumption::Call(PredicateId(index))
        } else {
            Resumption::Instruction(Address(index))
        }
    }
}

impl<H: Host> Machine<H> {
    /// The slow path of a call.
    #[cold]
    pub(super) fn attend(&mut self, id: PredicateId) -> Fallible<Address> {
        if let Some(address) = self.wake(Resumption::Call(id))? {
            return Ok(address);
        }
        if self.fuel < 0 || self.alarm.has_rung() {
            self.refuel()?;
        }
        if self.is_doubt_overdue() && !self.is_sure()? {
            return Ok(Address::FAIL);
        }
        if self.is_collection_due() {
            self.collect(self.database[id].functor.arity())?;
        }
        let is_tracing = self.host.is_tracing();
        self.heap.attention = if is_tracing { 0 } else { self.collector.threshold };
        if is_tracing
            && self.database[id].is_defined()
            && !self.database.is_library(id)
            && !self.database[id].is_tabled
        {
            return self.hand_over(id, "$trace");
        }
        self.entry_height = self.height();
        self.dispatch(id)
    }

    /// Counts a step that is no call, so that a loop driven by failure also polls the limits and resolves a doubt.
    /// Says whether to go on.
    #[inline(always)]
    pub(super) fn count_step(&mut self) -> Outcome {
        self.fuel -= 1;
        if self.fuel >= -FUEL && !self.alarm.has_rung() {
            return Ok(true);
        }
        self.refuel()?;
        Ok(!self.is_doubt_overdue() || self.is_sure()?)
    }

    /// Sets the count of inferences at which the running goal is stopped, and returns the one before.
    pub fn limit_inferences(&mut self, last: Option<usize>) -> Option<usize> {
        self.fuel_issued -= std::mem::take(&mut self.fuel);
        std::mem::replace(&mut self.last_inference, last)
    }

    #[cold]
    fn refuel(&mut self) -> Fallible<()> {
        let done = self.inferences();
        if self.last_inference.take_if(|last| *last < done).is_some() {
            return Err(self.limited(Cause::Thrown(Cell::named("inference_limit_exceeded")).into()));
        }
        let bounds = [self.collector.interval, self.last_inference.map(|last| last - done)];
        let fuel = bounds.into_iter().flatten().fold(FUEL as usize, usize::min) as i64;
        self.fuel_issued += fuel - self.fuel;
        if self.alarm.has_rung() {
            self.alarm = Alarm::set();
        }
        self.fuel = fuel;
        if !self.collector.is_paused {
            self.collect_atoms_if_due();
        }
        limits::poll("the program's data").map_err(|stop| self.limited(stop.into()))
    }

    /// Tells the store of new bindings and starts the goals they woke. `None` if there are none.
    #[cold]
    pub(super) fn wake(&mut self, resumption: Resumption) -> Fallible<Option<Address>> {
        if self.is_attempting() {
            self.make_choice();
        }
        let Some(goal) = H::settle(self)? else { return Ok(Some(Address::FAIL)) };
        if goal == Cell::TRUE {
            return Ok(None);
        }
        self.suspend(resumption);
        self.call_goal(goal).map(Some)
    }

    /// Pushes a frame from which the continuation goes on with all that is needed there.
    pub(super) fn suspend(&mut self, resumption: Resumption) {
        if let Resumption::Instruction(address) = resumption
            && self.code.live.get(&address).is_some_and(|live| live.has_frame)
        {
            // The collector learns from the continuation which slots of the frame are live.
            self.continuation = address;
        }
        let registers = self.registers_needed(resumption);
        self.push_frame(2 + registers.len());
        self.set(Register::slot(0), resumption.to_cell());
        self.set(Register::slot(1), Cell::count(self.entry_height));
        for (index, register) in registers.into_iter().enumerate() {
            self.set(Register::slot(2 + index), self.get(register));
        }
        self.continuation = Address::RESUME;
    }

    fn registers_needed(&self, resumption: Resumption) -> Vec<Register> {
        match resumption {
            Resumption::Call(id) => (0..self.database[id].functor.arity()).map(Register::temporary).collect(),
            Resumption::Instruction(address) => {
                let live = self.code.live.get(&address).map_or(&[][..], |live| &live.registers);
                live.iter().copied().filter(|register| !register.is_slot()).collect()
            }
        }
    }

    pub(super) fn resume(&mut self) -> Fallible<Address> {
        let resumption = Resumption::of_cell(self.stack[self.frame + FRAME_HEADER]);
        for (index, register) in self.registers_needed(resumption).into_iter().enumerate() {
            self.set(register, self.get(Register::slot(2 + index)));
        }
        self.entry_height = self.get(Register::slot(1)).payload();
        (self.frame, self.continuation) = self.caller(self.frame);
        match resumption {
            Resumption::Call(id) => self.enter(id),
            Resumption::Instruction(address) => Ok(address),
        }
    }
}
