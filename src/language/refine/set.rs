//! The representations of a set, and the ways from one to another.

use super::function::Table;
use super::number::Quantity;
use super::relation::Arrows;
use super::symbolic::{Case, Symbolic};
use super::{Refiner, both, reserve};
use crate::algebra::expr::{Expr, Var};
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Sum;
use crate::constraints::Sort;
use crate::formula::arithmetic::{Comparison, Term};
use crate::language::bounds::Enclosure;
use crate::language::error::{Checked, Culprit, Problem};
use crate::language::types::Type;
use crate::language::words::Role;
use crate::language::world::World;
use crate::limits;
use crate::limits::deep;
use crate::model::Function;
use crate::sets::assertion::Predicate;
use crate::syntax::atom::Atom;
use crate::values::{Element, Elements, Shape, Value};
use dashu_int::IBig;
use std::cell::OnceCell;
use std::rc::Rc;

pub enum Form {
    Known(Rc<Elements>),
    /// An expression on the store's variables. It needs no bound.
    Algebraic(Expr),
    Listed(Rc<Members>),
    /// Terms with unknowns in them, which may coincide.
    Terms(Vec<Case<Symbolic>>),
    /// A function with one value for each argument.
    Graph(Rc<Table>),
    /// These three are written out only if their members are needed.
    Subsets(Set, Option<Sum>),
    Cross(Set, Set),
    Inverse(Set),
}

/// A set in one form, with the others that have been made of it.
pub struct Forms {
    pub form: Form,
    /// No unknown has a say in it.
    pub is_closed: bool,
    members: OnceCell<Rc<Members>>,
    expr: OnceCell<Expr>,
    known: OnceCell<Rc<Elements>>,
    pub(super) table: OnceCell<Rc<Table>>,
    member_type: OnceCell<Type>,
}

pub type Set = Rc<Forms>;

impl Forms {
    pub fn of(form: Form) -> Set {
        let is_closed = match &form {
            Form::Known(_) => true,
            Form::Subsets(set, size) => set.is_closed && size.as_ref().is_none_or(|own| own.terms.is_empty()),
            Form::Cross(left, right) => left.is_closed && right.is_closed,
            Form::Inverse(relation) => relation.is_closed,
            Form::Graph(table) => table.is_known(),
            Form::Algebraic(_) | Form::Listed(_) | Form::Terms(_) => false,
        };
        let (members, expr, known, table, member_type) = Default::default();
        Rc::new(Forms { form, is_closed, members, expr, known, table, member_type })
    }

    pub fn known(elements: impl Into<Rc<Elements>>) -> Set {
        Forms::of(Form::Known(elements.into()))
    }

    pub fn listed(members: Members) -> Set {
        if members.list.iter().any(|member| member.0.value().is_none()) {
            return Forms::of(Form::Listed(members.into()));
        }
        let set = Forms::known(members.possible());
        _ = set.members.set(members.into());
        set
    }

    pub fn variable(&self) -> Option<Var> {
        if let Form::Algebraic(expr) = &self.form {
            expr.as_var().filter(|var| !var.is_constant())
        } else {
            None
        }
    }

    pub fn as_known(&self) -> Option<&Rc<Elements>> {
        if let Form::Known(elements) = &self.form { Some(elements) } else { self.known.get() }
    }
}

impl Drop for Forms {
    fn drop(&mut self) {
        if matches!(self.form, Form::Subsets(..) | Form::Cross(..) | Form::Inverse(_) | Form::Terms(_)) {
            deep(|| self.form = Form::Algebraic(Expr::FALSE));
        }
    }
}

/// The possible members of a bounded set, in the order of their elements.
#[derive(Default)]
pub struct Members {
    pub list: Vec<Case<Element>>,
    pub(super) arrows: OnceCell<Rc<Arrows>>,
}

