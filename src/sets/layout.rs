//! Sets as a part of a model on integers, so that one search sees them together with numbers.
//!
//! Each element of a small class has a slice of Booleans. A large class has a slice for each element variable,
//! and for the rest the regions of its Venn diagram, each with a size. Where the regions are too many, few
//! need be inhabited (Eisenbrand and Shmonin, *Carathéodory bounds for integer cones*), and the search picks those.

use super::Sets;
use super::assertion::{Assertion, INFINITE, Size, Tables, holding};
use super::encoder::{self, Crowded, Slices};
use super::group::singleton;
use super::partition::Partition;
use crate::algebra::expr::{Expr, Var};
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Row, Sum};
use crate::limits::{self, Limited};
use crate::model::Model;
use crate::model::kinds::distinct::Distinct;
use crate::model::{Clause, Linear, Operation};
use crate::model::{Condition, Constraint, Function};
use crate::solvers::count::integers::Deal;
use crate::store::Store;
use crate::store::solutions::Sequence;
use crate::values::{Element, Elements};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::ops::Range;

const SMALL_CLASS: usize = 8;
const MOST_REGIONS: usize = 1 << 12;
const SLICES: &str = "the slices of sets (is a size or a range very large?)";

/// For each set, whether it has the slice's elements.
type Slice = Vec<Expr>;

struct Region {
    slice: usize,
    size: Sum,
    is_infinite: Expr,
}

struct Crowd {
    elements: Elements,
    /// Each with its value, once an element variable is an integer.
    individuals: Vec<(usize, Option<Var>)>,
    regions: Vec<Region>,
}

#[derive(Default)]
pub struct Layout {
    positions: FxHashMap<Var, usize>,
    slices: Vec<Slice>,
    named: BTreeMap<Element, usize>,
    crowds: Vec<Crowd>,
}

fn number(count: usize) -> Sum {
    Sum::constant(Int::from(dashu_int::IBig::from(count)))
}

