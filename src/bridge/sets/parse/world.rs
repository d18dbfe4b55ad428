//! What the language asks of Prolog while a post is ground.

use super::Parser;
use super::scopes::{Meaning, Term};
use crate::algebra::expr::Var;
use crate::algebra::phrase::Phrase;
use crate::bridge::integers::write::domain_term;
use crate::bridge::link::linked;
use crate::constraints::{Constraints, Declaration, Sort};
use crate::engine::cell::Cell;
use crate::engine::fault::Cause;
use crate::language::error::{Checked, Problem};
use crate::language::tree::{Answers, Deferred, Goal, LocalId, Tree, Unknown, UnknownId};
use crate::language::world::{Origin, World};
use crate::syntax::atom::Atom;
use crate::syntax::number::Number;
use crate::values::{Value, Values};
use std::rc::Rc;

/// A function that an item has declared.
#[derive(Clone)]
pub struct Declared {
    graph: Cell,
    values: Cell,
    to: Cell,
    declaration: Rc<Declaration>,
    sort: Sort,
}

impl Parser<'_> {
    /// The goal for a part of a declaration.
    fn declared_goal(
        &mut self,
        Declared { graph, values, to, declaration, sort }: Declared,
        origin: Origin,
    ) -> Cell {
        let heap = &mut self.machine.heap;
        let are_integers = sort == Sort::Integer && declaration.numbering.is_empty();
        let formula = match (origin, &declaration.values) {
            (Origin::Values(_), Some(integers)) if are_integers => {
                let domain = domain_term(heap, &integers.integers());
                return heap.term("ins", &[values, domain]);
            }
            (Origin::Injective(_), _) if are_integers => return heap.term("all_different", &[values]),
            (Origin::Injective(_), _) => heap.term("distinct", &[values]),
            (Origin::Values(_), _) => {
                let value = heap.variable();
                let parts = [heap.term("in", &[value, values]), heap.term("in", &[value, to])];
                heap.term("all", &parts)
            }
            _ => {
                let range = heap.term("range", &[graph]);
                heap.term("subset", &[to, range])
            }
        };
        heap.term("set", &[formula])
    }
}

