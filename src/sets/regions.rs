//! Sizes of sets whose diagram has few regions, as in a survey or a partition. Slices would make a solver
//! try elements that are all alike, so here only the number of elements in each region of the Venn diagram
//! is unknown.

pub mod census;
mod layers;
mod names;
mod system;

use super::assertion::{Assertion, INFINITE, Size, Tables, holding, total_size};
use super::basis::Relations;
use super::partition::Partition;
use super::{Assignment, Value};
use crate::algebra::expr::{Expr, Var};
use crate::limits::Limited;
use crate::limits::budget::{Budget, Budgeted};
use crate::solvers::portfolio::context::Engine;
use crate::store::Store;
use crate::store::solutions::Sequence;
use crate::values::Elements;
use dashu_int::UBig;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::rc::Rc;
use system::{Sizes, Sum};

/// While the sizes add up to less, slices do well enough.
const LEAST_TOTAL: usize = 10;
const MOST_REGIONS: usize = 1 << 13;
const MOST_ATOMS: usize = 256;
/// Counting pays if the classes that can be divided have at least this many elements on average, and the
/// regions are fewer than the square of all those elements.
const LEAST_SYMMETRY: usize = 3;
const FEW_CONNECTIVES: usize = 8;

/// With a large size and few connectives, counting pays even if no elements are alike.
fn is_arithmetical(formulas: &[Assertion]) -> bool {
    formulas.chunks(1).any(|formula| total_size(formula) >= LEAST_TOTAL)
        && formulas.iter().filter(|formula| formula.as_size().is_none()).count() <= FEW_CONNECTIVES
}

/// Many sets with more regions than elements, and many sizes besides, are a rota or a design. Their integer program
/// costs more at each post than the one search that slices need.
fn is_unwieldy(sets: usize, regions: usize, rows: usize, slices: usize) -> bool {
    sets > 12 && regions > slices && regions * rows > 1 << 11
}

/// The sets that a region lies in, by their positions.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Membership(u64);

impl Membership {
    fn of(sets: impl Iterator<Item = bool>) -> Membership {
        Membership(sets.zip(0..).map(|(is_in, position)| u64::from(is_in) << position).sum())
    }

    fn has(self, position: usize) -> bool {
        self.0 >> position & 1 == 1
    }
}

/// The elements of one class that are in the same sets.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Region {
    class: usize,
    sets: Membership,
}

#[derive(Clone)]
pub struct Regions {
    /// Sorted.
    vars: Rc<[Var]>,
    /// The rest is the first.
    pub classes: Rc<[Elements]>,
    /// Those that the equations allow.
    regions: Rc<[Region]>,
    required: Vec<Sum>,
    /// The formulas with connectives, whose variables number the atoms.
    shapes: Vec<Expr>,
    atoms: Vec<Sum>,
    witness: Sizes,
    /// How many slices the classes that may be divided would need.
    slices: usize,
    /// The steps that one question may take. The more elements slices would need, the more it is.
    pub patience: usize,
}

impl Regions {
    /// Whether to try counting for formulas with this [`total_size`].
    pub fn are_wanted(total_size: usize) -> bool {
        Engine::current() == Engine::Regions || Engine::current() == Engine::Auto && total_size >= LEAST_TOTAL
    }

    /// Lays out the regions, and posts only the equations. `None` if slices would do better.
    pub fn layout(formulas: &[Assertion], vars: &[Var]) -> Limited<Option<Regions>> {
        Regions::over(Partition::classes_of(formulas), formulas, vars, false)
    }

    /// The number of values of all the variables, where their elements are alike enough to be counted set by set.
    pub fn count_alike(formulas: &[Assertion], vars: &[Var]) -> Limited<Option<UBig>> {
        let classes = Partition::classes_of(formulas);
        let elements: usize = classes.iter().filter_map(Elements::size).fold(0, usize::saturating_add);
        if Engine::current() != Engine::Regions
            && (elements < LEAST_SYMMETRY * classes.len() || Engine::current() != Engine::Auto)
        {
            return Ok(None);
        }
        let Some(mut regions) = Regions::over(classes, formulas, vars, true)? else { return Ok(None) };
        regions.add(formulas);
        if !regions.has_layers() {
            return Ok(None);
        }
        Budget::new(crate::limits::Limits::current().most_steps())
            .spent_on("the count of alike elements")
            .attempt(|budget| regions.count_by_layers(budget))
    }

