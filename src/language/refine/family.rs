//! Sets of sets.

use super::number::Quantity;
use super::set::{Form, Forms, Members, Set};
use super::symbolic::{Case, Symbolic};
use super::{MEMBER_BYTES, Refiner, both};
use crate::algebra::counts::Counts;
use crate::algebra::expr::Expr;
use crate::algebra::numbers::int::Number;
use crate::algebra::numbers::linear::Sum;
use crate::constraints::Sort;
use crate::formula::arithmetic::Comparison;
use crate::language::error::{Checked, Culprit, Error, Problem, if_bounded};
use crate::language::world::World;
use crate::limits;
use crate::sets::assertion::Predicate;
use crate::values::{Element, Elements, Shape, Value, Values};
use std::collections::BTreeMap;

const MOST_CANDIDATES: usize = 1 << 20;

/// How many subsets of so many elements there are, or of one size. It is an error if they are too many.
fn candidates(elements: usize, size: Option<usize>) -> Checked<usize> {
    let count = match size {
        Some(size) if size > elements => Some(0),
        Some(size) => (0..size.min(elements - size)).try_fold(1usize, |count, at| {
            Some(count.checked_mul(elements - at)? / (at + 1)).filter(|&own| own <= MOST_CANDIDATES)
        }),
        None => u32::try_from(elements).ok().and_then(|bits| 2usize.checked_pow(bits)),
    };
    count.filter(|&count| count <= MOST_CANDIDATES).ok_or_else(|| {
        let advice = "use a list of set variables, with ascending/1 to keep them apart";
        Error::limit(
            "set_candidates",
            format!("{elements} elements give over 2^20 sets that a set of sets might have; {advice}"),
        )
    })
}

/// Each subset of the places below `count`, or each of one size.
fn choices(count: usize, size: Option<usize>) -> impl Iterator<Item = Vec<usize>> {
    let of_size = move |size: usize| {
        std::iter::successors((size <= count).then(|| (0..size).collect()), move |last: &Vec<usize>| {
            let moved = (0..size).rfind(|&at| last[at] < count - size + at)?;
            Some(last[..moved].iter().copied().chain(last[moved] + 1..).take(size).collect())
        })
    };
    size.map_or(0..=count, |size| size..=size).flat_map(of_size)
}

impl<W: World> Refiner<W> {
    pub fn subsets_of_size(&mut self, whole: Set, size: Sum) -> Set {
        self.need_value(&size);
        Forms::of(Form::Subsets(whole, Some(size)))
    }

    fn set_value(&mut self, elements: impl IntoIterator<Item = Element>) -> Value {
        self.values().intern(Shape::Set(Elements::of(elements).into()))
    }

    /// The members of `powerset(Whole)` or `subsets(Whole, Size)`.
    pub(super) fn subsets(&mut self, whole: &Set, size: Option<&Sum>) -> Checked<Members> {
        let known = match size.and_then(Sum::as_constant).map(|size| size.small()) {
            Some(Some(..0) | None) => return Ok(Members::default()),
            size => size.flatten().map(|size| size as usize),
        };
        let members = self.members(whole)?;
        let (count, length) =
            (candidates(members.list.len(), known)?, known.unwrap_or(members.list.len() / 2));
        limits::reserve(count.saturating_mul(MEMBER_BYTES + 32 * length), "the subsets of a set")?;
        let mut subsets = Vec::with_capacity(count);
        for chosen in choices(members.list.len(), known) {
            self.poll()?;
            let mut holds = Expr::and(chosen.iter().map(|&at| members.list[at].0.clone()));
            if let Some(size) = size.filter(|_| known.is_none()) {
                let length = Quantity::of(chosen.len() as i64);
                holds =
                    both(holds, self.compare(Comparison::Equal, Quantity::Integer(size.clone()), length)?);
            }
            let value = self.set_value(chosen.iter().map(|&at| members.list[at].1));
            subsets.push((holds, self.values().element(value)));
        }
        Ok(Members::gathered(subsets))
    }

    /// The values that a set may have, each with the condition that it has it.
    pub(super) fn set_cases(&mut self, set: &Set) -> Checked<Vec<Case<Value>>> {
        if let Some(known) = self.known_set(set)? {
            return Ok(vec![(Expr::TRUE, self.values().intern(Shape::Set(known)))]);
        }
        let members = self.members(set)?;
        let (sure, open): (Vec<_>, Vec<_>) = members.list.iter().partition(|own| own.0.value().is_some());
        let count = candidates(open.len(), None)?;
        limits::reserve(count.saturating_mul(MEMBER_BYTES + 64 * members.list.len()), "the values of a set")?;
        let case = |chosen: Vec<usize>| {
            let holds =
                open.iter().enumerate().map(|(at, own)| own.0.clone().negated_if(!chosen.contains(&at)));
            let elements = chosen.iter().map(|&at| open[at].1).chain(sure.iter().map(|own| own.1));
            self.poll().map(|()| (Expr::and(holds), self.set_value(elements)))
        };
        choices(open.len(), None).map(case).collect()
    }

