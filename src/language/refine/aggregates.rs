//! Sums, least and greatest of numbers that count only under conditions.

use super::Refiner;
use super::number::{ONLY_KNOWN, Quantity};
use super::symbolic::Case;
use crate::algebra::expr::Expr;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Sum;
use crate::language::error::{Checked, Problem};
use crate::language::words::Word;
use crate::language::world::World;
use crate::model::Function;
use rustc_hash::FxHashMap;

impl<W: World> Refiner<W> {
    /// The sum of the numbers that count.
    pub fn total(&mut self, total: Quantity, (holds, number): Case<Quantity>) -> Checked<Quantity> {
        let part = match holds.value() {
            Some(true) => number,
            _ => Quantity::Integer(self.draft.arithmetic.guarded(holds, number.integer()?)),
        };
        self.arithmetic(Word::Plus, [total, part].into())
    }

    /// The least or the greatest of the numbers that count. It has no value if none does.
    pub fn extreme(&mut self, extreme: Function, numbers: Vec<Case<Quantity>>) -> Checked<Quantity> {
        if numbers.iter().any(|own| matches!(own.1, Quantity::Fraction(_))) {
            let sure = |own: Case<Quantity>| own.1.as_exact().filter(|_| own.0.value() == Some(true));
            let all = numbers.into_iter().map(sure).collect::<Option<Vec<_>>>();
            let all = all.ok_or(Problem::Type("integer", ONLY_KNOWN))?.into_iter();
            return Ok(Quantity::exact(
                if extreme == Function::Max { all.max() } else { all.min() }.unwrap_or_default(),
            ));
        }
        let sums =
            numbers.into_iter().map(|own| Ok((own.0, own.1.integer()?))).collect::<Checked<Vec<_>>>()?;
        let known = sums.iter().map(|(holds, value)| Some((holds.clone(), value.as_constant()?.clone())));
        if let Some(known) = known.collect() {
            return self.known_extreme(extreme, known).map(Quantity::Integer);
        }
        let (mut best, mut has_any) = (Sum::constant(Int::zero()), Expr::FALSE);
        for (holds, value) in without_duplicates(sums) {
            self.poll()?;
            let (own, is_rival) = (&mut self.draft.arithmetic, Expr::and([holds.clone(), has_any.clone()]));
            let rival = match is_rival.value() {
                Some(false) => Sum::constant(Int::zero()),
                _ => own.apply(extreme, best.clone(), value.clone()),
            };
            let first = own.guarded(Expr::and([holds.clone(), !has_any.clone()]), value);
            best = own.guarded(is_rival, rival).plus(first).plus(own.guarded(!holds.clone(), best));
            has_any = own.abbreviated(Expr::or([has_any, holds]));
        }
        Ok(Quantity::Integer(best.plus(self.draft.arithmetic.provided(has_any))))
    }

    pub(super) fn known_extreme(&mut self, extreme: Function, mut members: Vec<Case<Int>>) -> Checked<Sum> {
        members.sort_by(
            |left, right| if extreme == Function::Max { right.1.cmp(&left.1) } else { left.1.cmp(&right.1) },
        );
        // Each member that is missing, with all before it, moves the extreme on to the next.
        let mut total = Sum::constant(members.first().map_or(Int::zero(), |first| first.1.clone()));
        let mut is_passed = Expr::TRUE;
        for (at, (is_member, value)) in members.iter().enumerate() {
            self.poll()?;
            is_passed = self.draft.arithmetic.abbreviated(Expr::and([is_passed, !is_member.clone()]));
            if let Some(next) = members.get(at + 1) {
                let step = next.1.clone() - value.clone();
                total = total.plus(self.draft.arithmetic.indicator(is_passed.clone()).times(step));
            }
        }
        Ok(total.plus(self.draft.arithmetic.provided(!is_passed)))
    }
}

/// The numbers that are written alike as one, which counts if any of them does.
fn without_duplicates(numbers: Vec<Case<Sum>>) -> Vec<Case<Sum>> {
    let (mut places, mut merged) = (FxHashMap::default(), Vec::<(Vec<Expr>, Sum)>::new());
    for (holds, number) in numbers {
        let place = *places.entry(number.clone()).or_insert(merged.len());
        match merged.get_mut(place) {
            Some(earlier) => earlier.0.push(holds),
            None => merged.push((vec![holds], number)),
        }
    }
    merged.into_iter().map(|(conditions, number)| (Expr::or(conditions), number)).collect()
}
