//! Sato's normal Boolean Gröbner bases: the reduced basis over GF(2) of each slice, with the rules of
//! equal leading product merged and the elements gathered into their coefficients.

use super::assertion::{Assertion, holding};
use super::partition::Partition;
use crate::algebra::describe::polynomial;
use crate::algebra::diagram::Diagram;
use crate::algebra::diagram::cover::cover;
use crate::algebra::expr::{Connective, Expr, Var};
use crate::algebra::groebner::{self, MAX_VARIABLES, Product, TermOrder};
use crate::limits::budget::Budget;
use crate::limits::{self, Limited, Stop};
use crate::store::Store;
use crate::values::Elements;
use rustc_hash::FxHashMap;

/// The most parameters of a parametric basis; each doubles the slices.
const MAX_PARAMETERS: usize = 12;

/// What an element of each class must satisfy.
pub type Relations = Vec<(Elements, Expr)>;

/// A polynomial in the parameters with sets as coefficients: the set for each product, by mask.
pub type Coefficient = Vec<Elements>;

/// Terms whose sum is 0, greatest first. A product lists positions of variables, greatest first.
pub struct Rule(pub Vec<(Coefficient, Vec<usize>)>);

impl Rule {
    /// Whether it has no variable, and so is a condition on the parameters or a contradiction.
    pub fn is_constant(&self) -> bool {
        self.0[0].1.is_empty()
    }
}

/// For each class, what the equations say of some variables.
pub fn relations(equations: &[Assertion], vars: &[Var]) -> Limited<Relations> {
    let relation = |class: Elements| {
        let store = Store::default().assuming(&holding(equations, &class))?;
        Ok((class, projected(store.as_ref(), vars)?))
    };
    Partition::classes_of(equations).into_iter().map(relation).collect()
}

/// For each class, the values of the variables at which the equations have a solution, and none that
/// violates a claim.
pub fn validity(equations: &[Assertion], claims: &[Assertion], vars: &[Var]) -> Limited<Relations> {
    let relation = |class: Elements| {
        let Some(solved) = Store::default().assuming(&holding(equations, &class))? else {
            return Ok((class, Expr::FALSE));
        };
        let violated = solved.assuming(&!holding(claims, &class))?;
        Ok((class, Expr::and([projected(Some(&solved), vars)?, !projected(violated.as_ref(), vars)?])))
    };
    Partition::classes_of(equations.iter().chain(claims)).into_iter().map(relation).collect()
}

fn projected(store: Option<&Store>, vars: &[Var]) -> Limited<Expr> {
    Ok(store.map(|store| store.project(vars, None)).transpose()?.flatten().unwrap_or(Expr::FALSE))
}

/// The basis over `vars`, greatest first, for the order whose blocks have these positions. It is
/// parametric in `parameters` (Sato, Theorem 2.6).
pub fn basis(
    relations: &Relations,
    vars: &[Var],
    blocks: &[Vec<usize>],
    parameters: &[Var],
) -> Limited<Vec<Rule>> {
    if vars.len() > MAX_VARIABLES || parameters.len() > MAX_PARAMETERS {
        let advice = format!(
            "a basis has at most {MAX_VARIABLES} sets and {MAX_PARAMETERS} parameters; project on fewer"
        );
        return Err(Stop::Limit("basis_variables", advice));
    }
    let bit = |position: usize| -> Product { 1 << (vars.len() - 1 - position) };
    let order =
        TermOrder { blocks: blocks.iter().map(|block| block.iter().copied().map(bit).sum()).collect() };
    let (mut known, mut merged) =
        (FxHashMap::default(), FxHashMap::<Product, FxHashMap<Product, Coefficient>>::default());
    for (class, relation) in relations {
        for point in 0..1usize << parameters.len() {
            let slice =
                relation.substitute(|var| match parameters.iter().position(|&parameter| parameter == var) {
                    Some(at) => Expr::Value(point >> at & 1 == 1),
                    None => Expr::Var(vars.iter().position(|&own| own == var).map_or(var, Var::unknown)),
                });
            let excluded = Budget::unlimited(|budget| Diagram::of_expr(&!slice, budget))?;
            if !known.contains_key(&excluded) {
                known.insert(excluded.clone(), groebner::reduced_basis(generators(&excluded, bit)?, &order)?);
            }
            for (rule, &product) in
                known[&excluded].iter().flat_map(|rule| rule.iter().map(move |product| (rule, product)))
            {
                let coefficient = merged
                    .entry(rule[rule.len() - 1])
                    .or_default()
                    .entry(product)
                    .or_insert_with(|| vec![Elements::default(); 1 << parameters.len()]);
                // The function that is 1 at this point alone is the sum of the products above it.
                for (_, set) in coefficient.iter_mut().enumerate().filter(|(mask, _)| mask & point == point) {
                    *set = set.combine(class, |left, right| left != right);
                }
            }
        }
    }
    let mut rules: Vec<_> = merged.into_iter().collect();
    rules.sort_by(|left, right| order.compare(right.0, left.0));
    let rule = |(_, terms): (Product, FxHashMap<Product, Coefficient>)| {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by(|left, right| order.compare(right.0, left.0));
        Rule(
            terms
                .into_iter()
                .map(|(product, coefficient)| {
                    (coefficient, (0..vars.len()).filter(|&at| product & bit(at) != 0).collect())
                })
                .collect(),
        )
    };
    Ok(rules.into_iter().map(rule).collect())
}

/// Polynomials that generate the ideal of a function: one for each of its cubes, or else its own.
fn generators(excluded: &Diagram, bit: impl Fn(usize) -> Product) -> Limited<Vec<groebner::Rule>> {
    let Some((cubes, _)) = Budget::new(1 << 20).attempt(|budget| cover(excluded, excluded, budget))? else {
        let sum = Budget::unlimited(|budget| polynomial(excluded, &Default::default(), budget))?;
        let (core, is_positive) = sum.signed();
        let terms = core.operands_of(&Connective::Xor).unwrap_or(std::slice::from_ref(core)).iter();
        let products = terms.map(|term| term.vars().into_iter().map(|var| bit(var.index())).sum());
        return Ok(vec![products.chain((!is_positive).then_some(0)).collect()]);
    };
    let multiplied_out = |cube: Vec<(Var, bool)>| {
        cube.into_iter().try_fold(vec![0], |mut products: Vec<Product>, (var, is_positive)| {
            limits::reserve(8 * size_of_val(&products[..]), "a Gröbner basis")?;
            let with: Vec<Product> = products.iter().map(|product| product | bit(var.index())).collect();
            products.truncate(if is_positive { 0 } else { products.len() });
            products.extend(with);
            Ok(products)
        })
    };
    cubes.into_iter().map(multiplied_out).collect()
}
