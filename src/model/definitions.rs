//! Which variables of a model follow from others, and which are left to choose. A model says neither, but a search
//! that moves from one solution to the next must know.

mod floors;

use super::{Condition, Constraint, Linear, Model};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Relation, Row};
use rustc_hash::FxHashSet;

/// The place of a constraint in its model.
pub type Place = usize;

#[derive(Clone, PartialEq, Debug)]
pub enum Origin {
    Free,
    /// This constraint gives it one value for any values of the others.
    Result(Place),
    /// It has a cost, and so is as near to its cheap end as these constraints let it be.
    Floor {
        places: Vec<Place>,
        is_rising: bool,
    },
}

/// Free Booleans of which at most one is 1.
pub struct Choice {
    pub place: Place,
    pub bits: Vec<Var>,
    pub may_be_empty: bool,
}

pub struct Definitions {
    pub origins: Vec<Origin>,
    /// All variables, each after those that it follows from.
    pub order: Vec<Var>,
    /// No two share a Boolean.
    pub choices: Vec<Choice>,
    /// The variables that are free only since they would follow from themselves, with what would give them a value.
    pub loops: Vec<(Var, Place)>,
}

impl Origin {
    pub fn places(&self) -> &[Place] {
        match self {
            Origin::Free => &[],
            Origin::Result(place) => std::slice::from_ref(place),
            Origin::Floor { places, .. } => places,
        }
    }
}

impl Constraint {
    /// The variable that it is written to give a value.
    pub(super) fn result(&self) -> Option<Var> {
        match self {
            Constraint::Linear(Linear(_, Condition::Iff(truth))) => Some(truth.var),
            Constraint::Member(own) => Some(own.2.var),
            Constraint::Gate(own) => Some(own.result.var),
            Constraint::Parity(own) => own.0.last().map(|literal| literal.var),
            Constraint::Operation(own) => Some(own.1[2]),
            Constraint::Lookup(own) => Some(own.result),
            Constraint::Tuples(own) => {
                let (&last, mut keys) =
                    (own.vars.last().filter(|_| own.vars.len() > 1)?, FxHashSet::default());
                own.tuples.iter().all(|tuple| keys.insert(&tuple[..tuple.len() - 1])).then_some(last)
            }
            Constraint::Linear(_)
            | Constraint::Clause(_)
            | Constraint::Distinct(_)
            | Constraint::Circuit(_)
            | Constraint::NoOverlap(_)
            | Constraint::Cumulative(_) => None,
        }
    }

    /// Its row, if that must hold whatever else does.
    pub fn plain_row(&self) -> Option<&Row> {
        if let Constraint::Linear(Linear(row, Condition::Always)) = self { Some(row) } else { None }
    }
}

impl Model {
    pub fn is_boolean(&self, var: Var) -> bool {
        self.domains[var.index()] == Domain::boolean()
    }

    /// How far apart the ends of a variable's domain are.
    pub fn span(&self, var: Var) -> Int {
        self.domains[var.index()].max() - self.domains[var.index()].min()
    }

    /// Whether a row says that just one of its Booleans is 1, or with `false` that at most one is.
    pub fn as_choice(&self, row: &Row) -> Option<bool> {
        let sign = -row.sum.constant.small().filter(|constant| constant.abs() == 1)?;
        let is_count = row.sum.terms.iter().all(|term| term.0 == sign.into() && self.is_boolean(term.1));
        match row.relation {
            _ if !is_count || row.sum.terms.len() < 2 => None,
            Relation::Equal => Some(true),
            Relation::AtMost if sign == 1 => Some(false),
            Relation::AtMost | Relation::Unequal => None,
        }
    }
}

impl Definitions {
    /// The model has finite domains.
    pub fn of(model: &Model, objective: Option<Var>) -> Definitions {
        let origins = vec![Origin::Free; model.domains.len()];
        let mut all = Definitions { origins, order: Vec::new(), choices: Vec::new(), loops: Vec::new() };
        let mut is_taken: Vec<bool> = model.domains.iter().map(|domain| domain.value().is_some()).collect();
        for constraint in &model.constraints {
            if let Constraint::Circuit(circuit) = constraint {
                circuit.0.iter().for_each(|var| is_taken[var.index()] = true);
            }
        }
        all.claim_results(model, &mut is_taken);
        all.claim_sums(model, objective, &mut is_taken);
        all.find_choices(model, &mut is_taken);
        objective.into_iter().for_each(|objective| all.claim_floors(model, objective, &is_taken));
        all.sort(model);
        all
    }

    pub fn is_free(&self, var: Var) -> bool {
        self.origins[var.index()] == Origin::Free
    }

