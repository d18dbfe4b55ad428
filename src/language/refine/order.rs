//! `ascending/1` and `sorted/1`.

use super::set::Set;
use super::symbolic::Symbolic;
use super::{Refiner, both, reserve};
use crate::algebra::expr::Expr;
use crate::formula::arithmetic::Comparison;
use crate::language::error::Checked;
use crate::language::types::Type;
use crate::language::world::World;
use crate::values::Value;
use rustc_hash::FxHashMap;

impl<W: World> Refiner<W> {
    pub fn is_in_order(&mut self, items: &[Symbolic], allows_ties: bool) -> Checked<Expr> {
        let links = items
            .windows(2)
            .map(|pair| self.poll().and_then(|()| self.precedes(&pair[0], &pair[1], allows_ties)));
        Ok(Expr::and(links.collect::<Checked<Vec<_>>>()?))
    }

    fn precedes(&mut self, first: &Symbolic, second: &Symbolic, allows_ties: bool) -> Checked<Expr> {
        let is_element = [first, second].iter().any(|own| matches!(own, Symbolic::Element(_)));
        match [self.type_of(first)?, self.type_of(second)?] {
            [Type::Integer, Type::Integer] if !is_element => {
                let (first, second) = (self.as_number(first)?, self.as_number(second)?);
                return self.compare(
                    if allows_ties { Comparison::AtMost } else { Comparison::Less },
                    first,
                    second,
                );
            }
            [Type::Set(_), Type::Set(_)] => {
                let (first, second) = (self.as_set(first)?, self.as_set(second)?);
                return self.set_precedes(&first, &second, allows_ties);
            }
            _ => {}
        }
        let (first, second) = (self.cases(first)?, self.cases(second)?);
        reserve(first.len().saturating_mul(second.len()) / 4, "an order")?;
        let ranks = self.ranks(first.iter().chain(&second).map(|case| case.1));
        let mut ways = Vec::new();
        for (holds, own) in first {
            self.poll()?;
            let later =
                second.iter().filter(|other| ranks[&own] < ranks[&other.1] || allows_ties && own == other.1);
            ways.push(both(holds, Expr::or(later.map(|other| other.0.clone()))));
        }
        Ok(Expr::or(ways))
    }

    /// The places of some values in their order: the standard one, in which two sets compare as their sorted lists.
    fn ranks(&mut self, values: impl Iterator<Item = Value>) -> FxHashMap<Value, usize> {
        let mut values = Vec::from_iter(values);
        self.world.sort(&mut values);
        let places = Vec::from_iter(
            (0..values.len())
                .filter(|&at| self.values().as_set(values[at]).is_some_and(|own| own.is_finite())),
        );
        let mut sets = FxHashMap::default();
        for &at in &places {
            let set = self.values().as_set(values[at]).cloned().unwrap_or_default();
            let mut members = Vec::from_iter(set.iter().map(|own| self.values().value(own)));
            self.world.sort(&mut members);
            sets.insert(self.values().list(&members), values[at]);
        }
        let mut lists = Vec::from_iter(sets.keys().copied());
        self.world.sort(&mut lists);
        let mut ranks: FxHashMap<Value, usize> = values.into_iter().zip(0..).collect();
        ranks.extend(lists.iter().map(|list| sets[list]).zip(places));
        ranks
    }

    /// At the least element that only one set has, that one is first unless the other has ended.
    fn set_precedes(&mut self, first: &Set, second: &Set, allows_ties: bool) -> Checked<Expr> {
        let (first, second) = (self.members(first)?, self.members(second)?);
        let mut all =
            Vec::from_iter(first.list.iter().chain(&second.list).map(|own| self.values().value(own.1)));
        self.world.sort(&mut all);
        all.dedup();
        let (mut is_before, mut go_on) = (Expr::Value(allows_ties), [Expr::FALSE, Expr::FALSE]);
        for value in all.into_iter().rev() {
            self.poll()?;
            let element = self.values().element(value);
            let (own, other) = (first.has(element), second.has(element));
            let decided = Expr::ite(own.clone(), go_on[1].clone(), !go_on[0].clone());
            is_before = Expr::ite(own.clone().equals(other.clone()), is_before, decided);
            go_on = [Expr::or([own, go_on[0].clone()]), Expr::or([other, go_on[1].clone()])];
        }
        Ok(is_before)
    }
}
