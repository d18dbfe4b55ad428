//! Binders: what gives the variables of a quantifier their values.

use super::scopes::{ScopeId, Term};
use super::{Mode, Parser};
use crate::bridge::sets::forms::{each_binder, is_goal, membership};
use crate::engine::cell::Cell;
use crate::engine::fault::Fault;
use crate::language::error::{Checked, Error, Problem};
use crate::language::tree::{Collection, Level, LocalId, Node, Op, Range, Tree};
use crate::language::warnings::{Slip, Warning};
use crate::language::words::{self, Role, Word};
use crate::limits::{self, deep};
use crate::syntax::atom::Atom;
use crate::values::Elements;

/// Quantifiers nest no deeper than this.
pub const DEEPEST: usize = 2_000;

/// One step of a generator, in the scope that those before it leave.
#[derive(Clone)]
pub enum Step {
    Binder(Cell),
    /// A lone `P in Range`, whose pattern hides outer variables.
    Lone(Cell),
    /// The negation of some binders.
    Unless(Cell),
    /// The condition of `{P in Range | Formula}`.
    Filter(Cell),
    /// A pattern against one term.
    Match(Cell, Term, Reach),
    Body(Cell, Role),
    /// The member that the first pattern has matched, which is filled in then.
    Member(Option<Member>),
    /// There is no body, and only whether there is an instance matters.
    Witness,
    /// A body that is wanted as a term.
    Kept(Cell),
}

#[derive(Clone)]
pub enum Member {
    Built(Tree),
    Item(Term),
}

/// Which variables of a pattern take values.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// The new ones. The others must equal what they meet.
    New,
    /// All but those of enclosing quantifiers.
    Hiding,
}

/// The rest of a generator, until its locals have values.
#[derive(Clone)]
pub struct Suspended {
    pub steps: Vec<Step>,
    pub scope: ScopeId,
    pub(super) mode: Mode,
}

