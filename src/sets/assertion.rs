//! Assertions about sets. A set expression is a Boolean expression that says whether an element is in
//! the set: its variables are sets and singletons, and its constants are finite sets from a table.

use crate::algebra::counts::Counts;
use crate::algebra::expr::{Expr, Var};
use crate::algebra::phrase::Phrase;
use crate::values::{Element, Elements};
use std::ops::Range;
use std::rc::Rc;

/// The size of an infinite set.
pub const INFINITE: usize = usize::MAX;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Predicate {
    Equal,
    Subset,
    /// The first operand is a singleton, and a subset of the second.
    Member,
    Disjoint,
    /// The last operand is the whole.
    Partition,
    /// The one operand has between so many and so many elements.
    Size(usize, usize),
}

/// An atomic formula, as it was written.
#[derive(Clone)]
pub struct Atom {
    pub predicate: Predicate,
    pub operands: Vec<Expr>,
    /// The position in the posted list of the item that it comes from.
    pub item: Option<usize>,
}

/// What every atomic formula comes down to: a set has between `min` and `max` elements.
#[derive(Clone)]
pub struct Size {
    pub set: Expr,
    pub min: usize,
    pub max: usize,
}

impl Size {
    pub fn is_equation(&self) -> bool {
        self.max == 0
    }

    pub fn is_nonempty(&self) -> bool {
        (self.min, self.max) == (1, INFINITE)
    }
}

impl Atom {
    pub fn size(&self) -> Size {
        let disjoint = |parts: &[Expr]| Expr::card(Counts::new([0..=1]), parts.to_vec());
        let violations = match (self.predicate, &self.operands[..]) {
            (Predicate::Size(min, max), [set]) => return Size { set: set.clone(), min, max },
            (Predicate::Equal, [left, right]) => Expr::xor([left.clone(), right.clone()]),
            (Predicate::Subset | Predicate::Member, [part, whole]) => {
                Expr::and([part.clone(), !whole.clone()])
            }
            (Predicate::Partition, [parts @ .., whole]) => {
                !Expr::and([disjoint(parts), Expr::or(parts.to_vec()).equals(whole.clone())])
            }
            (_, parts) => !disjoint(parts),
        };
        Size { set: violations, min: 0, max: 0 }
    }

    /// The negation, if that is one range of sizes too.
    fn negated_size(&self) -> Option<Size> {
        match self.size() {
            _ if self.predicate == Predicate::Member => {
                Some(Size { set: Expr::and(self.operands.clone()), min: 0, max: 0 })
            }
            Size { set, min: 0, max } if max != INFINITE => Some(Size { set, min: max + 1, max: INFINITE }),
            Size { set, min, max: INFINITE } if min != INFINITE && min > 0 => {
                Some(Size { set, min: 0, max: min - 1 })
            }
            _ => None,
        }
    }
}

/// The atoms and constant sets that the expressions of some formulas refer to by number.
#[derive(Clone, Default)]
pub struct Tables {
    atoms: Vec<Atom>,
    constants: Vec<Rc<Elements>>,
    /// What new atoms take as theirs.
    pub item: Option<usize>,
    /// The goals that some stretches of atoms come from, where the atoms alone do not say what was written.
    sources: Vec<(Range<usize>, Rc<Phrase>)>,
}

impl Tables {
    pub fn atom_count(&self) -> usize {
        self.atoms.len()
    }

    /// Says that the atoms from this one on come from a goal.
    pub fn attribute(&mut self, first: usize, source: &Rc<Phrase>) {
        self.sources.extend((first < self.atoms.len()).then(|| (first..self.atoms.len(), source.clone())));
    }

    pub fn constant(&mut self, elements: Elements) -> Expr {
        if elements.size().is_none() {
            return !self.constant(!&elements);
        } else if elements.is_empty() {
            return Expr::FALSE;
        }
        self.constants.push(elements.into());
        Expr::Var(Var::constant(self.constants.len() - 1))
    }

