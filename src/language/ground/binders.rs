//! Running a generator: each way to meet its binders, with the condition that they are met.

use super::Grounder;
use crate::algebra::expr::Expr;
use crate::language::error::{Checked, Problem, if_bounded};
use crate::language::refine::set::Members;
use crate::language::refine::symbolic::Symbolic;
use crate::language::refine::{MEMBER_BYTES, both};
use crate::language::tree::{Answers, Deferred, Goal, Level, LocalId, Op, Range, Tree};
use crate::language::words::Role;
use crate::language::world::World;
use crate::limits::{self, deep};
use crate::syntax::atom::Atom;
use crate::values::Value;
use std::ops::ControlFlow;
use std::rc::Rc;

pub type Flow = ControlFlow<()>;

/// Gets the condition and the body of each instance.
pub type Visitor<'a, W> = dyn FnMut(&mut Grounder<W>, Expr, &Tree) -> Checked<Flow> + 'a;

/// The instances that may be left out: those in which this part of the body is false.
#[derive(Clone, Copy, PartialEq)]
pub enum Guard {
    None,
    Body,
    Premise,
}

/// What one binder runs over.
#[derive(Clone)]
pub enum Rows {
    Members(Rc<Members>),
    Values(Rc<[Value]>),
    Terms(Rc<[Symbolic]>),
    /// The one value of `V = Expr`, on the condition that there is one.
    Named(Expr, Symbolic),
    Answers(Rc<Goal>, Rc<Answers>),
}

impl Rows {
    pub fn len(&self) -> usize {
        match self {
            Rows::Members(members) => members.list.len(),
            Rows::Values(values) => values.len(),
            Rows::Terms(terms) => terms.len(),
            Rows::Named(..) => 1,
            Rows::Answers(_, answers) => answers.count,
        }
    }

    pub fn is(&self, other: &Rows) -> bool {
        match (self, other) {
            (Rows::Members(own), Rows::Members(other)) => Rc::ptr_eq(own, other),
            (Rows::Values(own), Rows::Values(other)) => Rc::ptr_eq(own, other),
            (Rows::Answers(_, own), Rows::Answers(_, other)) => Rc::ptr_eq(own, other),
            _ => false,
        }
    }
}

/// One way to meet the binders of a generator whose bodies are all deferred.
pub struct Assignment {
    pub body: Rc<Deferred>,
    pub values: Vec<(LocalId, Value)>,
}

impl<W: World> Grounder<W> {
    pub(super) fn each(
        &mut self,
        generator: &Tree,
        holds: Expr,
        guard: Guard,
        visit: &mut Visitor<W>,
    ) -> Checked<Flow> {
        match &generator.op {
            Op::Yield => visit(self, holds, generator.rest()),
            Op::If => {
                let condition = self.formula(&generator.operands[0], false)?;
                self.under(condition, &holds, |own, holds| own.each(generator.rest(), holds, guard, visit))
            }
            Op::Each => {
                for part in &generator.operands {
                    self.refiner.poll()?;
                    if deep(|| self.each(part, holds.clone(), guard, visit))?.is_break() {
                        return Ok(Flow::Break(()));
                    }
                }
                Ok(Flow::Continue(()))
            }
            Op::For(range, _) => {
                let rows = self.rows(*range, &generator.operands[1])?;
                self.over(generator, &rows, &holds, guard, visit)
            }
            Op::Solve(goal, _) => self.solutions(generator, goal, &holds, guard, visit),
            Op::Deferred(_) if self.keeps_deferred => visit(self, holds, generator),
            Op::Deferred(deferred) => {
                self.expanded(deferred).and_then(|own| deep(|| self.each(&own, holds, guard, visit)))
            }
            _ => unreachable!("a generator has no other nodes"),
        }
    }

    /// Goes on under one more condition, unless that is false.
    #[inline]
    pub(super) fn under(
        &mut self,
        condition: Expr,
        holds: &Expr,
        then: impl FnOnce(&mut Self, Expr) -> Checked<Flow>,
    ) -> Checked<Flow> {
        match condition.value() {
            Some(false) => Ok(Flow::Continue(())),
            Some(true) => then(self, holds.clone()),
            None => {
                let mark = self.refiner.draft.needs.len();
                let flow = deep(|| then(self, both(holds.clone(), condition.clone())))?;
                self.refiner.guard_needs(mark, &condition);
                Ok(flow)
            }
        }
    }

