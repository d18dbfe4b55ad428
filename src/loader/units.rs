//! Units of tests, for `library(plunit)`. Each has a module of its own.

use super::clauses::{Load, loaded_at};
use crate::diagnostics::Place;
use crate::engine::cell::{Cell, Functor};
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::host::Machine;
use crate::syntax::atom::Atom;

impl Machine {
    pub(super) fn begin_tests(
        &mut self,
        unit: Cell,
        options: Cell,
        place: &Place,
        load: &mut Load,
    ) -> Fallible<()> {
        let name = self.heap.expect_atom(unit)?;
        let (module, outer) =
            (Atom::new(&format!("plunit_{}", name.name())), load.unit.map_or(load.module, |open| open.1));
        self.database.parents.insert(module, outer);
        load.outer_quotes.get_or_insert(self.host.flags.double_quotes);
        self.host.flags.start_module(module);
        (load.module, load.unit) = (module, Some((name, outer)));
        let fact = self.heap.term("test unit", &[unit, options]);
        let id = self.definable(module, Functor::named("test unit", 2))?;
        self.erase_where(id, |_| true);
        self.add_clause(fact, module, loaded_at(place)).map(drop)
    }

    pub(super) fn leave_unit(&mut self, load: &mut Load) {
        self.host.flags.double_quotes = load.outer_quotes.take().unwrap_or(self.host.flags.double_quotes);
    }

    pub(super) fn end_tests(&mut self, unit: Cell, load: &mut Load) -> Fallible<()> {
        let Some((name, outer)) = load.unit.take() else {
            return Err(Fault::existence("unit_test", unit).saying("no begin_tests comes before this"));
        };
        load.module = outer;
        self.leave_unit(load);
        if self.heap.expect_atom(unit)? == name {
            Ok(())
        } else {
            Err(Fault::existence("unit_test", unit).saying(format!("the open unit is {name}")))
        }
    }

    /// Adds a clause if it is a test, and says whether it was.
    pub(super) fn add_test(&mut self, clause: Cell, place: &Place, load: &Load) -> Outcome {
        if load.unit.is_none() {
            return Ok(false);
        }
        let (head, body, module) = self.clause_parts(clause, load.module);
        let (name, options) = match self.heap.parts(head) {
            Some(("test", &[name, ref options @ ..])) if options.len() <= 1 && module == load.module => {
                (name, options.first().copied().unwrap_or(Cell::NIL))
            }
            _ => return Ok(false),
        };
        let (id, heap) = (Cell::count(self.database.generation as usize), &mut self.heap);
        let line = heap.qualify(Cell::count(place.source.line_of(place.span.start)), place.source.name);
        let (case, head) = (
            heap.term("test case", &[id, line, name, options]),
            heap.term("test body", &[id, name, options]),
        );
        for clause in [heap.compound(Atom::NECK, &[head, body]), case] {
            self.add_clause(clause, module, loaded_at(place))?;
        }
        Ok(true)
    }
}