impl Members {
    /// The set of some elements, which may come more than once.
    pub fn gathered(mut cases: Vec<Case<Element>>) -> Members {
        cases.retain(|case| case.0.value() != Some(false));
        cases.sort_by_key(|case| case.1);
        let merged = |alike: &[Case<Element>]| match alike {
            [only] => only.clone(),
            _ => (Expr::or(alike.iter().map(|case| case.0.clone())), alike[0].1),
        };
        Members {
            list: cases.chunk_by(|left, right| left.1 == right.1).map(merged).collect(),
            ..Members::default()
        }
    }

    pub fn place(&self, element: Element) -> Option<usize> {
        self.list.binary_search_by_key(&element, |member| member.1).ok()
    }

    pub fn has(&self, element: Element) -> Expr {
        self.place(element).map_or(Expr::FALSE, |place| self.list[place].0.clone())
    }

    pub fn possible(&self) -> Elements {
        Elements::of(self.list.iter().map(|member| member.1))
    }
}

impl<W: World> Refiner<W> {
    pub(super) fn unknown_set(&mut self, var: Var) -> Set {
        let value = self
            .bounds
            .at_hand(var)
            .filter(|own| self.draft.uses_bounds && Rc::ptr_eq(&own.sure, &own.possible));
        value.map_or_else(|| Forms::of(Form::Algebraic(Expr::Var(var))), |own| Forms::known(own.sure.clone()))
    }

    pub fn as_set(&mut self, term: &Symbolic) -> Checked<Set> {
        match term {
            Symbolic::Set(set) => Ok(set.clone()),
            Symbolic::Known(value) if let Some(elements) = self.values().as_set(*value) => {
                Ok(Forms::known(elements.clone()))
            }
            Symbolic::Unsorted(unknown) => {
                self.unknown(*unknown, Sort::Set).and_then(|own| self.as_set(&own))
            }
            Symbolic::Late(..) => {
                self.settled(term, &Type::set_of(Type::Any)).and_then(|own| self.as_set(&own))
            }
            Symbolic::Element(var) if var.index() >= Var::FIRST_AUXILIARY => {
                Err(Problem::Unbounded.of(Culprit::Variable(*var)))
            }
            Symbolic::Element(var) if !self.type_in(&Expr::Var(*var))?.has_sets() => {
                Err(self.misplaced(term, Role::Set))
            }
            Symbolic::Element(_) | Symbolic::Numbered(..) => {
                let cases =
                    self.cases(term)?.into_iter().map(|(holds, value)| (holds, Symbolic::Known(value)));
                self.set_by_cases(&Vec::from_iter(cases))
            }
            Symbolic::Choice(cases) => self.set_by_cases(cases),
            _ => Err(self.misplaced(term, Role::Set)),
        }
    }

    fn set_by_cases(&mut self, cases: &[Case<Symbolic>]) -> Checked<Set> {
        let set = |(holds, case): &Case<Symbolic>| {
            Ok((holds.clone(), self.guarded(holds, |own| deep(|| own.as_set(case)))?))
        };
        let sets = cases.iter().map(set).collect::<Checked<_>>()?;
        self.union_of(sets)
    }

    /// The set of the terms that count.
    pub fn braces(&mut self, terms: Vec<Case<Symbolic>>) -> Checked<Set> {
        let mut members = Vec::with_capacity(terms.len());
        for (holds, term) in &terms {
            let Some(value) = self.known(term)? else {
                let sorted = terms.iter().map(|(holds, term)| {
                    let known = self.known(term)?.map(Symbolic::Known);
                    Ok((holds.clone(), known.map_or_else(|| self.sorted(term), Ok)?))
                });
                return Ok(Forms::of(Form::Terms(sorted.collect::<Checked<_>>()?)));
            };
            members.push((holds.clone(), self.element(value)?));
        }
        Ok(Forms::listed(Members::gathered(members)))
    }

