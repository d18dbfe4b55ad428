//! A simplified model has the solutions of its original, and shows what a partition implies.

use super::Simplified;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Row, Sum};
use crate::model::planted::{KINDS, Planted};
use crate::model::{Constraint, Literal, Model, Values};
use crate::solvers::portfolio::searches::{Solutions, certain_solution};
use crate::solvers::portfolio::task::Plan;
use std::collections::BTreeSet;

#[test]
fn solutions_pass_both_ways() {
    let mut shrunk = 0;
    for seed in 0..1500 {
        let mut planted = Planted::new(seed, seed as i64 % 5, seed % 2 == 0);
        let kinds = [Planted::linear, Planted::gate, Planted::parity, Planted::member, Planted::partition];
        planted.add(if seed % 3 == 0 { KINDS } else { &kinds }, 4 + seed as usize % 24);
        let (sum, mut values) =
            (planted.sum(8), Vec::from_iter(planted.values.iter().map(|&own| Int::from(own))));
        values.push(Int::zero());
        let objective = planted.model.define(sum);
        let simplified = Simplified::of(&planted.model, Some(objective)).unwrap().expect("it has a solution");
        let reduced =
            simplified.reduced(&values).unwrap().unwrap_or_else(|| panic!("seed {seed} loses a solution"));
        assert!(simplified.model.holds(&reduced), "seed {seed}");
        let found = certain_solution(simplified.model.clone()).unwrap().unwrap();
        let restored = simplified.restored(&found);
        assert!(planted.model.holds(&restored), "seed {seed} gains a solution");
        assert_eq!(restored[objective.index()], found[simplified.objective.unwrap().index()]);
        shrunk += usize::from(simplified.model.domains.len() < planted.model.domains.len());
    }
    assert!(shrunk > 700);
}

#[test]
fn a_relation_of_two_integers_keeps_its_pairs_as_a_table() {
    let count = |model: &Model, restored: &dyn Fn(&[Int]) -> Values| {
        let mut all =
            Solutions::of(model.clone(), Plan { vars: model.vars().collect(), ..Plan::any() }, None);
        BTreeSet::from_iter(
            std::iter::from_fn(|| all.next().unwrap()).map(|own| restored(&own.values).to_vec()),
        )
    };
    let mut tabled = 0;
    for seed in 0..400 {
        let mut planted = Planted::new(seed, 0, false);
        planted.add(&[Planted::relation], 1);
        let simplified = Simplified::of(&planted.model, None).unwrap().expect("it has a solution");
        if simplified.model.constraints.iter().any(|own| matches!(own, Constraint::Tuples(_))) {
            let pairs = count(&simplified.model, &|values| simplified.restored(values));
            assert!(pairs.iter().all(|values| planted.model.holds(values)), "seed {seed} gains a solution");
            assert_eq!(pairs, count(&planted.model, &|values| values.into()), "seed {seed}");
            tabled += 1;
        }
    }
    assert!(tabled > 20, "only {tabled} became tables");
}

/// The numbers up to 30 in eight parts, and the sum of each part.
fn shares(model: &mut Model) -> Vec<Sum> {
    let mut sums = vec![Sum::constant(Int::zero()); 8];
    for number in 1..=30 {
        let bits: Vec<Literal> = sums.iter().map(|_| model.boolean()).collect();
        model.require(Row::at_most(Literal::count(&bits), Sum::constant(Int::one())));
        model.clause(bits.clone());
        sums.iter_mut().zip(bits).for_each(|(sum, bit)| sum.terms.push((number.into(), bit.var)));
    }
    sums
}

#[test]
fn the_heaviest_share_is_at_least_the_mean() {
    let mut model = Model::default();
    let heaviest = model.var(Domain::range(Int::zero(), 999.into()));
    shares(&mut model).into_iter().for_each(|sum| model.require(Row::at_most(sum, Sum::var(heaviest))));
    let simplified = Simplified::of(&model, Some(heaviest)).unwrap().unwrap();
    assert_eq!(simplified.model.domains[simplified.objective.unwrap().index()].min(), 59.into());
}

#[test]
fn a_waste_is_never_negative() {
    let (mut model, mut waste) = (Model::default(), Sum::constant(Int::zero()));
    for sum in shares(&mut model) {
        model.require(Row::at_most(sum.clone(), Sum::constant(90.into())));
        for size in [0, 30, 60] {
            let fits = model.reified(Row::at_most(sum.clone(), Sum::constant(size.into())));
            waste = waste.plus((!fits).to_sum().times(30.into()));
        }
        waste = waste.minus(sum);
    }
    let objective = model.define(waste);
    let simplified = Simplified::of(&model, Some(objective)).unwrap().unwrap();
    assert_eq!(simplified.model.domains[simplified.objective.unwrap().index()].min(), Int::zero());
}

/// A table of Booleans with holes, whose rows have limits and whose columns have demands. Hall's condition decides it.
#[test]
fn a_table_is_refuted_only_if_some_columns_demand_more_than_the_rows_allow() {
    const SIDE: usize = 9;
    let (mut short, mut refuted) = (0, 0);
    for seed in 0..300 {
        let (mut random, mut model) = (fastrand::Rng::with_seed(seed), Model::default());
        let cells = [[(); SIDE]; SIDE].map(|row| row.map(|()| (random.u8(..5) > 0).then(|| model.boolean())));
        let [limits, demands] = [(); 2].map(|()| [(); SIDE].map(|()| random.usize(2..5)));
        let number = |count: usize| Sum::constant((count as i64).into());
        for at in 0..SIDE {
            let row = Vec::from_iter(cells[at].iter().flatten().copied());
            let column = Vec::from_iter(cells.iter().filter_map(|row| row[at]));
            model.require(Row::at_most(Literal::count(&row), number(limits[at])));
            model.require(Row::at_most(number(demands[at]), Literal::count(&column)));
        }
        let is_short = (0..1 << SIDE).any(|set: usize| {
            let columns = || (0..SIDE).filter(|at| set >> at & 1 == 1);
            let supply =
                |at: usize| columns().filter(|&own| cells[at][own].is_some()).count().min(limits[at]);
            columns().map(|at| demands[at]).sum::<usize>() > (0..SIDE).map(supply).sum()
        });
        let is_refuted = Simplified::of(&model, None).unwrap().is_none();
        assert!(is_short || !is_refuted, "seed {seed}");
        (short, refuted) = (short + usize::from(is_short), refuted + usize::from(is_refuted));
    }
    // A count that has become a clause is left to the search.
    assert!((50..250).contains(&short) && 10 * refuted >= 9 * short, "{refuted} of {short} were refuted");
}
