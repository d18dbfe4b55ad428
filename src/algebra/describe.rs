//! A relation as a few short equations, for answers.

use super::counts::Counts;
use super::diagram::cover::{cover, product};
use super::diagram::order::Order;
use super::diagram::{Change, Diagram};
use super::expr::{Connective, Expr, Notation, Var};
use crate::limits::budget::{Budget, Budgeted};
use crate::limits::{Limited, deep};
use std::cmp::Reverse;

/// The steps for a whole description, and for one way of writing one function.
const STEPS: usize = 1 << 20;
const STEPS_PER_FORM: usize = 1 << 14;

#[derive(Clone)]
pub enum Fact {
    Solved(Var, Expr),
    Holds(Expr),
}

impl Fact {
    pub fn to_expr(&self) -> Expr {
        match self {
            Fact::Solved(var, value) => Expr::Var(*var).equals(value.clone()),
            Fact::Holds(expr) => expr.clone(),
        }
    }
}

/// How long some facts are to read: their variables, and half as much for each negation.
pub fn length(facts: &[Fact]) -> usize {
    let of = |expr: &Expr| {
        expr.fold(|expr, parts: Vec<usize>| {
            let own =
                usize::from(expr.connective() == Some(&Connective::Not)) + 2 * usize::from(parts.is_empty());
            parts.into_iter().fold(own, usize::saturating_add)
        })
    };
    let lengths = facts.iter().map(|fact| match fact {
        Fact::Solved(_, value) => of(value),
        Fact::Holds(expr) => of(expr).saturating_add(2),
    });
    lengths.fold(0, usize::saturating_add)
}

/// Equations for the variables that the others determine, tried in the given order, and then what
/// remains. `None` if that is too much work.
pub fn describe(relation: &Expr, vars: &[Var], notation: Notation) -> Limited<Option<Vec<Fact>>> {
    Budget::new(STEPS).attempt(|budget| {
        let whole = Diagram::of_expr(relation, budget)?;
        let (mut rest, mut facts) = (whole.clone(), Vec::new());
        for &var in vars {
            let [at_zero, at_one] = rest.halves(Order::default().level(var), budget)?;
            if at_zero.and(&at_one, budget)? == Diagram::FALSE {
                facts.push(Fact::Solved(
                    var,
                    function(at_one.clone(), at_zero.not(budget)?, notation, budget)?,
                ));
                rest = at_zero.or(&at_one, budget)?;
            }
        }
        let has_solved = !facts.is_empty();
        facts.extend(conditions(&rest, notation, budget)?);
        // "Exactly one of these" determines each variable, but is not the clearer for solving one.
        let unsolved =
            if has_solved { budget.attempt(|budget| conditions(&whole, notation, budget))? } else { None };
        Ok(unsolved.filter(|unsolved| length(unsolved) * 3 < length(&facts) * 2).unwrap_or(facts))
    })
}

fn form<T>(budget: &mut Budget, write: impl FnOnce(&mut Budget) -> Budgeted<T>) -> Budgeted<Option<T>> {
    let mut trial = Budget::new(STEPS_PER_FORM);
    let written = trial.attempt(write)?;
    budget.spend(trial.spent).map(|()| written)
}