impl Sets {
    /// Adds whole groups to a model. The formulas in `measured` are not required, but their sets can be measured.
    /// The `detailed` variables get a slice for each element of every finite class that they may divide.
    /// `None` if the groups, being in doubt, turn out to have no solution.
    pub fn lay_out(
        &self,
        model: &mut Model,
        vars: &[Var],
        measured: &[Assertion],
        detailed: &[Var],
    ) -> Limited<Option<Layout>> {
        let groups = self.group_names_of(vars).into_iter().map(|name| &self.groups[&name]);
        let (elements, sets): (Vec<Var>, Vec<Var>) = vars.iter().partition(|&&var| self.is_element(var));
        let formulas: Vec<Assertion> = groups
            .flat_map(|group| group.formulas.items())
            .cloned()
            .chain(elements.iter().copied().map(singleton))
            .collect();
        let equations: Vec<Assertion> =
            formulas.iter().filter(|formula| formula.is_equation()).cloned().collect();
        let sizes = formulas
            .iter()
            .filter(|formula| !formula.is_equation())
            .chain(measured)
            .flat_map(Assertion::atoms)
            .count()
            + 1;
        let mut layout = Layout {
            positions: sets.iter().chain(&elements).copied().zip(0..).collect(),
            ..Layout::default()
        };
        let open = |model: &mut Model, count: usize| -> Slice {
            (0..count).map(|_| Expr::Var(model.var(Domain::boolean()))).collect()
        };
        let padded = |mut slice: Slice| {
            slice.resize(vars.len(), Expr::FALSE);
            slice
        };
        for class in Partition::classes_by(formulas.iter().chain(measured).flat_map(Assertion::constants))
            .into_iter()
            .flat_map(by_kind)
        {
            let size = class.size().unwrap_or(INFINITE);
            let picked = sizes.saturating_mul(2 * (4 * sizes).ilog2() as usize + 3);
            let regions = if size <= SMALL_CLASS + elements.len() {
                None
            } else {
                regions(&equations, &class, &sets, &elements)?
            };
            if regions.as_ref().is_some_and(Vec::is_empty) {
                return Ok(None);
            }
            let is_divided = |regions: &[Slice], var: &Var| {
                self.is_element(*var)
                    || regions
                        .iter()
                        .any(|slice| !slice[layout.positions[var]].is(&regions[0][layout.positions[var]]))
            };
            let is_sliced = size != INFINITE
                && match &regions {
                    Some(regions) => {
                        size <= regions.len() || detailed.iter().any(|var| is_divided(regions, var))
                    }
                    None => size <= MOST_REGIONS.max(picked) + elements.len() || !detailed.is_empty(),
                };
            if is_sliced {
                limits::reserve(
                    (layout.named.len() + size).saturating_mul(vars.len()).saturating_mul(400),
                    SLICES,
                )?;
                for element in class.iter() {
                    let slice = layout.add(open(model, vars.len()));
                    layout.named.insert(element, slice);
                }
                continue;
            }
            let slices = regions.unwrap_or_else(|| (0..picked).map(|_| open(model, sets.len())).collect());
            let (is_alone, rest) = (slices.len() == 1, class.size().map(|size| size - elements.len()));
            let region =
                |slice| Region {
                    slice: layout.add(padded(slice)),
                    size: if is_alone {
                        number(rest.unwrap_or(0))
                    } else {
                        Sum::var(model.var(Domain::range(
                            Int::zero(),
                            rest.map_or(Int::Sup, |rest| number(rest).constant),
                        )))
                    },
                    is_infinite: if is_alone || rest.is_some() {
                        Expr::Value(rest.is_none())
                    } else {
                        Expr::Var(model.var(Domain::boolean()))
                    },
                };
            let regions: Vec<Region> = slices.into_iter().map(region).collect();
            match rest {
                Some(rest) => model.require(Row::equal(
                    regions.iter().map(|region| region.size.clone()).fold(number(0), Sum::plus),
                    number(rest),
                )),
                None => {
                    model.require_true(&Expr::or(regions.iter().map(|region| region.is_infinite.clone())))
                }
            }
            let individuals = elements.iter().map(|_| (layout.add(open(model, vars.len())), None)).collect();
            layout.crowds.push(Crowd { elements: class, individuals, regions });
        }
        for formula in &formulas {
            limits::poll_solver(SLICES)?;
            let holds = match formula.as_size().filter(Size::is_equation) {
                Some(Size { set, .. }) => layout.is_empty(&set, &formula.tables),
                None => encoder::encode(formula, |size, tables| layout.has_size(model, size, tables)),
            };
            model.require_true(&holds);
        }
        Ok(Some(layout))
    }
}

/// A finite class as its integers and its other elements.
fn by_kind(class: Elements) -> Vec<Elements> {
    if class.size().is_none() {
        return vec![class];
    }
    let integers = Elements::of_ranges(std::iter::once(i64::MIN..Element::FIRST_NAME));
    [true, false]
        .map(|wanted| class.combine(&integers, |own, is_integer| own && is_integer == wanted))
        .into_iter()
        .filter(|part| !part.is_empty())
        .collect()
}

/// The ways to be in the sets that the equations leave to elements that no variable stands for, unless they are too many.
fn regions(
    equations: &[Assertion],
    class: &Elements,
    sets: &[Var],
    elements: &[Var],
) -> Limited<Option<Vec<Slice>>> {
    let holds =
        Expr::and(elements.iter().map(|&var| Expr::literal(var, false)).chain([holding(equations, class)]));
    let Some(store) = Store::default().assuming(&holds)? else { return Ok(Some(Vec::new())) };
    let (mut solutions, mut slices) = (store.solutions(sets, Sequence::Any)?, Vec::new());
    while slices.len() <= MOST_REGIONS && solutions.advance()? {
        slices.push((0..sets.len()).map(|at| Expr::Value(solutions.value(at))).collect());
    }
    Ok((slices.len() <= MOST_REGIONS).then_some(slices))
}