    pub(super) fn rows(&mut self, range: Range, source: &Tree) -> Checked<Rows> {
        let items = match (range, &source.op) {
            (Range::Itself, _) => return self.named_value(source),
            (Range::Members, Op::Rows(values)) => return Ok(Rows::Values(values.clone())),
            (Range::Members, Op::Local(..) | Op::Given(_) | Op::Apply)
                if let list = self.term(source)?
                    && let Some(items) = self.refiner.items(&list) =>
            {
                items
            }
            (Range::Members, op) if !matches!(op, Op::List) => {
                let members = self.set(source).and_then(|set| self.refiner.members(&set));
                return members.map(Rows::Members).map_err(|error| self.placed(error, source));
            }
            _ => self.items(source)?,
        };
        let count = items.len();
        let places: Box<dyn Iterator<Item = [usize; 2]>> = match range {
            Range::Pairs => {
                limits::reserve(
                    count.saturating_pow(2).saturating_mul(MEMBER_BYTES / 2),
                    "the pairs of a list",
                )?;
                Box::new((0..count).flat_map(|first| (first + 1..count).map(move |second| [first, second])))
            }
            Range::Adjacent => Box::new((1..count).map(|second| [second - 1, second])),
            Range::Indexed => Box::new((0..count).map(|at| [at, at])),
            Range::Members | Range::Itself => return Ok(Rows::Terms(items.into())),
        };
        let pair = |[first, second]: [usize; 2]| {
            let place =
                Value::small(first as i64 + 1).filter(|_| range == Range::Indexed).map(Symbolic::Known);
            self.refiner.poll()?;
            self.refiner.compound(
                Atom::MINUS,
                &[place.unwrap_or_else(|| items[first].clone()), items[second].clone()],
            )
        };
        Ok(Rows::Terms(places.map(pair).collect::<Checked<_>>()?))
    }

    /// `V = Expr` is a formula of its own, so where Expr has no value it is false, and gives nothing.
    fn named_value(&mut self, source: &Tree) -> Checked<Rows> {
        let mark = self.refiner.draft.needs.len();
        let value = self.term(source)?;
        Ok(Rows::Named(self.refiner.defined(mark, Expr::TRUE), value))
    }

    /// Runs a binder over its rows, or over those that an index picks.
    pub(super) fn over(
        &mut self,
        binder: &Tree,
        rows: &Rows,
        holds: &Expr,
        guard: Guard,
        visit: &mut Visitor<W>,
    ) -> Checked<Flow> {
        let (Op::For(_, level) | Op::Solve(_, level)) = binder.op else {
            unreachable!("no other node has rows")
        };
        limits::check_stack("the binders of a formula")?;
        let (depth, picked) = (self.environment.stamps.len(), self.joined(binder, level, rows, guard)?);
        let mut flow = Flow::Continue(());
        for at in 0..picked.as_ref().map_or(rows.len(), |own| own.len()) {
            self.refiner.poll()?;
            let (is_member, row) = self.row(rows, picked.as_ref().map_or(at, |own| own[at] as usize), level);
            let mut go_on = |own: &mut Self, holds| own.each(binder.rest(), holds, guard, visit);
            flow = self.under(is_member, holds, |own, holds| match row {
                Some(row) => own.matched(&binder.operands[0], row, level, holds, &mut go_on),
                None => go_on(own, holds),
            })?;
            if flow.is_break() {
                break;
            }
        }
        self.environment.stamps.truncate(depth);
        Ok(flow)
    }

    /// The condition of a row, and what the pattern must match. A goal has no pattern, and its outputs are bound at once.
    #[inline]
    pub(super) fn row(&mut self, rows: &Rows, at: usize, level: Level) -> (Expr, Option<Symbolic>) {
        self.environment.advance(level);
        match rows {
            Rows::Members(members) => {
                let (holds, element) = &members.list[at];
                (holds.clone(), Some(Symbolic::Known(self.refiner.values().value(*element))))
            }
            Rows::Values(values) => (Expr::TRUE, Some(Symbolic::Known(values[at]))),
            Rows::Terms(terms) => (Expr::TRUE, Some(terms[at].clone())),
            Rows::Named(holds, term) => (holds.clone(), Some(term.clone())),
            Rows::Answers(goal, answers) => {
                for (&local, &value) in goal.outputs.iter().zip(&answers.outputs[at * goal.outputs.len()..]) {
                    self.environment.bind(local, Symbolic::Known(value));
                }
                (Expr::TRUE, None)
            }
        }
    }

    fn answers(&mut self, goal: &Goal, inputs: &[Option<Value>], has_unknowns: bool) -> Checked<Rc<Answers>> {
        if let Some(known) = goal.answers.get() {
            return Ok(known.clone());
        }
        let answers = Rc::new(self.refiner.world.solve(goal, inputs, has_unknowns)?);
        if inputs.is_empty() {
            _ = goal.answers.set(answers.clone());
        } else if self.records
            && let Some(inputs) = inputs.iter().copied().collect()
        {
            goal.recorded.borrow_mut().insert(inputs, answers.clone());
        }
        Ok(answers)
    }