/// The shortest of several forms of some function between two bounds.
fn function(
    mut lower: Diagram,
    mut upper: Diagram,
    notation: Notation,
    budget: &mut Budget,
) -> Budgeted<Expr> {
    let mut levels = [lower.graph().levels(), upper.graph().levels()].concat();
    levels.sort_unstable();
    levels.dedup();
    for level in levels.into_iter().rev() {
        let (wider, narrower) =
            (lower.change([level], Change::Exists, budget)?, upper.change([level], Change::Forall, budget)?);
        if wider.implies(&narrower, budget)? {
            (lower, upper) = (wider, narrower);
        }
    }
    let sum = form(budget, |budget| cover(&lower, &upper, budget))?;
    let mut forms = Vec::new();
    if notation == Notation::Logic {
        forms.extend(sum.iter().map(|(cubes, _)| Expr::or(cubes.iter().map(product))));
        let negated = form(budget, |budget| cover(&upper.not(budget)?, &lower.not(budget)?, budget))?;
        forms.extend(negated.map(|(cubes, _)| !Expr::or(cubes.iter().map(product))));
        forms.extend(symmetric(&lower, budget)?);
    }
    for candidate in [&lower, &upper].into_iter().chain(sum.iter().map(|(_, covered)| covered)) {
        forms.extend(form(budget, |budget| polynomial(candidate, &Order::default(), budget))?);
    }
    forms
        .into_iter()
        .min_by_key(|form| length(&[Fact::Holds(form.clone())]))
        .ok_or(crate::limits::budget::GaveUp::Budget)
}

/// The shortest of: a clause each, or one formula.
fn conditions(relation: &Diagram, notation: Notation, budget: &mut Budget) -> Budgeted<Vec<Fact>> {
    let excluded = relation.not(budget)?;
    let clauses = form(budget, |budget| cover(&excluded, &excluded, budget))?;
    let clauses: Option<Vec<Fact>> =
        clauses.map(|(cubes, _)| cubes.iter().map(|cube| Fact::Holds(!product(cube))).collect());
    if clauses.as_ref().is_some_and(|clauses| clauses.len() <= 1) {
        return Ok(clauses.unwrap_or_default());
    }
    let single = budget.attempt(|budget| function(relation.clone(), relation.clone(), notation, budget))?;
    let forms = clauses.into_iter().chain(single.map(|formula| vec![Fact::Holds(formula)]));
    // One formula must be clearly shorter, since separate clauses are easier to read.
    forms
        .min_by_key(|facts| length(facts) * if facts.len() == 1 { 4 } else { 3 })
        .ok_or(crate::limits::budget::GaveUp::Budget)
}

/// The function as a `card/2`, if only the number of its true variables matters.
fn symmetric(function: &Diagram, budget: &mut Budget) -> Budgeted<Option<Expr>> {
    let levels = function.graph().levels();
    let accepted = (0..=levels.len()).filter(|&ones| {
        function.evaluate(|level| levels.get(ones).is_none_or(|&first_zero| level < first_zero))
    });
    let card = Expr::card(
        Counts::new(accepted.map(|ones| ones..=ones)),
        levels.iter().map(|level| Expr::Var(Var::of_code(level.0))),
    );
    let is_equal = levels.len() > 2
        && form(budget, |budget| Diagram::of_expr(&card, budget))?.as_ref() == Some(function);
    Ok(is_equal.then_some(card))
}

/// The function as a sum of products, higher degree first.
pub fn polynomial(function: &Diagram, order: &Order, budget: &mut Budget) -> Budgeted<Expr> {
    let mut monomials = Vec::new();
    expand(function, order, &mut Vec::new(), &mut monomials, budget)?;
    monomials.sort_by(|left, right| (Reverse(left.len()), left).cmp(&(Reverse(right.len()), right)));
    Ok(Expr::xor(monomials.into_iter().map(|monomial| Expr::and(monomial.into_iter().map(Expr::Var)))))
}

/// Davio's expansion `f = f(0) + x (f(0) + f(1))`.
fn expand(
    function: &Diagram,
    order: &Order,
    prefix: &mut Vec<Var>,
    monomials: &mut Vec<Vec<Var>>,
    budget: &mut Budget,
) -> Budgeted<()> {
    if let Diagram::Value(value) = function {
        monomials.extend(value.then(|| prefix.clone()));
        return budget.spend(prefix.len());
    }
    let level = function.level();
    let [low, high] = function.cofactors(level);
    deep(|| expand(&low, order, prefix, monomials, budget))?;
    prefix.push(order.var(level));
    deep(|| expand(&low.xor(&high, budget)?, order, prefix, monomials, budget))?;
    prefix.pop();
    Ok(())
}