    fn over(
        classes: Vec<Elements>,
        formulas: &[Assertion],
        vars: &[Var],
        is_forced: bool,
    ) -> Limited<Option<Regions>> {
        if vars.len() > u64::BITS as usize
            || formulas.iter().flat_map(Assertion::atoms).nth(MOST_ATOMS).is_some()
        {
            return Ok(None);
        }
        let equations: Vec<Assertion> =
            formulas.iter().filter(|formula| formula.is_equation()).cloned().collect();
        let demand = total_size(formulas);
        let size_of = |elements: &Elements| elements.size().unwrap_or(INFINITE);
        let slices_of = |elements: &Elements| size_of(elements).min(demand).min(MOST_REGIONS);
        // Of the classes that may be divided: how many there are, and the slices that they would need.
        let (mut divisible, mut slices) = (classes.len(), classes.iter().map(slices_of).sum::<usize>());
        let is_forced = is_forced || Engine::current() == Engine::Regions;
        let (mut regions, mut required) = (Vec::new(), Vec::new());
        for (class, elements) in classes.iter().enumerate() {
            let start = regions.len();
            if let Some(store) = Store::default().assuming(&holding(&equations, elements))? {
                let mut solutions = store.solutions(vars, Sequence::Any)?;
                while solutions.advance()? {
                    if regions.len() == MOST_REGIONS || regions.len() >= slices * slices && !is_forced {
                        return Ok(None);
                    }
                    regions.push(Region {
                        class,
                        sets: Membership::of((0..vars.len()).map(|at| solutions.value(at))),
                    });
                }
            }
            if regions.len() <= start + 1 {
                (divisible, slices) = (divisible - 1, slices - slices_of(elements));
            }
            required.push(Sum {
                regions: (start..regions.len()).collect(),
                min: size_of(elements),
                max: size_of(elements),
            });
        }
        let is_unwieldy = is_unwieldy(vars.len(), regions.len(), classes.len() + formulas.len(), slices);
        let pays = slices >= LEAST_TOTAL
            && !is_unwieldy
            && (slices >= LEAST_SYMMETRY * divisible || is_arithmetical(formulas));
        Ok((pays || is_forced).then(|| Regions {
            vars: vars.into(),
            classes: classes.into(),
            regions: regions.into(),
            required,
            shapes: Vec::new(),
            atoms: Vec::new(),
            witness: Sizes::new(),
            slices: if is_forced { usize::MAX } else { slices },
            patience: (1 << 22) + (slices.min(1 << 10).pow(2) << 12),
        }))
    }

    /// Whether these formulas on the same sets divide no class.
    pub fn has_room_for(&self, formulas: &[Assertion]) -> bool {
        let divides = |constant: &Elements| self.classes.iter().any(|class| constant.divides(class));
        let rows = self.required.len() + self.atoms.len();
        rows < MOST_ATOMS
            && !is_unwieldy(self.vars.len(), self.regions.len(), rows, self.slices)
            && !formulas.iter().flat_map(Assertion::constants).any(divides)
    }

    /// Says whether there still is a solution; `None` if that is too much work.
    pub fn post(&mut self, formulas: &[Assertion]) -> Limited<Option<bool>> {
        self.add(formulas);
        let still_holds = !self.witness.is_empty()
            && self.required.iter().all(|sum| sum.holds(&self.witness))
            && self.broken_shape(&self.witness).is_none();
        if still_holds {
            return Ok(Some(true));
        }
        let found = self.budget().attempt(|budget| self.solve(Vec::new(), budget))?;
        Ok(found.map(|sizes| sizes.map(|sizes| self.witness = sizes).is_some()))
    }

    fn add(&mut self, formulas: &[Assertion]) {
        for formula in formulas {
            if let Some(size) = formula.as_size() {
                self.required.push(self.sum(&size, &formula.tables));
                continue;
            }
            let shape = formula.shape.substitute(|atom| {
                self.atoms.push(self.sum(&formula.atom(atom).size(), &formula.tables));
                Expr::Var(Var::unknown(self.atoms.len() - 1))
            });
            self.shapes.push(shape);
        }
    }

    fn budget(&self) -> Budget {
        Budget::new(self.patience).spent_on("the sizes of regions")
    }

    fn position(&self, var: Var) -> usize {
        self.vars.binary_search(&var).expect("the group has the set")
    }

    fn sum(&self, Size { set, min, max }: &Size, tables: &Tables) -> Sum {
        let inside = set.fold(|expr, operands: Vec<Vec<bool>>| {
            let regions = self.regions.iter();
            match (expr, expr.connective()) {
                (&Expr::Var(constant), _) if constant.is_constant() => {
                    let has = |class: &Elements| tables.elements(constant).contains(class.sample());
                    let classes: Vec<bool> = self.classes.iter().map(has).collect();
                    regions.map(|region| classes[region.class]).collect()
                }
                (&Expr::Var(var), _) => {
                    let position = self.position(var);
                    regions.map(|region| region.sets.has(position)).collect()
                }
                (_, None) => vec![expr.value() == Some(true); regions.len()],
                (_, Some(connective)) => (0..regions.len())
                    .map(|at| {
                        connective
                            .holds(operands.iter().filter(|operand| operand[at]).count(), operands.len())
                    })
                    .collect(),
            }
        });
        Sum { regions: (0..inside.len()).filter(|&at| inside[at]).collect(), min: *min, max: *max }
    }

    fn broken_shape(&self, sizes: &Sizes) -> Option<&Expr> {
        self.shapes.iter().find(|shape| !shape.evaluate(|atom| self.atoms[atom.index()].holds(sizes)))
    }