    pub fn shared_constant(&mut self, elements: Rc<Elements>) -> Expr {
        if !elements.is_finite() || elements.is_empty() {
            return self.constant((*elements).clone());
        }
        self.constants.push(elements);
        Expr::Var(Var::constant(self.constants.len() - 1))
    }

    pub fn shared_elements(&self, constant: Var) -> Rc<Elements> {
        self.constants[constant.index()].clone()
    }

    /// The atomic formula, as an expression for a formula's shape.
    pub fn atom(&mut self, predicate: Predicate, operands: Vec<Expr>) -> Expr {
        if let Predicate::Size(min, max) = predicate
            && (min > max || (min, max) == (0, INFINITE))
        {
            return Expr::Value(min <= max);
        }
        self.atoms.push(Atom { predicate, operands, item: self.item });
        Expr::Var(Var::unknown(self.atoms.len() - 1))
    }

    pub fn nonempty(&mut self, set: Expr) -> Expr {
        self.atom(Predicate::Size(1, INFINITE), vec![set])
    }

    pub fn elements(&self, constant: Var) -> &Elements {
        &self.constants[constant.index()]
    }

    /// The condition on the variables under which the set has this element.
    pub fn at(&self, set: &Expr, element: Element) -> Expr {
        set.substitute(|var| {
            if var.is_constant() { Expr::Value(self.elements(var).contains(element)) } else { Expr::Var(var) }
        })
    }

    /// A set that is within its constants, as that of a membership is, has no use for the slices of other elements.
    pub fn within_constants(&self, set: &Expr) -> Elements {
        if self.at(set, Element::UNNAMED).value() != Some(false) {
            return Elements::universe();
        }
        Elements::union(set.vars().into_iter().filter(|var| var.is_constant()).map(|var| self.elements(var)))
    }

    pub fn atom_at(&self, var: Var) -> &Atom {
        &self.atoms[var.index()]
    }

    /// The elements that a set is sure to have and those that it may have, as far as those of its variables show.
    pub fn enclosure(&self, set: &Expr, of_var: impl Fn(Var) -> [Elements; 2]) -> [Elements; 2] {
        let ends: Vec<(Var, [Elements; 2])> = set
            .vars()
            .into_iter()
            .map(|var| {
                (
                    var,
                    if var.is_constant() { [0, 1].map(|_| self.elements(var).clone()) } else { of_var(var) },
                )
            })
            .collect();
        let (mut sure, mut possible) = (Vec::new(), Vec::new());
        let finite: Vec<Elements> = ends
            .iter()
            .flat_map(|entry| &entry.1)
            .map(|end| if end.size().is_some() { end.clone() } else { !end })
            .collect();
        for class in super::partition::Partition::classes_by(finite.iter()) {
            let known = ends
                .iter()
                .map(|(var, ends)| (*var, ends.each_ref().map(|end| end.contains(class.sample()))));
            let known: rustc_hash::FxHashMap<Var, bool> =
                known.filter(|(_, [low, high])| low == high).map(|(var, [low, _])| (var, low)).collect();
            let value = set
                .substitute(|var| known.get(&var).map_or(Expr::Var(var), |&value| Expr::Value(value)))
                .value();
            sure.extend((value == Some(true)).then(|| class.clone()));
            possible.extend((value != Some(false)).then_some(class));
        }
        [Elements::union(&sure), Elements::union(&possible)]
    }

    /// That a set of these tables is empty, as a formula with tables of its own.
    pub fn emptiness(&self, set: &Expr) -> Assertion {
        Tables::default().formula(|tables| {
            let set = set.substitute(|var| {
                if var.is_constant() { tables.constant(self.elements(var).clone()) } else { Expr::Var(var) }
            });
            tables.atom(Predicate::Size(0, 0), vec![set])
        })
    }

    /// The formula that `shape` builds, with these tables to refer to.
    pub fn formula(mut self, shape: impl FnOnce(&mut Tables) -> Expr) -> Assertion {
        Assertion { shape: shape(&mut self), tables: self.into() }
    }
}

#[derive(Clone)]
pub struct Assertion {
    /// The connectives; its variables number the atoms.
    pub shape: Expr,
    pub tables: Rc<Tables>,
}