impl Slices for Layout {
    fn has(&self, set: Var, slice: usize) -> Expr {
        self.slices[slice][self.positions[&set]].clone()
    }

    fn named_in(&self, range: Range<Element>) -> impl Iterator<Item = (Element, usize)> {
        self.named.range(range).map(|(&element, &slice)| (element, slice))
    }
}

impl Layout {
    fn add(&mut self, slice: Slice) -> usize {
        self.slices.push(slice);
        self.slices.len() - 1
    }

    fn in_regions<'a>(
        &'a self,
        set: &'a Expr,
        tables: &'a Tables,
    ) -> impl Iterator<Item = (Expr, &'a Region)> {
        let all = self.crowds.iter().flat_map(move |crowd| {
            crowd.regions.iter().map(move |region| {
                (self.membership(set, tables, crowd.elements.sample(), region.slice), region)
            })
        });
        all.filter(|entry| entry.0.value() != Some(false))
    }

    /// What a set has of the crowds, and how many elements it has in their finite regions besides.
    fn crowded(&self, model: &mut Model, set: &Expr, tables: &Tables) -> (Crowded, Sum) {
        let (mut others, mut infinite) = (number(0), Vec::new());
        for (is_in, region) in self.in_regions(set, tables) {
            let mut size = region.size.clone();
            if is_in.value().is_none() {
                let factor = model.indicator(&is_in);
                let vars = [
                    model.define(factor),
                    model.define(size),
                    model.var(Domain::range(Int::zero(), Int::Sup)),
                ];
                model.add(Operation(Function::Times, vars));
                size = Sum::var(vars[2]);
            }
            others = others.plus(size);
            infinite.push(Expr::and([is_in, region.is_infinite.clone()]));
        }
        let singles = self.individuals(set, tables);
        (Crowded { singles, certain: 0, is_beyond: Expr::or(infinite) }, others)
    }

    fn individuals(&self, set: &Expr, tables: &Tables) -> Vec<Expr> {
        let of = |crowd: &Crowd| {
            let has = |own: &(usize, _)| self.membership(set, tables, crowd.elements.sample(), own.0);
            crowd.individuals.iter().map(has).collect::<Vec<_>>()
        };
        self.crowds.iter().flat_map(of).collect()
    }

    /// An equation holds in every region, inhabited or not, and so needs no sizes.
    fn is_empty(&self, set: &Expr, tables: &Tables) -> Expr {
        let members = self.named_members(set, tables).into_iter().chain(self.individuals(set, tables));
        !Expr::or(members.chain(self.in_regions(set, tables).map(|entry| entry.0)))
    }

    fn has_size(&self, model: &mut Model, size: &Size, tables: &Tables) -> Expr {
        let &Size { ref set, min, max } = size;
        let named = self.named_members(set, tables);
        let (crowded, others) = self.crowded(model, set, tables);
        if min == INFINITE {
            return crowded.is_beyond;
        } else if others == number(0) {
            return encoder::has_size(size, named, crowded);
        }
        let total =
            named.iter().chain(&crowded.singles).map(|own| model.indicator(own)).fold(others, Sum::plus);
        let rows = if min == max {
            vec![Row::equal(total, number(min))]
        } else {
            let least = (min > 0).then(|| Row::at_most(number(min), total.clone()));
            least.into_iter().chain((max != INFINITE).then(|| Row::at_most(total, number(max)))).collect()
        };
        encoder::bounded(Expr::and(rows.into_iter().map(|row| model.truth(row))), max, crowded.is_beyond)
    }

    /// The size of a set, which means nothing if it is infinite, and whether it is.
    pub fn measure(&self, model: &mut Model, set: &Expr, tables: &Tables) -> (Sum, Expr) {
        let (Crowded { singles, is_beyond, .. }, others) = self.crowded(model, set, tables);
        let singles = self.named_members(set, tables).into_iter().chain(singles);
        (singles.map(|single| model.indicator(&single)).fold(others, Sum::plus), is_beyond)
    }

    /// The sum that is 1 if a formula holds, and else 0.
    pub fn truth(&self, model: &mut Model, formula: &Assertion) -> Sum {
        let holds = encoder::encode(formula, |size, tables| self.has_size(model, size, tables));
        model.indicator(&holds)
    }

    /// The crowds as ways to deal their elements, if each solution for the sets is one such deal.
    pub fn deals(&self) -> Option<Vec<Deal>> {
        let deal = |crowd: &Crowd| {
            let is_known = |own: &Region| self.slices[own.slice].iter().all(|has| has.value().is_some());
            (crowd.individuals.is_empty() && crowd.regions.iter().all(is_known)).then_some(())?;
            let sizes = crowd.regions.iter().map(|region| region.size.as_var()).collect::<Option<_>>()?;
            Some(Deal { elements: crowd.elements.size()?, sizes })
        };
        self.crowds
            .iter()
            .filter(|crowd| crowd.regions.len() > 1 || !crowd.individuals.is_empty())
            .map(deal)
            .collect()
    }

    /// The size of each region that may be infinite, with the condition that it is.
    pub fn open_sizes(&self) -> Vec<(Var, Expr)> {
        let regions =
            self.crowds.iter().filter(|crowd| !crowd.elements.is_finite()).flat_map(|own| &own.regions);
        regions.filter_map(|region| Some((region.size.as_var()?, region.is_infinite.clone()))).collect()
    }

    /// Says that an element variable is the integer that a variable of the model is.
    pub fn identify(&mut self, model: &mut Model, element: Var, value: Var) {
        let (position, slices) = (self.positions[&element], &self.slices);
        let tie = |model: &mut Model, slice: &usize, own: Option<Sum>| {
            let is_here = model.literal(&slices[*slice][position]);
            model.constraints.push(own.map_or(Constraint::Clause(Clause(vec![!is_here])), |own| {
                Constraint::Linear(Linear(Row::equal(Sum::var(value), own), Condition::Iff(is_here)))
            }));
        };
        for (element, slice) in &self.named {
            tie(model, slice, element.as_integer().map(|own| Sum::constant(own.into())));
        }
        for Crowd { elements, individuals, .. } in &mut self.crowds {
            let domain = elements.integers();
            // An integer that no element variable can be would only leave the model without bounds.
            if domain.intersection(&model.domains[value.index()]).is_empty() {
                individuals.iter().for_each(|(slice, _)| tie(model, slice, None));
                continue;
            } else if individuals[0].1.is_none() {
                individuals.iter_mut().for_each(|entry| entry.1 = Some(model.var(domain.clone())));
                model.add(Distinct {
                    vars: individuals.iter().filter_map(|entry| entry.1).collect(),
                    is_strong: false,
                });
            }
            individuals.iter().for_each(|(slice, own)| tie(model, slice, own.map(Sum::var)));
        }
    }

    /// The variables of the model that say whether a set has each element with a slice of its own.
    pub fn bits(&self, var: Var) -> impl Iterator<Item = (Element, Var)> {
        self.named
            .iter()
            .filter_map(move |(&element, &slice)| Some((element, self.has(var, slice).as_var()?)))
    }

    /// Booleans that tell the value of a set that divides no crowd, each with the elements that it stands for.
    pub fn telling(&self, model: &mut Model, var: Var) -> Vec<(Elements, Var)> {
        let mut telling: Vec<(Elements, Var)> =
            self.bits(var).map(|(element, bit)| (Elements::of([element]), bit)).collect();
        telling.reverse();
        for crowd in &self.crowds {
            let size = Tables::default().formula(|tables| {
                let all = tables.constant(crowd.elements.clone());
                tables.nonempty(Expr::and([Expr::Var(var), all]))
            });
            let meets = self.has_size(model, &size.as_size().expect("it is an atom"), &size.tables);
            let meets = model.indicator(&meets);
            telling.push((crowd.elements.clone(), model.define(meets)));
        }
        telling
    }
}