    /// A solution in which these sums hold too. An atom is decided only when a solution without it
    /// breaks its formula.
    fn solve(&self, assumed: Vec<Sum>, budget: &mut Budget) -> Budgeted<Option<Sizes>> {
        let mut cases = vec![(assumed, vec![None; self.atoms.len()])];
        while let Some((sums, decided)) = cases.pop() {
            let all = self.required.iter().chain(&sums);
            let Some(sizes) = system::solve(all, self.regions.len(), budget)? else { continue };
            let Some(broken) = self.broken_shape(&sizes) else { return Ok(Some(sizes)) };
            let open = broken.substitute(|atom| decided[atom.index()].map_or(Expr::Var(atom), Expr::Value));
            let Some(atom) = open.vars().first().map(|atom| atom.index()) else { continue };
            // The value that this solution does not give the atom is tried first.
            let present = self.atoms[atom].holds(&sizes);
            for value in [present, !present] {
                for sum in if value { vec![self.atoms[atom].clone()] } else { self.atoms[atom].negations() } {
                    let mut decided = decided.clone();
                    decided[atom] = Some(value);
                    cases.push(([&sums[..], &[sum]].concat(), decided));
                }
            }
        }
        Ok(None)
    }

    /// A solution in which one of the regions that `picks` has an element.
    fn inhabiting(&self, picks: impl Fn(Region) -> bool, budget: &mut Budget) -> Budgeted<Option<Sizes>> {
        let regions = (0..self.regions.len()).filter(|&at| picks(self.regions[at])).collect();
        self.solve(vec![Sum { regions, min: 1, max: INFINITE }], budget)
    }

    fn inhabited<'a>(&'a self, sizes: &'a Sizes) -> impl Iterator<Item = Region> + 'a {
        self.regions.iter().zip(sizes).filter(|entry| *entry.1 > 0).map(|entry| *entry.0)
    }

    /// The value that a set is forced to, or an open set that it must equal, as far as patience finds them.
    pub fn forced(&self, var: Var, is_open: impl Fn(Var) -> bool) -> Limited<Option<Assignment>> {
        let own = self.position(var);
        let inhabited: Vec<Region> = self.inhabited(&self.witness).collect();
        let is_impossible = |picks: &dyn Fn(Region) -> bool| {
            let refute = |budget: &mut Budget| self.inhabiting(picks, budget).map(|found| found.is_none());
            Limited::Ok(!inhabited.iter().copied().any(picks) && self.budget().attempt(refute)? == Some(true))
        };
        let mut has_class = vec![false; self.classes.len()];
        inhabited.iter().for_each(|region| has_class[region.class] |= region.sets.has(own));
        if is_impossible(&|region| region.sets.has(own) != has_class[region.class])? {
            let members = self.classes.iter().zip(has_class).filter(|entry| entry.1).map(|entry| entry.0);
            return Ok(Some((var, Value::Set(Elements::union(members)))));
        }
        for (position, &other) in
            self.vars.iter().enumerate().filter(|entry| *entry.1 != var && is_open(*entry.1))
        {
            if is_impossible(&|region| region.sets.has(own) != region.sets.has(position))? {
                return Ok(Some((var.max(other), Value::Alias(var.min(other)))));
            }
        }
        Ok(None)
    }

    /// A region as it looks in the diagram of fewer sets.
    fn projection(&self, vars: &[Var]) -> impl Fn(Region) -> Region + use<> {
        let positions: Vec<usize> = vars.iter().map(|&var| self.position(var)).collect();
        move |region| Region {
            sets: Membership::of(positions.iter().map(|&at| region.sets.has(at))),
            ..region
        }
    }

    /// The regions of the diagram of these sets, each with those that it is made of.
    fn coarser(&self, vars: &[Var]) -> BTreeMap<Region, Vec<usize>> {
        let (project, mut coarser) = (self.projection(vars), BTreeMap::<Region, Vec<usize>>::new());
        self.regions
            .iter()
            .enumerate()
            .for_each(|(at, &region)| coarser.entry(project(region)).or_default().push(at));
        coarser
    }

    /// What holds of these sets for each element; `None` if that is too much work.
    pub fn relations(&self, vars: &[Var]) -> Limited<Option<Relations>> {
        let project = self.projection(vars);
        self.budget().attempt(|budget| {
            let mut possible = FxHashSet::default();
            while let Some(sizes) = self.inhabiting(|region| !possible.contains(&project(region)), budget)? {
                possible.extend(self.inhabited(&sizes).map(&project));
            }
            let mut products = vec![Vec::new(); self.classes.len()];
            for Region { class, sets } in
                self.coarser(vars).into_keys().filter(|region| possible.contains(region))
            {
                products[class].push(Expr::and(
                    vars.iter().enumerate().map(|(at, &var)| Expr::literal(var, sets.has(at))),
                ));
            }
            Ok(self.classes.iter().cloned().zip(products.into_iter().map(Expr::or)).collect())
        })
    }
}
