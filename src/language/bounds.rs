//! Finite bounds for unknowns: what the store knows, narrowed by the items of the post that are ground so far.
//!
//! Bounds never change what an item means. They only say which members it is written out for.

use super::error::Checked;
use crate::algebra::expr::{Connective, Expr, Var};
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::constraints::Constraints;
use crate::formula::Item;
use crate::formula::arithmetic::{Arithmetic, Comparison, Term, Test};
use crate::limits::{self, deep};
use crate::sets::assertion::{Atom, Predicate, Tables};
use crate::values::{Element, Elements};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What a set is sure to have, and what it may have. An element is a set of one.
#[derive(Clone)]
pub struct Enclosure {
    pub sure: Rc<Elements>,
    pub possible: Rc<Elements>,
}

impl Enclosure {
    fn open() -> Enclosure {
        Enclosure { sure: Rc::default(), possible: Elements::universe().into() }
    }

    fn of([sure, possible]: [Elements; 2]) -> Enclosure {
        Enclosure { sure: sure.into(), possible: possible.into() }
    }

    pub fn value(&self) -> Option<&Rc<Elements>> {
        (Rc::ptr_eq(&self.sure, &self.possible) || self.sure == self.possible).then_some(&self.sure)
    }
}

#[derive(Default)]
pub struct Bounds {
    /// The sets that each variable lies within.
    inclusions: FxHashMap<Var, Vec<Expr>>,
    /// What the post says outright, as in `S subset {1..9}` or `S = {a}`.
    stated: FxHashMap<Var, Enclosure>,
    domains: FxHashMap<Var, Domain>,
    /// The store with the ground items in it, once the inclusions alone did not suffice.
    /// It has numbered variables of its own, after so many of the post's.
    deduced: Option<(Constraints, usize)>,
    found: FxHashMap<Var, Enclosure>,
    /// Those that were found to be infinite, which any further item may change.
    infinite: Vec<Var>,
}

impl Bounds {
    /// Takes in what a ground item says of its variables.
    pub fn learn(&mut self, item: &Item, tables: &Tables) {
        for var in self.infinite.drain(..) {
            self.found.remove(&var);
        }
        for (term, domain) in &item.arithmetic.domains {
            self.narrow(&item.arithmetic, *term, domain);
        }
        for (symbol, holds) in item.shape.conjuncts().iter().filter_map(Expr::as_literal) {
            match symbol.is_constant() {
                true => self.learn_test(&item.arithmetic, symbol, holds),
                false if holds => self.learn_atom(tables.atom_at(symbol), tables),
                false => {}
            }
        }
    }

    fn learn_atom(&mut self, atom: &Atom, tables: &Tables) {
        match (atom.predicate, &atom.operands[..]) {
            (Predicate::Subset | Predicate::Member, [part, whole]) => self.include(part, whole, tables),
            (Predicate::Equal, [left, right]) => {
                for (own, other) in [(left, right), (right, left)] {
                    match (own.as_var().filter(|var| !var.is_constant()), constant(other, tables)) {
                        (Some(var), Some(value)) => {
                            self.state(var, Enclosure { sure: value.clone(), possible: value })
                        }
                        _ => self.include(own, other, tables),
                    }
                }
            }
            (Predicate::Partition, [parts @ .., whole]) => {
                parts.iter().for_each(|part| self.include(part, whole, tables));
                self.include(whole, &Expr::or(parts.to_vec()), tables);
            }
            _ => {}
        }
    }

    fn include(&mut self, part: &Expr, whole: &Expr, tables: &Tables) {
        let parts = part.operands_of(&Connective::Or).unwrap_or(std::slice::from_ref(part));
        for var in parts.iter().filter_map(Expr::as_var).filter(|var| !var.is_constant()) {
            if let Some(possible) = constant(whole, tables) {
                self.state(var, Enclosure { sure: Rc::default(), possible });
            } else {
                self.found.remove(&var);
                self.inclusions.entry(var).or_default().push(whole.clone());
            }
        }
    }

    pub fn state(&mut self, var: Var, new: Enclosure) {
        self.found.remove(&var);
        let both = match self.stated.remove(&var) {
            Some(old) if new.value().is_none() => narrowed(old, &new),
            _ => new,
        };
        self.stated.insert(var, both);
    }

    fn learn_test(&mut self, arithmetic: &Arithmetic, test: Var, holds: bool) {
        let (term, domain) = match &arithmetic.tests[test.index()] {
            Test::Within(term, domain) => (*term, domain.clone()),
            Test::Compare(comparison, sum) => {
                let [(factor, term)] = &sum.terms[..] else { return };
                let Some(sign @ (1 | -1)) = factor.small() else { return };
                let end = -sum.constant.clone();
                let domain = match comparison {
                    Comparison::Equal => Domain::single(end),
                    Comparison::Unequal => return,
                    Comparison::Less => Domain::range(Int::Inf, end.previous()),
                    Comparison::AtMost => Domain::range(Int::Inf, end),
                    Comparison::Greater => Domain::range(end.next(), Int::Sup),
                    Comparison::AtLeast => Domain::range(end, Int::Sup),
                };
                (*term, if sign == 1 { domain } else { domain.negated() })
            }
            _ => return,
        };
        self.narrow(arithmetic, term, &if holds { domain } else { Domain::all().without(&domain) });
    }

    fn narrow(&mut self, arithmetic: &Arithmetic, term: Var, domain: &Domain) {
        if let Term::Integer(var) = arithmetic.terms[term.index()] {
            self.state_domain(var, domain);
        }
    }