    /// It is an error if a value would read as several between the braces of a set.
    pub fn element(&mut self, value: Value) -> Checked<Element> {
        let values = self.values();
        let is_range = |value| matches!(values.as_compound(value), Some((Atom::RANGE, [_, _])));
        let advice = match values.as_compound(value) {
            Some((Atom::COMMA, [_, _])) => "between braces a comma separates elements; write a pair as 1-2",
            Some((name, &[left, _]))
                if name == Atom::RANGE || matches!(name, Atom::PLUS | Atom::MINUS) && is_range(left) =>
            {
                "between braces a range stands for its integers; write a pair as 1-2"
            }
            _ => return Ok(values.element(value)),
        };
        Err(Problem::Type("set_element", advice).of(Culprit::Value(value)))
    }

    /// `{Low..High}`.
    pub fn interval(&mut self, low: Sum, high: Sum) -> Checked<Set> {
        let (Some([least, sure_from]), Some([sure_to, greatest])) =
            (self.ends_of(&low)?, self.ends_of(&high)?)
        else {
            return Ok(Forms::known(Elements::default()));
        };
        if least == sure_from && sure_to == greatest {
            return Ok(Forms::known(Elements::of_ranges(std::iter::once(least..greatest + 1))));
        }
        reserve((greatest - least).max(0) as usize, "the members of a range")?;
        let mut members = Vec::new();
        for value in least..=greatest {
            self.poll()?;
            let mut reaches = |is_sure, end: &Sum, comparison| match is_sure {
                true => Ok(Expr::TRUE),
                false => self.compare(comparison, Quantity::Integer(end.clone()), Quantity::of(value)),
            };
            let holds = both(
                reaches(value >= sure_from, &low, Comparison::AtMost)?,
                reaches(value <= sure_to, &high, Comparison::AtLeast)?,
            );
            members.push((holds, Element(value)));
        }
        Ok(Forms::listed(Members::gathered(members)))
    }

    /// The value of a set in which no unknown has a say.
    pub fn known_set(&mut self, set: &Set) -> Checked<Option<Rc<Elements>>> {
        if set.is_closed && set.as_known().is_none() {
            let elements = self.members(set)?.possible();
            _ = set.known.set(elements.into());
        }
        Ok(set.as_known().cloned())
    }

    /// Whether a set is an expression on variables as it stands.
    pub(super) fn is_plain(&self, set: &Set) -> bool {
        let is_simple = |(holds, term): &Case<Symbolic>| {
            let is_value = |var| self.world.constraints().functions.contains_key(var);
            holds.value() == Some(true)
                && match term {
                    Symbolic::Known(_) | Symbolic::Element(_) => true,
                    Symbolic::Integer(var) => !is_value(var),
                    _ => false,
                }
        };
        match &set.form {
            Form::Known(_) | Form::Algebraic(_) => true,
            Form::Terms(terms) => set.expr.get().is_some() || terms.iter().all(is_simple),
            _ => false,
        }
    }

    /// A set as an expression on variables. One that has conditions gets a hidden variable.
    pub fn expr(&mut self, set: &Set) -> Checked<Expr> {
        let expr = match &set.form {
            Form::Algebraic(expr) => return Ok(expr.clone()),
            _ if let Some(known) = set.expr.get() => return Ok(known.clone()),
            _ if let Some(elements) = self.known_set(set)? => self.tables.shared_constant(elements),
            Form::Terms(terms) if self.is_plain(set) => {
                let (mut variables, mut known) = (Vec::new(), Vec::new());
                for (_, term) in terms {
                    match *term {
                        Symbolic::Known(value) => known.push(self.element(value)?),
                        Symbolic::Integer(var) => {
                            variables.push(self.world.share(var, Sort::Element).map(|()| var)?)
                        }
                        Symbolic::Element(var) => variables.push(var),
                        _ => unreachable!("a plain set has no other terms"),
                    }
                }
                Expr::or(
                    variables.into_iter().map(Expr::Var).chain([self.tables.constant(Elements::of(known))]),
                )
            }
            _ => self.members(set).and_then(|members| self.hidden_set(&members))?,
        };
        Ok(set.expr.get_or_init(|| expr).clone())
    }

