//! Sato's quantified problem: the elements for which a formula holds in every solution.

use super::Sets;
use super::assertion::{Assertion, Predicate, Tables};
use super::questions::SetTerm;
use crate::algebra::expr::{Expr, Var};
use crate::limits::{self, Limited};
use crate::values::Elements;

/// All that the formulas can tell of an element variable, given those before it.
#[derive(Clone, PartialEq)]
enum Place {
    Same(Var),
    /// In this class, and unlike these variables.
    Other(Elements, Vec<Var>),
}

impl Place {
    fn shape(&self, var: Var, tables: &mut Tables) -> Expr {
        let member = |tables: &mut Tables, set| tables.atom(Predicate::Member, vec![Expr::Var(var), set]);
        match self {
            Place::Same(other) => member(tables, Expr::Var(*other)),
            Place::Other(class, unlike) => {
                let class = tables.constant(class.clone());
                member(tables, Expr::and([class, !Expr::or(unlike.iter().copied().map(Expr::Var))]))
            }
        }
    }
}

type Case = Vec<(Var, Place)>;

fn in_any(cases: &[Case]) -> Assertion {
    Tables::default().formula(|tables| {
        Expr::or(
            cases.iter().map(|case| Expr::and(case.iter().map(|(var, place)| place.shape(*var, tables)))),
        )
    })
}

impl Sets {
    /// The weakest condition on the element variables under which the claim holds in every solution.
    /// Elements of one class can be swapped, so it is enough to know each one's class, and which are equal.
    pub fn validity(&self, elements: &[Var], claim: &Assertion) -> Limited<Assertion> {
        let involved = Expr::or(elements.iter().copied().chain(claim.vars()).map(Expr::Var));
        let own = self.classes(&SetTerm { expr: involved, tables: Tables::default() });
        let classes = super::partition::Partition::classes_by(own[1..].iter().chain(claim.constants()));
        let (mut valid, mut work) = (Vec::new(), vec![Case::new()]);
        while let Some(case) = work.pop() {
            limits::poll_solver("the cases of element variables")?;
            let mut assumed = self.clone();
            if assumed.post(&in_any(std::slice::from_ref(&case)))?.is_none() {
                continue;
            } else if assumed.entails(claim)? {
                valid.push(case);
                continue;
            }
            let Some(&next) = elements.get(case.len()) else { continue };
            if !assumed.allows(claim)? {
                continue;
            }
            let apart = || {
                case.iter().filter_map(|(var, place)| {
                    if let Place::Other(class, _) = place { Some((*var, class)) } else { None }
                })
            };
            let other = |class: &Elements| {
                Place::Other(
                    class.clone(),
                    apart().filter(|entry| entry.1 == class).map(|entry| entry.0).collect(),
                )
            };
            let places = apart().map(|entry| Place::Same(entry.0)).chain(classes.iter().map(other));
            work.extend(places.map(|place| [&case[..], &[(next, place)]].concat()));
        }
        Ok(in_any(&joined_classes(valid)))
    }
}

/// Joins the neighbouring cases that differ only in the class of their last variable.
fn joined_classes(mut cases: Vec<Case>) -> Vec<Case> {
    let start =
        |case: &Case| case[..case.len() - 1].iter().map(|entry| entry.1.clone()).collect::<Vec<Place>>();
    cases.dedup_by(|next, kept| {
        let is_alike = next.len() == kept.len() && !next.is_empty() && start(next) == start(kept);
        match (next.last(), kept.last_mut()) {
            (Some((_, Place::Other(class, unlike))), Some((_, Place::Other(own, others)))) if is_alike => {
                *own = Elements::union([&*own, class]);
                others.extend(unlike);
                true
            }
            _ => false,
        }
    });
    cases
}