    pub fn state_domain(&mut self, var: Var, domain: &Domain) {
        let known = self.domains.entry(var).or_insert_with(Domain::all);
        *known = known.intersection(domain);
    }

    /// From now on, these constraints stand for the store.
    pub fn deduce(&mut self, constraints: Constraints, variables: usize) {
        self.deduced = Some((constraints, variables));
        self.found.clear();
    }

    fn store<'a>(&'a self, var: Var, store: &'a Constraints) -> &'a Constraints {
        self.deduced.as_ref().filter(|own| var.index() < own.1).map_or(store, |own| &own.0)
    }

    pub fn domain(&self, var: Var, store: &Constraints) -> Domain {
        let stored = self.store(var, store).numbers.network.domain_of(var);
        match (stored, self.domains.get(&var)) {
            (Some(stored), Some(own)) => stored.intersection(own),
            (Some(only), None) | (None, Some(only)) => only.clone(),
            (None, None) => Domain::all(),
        }
    }

    /// Whether an integer may have a value.
    pub fn admits(&self, var: Var, value: &Int, store: &Constraints) -> bool {
        let stored = self.store(var, store).numbers.network.domain_of(var);
        stored.into_iter().chain(self.domains.get(&var)).all(|domain| domain.contains(value))
    }

    /// What is known of a variable without asking the store again.
    pub fn at_hand(&self, var: Var) -> Option<&Enclosure> {
        self.found.get(&var).or_else(|| self.stated.get(&var))
    }

    /// Whether a set has an element, if that is known at hand.
    pub fn has(&self, var: Var, element: Element) -> Option<bool> {
        let known = self.at_hand(var)?;
        if known.possible.contains(element) {
            known.sure.contains(element).then_some(true)
        } else {
            Some(false)
        }
    }

    pub fn of_variable(&mut self, var: Var, tables: &Tables, store: &Constraints) -> Checked<Enclosure> {
        if let Some(known) = self.found.get(&var) {
            return Ok(known.clone());
        } else if var.index() >= Var::FIRST_AUXILIARY {
            return Ok(Enclosure::open());
        }
        limits::check_stack("the bounds of a set")?;
        let mut known = self.stated.get(&var).cloned().unwrap_or_else(Enclosure::open);
        if known.value().is_none() {
            known = narrowed(known, &Enclosure::of(self.store(var, store).loose_bounds(var)?));
            // An inclusion that leads back here sees what is known so far.
            self.found.insert(var, known.clone());
            for whole in self.inclusions.get(&var).cloned().unwrap_or_default() {
                let possible = deep(|| self.of_set(&whole, tables, store))?.possible;
                known = narrowed(known, &Enclosure { sure: Rc::default(), possible });
            }
        }
        self.infinite.extend((!known.possible.is_finite()).then_some(var));
        self.found.insert(var, known.clone());
        Ok(known)
    }

    pub fn of_set(&mut self, set: &Expr, tables: &Tables, store: &Constraints) -> Checked<Enclosure> {
        if let Some(var) = set.as_var().filter(|var| !var.is_constant()) {
            return self.of_variable(var, tables, store);
        }
        set.try_fold(&mut |expr, operands: Vec<Enclosure>| {
            let ends =
                |is_sure| operands.iter().map(move |own| &**if is_sure { &own.sure } else { &own.possible });
            let meet = |is_sure| ends(is_sure).fold(Elements::universe(), |all, own| all.intersection(own));
            Ok(match (expr.as_var(), expr.connective()) {
                _ if let Some(value) = constant(expr, tables).filter(|_| operands.is_empty()) => {
                    Enclosure { sure: value.clone(), possible: value }
                }
                (Some(var), _) => self.of_variable(var, tables, store)?,
                (_, Some(Connective::Not)) => Enclosure::of([!&*operands[0].possible, !&*operands[0].sure]),
                (_, Some(Connective::And)) => Enclosure::of([true, false].map(meet)),
                (_, Some(Connective::Or)) => {
                    Enclosure::of([true, false].map(|end| Elements::union(ends(end))))
                }
                (_, Some(Connective::Xor)) => operands[1..].iter().fold(operands[0].clone(), either),
                _ => Enclosure::open(),
            })
        })
    }
}

/// The bounds of a symmetric difference.
fn either(left: Enclosure, right: &Enclosure) -> Enclosure {
    let apart = |has: &Elements, lacks: &Elements| has.combine(lacks, |has, lacks| has && !lacks);
    Enclosure::of([
        Elements::union([&apart(&left.sure, &right.possible), &apart(&right.sure, &left.possible)]),
        Elements::union([&apart(&left.possible, &right.sure), &apart(&right.possible, &left.sure)]),
    ])
}

/// If the two contradict each other the post fails, and any bounds will do.
fn narrowed(old: Enclosure, new: &Enclosure) -> Enclosure {
    let possible = match (old.possible.is_universe(), new.possible.is_universe()) {
        (true, _) => new.possible.clone(),
        (_, true) => old.possible,
        _ => old.possible.intersection(&new.possible).into(),
    };
    Enclosure { sure: Elements::union([&*old.sure, &*new.sure]).intersection(&possible).into(), possible }
}

fn constant(set: &Expr, tables: &Tables) -> Option<Rc<Elements>> {
    match set {
        Expr::Value(is_all) => Some(if *is_all { Elements::universe().into() } else { Rc::default() }),
        Expr::Var(var) if var.is_constant() => Some(tables.shared_elements(*var)),
        _ => None,
    }
}