impl World for Parser<'_> {
    #[inline]
    fn values(&mut self) -> &mut Values {
        &mut self.machine.host.values
    }

    fn constraints(&self) -> &Constraints {
        self.machine.constraints()
    }

    fn unknowns(&mut self) -> &mut [Unknown] {
        &mut self.unknowns
    }

    fn link(&mut self, unknown: UnknownId, sort: Sort) -> Checked<Var> {
        let variable = self.variable_of(unknown);
        if !variable.is_variable() {
            return Err(
                Problem::Expected(crate::language::words::Role::Formula).at(self.variables[unknown.0].place)
            );
        }
        let var = self.machine.link(variable, sort);
        let var = self.lift(var)?;
        let variable = self.machine.heap.deref(variable);
        let link = linked(&self.machine.heap, variable);
        (self.unknowns[unknown.0].link, self.unknowns[unknown.0].sort) = (link, link.map(|own| own.1));
        if !self.deferred.is_empty() {
            self.by_variable.insert(variable, unknown);
        }
        Ok(var)
    }

    fn share(&mut self, var: Var, sort: Sort) -> Checked<()> {
        let is_its_own =
            |variable: &Cell| linked(&self.machine.heap, *variable).is_some_and(|own| own.0 == var);
        match self.machine.handle(var).filter(is_its_own) {
            Some(variable) => {
                let linked = self.machine.link(variable, sort);
                return self.lift(linked).map(drop);
            }
            None if self.constraints().numbers.elements.contains(&var) => {}
            None => self.machine.constraints_mut().share_element(var),
        }
        Ok(())
    }

    fn hidden(&mut self, sort: Sort) -> Checked<Var> {
        let var = self.machine.hidden_variable(sort);
        self.lift(var)
    }

    fn declare(
        &mut self,
        item: usize,
        mut declaration: Declaration,
        sort: Sort,
    ) -> Checked<Vec<(Value, Var)>> {
        let meaning = self.meaning(self.item(item))?;
        let parts = self.shape(meaning).expect("a declaration is written out").1;
        let Meaning::Variable(function) = self.meaning(parts[0])? else {
            unreachable!("a declared function is a new variable")
        };
        let to = match &declaration.values {
            Some(values) => self.machine.set_term(values, true)?,
            None => self.text(parts[2])?,
        };
        declaration.written =
            self.machine.heap.is_ground(to).then(|| self.machine.phrase_of(to)).transpose()?;
        let mut keys =
            Vec::from_iter(declaration.arguments.iter().map(|key| self.machine.host.values.value(key)));
        self.sort(&mut keys);
        let (declaration, mut variables, mut pairs, mut rows) =
            (Rc::new(declaration), Vec::new(), Vec::new(), Vec::new());
        for key in keys {
            self.pulse.check()?;
            let pair = [self.machine.term_of(key), self.machine.heap.variable()];
            let var = self.machine.link(pair[1], sort);
            let var = self.lift(var)?;
            self.machine.constraints_mut().functions.insert(var, declaration.clone());
            variables.push(pair[1]);
            pairs.push(self.machine.heap.compound(Atom::MINUS, &pair));
            rows.push((key, var));
        }
        let heap = &mut self.machine.heap;
        let content = heap.chain(Atom::COMMA, &pairs);
        let (graph, values) = (heap.compound(Atom::CURLY, content.as_slice()), heap.list(variables));
        heap.bind(function.cell, graph);
        self.declarations.insert(item, Declared { graph, values, to, declaration, sort });
        Ok(rows)
    }

    fn solve(&mut self, goal: &Goal, inputs: &[Option<Value>], has_unknowns: bool) -> Checked<Answers> {
        if self.is_static {
            return Err(Problem::World.into());
        }
        let answers = self.answers(goal, inputs, has_unknowns);
        self.lift(answers)
    }

    fn has_mixed_values(&self) -> bool {
        self.has_mixed_values
    }

    fn forgive(&mut self) -> bool {
        let is_limit = match self.fault.as_ref().map(|fault| &*fault.0) {
            None => false,
            Some(Cause::Ball(ball)) => {
                let heap = &mut self.machine.heap;
                let thrown = ball.contents(heap).term;
                heap.unpack::<2>(thrown, Atom::ERROR)
                    .is_none_or(|[formal, _]| matches!(heap.parts(formal), Some(("resource_error", _))))
            }
            Some(Cause::Error { name, .. }) => *name == "resource_error",
            Some(_) => true,
        };
        self.fault.take_if(|_| !is_limit);
        !is_limit
    }

    fn parse(&mut self, deferred: &Deferred, known: &[(LocalId, Value)]) -> Checked<Tree> {
        self.resumed(deferred, known, |own, suspended| {
            own.generator(&suspended.steps, Term { cell: Cell::NIL, scope: suspended.scope })
        })
    }

    fn evaluate(&mut self, name: Atom, operands: &[Number]) -> Checked<Number> {
        let operands = Vec::from_iter(operands.iter().map(|own| self.machine.heap.number(own)));
        let expression = self.machine.heap.compound(name, &operands);
        let number = self.machine.evaluate(expression);
        self.lift(number)
    }

    fn sort(&mut self, values: &mut [Value]) {
        if values.iter().all(|own| own.as_small().is_some()) {
            return values.sort_unstable_by_key(|own| own.as_small());
        }
        let top = self.machine.heap.cells.len();
        let mut terms = Vec::from_iter(values.iter().map(|&value| (self.machine.term_of(value), value)));
        terms.sort_by(|left, right| self.machine.heap.compare(left.0, right.0));
        values.iter_mut().zip(terms).for_each(|(place, term)| *place = term.1);
        self.machine.heap.cells.truncate(top);
    }

    fn phrase(&mut self, origin: Origin) -> Checked<Phrase> {
        let goal = match origin {
            Origin::Item(item) => {
                self.text(self.item(item)).map(|formula| self.machine.heap.term("set", &[formula]))?
            }
            Origin::Values(item) | Origin::Injective(item) | Origin::Onto(item) => {
                self.declared_goal(self.declarations[&item].clone(), origin)
            }
        };
        Ok(self.machine.phrase_of(goal)?)
    }
}
