//! Optimising by cores. All wishes are assumed. Each set that clashes raises the lower bound, and is replaced by the wish that
//! only one of it fails.

use super::{Scores, Strategy, Wish};
use crate::algebra::counts::Counts;
use crate::algebra::expr::{Expr, Var};
use crate::limits::budget::{Budget, Budgeted, GaveUp};
use crate::limits::{Limited, Limits};
use crate::solvers::boolean::pseudo_boolean::{Bit, PseudoBoolean, Threshold, Weight};
use crate::solvers::boolean::sat::encoder::SatLiteral;
use crate::solvers::boolean::sat::solver::{SatVerdict, Solver};
use crate::solvers::portfolio::race::STEPS_PER_CONFLICT;

/// The conflicts that showing one wish of a core to be needless may take.
const SHRINKING_CONFLICTS: usize = 100;

/// The most clauses that counting the bits of one row may take.
const LARGEST_COUNTER: usize = 1 << 18;

struct Assumption {
    literal: SatLiteral,
    weight: Weight,
    /// The core whose failures this bounds, until its next bound has been made.
    core: Option<usize>,
}

struct Core {
    failures: Vec<SatLiteral>,
    weight: Weight,
    /// The first must hold if one fails, the second if two do, and so on.
    counter: Vec<SatLiteral>,
    /// The most failures that an assumption has been made for.
    allowed: usize,
}

pub struct CoreGuided {
    solver: Solver,
    size: usize,
    assumptions: Vec<Assumption>,
    cores: Vec<Core>,
    /// Cores whose next assumption is held back while others clash, since disjoint cores are smaller.
    postponed: Vec<usize>,
    /// Lighter wishes wait until the heavier ones can hold.
    level: Weight,
    lower_bound: Weight,
}

fn expr_of(bit: Bit) -> Expr {
    Expr::literal(Var::unknown(bit.var()), bit.value())
}

/// A row whose bits are alike, but for those that meet it alone.
fn count_of(Threshold { terms, bound }: &Threshold) -> Option<Expr> {
    let (heavy, light) = terms.split_at(terms.partition_point(|term| term.1 >= *bound));
    let weight = light.first().map_or(*bound, |term| term.1);
    let least = ((bound + weight - 1) / weight) as usize;
    let is_small = light.len() * least.min(light.len().saturating_sub(least)) <= LARGEST_COUNTER;
    (is_small && light.iter().all(|term| term.1 == weight)).then(|| {
        let enough = Expr::card(Counts::new([least..=light.len()]), light.iter().map(|term| expr_of(term.0)));
        Expr::or(heavy.iter().map(|term| expr_of(term.0)).chain([enough]))
    })
}

impl CoreGuided {
    /// `None` if some row has weights that clauses do not say well.
    pub fn new(rules: &PseudoBoolean, wishes: &[Wish], limits: Limits) -> Limited<Option<CoreGuided>> {
        let Some(mut exprs) = rules.rows.iter().map(count_of).collect::<Option<Vec<Expr>>>() else {
            return Ok(None);
        };
        for bit in (0..rules.size()).flat_map(|var| [false, true].map(|value| Bit::new(var, value))) {
            let later = rules.implied[bit.index()].iter().filter(|other| other.var() > bit.var());
            exprs.extend(later.map(|&other| Expr::or([expr_of(!bit), expr_of(other)])));
        }
        for parity in &rules.parities {
            exprs.push(
                Expr::xor(parity.vars.iter().map(|&var| expr_of(Bit::new(var, true))))
                    .negated_if(!parity.is_odd),
            );
        }
        let mut solver = Solver::of(&exprs, limits)?;
        solver.clauses.core = Some(Vec::new());
        let assumption =
            |&(bit, weight): &Wish| Assumption { literal: literal_of(bit, &mut solver), weight, core: None };
        let assumptions = wishes.iter().map(assumption).collect();
        let (cores, postponed) = Default::default();
        Ok(Some(CoreGuided {
            solver,
            size: rules.size(),
            assumptions,
            cores,
            postponed,
            level: Weight::MAX,
            lower_bound: 0,
        }))
    }

    fn solve(
        &mut self,
        assumed: &[SatLiteral],
        most_conflicts: usize,
        budget: &mut Budget,
    ) -> Budgeted<SatVerdict> {
        let mut conflicts = most_conflicts;
        let verdict = self.solver.solve(assumed, &mut conflicts)?;
        let cost =
            (most_conflicts - conflicts).saturating_mul(STEPS_PER_CONFLICT) + 2 * assumed.len() + self.size;
        budget.spend(cost.min(budget.left()))?;
        Ok(verdict)
    }

    fn values(&self, model: &crate::algebra::expr::Ones) -> Vec<bool> {
        (0..self.size).map(|var| model.contains(&Var::unknown(var))).collect()
    }