impl Assertion {
    pub fn atom(&self, var: Var) -> &Atom {
        &self.tables.atoms[var.index()]
    }

    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.shape.vars().into_iter().map(|var| self.atom(var))
    }

    /// The goal that a conjunct is a part of, if that was noted.
    pub fn source(&self) -> Option<&Rc<Phrase>> {
        let (atom, sources) = (self.shape.vars().first()?.index(), &self.tables.sources);
        let (atoms, source) = sources.get(sources.partition_point(|entry| entry.0.end <= atom))?;
        atoms.contains(&atom).then_some(source)
    }

    fn symbols(&self) -> Vec<Var> {
        let mut symbols: Vec<Var> =
            self.atoms().flat_map(|atom| &atom.operands).flat_map(Expr::vars).collect();
        symbols.sort_unstable();
        symbols.dedup();
        symbols
    }

    pub fn vars(&self) -> Vec<Var> {
        self.symbols().into_iter().filter(|var| !var.is_constant()).collect()
    }

    pub fn constants(&self) -> impl Iterator<Item = &Elements> {
        self.symbols().into_iter().filter(|var| var.is_constant()).map(|var| self.tables.elements(var))
    }

    pub fn negated(&self) -> Assertion {
        Assertion { shape: !self.shape.clone(), tables: self.tables.clone() }
    }

    pub fn conjuncts(&self) -> Vec<Assertion> {
        self.shape
            .conjuncts()
            .into_iter()
            .map(|shape| Assertion { shape, tables: self.tables.clone() })
            .collect()
    }

    /// The formula as one range of sizes, if it is that.
    pub fn as_size(&self) -> Option<Size> {
        let (var, is_positive) = self.shape.as_literal()?;
        if is_positive { Some(self.atom(var).size()) } else { self.atom(var).negated_size() }
    }

    /// Its truth value, if the ends of its variables give each atom's set a value.
    pub fn decided(&self, ends: impl Fn(Var) -> [Elements; 2]) -> Option<bool> {
        let mut truths = rustc_hash::FxHashMap::default();
        for atom in self.shape.vars() {
            let Size { set, min, max } = self.atom(atom).size();
            let [sure, possible] = self.tables.enclosure(&set, &ends);
            truths.insert(
                atom,
                (sure == possible).then(|| (min..=max).contains(&sure.size().unwrap_or(INFINITE)))?,
            );
        }
        Some(self.shape.evaluate(|atom| truths[&atom]))
    }

    pub fn is_equation(&self) -> bool {
        self.as_size().is_some_and(|size| size.is_equation())
    }

    /// The formula with other expressions for its variables, which may add to the new tables.
    pub fn substitute(&self, mut replacement: impl FnMut(Var, &mut Tables) -> Expr) -> Assertion {
        Tables::default().formula(|tables| {
            self.shape.substitute(|atom| {
                let mut symbol = |var: Var| {
                    if var.is_constant() {
                        tables.constant(self.tables.elements(var).clone())
                    } else {
                        replacement(var, tables)
                    }
                };
                let operands =
                    self.atom(atom).operands.iter().map(|operand| operand.substitute(&mut symbol)).collect();
                tables.atom(self.atom(atom).predicate, operands)
            })
        })
    }
}

/// That the equations hold for an element of the class.
pub fn holding(equations: &[Assertion], class: &Elements) -> Expr {
    Expr::and(equations.iter().map(|equation| {
        equation
            .as_size()
            .map_or(equation.shape.clone(), |size| !equation.tables.at(&size.set, class.sample()))
    }))
}

/// The sum of the finite numbers that the formulas compare sizes with.
pub fn total_size(formulas: &[Assertion]) -> usize {
    let size = |atom: &Atom| match atom.predicate {
        Predicate::Size(min, max) => [max, min].into_iter().find(|&end| end != INFINITE).unwrap_or(0),
        _ => 0,
    };
    formulas.iter().flat_map(Assertion::atoms).map(size).fold(0, usize::saturating_add)
}
