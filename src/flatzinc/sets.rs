//! Sets of integers, as one Boolean for each element that they may have.

use super::arguments::{Call, Value};
use super::builder::Builder;
use super::{Read, WHAT};
use crate::algebra::expr::Var;
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Row;
use crate::limits;
use crate::model::Literal;
use std::rc::Rc;

const BYTES_PER_ELEMENT: usize = 256;

/// The elements rise.
#[derive(Clone)]
pub struct Members(pub Rc<[(i64, Var)]>);

impl Members {
    pub fn of(elements: &Domain, mut truth: impl FnMut() -> Var) -> Read<Members> {
        let count = elements.size().small().map_or(usize::MAX, |own| own as usize);
        limits::reserve(count.saturating_mul(BYTES_PER_ELEMENT).min(usize::MAX / 2), WHAT)?;
        Ok(Members(
            elements.values().filter_map(|own| own.small()).map(|element| (element, truth())).collect(),
        ))
    }
}

impl Builder {
    /// For each element that one of the sets may have, in rising order, whether each of them has it.
    pub fn columns(&mut self, sets: &[Members]) -> Read<Vec<Vec<Var>>> {
        let mut elements = Vec::from_iter(sets.iter().flat_map(|set| set.0.iter().map(|own| own.0)));
        elements.sort_unstable();
        elements.dedup();
        limits::reserve(elements.len() * sets.len() * size_of::<Var>(), WHAT)?;
        let absent = self.constant(0);
        let has = |set: &Members, element| {
            set.0.binary_search_by_key(&element, |own| own.0).map_or(absent, |at| set.0[at].1)
        };
        Ok(elements.into_iter().map(|element| sets.iter().map(|set| has(set, element)).collect()).collect())
    }

    fn element_of(&mut self, element: Var, set: &Members, truth: Literal) {
        let mut ways = Vec::new();
        for &(value, member) in set.0.iter() {
            let (is_it, member) = (self.equals(element, value), Literal::of(member));
            self.clause(&[!is_it, !member, truth]);
            self.clause(&[!is_it, member, !truth]);
            ways.push(is_it);
        }
        ways.push(!truth);
        self.clause(&ways);
    }

    /// Whether the first set's sorted list comes before the second's. It is worked out from the greatest element down.
    fn precedes(&mut self, columns: &[Vec<Var>], may_be_equal: bool) -> Literal {
        let (mut is_before, mut have_more) = (self.truth(may_be_equal), [self.truth(false); 2]);
        for column in columns.iter().rev() {
            let [left, right] = [column[0], column[1]].map(Literal::of);
            let [only_left, only_right] = [self.both(left, !right), self.both(!left, right)];
            let ways = [
                !self.any(&[only_left, only_right, !is_before]),
                self.both(only_left, have_more[1]),
                self.both(only_right, !have_more[0]),
            ];
            is_before = self.any(&ways);
            have_more = [self.any(&[left, have_more[0]]), self.any(&[right, have_more[1]])];
        }
        is_before
    }
}

impl Call<'_> {
    pub fn set_relation(&mut self, name: &str, count: usize, truth: Literal) -> Read<bool> {
        match (name, count) {
            ("set_in", 2) if let Value::Known(elements) = &self.arguments[1] => {
                let element = self.get(0)?;
                self.builder.member(element, Domain::clone(elements), truth);
            }
            ("set_in", 2) => {
                let (element, set) = (self.get(0)?, self.get(1)?);
                self.builder.element_of(element, &set, truth);
            }
            ("set_subset" | "set_superset" | "set_eq" | "set_ne", 2) => {
                let (sets, is_required) =
                    (self.first::<Members, 2>()?, truth == self.builder.truth(true) && name != "set_ne");
                let mut faults = Vec::new();
                for column in self.builder.columns(&sets)? {
                    let [left, right] =
                        [column[0], column[1]].map(|own| Literal::of(own).negated_if(name == "set_superset"));
                    match (matches!(name, "set_eq" | "set_ne"), is_required) {
                        (true, true) => self.builder.odd(&[left, !right]),
                        (true, false) => faults.push(self.builder.differ(left, right)),
                        (false, true) => self.builder.clause(&[!left, right]),
                        (false, false) => faults.push(self.builder.both(left, !right)),
                    }
                }
                self.builder.disjunction(&faults, truth.negated_if(name != "set_ne"));
            }
            ("set_le" | "set_lt", 2) => {
                let sets = self.first::<Members, 2>()?;
                let columns = self.builder.columns(&sets)?;
                let is_before = self.builder.precedes(&columns, name == "set_le");
                self.builder.odd(&[is_before, !truth]);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub fn set_function(&mut self, count: usize) -> Read<bool> {
        match (self.name, count) {
            ("set_card", 2) => {
                let (set, size) = (self.get::<Members>(0)?, self.get(1)?);
                self.builder.restrict(size, &Domain::range(Int::zero(), Int::from(set.0.len() as i64)));
                self.builder.require(Row::equal(
                    self.builder.count(set.0.iter().map(|own| own.1)),
                    self.builder.sum(size),
                ));
            }
            ("set_union" | "set_intersect" | "set_diff" | "set_symdiff", 3) => {
                let sets = self.first::<Members, 3>()?;
                for column in self.builder.columns(&sets)? {
                    let [left, right, result] = [column[0], column[1], column[2]].map(Literal::of);
                    match self.name {
                        "set_union" => self.builder.disjunction(&[left, right], result),
                        "set_intersect" => self.builder.disjunction(&[!left, !right], !result),
                        "set_diff" => self.builder.disjunction(&[!left, right], !result),
                        _ => self.builder.odd(&[left, right, !result]),
                    }
                }
            }
            ("array_set_element" | "array_var_set_element", 3) => {
                let (index, mut sets) = (self.get(0)?, self.get::<Vec<Members>>(1)?);
                let count = sets.len();
                self.builder.restrict(index, &Domain::of_values((1..=count as i64).map(Int::from)));
                sets.push(self.get(2)?);
                for column in self.builder.columns(&sets)? {
                    self.builder.lookup(index, column[..count].to_vec(), column[count]);
                }
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}
