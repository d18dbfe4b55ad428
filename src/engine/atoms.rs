//! Freeing the atoms that a program has made from text and dropped. It looks at every cell, live or not, so it can run
//! between any two goals, and an atom goes once the heap's collector or backtracking has dropped its cells.

use super::cell::Cell;
use super::heap::Pending;
use super::instruction::Instruction;
use super::machine::{Host, Machine};
use crate::syntax::atom::Atom;
use std::rc::Rc;

/// The least growth of the table, in bytes, that is worth a collection.
const MINIMUM_GROWTH: usize = 1 << 21;

pub struct Schedule {
    threshold: usize,
    /// While a cleanup handler runs, an exception is kept where nothing looks.
    pub pauses: usize,
    /// Counts the thread's machines. They share the table, and one cannot see what another holds.
    company: Rc<()>,
}

impl Default for Schedule {
    fn default() -> Schedule {
        thread_local! { static COMPANY: Rc<()> = Rc::default(); }
        Schedule { threshold: MINIMUM_GROWTH, pauses: 0, company: COMPANY.with(Rc::clone) }
    }
}

fn constant_of(instruction: &Instruction) -> Option<Cell> {
    use Instruction::{
        Case, Check, Constant, GetConstant, GetStructure, PutConstant, PutStructure, Qualify, SplitStructure,
    };
    match *instruction {
        Constant(cell) | GetConstant(_, cell) | PutConstant(_, cell) => Some(cell),
        GetStructure(_, functor) | PutStructure(_, functor) | SplitStructure(_, functor) => {
            Some(functor.header())
        }
        Case(key, _) | Check(_, key) => Some(key.cell()),
        Qualify(_, module) => Some(Cell::atom(module)),
        _ => None,
    }
}

impl<H: Host> Machine<H> {
    pub(super) fn collect_atoms_if_due(&mut self) {
        let threshold = self
            .collector
            .interval
            .map_or(self.atoms.threshold, |_| self.atoms.threshold.saturating_sub(MINIMUM_GROWTH - 256));
        if Atom::passing_bytes() < threshold
            || self.atoms.pauses > 0
            || Rc::strong_count(&self.atoms.company) > 2
        {
            return;
        }
        let clauses =
            self.database.ids().flat_map(|id| self.database[id].clauses.listed()).map(|clause| &clause.term);
        let stored = clauses.chain(self.code.literals.values()).map(|term| &term.0[..]);
        let records =
            self.bags.iter().map(|bag| bag.list.cells()).chain(self.caught.iter().map(|ball| ball.cells()));
        let areas = [&self.heap.cells[..], &self.stack, &self.choices.arguments].into_iter();
        let pending = self
            .heap
            .pending
            .iter()
            .filter_map(|pending| if let Pending::Goal(goal) = pending { Some(*goal) } else { None });
        let cells = areas.chain(stored).chain(records).chain(self.host.stored_terms()).flatten().copied();
        let others = self
            .heap
            .trail
            .iter()
            .map(|entry| entry.old)
            .chain(self.code.instructions.iter().filter_map(constant_of));
        let mut work = self.code.instructions.len();
        Atom::free_all_but(cells.chain(others).chain(pending).inspect(|_| work += 1).filter_map(Cell::name));
        self.atoms.threshold = 2 * Atom::passing_bytes() + MINIMUM_GROWTH + work;
    }
}