    fn hidden_set(&mut self, members: &Members) -> Checked<Expr> {
        if members.list.iter().all(|member| member.0.value().is_some()) {
            return Ok(self.tables.constant(members.possible()));
        }
        let var = self.world.hidden(Sort::Set)?;
        let definition = self.has_just(&Expr::Var(var), members)?;
        self.draft.definitions.push(definition);
        self.bounds.state(var, Enclosure { sure: Rc::default(), possible: members.possible().into() });
        Ok(Expr::Var(var))
    }

    /// That a set has the members whose conditions hold, and no others.
    pub(super) fn has_just(&mut self, set: &Expr, members: &Members) -> Checked<Expr> {
        let bound = self.tables.constant(members.possible());
        let mut all = vec![self.tables.atom(Predicate::Subset, vec![set.clone(), bound])];
        for (holds, element) in &members.list {
            self.poll()?;
            all.push(self.has(set, *element).equals(holds.clone()));
        }
        Ok(Expr::and(all))
    }

    /// It is an error if the set has no finite bound.
    pub fn members(&mut self, set: &Set) -> Checked<Rc<Members>> {
        if let Some(known) = set.members.get() {
            return Ok(known.clone());
        }
        limits::check_stack("a set formula")?;
        let members = deep(|| match &set.form {
            Form::Listed(members) => Ok(members.clone()),
            Form::Known(elements) => self.members_between(
                &Enclosure { sure: elements.clone(), possible: elements.clone() },
                &Expr::TRUE,
            ),
            Form::Algebraic(expr) => self.members_of(expr),
            Form::Terms(terms) => self.members_of_terms(terms),
            Form::Graph(table) => self.pairs_of(table).and_then(|pairs| self.members_of_terms(&pairs)),
            Form::Subsets(whole, size) => self.subsets(whole, size.as_ref()).map(Rc::new),
            Form::Cross(left, right) => self.cross(left, right).map(Rc::new),
            Form::Inverse(relation) => self.inverse(relation).map(Rc::new),
        })?;
        Ok(set.members.get_or_init(|| members).clone())
    }

    /// How many members a plain set has at most.
    pub fn most_members(&mut self, set: &Set) -> Checked<Option<usize>> {
        let expr = self.expr(set)?;
        Ok(self.enclosure(&expr)?.possible.size())
    }

    pub(super) fn members_of(&mut self, set: &Expr) -> Checked<Rc<Members>> {
        let enclosure = self.enclosure(set)?;
        self.members_between(&enclosure, set)
    }

    fn members_between(
        &mut self,
        Enclosure { sure, possible }: &Enclosure,
        set: &Expr,
    ) -> Checked<Rc<Members>> {
        let size = possible.size().ok_or(Problem::Unbounded)?;
        reserve(if sure == possible { size / 2 } else { size }, "the members of a range")?;
        let mut list = Vec::with_capacity(size);
        for element in possible.iter() {
            self.poll()?;
            let is_sure = Rc::ptr_eq(sure, possible) || sure.contains(element);
            list.push((if is_sure { Expr::TRUE } else { self.has(set, element) }, element));
        }
        list.retain(|member| member.0.value() != Some(false));
        Ok(Members { list, ..Members::default() }.into())
    }

    fn members_of_terms(&mut self, terms: &[Case<Symbolic>]) -> Checked<Rc<Members>> {
        let mut all = Vec::new();
        for (holds, term) in terms {
            self.poll()?;
            for (own, value) in self.guarded(holds, |own| own.cases(term))? {
                all.push((both(holds.clone(), own), self.element(value)?));
            }
            reserve(all.len(), "the members of a set")?;
        }
        Ok(Members::gathered(all).into())
    }

    /// The members of a set as terms, with the unknowns still in those that have any.
    pub(super) fn terms(&mut self, set: &Set) -> Checked<Vec<Case<Symbolic>>> {
        match &set.form {
            Form::Terms(terms) => Ok(terms.clone()),
            Form::Graph(table) => self.pairs_of(table),
            _ => {
                let members = self.members(set)?;
                Ok(members
                    .list
                    .iter()
                    .map(|own| (own.0.clone(), Symbolic::Known(self.values().value(own.1))))
                    .collect())
            }
        }
    }