impl Parser<'_> {
    pub(super) fn new_local(&mut self) -> LocalId {
        self.locals.push(false);
        LocalId(self.locals.len() - 1)
    }

    /// A form with binders and a body, such as `all(Binders, Formula)`.
    pub(super) fn quantified(&mut self, collection: Collection, term: Term) -> Checked<Tree> {
        let &[binders, body] = self.machine.heap.arguments(term.cell) else {
            unreachable!("it has two arguments")
        };
        if let Some(node) = self.separable_pairs(collection, term)? {
            return Ok(node);
        }
        let steps = self.steps(term.with(binders), Step::Body(body, collection.signature().0))?;
        self.collect(collection, &steps, term)
    }

    pub(super) fn steps(&mut self, binders: Term, last: Step) -> Checked<Vec<Step>> {
        let (heap, cell) = (&self.machine.heap, self.machine.heap.deref(binders.cell));
        let mut steps = match heap.parts(cell) {
            _ if self.is_free(cell, binders.scope) || membership(heap, cell).is_some() => {
                vec![Step::Lone(cell)]
            }
            Some(_) if heap.is_list(cell) && heap.skip_list(cell).1 != Cell::NIL => {
                return Err(self.raise(Fault::instantiation()));
            }
            Some(_) => each_binder(heap, cell).into_iter().map(Step::Binder).collect(),
            None => {
                let advice = match cell.is_variable() {
                    true => "a binder cannot be passed as an argument; pass its range",
                    false => {
                        "write Pattern in Range, a goal, a list of such, or one variable for the whole universe"
                    }
                };
                return Err(Problem::Type("range", advice).at(self.place(binders)));
            }
        };
        steps.push(last);
        Ok(steps)
    }

    /// `{Term | Binders}` or `{P in Range | Formula}`.
    pub(super) fn comprehended(&mut self, term: Term, [left, right]: [Cell; 2]) -> Checked<Tree> {
        let heap = &self.machine.heap;
        let steps = match membership(heap, left) {
            Some(_) => vec![Step::Lone(left), Step::Filter(right), Step::Member(None)],
            None => each_binder(heap, right)
                .into_iter()
                .map(Step::Binder)
                .chain([Step::Body(left, Role::Element)])
                .collect(),
        };
        self.collect(Collection::Set, &steps, term)
    }

    fn collect(&mut self, collection: Collection, steps: &[Step], term: Term) -> Checked<Tree> {
        self.quantifiers += usize::from(self.mode.level == Level(0) && self.mode.condition.is_none());
        let generator = self.generator(steps, term)?;
        Ok(self.make(Op::Collect(collection), [generator], term))
    }

    /// That a goal has a solution.
    pub(super) fn goal_test(&mut self, goal: Term) -> Checked<Tree> {
        self.collect(Collection::Some, &[Step::Binder(goal.cell), Step::Witness], goal)
    }

    /// `at` is the whole form, in the scope that the earlier steps leave.
    pub(super) fn generator(&mut self, steps: &[Step], at: Term) -> Checked<Tree> {
        self.pulse.check()?;
        limits::check_stack("the binders of a formula")?;
        let (step, rest) = steps.split_first().expect("the last step gives the body");
        let body = match step {
            &Step::Binder(binder) => return deep(|| self.binder(at.with(binder), rest)),
            &Step::Lone(binder) => return deep(|| self.lone(at.with(binder), rest)),
            &Step::Match(pattern, item, reach) => {
                let source = self.node(item, Role::Any)?;
                return self.ranging(at.with(pattern), Range::Itself, source, reach, rest);
            }
            &Step::Unless(binders) => {
                let steps = self.steps_of(binders, &[Step::Witness]);
                let test = self.collect(Collection::Some, &steps, at.with(binders))?;
                let denial = self.make(Op::Word(Word::Not), [test], at.with(binders));
                return self.provided(denial, rest, at);
            }
            &Step::Filter(formula) => {
                let condition = self.in_mode(Mode { tests_goals: true, ..self.mode }, |own| {
                    own.node(at.with(formula), Role::Formula)
                })?;
                return self.provided(condition, rest, at);
            }
            Step::Kept(_) => return Ok(self.defer(steps, at)),
            &Step::Body(body, role) => self.node(at.with(body), role)?,
            Step::Member(Some(Member::Built(member))) => member.clone(),
            &Step::Member(Some(Member::Item(item))) => self.node(item, Role::Element)?,
            Step::Member(None) | Step::Witness => self.truth(true, at),
        };
        Ok(self.make(Op::Yield, [body], at))
    }

    fn steps_of(&self, binders: Cell, rest: &[Step]) -> Vec<Step> {
        each_binder(&self.machine.heap, binders)
            .into_iter()
            .map(Step::Binder)
            .chain(rest.iter().cloned())
            .collect()
    }

    /// The rest under a condition. A test that is known comes before one that is not.
    pub(super) fn provided(&mut self, condition: Tree, rest: &[Step], at: Term) -> Checked<Tree> {
        let rest = deep(|| self.generator(rest, at))?;
        let is_known = |test: &Tree| !test.has_unknowns && !test.is_structured;
        let (mut tests, mut last) = (Vec::new(), &rest);
        while condition.has_unknowns && matches!(last.op, Op::If) && is_known(&last.operands[0]) {
            tests.push(last.operands[0].clone());
            last = last.rest();
        }
        let under = |rest, test: Tree| Node::new(Op::If, [test.clone(), rest], test.place);
        Ok(tests.into_iter().chain([condition]).rev().fold(last.clone(), under))
    }

    fn condition(&mut self, binder: Term, rest: &[Step]) -> Checked<Tree> {
        let mode =
            Mode { tests_goals: true, condition: Some(self.scopes.frame_of(binder.scope)), ..self.mode };
        let condition = self.in_mode(mode, |own| own.node(binder, Role::Formula))?;
        self.provided(condition, rest, binder)
    }

    fn lone(&mut self, binder: Term, rest: &[Step]) -> Checked<Tree> {
        match membership(&self.machine.heap, binder.cell) {
            Some([pattern, range]) => {
                self.member(binder.with(pattern), binder.with(range), Reach::Hiding, rest)
            }
            None => {
                let universe = self.machine.heap.compound(Atom::TILDE, &[Cell::atom(Atom::CURLY)]);
                let universe =
                    self.make(Op::Known(Elements::universe().into(), false), [], binder.with(universe));
                self.ranging(binder, Range::Members, universe, Reach::Hiding, rest)
            }
        }
    }

    fn binder(&mut self, binder: Term, rest: &[Step]) -> Checked<Tree> {
        let binder = binder.with(self.machine.heap.deref(binder.cell));
        if binder.cell.is_variable() || self.is_defined(binder) {
            return self.condition(binder, rest);
        }
        let heap = &self.machine.heap;
        let Some((name, operands)) = heap.parts(binder.cell) else { return self.condition(binder, rest) };
        let (operands, is_goal) = (operands.to_vec(), is_goal(heap, binder.cell));
        if !is_goal && name.starts_with(char::is_alphabetic) && self.is_program_predicate(binder) {
            let place = self.place(binder);
            self.warnings.push(Warning { slip: Slip::HiddenPredicate, place });
        }
        let has_new = |own: &mut Self, cell| own.takes_values(binder.with(cell), Reach::New);
        let choice = |own: &Self, cell| own.machine.heap.unpack::<2>(cell, Atom::ARROW);
        match (name, &operands[..]) {
            ("," | ".", [_, _]) => self.generator(&self.steps_of(binder.cell, rest), binder),
            ("in", &[pattern, range]) if has_new(self, pattern) => {
                self.member(binder.with(pattern), binder.with(range), Reach::New, rest)
            }
            ("in", &[pattern, range]) if self.list_range(binder.with(range))?.is_some() => {
                let place = self.place(binder);
                let found =
                    self.member(binder.with(pattern), binder.with(range), Reach::New, &[Step::Witness])?;
                self.provided(Node::new(Op::Collect(Collection::Some), [found], place), rest, binder)
            }
            ("subset", &[part, whole]) if self.is_new(self.machine.heap.deref(part), binder.scope) => {
                let whole = self.node(binder.with(whole), Role::Set)?;
                let subsets = Node::word(Word::Powerset, [whole.clone()], whole.place);
                self.ranging(binder.with(part), Range::Members, subsets, Reach::New, rest)
            }
            ("=" | "#=", &[left, right])
                if let Some([pattern, value]) = self.naming(binder, [left, right], name == "=") =>
            {
                let mode = Mode { condition: Some(self.scopes.frame_of(binder.scope)), ..self.mode };
                let value = self.in_mode(mode, |own| {
                    own.node(binder.with(value), if name == "=" { Role::Any } else { Role::Number })
                })?;
                let value = if name == "=" {
                    value
                } else {
                    Node::word(Word::Computed, [value.clone()], value.place)
                };
                self.ranging(binder.with(pattern), Range::Itself, value, Reach::New, rest)
            }
            ("\\=", &[left, right])
                if self
                    .naming(binder, [left, right], true)
                    .is_some_and(|own| !self.machine.heap.deref(own[0]).is_variable()) =>
            {
                let equation = self.machine.heap.compound(Atom::EQUALS, &[left, right]);
                self.generator(&[&[Step::Unless(equation)], rest].concat(), binder)
            }
            ("\\+", &[negated]) if self.is_generator(binder.with(negated)) => {
                self.generator(&[&[Step::Unless(negated)], rest].concat(), binder)
            }
            ("->", &[test, then]) => self.choice(binder, [test, then], None, rest),
            (";", &[first, otherwise]) if let Some(branch) = choice(self, first) => {
                self.choice(binder, branch, Some(otherwise), rest)
            }
            (";", &[first, _]) if self.machine.heap.unpack::<2>(first, Atom::SOFT_ARROW).is_some() => {
                self.solved(binder, rest)
            }
            (";", &[first, second]) if self.is_generator(binder) => {
                self.either(binder, [first, second].map(|own| self.steps_of(own, &[])), rest)
            }
            _ if is_goal => self.solved(binder, rest),
            _ => self.condition(binder, rest),
        }
    }

    /// The pattern and the value of an equation one of whose sides has new variables.
    fn naming(&mut self, equation: Term, [left, right]: [Cell; 2], allows_parts: bool) -> Option<[Cell; 2]> {
        [[left, right], [right, left]].into_iter().find(|&[pattern, _]| {
            let is_operator =
                |(name, own): (&str, &[Cell])| name != "-" && words::meanings(name, own.len()).is_operator();
            let (heap, pattern) = (&self.machine.heap, self.machine.heap.deref(pattern));
            (pattern.is_variable() || allows_parts && !heap.parts(pattern).is_some_and(is_operator))
                && self.takes_values(equation.with(pattern), Reach::New)
        })
    }

    /// Whether some binders have a goal, or give a variable values, and so are more than a formula.
    fn is_generator(&mut self, binders: Term) -> bool {
        let mut work = vec![binders.cell];
        while let Some(cell) = work.pop() {
            let heap = &self.machine.heap;
            let found = match heap.parts(cell) {
                Some(("," | ";" | "." | "\\+", parts)) => {
                    work.extend(parts);
                    false
                }
                Some(("in", &[pattern, _])) => self.takes_values(binders.with(pattern), Reach::New),
                Some((name @ ("=" | "#="), &[left, right])) => {
                    self.naming(binders, [left, right], name == "=").is_some()
                }
                _ => is_goal(heap, cell),
            };
            if found {
                return true;
            }
        }
        false
    }

    /// Whether some binders have a new variable that a later step has too.
    fn gives_to(&mut self, binders: Term, later: &[Step]) -> bool {
        let heap = &self.machine.heap;
        let used: Vec<Cell> =
            later.iter().filter_map(Step::cell).flat_map(|cell| heap.variables(cell)).collect();
        heap.variables(binders.cell)
            .into_iter()
            .any(|own| used.contains(&own) && self.is_new(own, binders.scope))
    }

    /// The instances of one branch and then of the other. If they give the rest nothing, they are one test.
    fn either(&mut self, whole: Term, branches: [Vec<Step>; 2], rest: &[Step]) -> Checked<Tree> {
        let is_test = !self.gives_to(whole, rest);
        let rest_of_each = if is_test { &[Step::Witness][..] } else { rest };
        let parts = branches.iter().map(|steps| self.generator(&[steps, rest_of_each].concat(), whole));
        let parts = parts.collect::<Checked<Vec<_>>>()?;
        let both = self.make(Op::Each, parts, whole);
        if !is_test {
            return Ok(both);
        }
        let test = self.make(Op::Collect(Collection::Some), [both], whole);
        self.provided(test, rest, whole)
    }

    /// `(Test -> Then ; Otherwise)`. Only Prolog knows which solution of a test is the first.
    fn choice(
        &mut self,
        whole: Term,
        [test, then]: [Cell; 2],
        otherwise: Option<Cell>,
        rest: &[Step],
    ) -> Checked<Tree> {
        let then = self.steps_of(then, &[]);
        if self.gives_to(whole.with(test), &[&then, rest].concat()) {
            return self.solved(whole, rest);
        }
        // As `\+ \+ Test`, the test counts once however many solutions it has.
        let denial = self.machine.heap.compound(Atom::NOT, &[test]);
        let otherwise = self.steps_of(otherwise.unwrap_or(Cell::named("false")), &[]);
        let branches = [(denial, then), (test, otherwise)]
            .map(|(denied, steps)| [vec![Step::Unless(denied)], steps].concat());
        self.either(whole, branches, rest)
    }

    pub(super) fn one_level_in(&mut self, work: impl FnOnce(&mut Self) -> Checked<Tree>) -> Checked<Tree> {
        if self.mode.level.0 == DEEPEST {
            return Err(Error::limit("formula_depth", format!("binders nest at most {DEEPEST} deep")));
        }
        let active = self.active.len();
        let node = self.in_mode(Mode { level: Level(self.mode.level.0 + 1), ..self.mode }, work);
        self.active.truncate(active);
        node
    }
}

impl Step {
    pub fn cell(&self) -> Option<Cell> {
        match *self {
            Step::Binder(cell) | Step::Lone(cell) | Step::Unless(cell) | Step::Filter(cell) => Some(cell),
            Step::Match(cell, ..) | Step::Body(cell, _) | Step::Kept(cell) => Some(cell),
            Step::Member(_) | Step::Witness => None,
        }
    }
}

/// The steps, with the member of a filter filled in.
pub fn with_member(steps: &[Step], member: Member) -> std::borrow::Cow<'_, [Step]> {
    match steps {
        [earlier @ .., Step::Member(None)] => [earlier, &[Step::Member(Some(member))]].concat().into(),
        _ => steps.into(),
    }
}
