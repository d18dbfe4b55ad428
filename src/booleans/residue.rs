//! What is left of the Boolean constraints on some variables, in few words.

use super::Booleans;
use super::group::Group;
use crate::algebra::describe::{Fact, describe, length};
use crate::algebra::expr::{Expr, Notation, Var};
use crate::algebra::flat::Factor;
use crate::algebra::split::picked;
use crate::limits::Limited;
use crate::store::Store;
use rustc_hash::{FxHashMap, FxHashSet};

/// The steps that projecting for an answer may take.
const PROJECTION_STEPS: usize = 1 << 20;
/// Beyond these sizes, constraints are shown as they were posted.
const MOST_DERIVATIVES: usize = 64;
const MOST_FACTS_TO_PRUNE: usize = 64;

/// An equation between two expressions, or an expression that equals 1.
pub enum Statement {
    Equation(Expr, Expr),
    Holds(Expr),
}

impl Booleans {
    /// Statements with the same solutions for the variables as the store. They mention other variables
    /// only if projecting those away is too much work.
    pub fn residue(&self, vars: &[Var]) -> Limited<Vec<(Statement, Notation)>> {
        let (mut statements, mut done) = (Vec::new(), FxHashSet::default());
        let rank: FxHashMap<Var, usize> = vars.iter().copied().zip(0..).collect();
        for &var in vars {
            if done.contains(&var) {
                continue;
            }
            let mut visible: Vec<Var> =
                self.connected(&[var]).into_iter().filter(|var| rank.contains_key(var)).collect();
            visible.sort_unstable_by_key(|var| rank[var]);
            done.extend(visible.iter().copied());
            let posts = self.posted(&[var]);
            let notation = posts.iter().rev().find_map(|post| post.1).unwrap_or(Notation::Logic);
            let posted: Vec<Fact> =
                posts.iter().flat_map(|post| post.0.conjuncts()).map(Fact::Holds).collect();
            let is_projected =
                posts.iter().flat_map(|post| post.0.unknowns()).all(|var| rank.contains_key(&var));
            let described = match self.group_names.get(&var) {
                Some(name) => self.groups[name].describe(&visible, notation)?,
                None if is_projected && visible.len() > 4 * MOST_DERIVATIVES => None,
                None => describe_plain(&self.store, &visible, notation)?,
            };
            let described =
                described.filter(|(facts, _)| !is_projected || length(facts) * 2 <= length(&posted) * 3);
            let (facts, meanings) = described.unwrap_or((posted, Meanings::default()));
            statements.extend(facts.iter().map(|fact| (meanings.statement(fact), notation)));
        }
        Ok(statements)
    }
}

/// What the variables of some facts stand for, where it is not themselves.
#[derive(Default)]
struct Meanings(FxHashMap<Var, Expr>);

impl Meanings {
    fn apply(&self, expr: &Expr) -> Expr {
        expr.substitute(|var| self.0.get(&var).cloned().unwrap_or(Expr::Var(var)))
    }

    fn statement(&self, fact: &Fact) -> Statement {
        match fact {
            Fact::Solved(var, value) => Statement::Equation(self.apply(&Expr::Var(*var)), self.apply(value)),
            Fact::Holds(expr) => Statement::Holds(self.apply(expr)),
        }
    }
}

fn describe_plain(
    store: &Store,
    visible: &[Var],
    notation: Notation,
) -> Limited<Option<(Vec<Fact>, Meanings)>> {
    let Some(relation) = store.project(visible, Some(PROJECTION_STEPS))? else { return Ok(None) };
    Ok(describe(&relation, visible, notation)?.map(|facts| (facts, Meanings::default())))
}

impl Group {
    /// Describes the relation between the members and their derivatives at any one point, and drops
    /// the facts that follow from the others by differentiation.
    fn describe(&self, visible: &[Var], notation: Notation) -> Limited<Option<(Vec<Fact>, Meanings)>> {
        let points = 1 << self.constants.len();
        let values: Vec<Var> = visible.iter().flat_map(|&member| self.points(member).to_vec()).collect();
        let relation = if values.len() <= MOST_DERIVATIVES {
            self.store.project(&values, Some(PROJECTION_STEPS))?
        } else {
            None
        };
        let Some(relation) = relation else { return Ok(None) };
        // Plain variables come first, so they are solved for and derivatives are not.
        let mut masks: Vec<usize> = (0..points).collect();
        masks.sort_by_key(|mask| mask.count_ones());
        let factors: Vec<(Var, usize)> =
            masks.iter().flat_map(|&mask| visible.iter().map(move |&member| (member, mask))).collect();
        let symbols: FxHashMap<(Var, usize), Var> =
            factors.iter().copied().zip((0..).map(Var::unknown)).collect();
        let at_point = |here: usize| {
            // The value at another point is the sum of the derivatives by the constants that differ there.
            let taylor = |member, point: usize| {
                Expr::xor(
                    (0..points)
                        .filter(|mask| mask & !(point ^ here) == 0)
                        .map(|mask| Expr::Var(symbols[&(member, mask)])),
                )
            };
            let all = visible.iter().flat_map(|&member| {
                self.points(member).iter().enumerate().map(move |(point, &var)| (var, member, point))
            });
            let meanings = Meanings(all.map(|(var, member, point)| (var, taylor(member, point))).collect());
            Expr::and([self.minterm(here), meanings.apply(&relation)])
        };
        let order: Vec<Var> = factors.iter().map(|factor| symbols[factor]).collect();
        let Some(facts) = describe(&Expr::or((0..points).map(at_point)), &order, notation)? else {
            return Ok(None);
        };
        let meaning = |&(var, mask): &(Var, usize)| {
            Factor { var, by: picked(&self.constants, mask).collect() }.to_expr()
        };
        let meanings = Meanings(factors.iter().map(|factor| (symbols[factor], meaning(factor))).collect());
        Ok(Some((without_consequences(facts, &meanings)?, meanings)))
    }
}

fn without_consequences(mut facts: Vec<Fact>, meanings: &Meanings) -> Limited<Vec<Fact>> {
    for at in (0..facts.len().min(MOST_FACTS_TO_PRUNE)).rev() {
        let candidate = facts.remove(at);
        let others = Expr::and(facts.iter().map(|fact| meanings.apply(&fact.to_expr())));
        let follows = Booleans::default()
            .assuming(&others)?
            .map_or(Ok(false), |others| others.entails(&meanings.apply(&candidate.to_expr())))?;
        if !follows {
            facts.insert(at, candidate);
        }
    }
    Ok(facts)
}