    fn assumed(&self, level: Weight) -> Vec<SatLiteral> {
        self.assumptions.iter().filter(|own| own.weight >= level).map(|own| own.literal).collect()
    }

    fn last_core(&self) -> Vec<SatLiteral> {
        self.solver.clauses.core.clone().unwrap_or_default()
    }

    fn shrunk_core(&mut self, scores: &mut Scores, budget: &mut Budget) -> Budgeted<Vec<SatLiteral>> {
        let (mut needed, mut doubtful) = (Vec::new(), self.last_core());
        while needed.len() + doubtful.len() > 2
            && budget.left() > 0
            && let Some(literal) = doubtful.pop()
        {
            match self.solve(&[&needed[..], &doubtful].concat(), SHRINKING_CONFLICTS, budget)? {
                SatVerdict::Unsatisfiable => {
                    let core = self.last_core();
                    doubtful.retain(|other| core.contains(other));
                    continue;
                }
                SatVerdict::Satisfiable(model) => scores.offer(self.values(&model)),
                SatVerdict::Undecided => {}
            }
            needed.push(literal);
        }
        Ok([needed, doubtful].concat())
    }

    fn relax(&mut self, core: &[SatLiteral]) -> Limited<()> {
        let weight =
            self.assumptions.iter().filter(|own| core.contains(&own.literal)).map(|own| own.weight).min();
        let weight = weight.unwrap_or(Weight::MAX / 2);
        self.lower_bound += weight;
        for own in self.assumptions.iter_mut().filter(|own| core.contains(&own.literal)) {
            own.weight -= weight;
            self.postponed.extend(own.core.take());
        }
        self.assumptions.retain(|own| own.weight > 0);
        let failures: Vec<SatLiteral> = core.iter().map(|&literal| !literal).collect();
        self.solver.clause(SatLiteral::TRUE, failures.iter().copied())?;
        self.postponed.push(self.cores.len());
        self.cores.push(Core { failures, weight, counter: Vec::new(), allowed: 0 });
        Ok(())
    }

    /// Assumes that a core has just one more failure than it is known to need.
    fn allow_more(&mut self, id: usize) -> Limited<()> {
        let core = &mut self.cores[id];
        core.allowed += 1;
        if core.allowed < core.failures.len() {
            if core.allowed >= core.counter.len() {
                core.counter = self.solver.totalizer(&core.failures, 2 * core.allowed + 1, true)?;
            }
            let literal = !core.counter[core.allowed];
            self.assumptions.push(Assumption { literal, weight: core.weight, core: Some(id) });
        }
        Ok(())
    }

    /// Lets more wishes in. Says whether there were any.
    fn widen(&mut self) -> Limited<bool> {
        let postponed = std::mem::take(&mut self.postponed);
        postponed.iter().try_for_each(|&id| self.allow_more(id))?;
        let next = self.assumptions.iter().map(|own| own.weight).filter(|&weight| weight < self.level).max();
        self.level = next.filter(|_| postponed.is_empty()).map_or(self.level, |next| next - next / 3);
        Ok(next.is_some() || !postponed.is_empty())
    }
}

fn literal_of(bit: Bit, solver: &mut Solver) -> SatLiteral {
    solver.literal(Var::unknown(bit.var())).negated_if(!bit.value())
}

impl Strategy for CoreGuided {
    fn improve(&mut self, scores: &mut Scores, budget: &mut Budget) -> Budgeted<()> {
        while self.lower_bound < scores.upper_bound {
            // A wish that costs more than the best solution leaves room for must hold. Ties keep theirs.
            for own in
                self.assumptions.extract_if(.., |own| self.lower_bound + own.weight > scores.upper_bound)
            {
                self.solver.clause(SatLiteral::TRUE, [own.literal])?;
            }
            match self.solve(&self.assumed(self.level), budget.left() / STEPS_PER_CONFLICT, budget)? {
                SatVerdict::Undecided => return Err(GaveUp::Budget),
                SatVerdict::Satisfiable(model) => {
                    scores.offer(self.values(&model));
                    if !self.widen()? {
                        break;
                    }
                }
                SatVerdict::Unsatisfiable => {
                    let core = self.shrunk_core(scores, budget)?;
                    self.relax(&core)?;
                    scores.lower_bound = scores.lower_bound.max(self.lower_bound);
                }
            }
        }
        Ok(())
    }

    fn tie(&mut self, bits: &[Bit], _: Weight) -> Limited<Option<Vec<bool>>> {
        self.widen()?;
        self.solver.clauses.core = None;
        let mut assumed = self.assumed(0);
        assumed.extend(bits.iter().map(|&bit| literal_of(bit, &mut self.solver)));
        let verdict = self.solver.solve(&assumed, &mut { usize::MAX })?;
        Ok(if let SatVerdict::Satisfiable(model) = verdict { Some(self.values(&model)) } else { None })
    }
}
