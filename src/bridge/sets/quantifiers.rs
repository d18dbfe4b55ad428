//! Ranges, and what runs over them. A bounded range is written out; a quantifier over any other is eliminated.

use super::read::SetReader;
use super::staging::Patience;
use crate::algebra::expr::{Expr, Var};
use crate::constraints::Sort;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault};
use crate::engine::heap::Heap;
use crate::engine::walk::Depth;
use crate::limits::{self, deep};
use crate::sets::assertion::Predicate;
use crate::syntax::atom::Atom;
use crate::values::Elements;

/// The bytes that one member of a range may come to take.
const MEMBER_BYTES: usize = 512;

type Bindings = Vec<(Cell, Cell)>;

/// A term with other terms for some variables. What has none of them is shared.
fn instance(heap: &mut Heap, term: Cell, bindings: &Bindings) -> Cell {
    let term = heap.deref(term);
    let Some(functor) = heap.functor(term).filter(|_| term.is_compound()) else {
        return bindings.iter().find(|binding| binding.0 == term).map_or(term, |binding| binding.1);
    };
    let old: Vec<Cell> = heap.arguments(term).iter().map(|&argument| heap.deref(argument)).collect();
    let new: Vec<Cell> = deep(|| old.iter().map(|&argument| instance(heap, argument, bindings)).collect());
    if new == old { term } else { heap.compound(functor.name(), &new) }
}