    fn claim_results(&mut self, model: &Model, is_taken: &mut [bool]) {
        // A table may only happen to be a function, so the others come first.
        let (tables, others): (Vec<_>, Vec<_>) =
            model.constraints.iter().enumerate().partition(|own| matches!(own.1, Constraint::Tuples(_)));
        for (place, constraint) in others.into_iter().chain(tables) {
            if let Some(var) = constraint.result().filter(|var| !is_taken[var.index()])
                && constraint.vars().iter().filter(|&&other| other == var).count() == 1
            {
                (self.origins[var.index()], is_taken[var.index()]) = (Origin::Result(place), true);
            }
        }
    }

    /// An equation is solved for its widest variable, since that has room for most values of the others.
    fn claim_sums(&mut self, model: &Model, objective: Option<Var>, is_taken: &mut [bool]) {
        for (place, constraint) in model.constraints.iter().enumerate() {
            let Some(row) = constraint.plain_row().filter(|row| row.relation == Relation::Equal) else {
                continue;
            };
            let is_fit =
                |&var: &Var| !is_taken[var.index()] && (!model.is_boolean(var) || Some(var) == objective);
            let units =
                row.sum.terms.iter().filter(|term| term.0.bits() == 1).map(|term| term.1).filter(is_fit);
            let Some(var) = units.max_by_key(|&var| (Some(var) == objective, model.span(var))) else {
                continue;
            };
            let is_rival =
                |other: Var| other != var && !is_taken[other.index()] && model.span(other) >= model.span(var);
            if Some(var) == objective
                || row.sum.terms.len() <= 3
                || !row.sum.terms.iter().any(|own| is_rival(own.1))
            {
                (self.origins[var.index()], is_taken[var.index()]) = (Origin::Result(place), true);
            }
        }
    }

    fn find_choices(&mut self, model: &Model, is_taken: &mut [bool]) {
        for is_exact in [true, false] {
            for (place, row) in model.constraints.iter().map(Constraint::plain_row).enumerate() {
                if let Some(row) = row.filter(|row| model.as_choice(row) == Some(is_exact))
                    && row.sum.terms.iter().all(|term| !is_taken[term.1.index()])
                {
                    let bits: Vec<Var> = row.sum.terms.iter().map(|term| term.1).collect();
                    bits.iter().for_each(|bit| is_taken[bit.index()] = true);
                    self.choices.push(Choice { place, bits, may_be_empty: !is_exact });
                }
            }
        }
    }

    /// Puts the variables in order. One that would follow from itself is set free.
    fn sort(&mut self, model: &Model) {
        #[derive(Clone, Copy, PartialEq)]
        enum Mark {
            New,
            Open,
            Done,
        }
        let (mut marks, mut work) = (vec![Mark::New; self.origins.len()], Vec::from_iter(model.vars()));
        work.reverse();
        while let Some(&var) = work.last() {
            if marks[var.index()] == Mark::New {
                let places = self.origins[var.index()].places().iter();
                let mut inputs: Vec<Var> =
                    places.flat_map(|&place| model.constraints[place].vars()).collect();
                inputs.retain(|&input| input != var && marks[input.index()] != Mark::Done);
                marks[var.index()] = Mark::Open;
                if inputs.iter().any(|input| marks[input.index()] == Mark::Open) {
                    if let Origin::Result(place) =
                        std::mem::replace(&mut self.origins[var.index()], Origin::Free)
                    {
                        self.loops.push((var, place));
                    }
                } else {
                    work.extend(inputs);
                }
            } else if std::mem::replace(&mut marks[var.index()], Mark::Done) == Mark::Open {
                self.order.extend(work.pop());
            } else {
                work.pop();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::numbers::linear::Sum;
    use crate::model::Literal;

    #[test]
    fn sums_follow_from_choices_and_a_bound_from_the_sums() {
        let mut model = Model::default();
        let heaviest = model.var(Domain::range(0.into(), 99.into()));
        let bits = [(); 2].map(|()| model.boolean());
        model.require(Row::equal(Literal::count(&bits), Sum::constant(Int::one())));
        let loads = bits.map(|bit| model.define(bit.to_sum().times(7.into())));
        loads.into_iter().for_each(|load| model.require(Row::at_most(Sum::var(load), Sum::var(heaviest))));
        let all = Definitions::of(&model, Some(heaviest));
        assert_eq!(all.choices[0].bits, bits.map(|bit| bit.var));
        assert_eq!(loads.map(|load| all.origins[load.index()].clone()), [1, 2].map(Origin::Result));
        assert_eq!(all.origins[0], Origin::Floor { places: vec![3, 4], is_rising: true });
        assert_eq!(all.order.last(), Some(&heaviest));
    }

    #[test]
    fn a_cycle_of_definitions_leaves_one_variable_free() {
        let mut model = Model::default();
        let [x, y] = [(); 2].map(|()| model.boolean());
        model.define_disjunction(x, &[y]);
        model.define_disjunction(y, &[x]);
        let all = Definitions::of(&model, None);
        assert!(all.is_free(all.order[0]) && !all.is_free(all.order[1]));
    }
}