    /// `Term in powerset(Whole)`, or in `subsets(Whole, Size)`.
    pub(super) fn is_part(&mut self, term: &Symbolic, whole: &Set, size: Option<&Sum>) -> Checked<Expr> {
        let part = match term {
            Symbolic::Set(set) => set.clone(),
            Symbolic::Known(value) if self.values().as_set(*value).is_some() => self.as_set(term)?,
            Symbolic::Element(_) | Symbolic::Numbered(..) => {
                let family = Forms::of(Form::Subsets(whole.clone(), size.cloned()));
                return match if_bounded(self.cases(term))? {
                    Ok(cases) => self
                        .in_some_case(&cases, |own, &value| own.contains(&family, &Symbolic::Known(value))),
                    Err(lack) if !self.is_final => Err(lack),
                    Err(_) => self
                        .terms(&family)
                        .and_then(|all| self.in_some_case(&all, |own, part| own.equal(term, part))),
                };
            }
            Symbolic::Unsorted(unknown) => {
                self.unknown(*unknown, Sort::Set).and_then(|own| self.as_set(&own))?
            }
            _ => return Ok(Expr::FALSE),
        };
        let is_within = limits::deep(|| self.subset(&part, whole))?;
        let Some(size) = size else { return Ok(is_within) };
        let own = Quantity::Integer(self.card(&part)?);
        Ok(both(is_within, self.compare(Comparison::Equal, own, Quantity::Integer(size.clone()))?))
    }

    /// The sets of a list, or the possible members of a set of sets.
    pub fn as_sets(&mut self, term: &Symbolic) -> Checked<Vec<Case<Set>>> {
        match self.items(term) {
            Some(items) => items.iter().map(|item| Ok((Expr::TRUE, self.as_set(item)?))).collect(),
            None => self.as_set(term).and_then(|family| self.family(&family)),
        }
    }

    /// It is an error if a possible member is no set.
    pub fn family(&mut self, family: &Set) -> Checked<Vec<Case<Set>>> {
        let member = |(holds, element): &Case<Element>, values: &Values| {
            let (value, advice) =
                (values.value(*element), "this takes a list of sets, or a set all of whose members are sets");
            let set = values
                .as_set(value)
                .ok_or_else(|| Problem::Type("set_expression", advice).of(Culprit::Value(value)))?;
            Ok((holds.clone(), Forms::known(set.clone())))
        };
        let members = self.members(family)?;
        members.list.iter().map(|own| member(own, self.values())).collect()
    }

    /// `disjoint(List)`, or `partition(List, Whole)`.
    pub fn is_partition(&mut self, parts: &[Set], whole: Option<&Set>) -> Checked<Expr> {
        if let Some(known) = self.all_known(parts)?.filter(|own| own.iter().all(|set| set.is_finite()))
            && whole.is_none_or(|whole| whole.as_known().is_some())
        {
            let all = Elements::union(known.iter().map(|own| &**own));
            let are_apart = all.size() == known.iter().map(|own| own.size()).sum();
            return Ok(Expr::Value(
                are_apart && whole.and_then(|own| own.as_known()).is_none_or(|own| **own == all),
            ));
        }
        let mut operands = self.exprs(parts)?;
        operands.extend(whole.map(|whole| self.expr(whole)).transpose()?);
        Ok(self
            .tables
            .atom(if whole.is_some() { Predicate::Partition } else { Predicate::Disjoint }, operands))
    }

    /// `disjoint(Family)`, or `partition(Family, Whole)`, which has no empty block.
    pub fn is_family_partition(&mut self, family: &Set, whole: Option<&Set>) -> Checked<Expr> {
        let (mut blocks, mut all) = (BTreeMap::<Element, Vec<Expr>>::new(), Vec::new());
        for (holds, set) in self.family(family)? {
            self.poll()?;
            let members = self.members(&set)?;
            all.extend((whole.is_some() && members.list.is_empty()).then(|| !holds.clone()));
            members.list.iter().for_each(|member| blocks.entry(member.1).or_default().push(holds.clone()));
        }
        if let Some(whole) = whole {
            all.push(self.subset(whole, &Forms::known(Elements::of(blocks.keys().copied())))?);
        }
        for (element, blocks) in blocks {
            self.poll()?;
            let [none, one, either] =
                [0..=0, 1..=1, 0..=1].map(|own| Expr::card(Counts::new([own]), blocks.clone()));
            let member = Symbolic::Known(self.values().value(element));
            all.push(whole.map_or(Ok(either), |whole| {
                self.contains(whole, &member).map(|own| Expr::ite(own, one, none))
            })?);
        }
        Ok(Expr::and(all))
    }
}
