//! The errors and warnings of the language, as Prolog's.

use super::{Parser, Reader};
use crate::bridge::link::{linked, sort_clash};
use crate::bridge::slips::{Expected, hint, unknown_word};
use crate::constraints::Sort;
use crate::engine::cell::Cell;
use crate::engine::fault::{Cause, Fault};
use crate::engine::text::name_others;
use crate::language::error::{Culprit, Error, Problem};
use crate::language::tree::{Place, Tree};
use crate::language::warnings::Warning;
use crate::language::words::Role;

/// A warning with its culprit as a term.
pub struct Slipped {
    pub warning: Warning,
    pub culprit: Cell,
    /// The use of the definition that it stands in.
    pub within: Option<Cell>,
}

impl Parser<'_> {
    fn written_at(&mut self, place: Place) -> Cell {
        let term = self.places[place.0 as usize];
        self.text(term).unwrap_or(term.cell)
    }

    fn use_at(&mut self, place: Place) -> Option<Cell> {
        let used = self.scopes.use_around(self.places[place.0 as usize])?;
        Some(self.text(used).unwrap_or(used.cell))
    }

    /// All the warnings of a post, whose typed parts are `trees`.
    pub fn slips(reader: &mut Reader, trees: &[Tree]) -> Vec<Slipped> {
        let warnings = [reader.warnings(trees), std::mem::take(&mut reader.world().warnings)].concat();
        warnings.into_iter().map(|warning| reader.world().slipped(warning)).collect()
    }

    fn slipped(&mut self, warning: Warning) -> Slipped {
        let culprit = warning.slip.name().map_or_else(|| self.written_at(warning.place), Cell::atom);
        Slipped { culprit, within: self.use_at(warning.place), warning }
    }

    fn shown(&self, term: Cell) -> String {
        let mut names = self.machine.query_names();
        name_others(&mut names, self.machine.heap.variables(term).into_iter().take(200));
        self.machine.shown(term, &names)
    }

    pub fn fault(&mut self, error: Error) -> Fault {
        let (problem, culprit) = *error.0;
        let within = match culprit {
            Culprit::Written(place) if !matches!(problem, Problem::Stop(_)) => self.use_at(place),
            _ => None,
        };
        let mut fault = self.plain_fault(problem, culprit);
        if let Some(used) = within
            && let Cause::Error { message: Some(message), .. } = &mut *fault.0
        {
            *message = format!("in {}: {message}", self.shown(used));
        }
        fault
    }

    fn plain_fault(&mut self, problem: Problem, culprit: Culprit) -> Fault {
        let culprit = match culprit {
            _ if matches!(problem, Problem::World | Problem::Stop(_)) => Cell::NIL,
            Culprit::Written(place) => self.written_at(place),
            Culprit::Value(value) => self.machine.term_of(value),
            Culprit::Variable(var) => {
                self.machine.handle(var).unwrap_or_else(|| self.machine.heap.variable())
            }
            Culprit::Unnamed => self.machine.heap.variable(),
        };
        let (culprit, lack) = (self.machine.heap.deref(culprit), Fault::instantiation());
        match problem {
            Problem::World => self.fault.take().unwrap_or(lack),
            Problem::Stop(stop) => stop.into(),
            Problem::Expected(role) => self.misfit(culprit, role),
            Problem::Type(expected, advice) => Fault::type_error(expected, culprit).saying(advice),
            Problem::Unknown(advice) => lack.saying(format!("{}: {advice}", self.shown(culprit))),
            Problem::Unbounded => lack.saying(format!(
                "{} needs a finite bound here; give it one in this post or an earlier one, as with subset",
                self.shown(culprit)
            )),
            Problem::Unevaluated => lack.saying(format!(
                "{} would stay a term here, since its place holds more than integers; to compute it write #(Expr)",
                self.shown(culprit)
            )),
        }
    }

    fn misfit(&mut self, culprit: Cell, role: Role) -> Fault {
        let heap = &mut self.machine.heap;
        let wanted = match role {
            Role::Formula => Sort::Boolean,
            Role::Number => Sort::Integer,
            Role::Element | Role::Any => Sort::Element,
            _ => Sort::Set,
        };
        if let Some((var, sort)) = linked(heap, culprit).filter(|_| role != Role::List) {
            let sort = self.machine.constraints().written_sort(var, sort);
            return sort_clash(&mut self.machine.heap, culprit, wanted, sort);
        }
        let (kind, expected, grammar) = match role {
            Role::Number => return self.not_a_number(culprit),
            Role::List => return Fault::type_error("list", culprit),
            Role::Element | Role::Any => return Fault::type_error("set_element", culprit),
            Role::Formula => (
                "set_formula",
                Expected::Formula,
                "a formula has =, \\=, subset, in, notin, disjoint, partition, a comparison, all or some",
            ),
            Role::Set | Role::Relation | Role::Sets => (
                "set_expression",
                Expected::Set,
                "a set is written with braces, as {a,b} or {1..9}; an element E as a set is {E}",
            ),
        };
        Fault::type_error(kind, culprit).saying(hint(heap, culprit, expected, grammar))
    }

    fn not_a_number(&self, culprit: Cell) -> Fault {
        let heap = &self.machine.heap;
        let advice = match heap.parts(culprit) {
            Some(("/", [_, _])) => "for a quotient write // or div",
            Some(("**", [_, _])) => "for a power write ^",
            Some((_, []) | ("{}" | "-", _)) if !self.mode.is_strict => {
                let advice = "only numbers are compared and computed with; for the order of terms write ascending([A, B])";
                return Fault::type_error("number", culprit).saying(advice);
            }
            _ => {
                "an integer expression has integers, variables, + - * // div mod rem ^ min max abs, operations on bits, and card, sum or count of a set"
            }
        };
        let advice =
            unknown_word(heap, culprit).map_or(advice.into(), |unknown| format!("{unknown}; {advice}"));
        Fault::domain("clpfd_expression", culprit).saying(advice)
    }
}