    /// A goal runs for each value that its inputs may have, on the condition that they have it.
    fn solutions(
        &mut self,
        binder: &Tree,
        goal: &Rc<Goal>,
        holds: &Expr,
        guard: Guard,
        visit: &mut Visitor<W>,
    ) -> Checked<Flow> {
        let (mark, nodes) = (self.refiner.draft.needs.len(), &binder.operands[..binder.operands.len() - 1]);
        let inputs = nodes.iter().map(|node| self.term(node)).collect::<Checked<Vec<_>>>()?;
        let has_values = self.refiner.defined(mark, Expr::TRUE);
        let known = inputs.iter().map(|input| self.refiner.known(input)).collect::<Checked<Vec<_>>>()?;
        if known.iter().all(Option::is_some) {
            return self.under(has_values, holds, |own, holds| {
                let rows = Rows::Answers(
                    goal.clone(),
                    own.answers(goal, &known, nodes.iter().any(|node| node.has_unknowns))?,
                );
                own.over(binder, &rows, &holds, guard, visit)
            });
        }
        let (mut listed, mut is_listed) = (Vec::new(), Vec::new());
        for (input, node) in inputs.iter().zip(nodes) {
            is_listed.push(self.has_cases(input).map_err(|error| self.placed(error, node))?);
            listed.extend(is_listed[is_listed.len() - 1].then(|| input.clone()));
        }
        for (are_so, values) in self.refiner.combinations(&listed)? {
            let mut values = values.into_iter();
            let given =
                Vec::from_iter(is_listed.iter().map(|&is_listed| is_listed.then(|| values.next()).flatten()));
            let flow = self.under(both(has_values.clone(), are_so), holds, |own, holds| {
                let answers = own.answers(goal, &given, true)?;
                own.over_demands(binder, goal, &answers, &inputs, &holds, visit)
            })?;
            if flow.is_break() {
                return Ok(flow);
            }
        }
        Ok(Flow::Continue(()))
    }

    /// Whether a goal gets each value of an input in turn. An unknown set, or one without a bound, is a variable for it.
    fn has_cases(&mut self, input: &Symbolic) -> Checked<bool> {
        match input {
            Symbolic::Set(set) => Ok(set.is_closed),
            _ => match if_bounded(self.refiner.cases(input))? {
                Err(lack) if !self.refiner.is_final || self.eliminations > 0 => Err(lack),
                cases => Ok(cases.is_ok()),
            },
        }
    }

    fn over_demands(
        &mut self,
        binder: &Tree,
        goal: &Rc<Goal>,
        answers: &Rc<Answers>,
        inputs: &[Symbolic],
        holds: &Expr,
        visit: &mut Visitor<W>,
    ) -> Checked<Flow> {
        let (width, mut demands) = (goal.outputs.len(), answers.demands.iter().peekable());
        for at in 0..answers.count {
            let mut are_met = Expr::TRUE;
            while let Some(&(_, input, value)) = demands.next_if(|demand| demand.0 == at) {
                are_met = both(are_met, self.refiner.equal(&inputs[input], &Symbolic::Known(value))?);
            }
            let one = Answers {
                count: 1,
                outputs: answers.outputs[at * width..][..width].to_vec(),
                demands: Vec::new(),
            };
            let rows = Rows::Answers(goal.clone(), one.into());
            if self
                .under(are_met, holds, |own, holds| own.over(binder, &rows, &holds, Guard::None, visit))?
                .is_break()
            {
                return Ok(Flow::Break(()));
            }
        }
        Ok(Flow::Continue(()))
    }

    fn local_values(&mut self, deferred: &Deferred) -> Checked<Vec<Option<Value>>> {
        deferred.locals.iter().map(|local| self.refiner.known(&self.environment.locals[local.0])).collect()
    }

    fn expanded(&mut self, deferred: &Deferred) -> Checked<Tree> {
        let values = self.local_values(deferred)?;
        if let Some(known) = deferred.expansions.borrow().get(&values) {
            return Ok(known.clone());
        }
        let known =
            Vec::from_iter(deferred.locals.iter().zip(&values).filter_map(|own| Some((*own.0, (*own.1)?))));
        let unknowns = self.world().unknowns().len();
        let parsed = self.world().parse(deferred, &known)?;
        let typed = self.inference.part(&mut self.refiner.world, &parsed, deferred.role)?;
        if self.world().unknowns().len() == unknowns {
            deferred.expansions.borrow_mut().insert(values, typed.clone());
        }
        Ok(typed)
    }

    /// The instances of a generator whose bodies are all deferred; `None` unless it is known which there are.
    pub fn instances(&mut self, generator: &Tree) -> Checked<Option<Vec<Assignment>>> {
        let typed = self.inference.part(&mut self.refiner.world, generator, Role::Formula)?;
        self.start_item(true);
        self.keeps_deferred = true;
        let mut found = Vec::new();
        let flow = self.each(&typed, Expr::TRUE, Guard::None, &mut |own, holds, body| {
            let Op::Deferred(deferred) = &body.op else {
                return Err(Problem::Expected(Role::Formula).into());
            };
            let values = own.local_values(deferred)?.into_iter().zip(&deferred.locals);
            match values.map(|(value, &local)| Some((local, value?))).collect() {
                Some(values) if holds.value() == Some(true) => {
                    found.push(Assignment { body: deferred.clone(), values })
                }
                _ => return Ok(Flow::Break(())),
            }
            Ok(Flow::Continue(()))
        })?;
        Ok((flow.is_continue() && self.refiner.draft.needs.is_empty()).then_some(found))
    }
}