    /// The type of a set's members, as the bounds show.
    pub(super) fn member_type(&mut self, set: &Set) -> Checked<Type> {
        let found = match &set.form {
            _ if let Some(known) = set.member_type.get() => return Ok(known.clone()),
            Form::Known(elements) => Type::of_elements(elements, self.values()),
            Form::Algebraic(expr) => self.type_in(expr)?,
            Form::Subsets(..) => Type::set_of(Type::Any),
            Form::Cross(left, right) => {
                Type::pair(deep(|| self.member_type(left))?, deep(|| self.member_type(right))?)
            }
            _ => {
                let terms = self.terms(set)?;
                terms
                    .iter()
                    .try_fold(Type::Nothing, |all, own| Checked::Ok(all.join(&self.type_of(&own.1)?)))?
            }
        };
        Ok(set.member_type.get_or_init(|| found).clone())
    }

    pub fn card(&mut self, set: &Set) -> Checked<Sum> {
        let count = |count: usize| Sum::constant(IBig::from(count).into());
        Ok(match &set.form {
            Form::Graph(table) => count(table.len()),
            _ if let Some(elements) = self.known_set(set)? => {
                elements.size().map_or_else(|| self.draft.arithmetic.number(Term::Infinity), count)
            }
            _ if self.is_plain(set) => {
                let expr = self.expr(set)?;
                self.draft.arithmetic.number(Term::Size(expr))
            }
            _ => {
                let members = self.members(set)?;
                let indicator = |member: &Case<Element>| self.draft.arithmetic.indicator(member.0.clone());
                members.list.iter().map(indicator).fold(Sum::constant(Int::zero()), Sum::plus)
            }
        })
    }

    /// The least or the greatest member of a set, or else the sum of all.
    pub fn fold(&mut self, set: &Set, extreme: Option<Function>) -> Checked<Quantity> {
        let mut numbers = match &set.form {
            // So the cost does not grow with the domains.
            Form::Terms(terms)
                if self.are_integers(&Vec::from_iter(terms.iter().map(|own| own.1.clone())))?
                    == Some(true) =>
            {
                let number = |(holds, term): &Case<Symbolic>| Ok((holds.clone(), self.as_number(term)?));
                let numbers = terms.iter().map(number).collect::<Checked<Vec<_>>>()?;
                if extreme.is_some() { numbers } else { self.without_repeats(numbers)? }
            }
            _ => Vec::new(),
        };
        if numbers.is_empty() {
            for (holds, element) in &self.members(set)?.list {
                let value = self.values().value(*element);
                let is_number = !matches!(self.values().shape(value), Some(Shape::Atom(_)));
                let number = self.known_number(value).filter(|_| is_number);
                let advice = "sum, min and max take a set of numbers";
                numbers.push((
                    holds.clone(),
                    number.ok_or_else(|| Problem::Type("integer", advice).of(Culprit::Value(value)))?,
                ));
            }
        }
        match extreme {
            Some(extreme) => self.extreme(extreme, numbers),
            None => numbers.into_iter().try_fold(Quantity::of(0), |total, number| self.total(total, number)),
        }
    }

    /// The same numbers, of which each counts only if no earlier one is equal to it.
    fn without_repeats(&mut self, numbers: Vec<Case<Quantity>>) -> Checked<Vec<Case<Quantity>>> {
        let mut firsts = Vec::new();
        for (at, (holds, number)) in numbers.iter().enumerate() {
            let is_repeated = self.in_some_case(&numbers[..at], |own, other| {
                own.compare(Comparison::Equal, number.clone(), other.clone())
            })?;
            firsts.push((both(holds.clone(), !is_repeated), number.clone()));
        }
        Ok(firsts)
    }
}