impl SetReader<'_> {
    fn matches(&mut self, pattern: Cell, member: Cell, bindings: &mut Bindings) -> bool {
        let heap = &mut self.machine.heap;
        let (pattern, member) = (heap.deref(pattern), heap.deref(member));
        match bindings.iter().find(|binding| binding.0 == pattern) {
            Some(binding) => heap.compare(binding.1, member).is_eq(),
            None if pattern.is_variable() && !self.enclosing.contains(&pattern) => {
                bindings.push((pattern, member));
                true
            }
            None if pattern.is_compound() && heap.functor(pattern) == heap.functor(member) => {
                let pairs: Vec<(Cell, Cell)> = heap
                    .arguments(pattern)
                    .iter()
                    .copied()
                    .zip(heap.arguments(member).iter().copied())
                    .collect();
                deep(|| pairs.into_iter().all(|(pattern, member)| self.matches(pattern, member, bindings)))
            }
            None => heap.compare(pattern, member).is_eq(),
        }
    }

    /// Whether `P in Range` runs over a Prolog list, or over its pairs.
    pub fn is_listed(&self, range: Cell) -> bool {
        let heap = &self.machine.heap;
        heap.unpack(range, Atom::new("in"))
            .is_some_and(|[_, range]| matches!(heap.parts(range), Some(("." | "[]" | "pairs", _))))
    }

    fn pattern_and_range(&self, range: Cell) -> Fallible<[Cell; 2]> {
        self.machine.heap.unpack(range, Atom::new("in")).ok_or_else(|| {
            Fault::type_error("range", range)
                .saying("write Pattern in Range, or one variable for the whole universe")
        })
    }

    /// The body for each possible member of the range that matches the pattern, with the condition that it is one.
    pub fn instances(&mut self, range: Cell, body: Cell, depth: Depth) -> Fallible<Vec<(Expr, Cell)>> {
        let ([pattern, source], heap) = (self.pattern_and_range(range)?, &self.machine.heap);
        heap.require_acyclic(pattern).and(heap.require_acyclic(body))?;
        let members = match heap.unpack(source, Atom::new("pairs")) {
            Some([list]) => {
                let items = heap.expect_list(list)?;
                limits::reserve(
                    items.len().saturating_pow(2).saturating_mul(MEMBER_BYTES / 2),
                    "the pairs of a list",
                )?;
                let pairs = items
                    .iter()
                    .enumerate()
                    .flat_map(|(at, &first)| items[at + 1..].iter().map(move |&second| [first, second]));
                pairs.map(|pair| (Expr::TRUE, self.machine.heap.compound(Atom::MINUS, &pair))).collect()
            }
            None if self.is_listed(range) => {
                heap.expect_list(source)?.into_iter().map(|item| (Expr::TRUE, item)).collect()
            }
            None if self.element_atoms.contains_key(&pattern) => {
                return Err(self.needs_bound(self.element_atoms[&pattern]));
            }
            None => self.members(source, depth)?,
        };
        let mut instances = Vec::new();
        for (is_member, member) in members {
            let mut bindings = Bindings::new();
            limits::poll("a set formula")?;
            if self.matches(pattern, member, &mut bindings) {
                instances.push((is_member, bindings));
            }
        }
        self.enclosing.extend(
            instances
                .iter()
                .flat_map(|instance| &instance.1)
                .map(|binding| binding.1)
                .filter(|value| value.is_variable()),
        );
        Ok(instances
            .into_iter()
            .map(|(is_member, bindings)| (is_member, instance(&mut self.machine.heap, body, &bindings)))
            .collect())
    }

    /// What a set is sure to have and what it may have, as far as the store knows.
    pub fn enclosure(&mut self, set: &Expr) -> Fallible<[Elements; 2]> {
        let is_wanted = |var: &Var| {
            self.patience != Patience::Always
                && !self.bounds.contains_key(var)
                && var.index() < Var::FIRST_AUXILIARY
        };
        for var in set.unknowns().into_iter().filter(is_wanted).collect::<Vec<_>>() {
            self.bounds.insert(var, self.machine.constraints().loose_bounds(var)?);
        }
        Ok(self.tables.enclosure(set, |var| {
            self.bounds.get(&var).cloned().unwrap_or_else(|| [Elements::default(), Elements::universe()])
        }))
    }

    pub fn lacks(&mut self, range: Cell) -> Fault {
        self.lacks_bound = true;
        let mut names = self.machine.query_names();
        crate::engine::text::name_others(&mut names, self.machine.heap.variables(range));
        Fault::instantiation().saying(format!(
            "{} needs a finite bound here; give it one in this post or an earlier one, as with subset",
            self.machine.shown(range, &names)
        ))
    }

    /// The error that a quantified variable stands where only a bounded range allows.
    pub fn needs_bound(&mut self, var: Var) -> Fault {
        self.lacks(self.open_ranges.get(&var).copied().unwrap_or(Cell::NIL))
    }

    /// The possible members of a bounded set, each with the condition that it is one.
    pub fn members(&mut self, term: Cell, depth: Depth) -> Fallible<Vec<(Expr, Cell)>> {
        let set = self.set(term, depth)?;
        let [sure, possible] = self.enclosure(&set)?;
        let Some(size) =
            possible.size().filter(|_| self.patience != Patience::Always || set.unknowns().is_empty())
        else {
            return Err(self.lacks(term));
        };
        limits::reserve(size.saturating_mul(MEMBER_BYTES), "the members of a range")?;
        let member = |element| {
            let is_member = if sure.contains(element) {
                Expr::TRUE
            } else {
                let single = self.tables.constant(Elements::of([element]));
                self.membership(single, set.clone())
            };
            (is_member, self.machine.element_term(element))
        };
        Ok(possible.iter().map(member).collect())
    }

    /// Whether a quantifier over `P in Range` is to be eliminated.
    fn is_open_range(&mut self, range: Cell, depth: Depth) -> Fallible<bool> {
        let [pattern, source] = self.pattern_and_range(range)?;
        if self.is_listed(range)
            || self.patience != Patience::Never
            || !pattern.is_variable()
            || self.enclosing.contains(&pattern)
        {
            return Ok(false);
        }
        let set = self.set(source, depth)?;
        Ok(self.enclosure(&set)?[1].size().is_none())
    }

    /// That the body is true, or with `wanted` false that it is false, for some member of the range.
    pub fn exists(&mut self, range: Cell, body: Cell, wanted: bool, depth: Depth) -> Fallible<Expr> {
        let range = self.machine.heap.deref(range);
        let [pattern, source] = if range.is_variable() {
            [range, self.machine.heap.compound(Atom::TILDE, &[Cell::atom(Atom::CURLY)])]
        } else {
            self.pattern_and_range(range)?
        };
        if !range.is_variable()
            && !self.is_open_range(range, depth)?
            && !self.is_worth_eliminating(range, body, depth)?
        {
            let instances = self.instances(range, body, depth)?.into_iter();
            let cases = instances.map(|(is_member, body)| {
                Ok(Expr::and([is_member, deep(|| self.formula(body, depth))?.negated_if(!wanted)]))
            });
            return Ok(Expr::or(cases.collect::<Fallible<Vec<_>>>()?));
        }
        self.machine.heap.require_acyclic(body)?;
        let (set, var, local) = (
            self.set(source, depth)?,
            Var::unknown(Var::FIRST_AUXILIARY + self.open_ranges.len()),
            self.machine.heap.variable(),
        );
        self.open_ranges.insert(var, source);
        self.element_atoms.insert(local, var);
        self.enclosing.insert(local);
        let body = instance(&mut self.machine.heap, body, &vec![(pattern, local)]);
        let shape = Expr::and([
            self.membership(Expr::Var(var), set),
            deep(|| self.formula(body, depth))?.negated_if(!wanted),
        ]);
        Ok(self.tables.exists(var, &shape)?)
    }

    /// A set with the elements whose conditions hold, and no others.
    fn defined_set(&mut self, members: Vec<(Expr, Cell)>) -> Fallible<Expr> {
        let members = members.into_iter().filter(|member| member.0.value() != Some(false));
        let members = members
            .map(|(holds, term)| Ok((holds, self.machine.element_of(term)?)))
            .collect::<Fallible<Vec<_>>>()?;
        let possible = Elements::of(members.iter().map(|member| member.1));
        let bound = self.tables.constant(possible.clone());
        if members.iter().all(|member| member.0.value().is_some()) {
            return Ok(bound);
        }
        let var = self.machine.hidden_variable(Sort::Set)?;
        self.bounds.insert(var, [Elements::default(), possible]);
        self.definitions.push(self.tables.atom(Predicate::Subset, vec![Expr::Var(var), bound]));
        for (holds, element) in members {
            let single = self.tables.constant(Elements::of([element]));
            let is_member = self.membership(single, Expr::Var(var));
            self.definitions.push(is_member.equals(holds));
        }
        Ok(Expr::Var(var))
    }

    /// `{P in Range | Body}`
    pub fn comprehension(&mut self, range: Cell, body: Cell, depth: Depth) -> Fallible<Expr> {
        let [pattern, _] = self.pattern_and_range(range)?;
        if self.is_open_range(range, depth)? {
            let own = self.machine.heap.variable();
            let var = self.machine.link(own, Sort::Set)?;
            let heap = &mut self.machine.heap;
            let sides = [heap.term("in", &[pattern, own]), heap.compound(Atom::COMMA, &[range, body])];
            let same = heap.term("iff", &sides);
            let differs = self.exists(pattern, same, false, depth)?;
            self.definitions.push(!differs);
            return Ok(Expr::Var(var));
        }
        // The member itself is wanted, also where the pattern has `_`.
        let (both, mut members) = (self.machine.heap.compound(Atom::MINUS, &[pattern, body]), Vec::new());
        for (is_member, both) in self.instances(range, both, depth)? {
            let (member, body) = (self.machine.heap.arguments(both)[0], self.machine.heap.arguments(both)[1]);
            members.push((
                Expr::and([is_member, deep(|| self.formula(body, depth))?]),
                self.machine.heap.deref(member),
            ));
        }
        self.defined_set(members)
    }

    pub fn cross(&mut self, left: Cell, right: Cell, depth: Depth) -> Fallible<Expr> {
        let (left, right) = deep(|| Fallible::Ok((self.members(left, depth)?, self.members(right, depth)?)))?;
        limits::reserve(
            left.len().saturating_mul(right.len()).saturating_mul(MEMBER_BYTES),
            "the pairs of cross/2",
        )?;
        let pairs = left.iter().flat_map(|first| right.iter().map(move |second| (first, second)));
        let pairs = pairs
            .map(|(first, second)| {
                (
                    Expr::and([first.0.clone(), second.0.clone()]),
                    self.machine.heap.compound(Atom::MINUS, &[first.1, second.1]),
                )
            })
            .collect();
        self.defined_set(pairs)
    }
}
