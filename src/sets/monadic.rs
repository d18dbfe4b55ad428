//! Eliminating a quantifier over elements, as Behmann did for monadic logic: what is left speaks of sizes.

use super::assertion::{INFINITE, Predicate, Size, Tables};
use crate::algebra::expr::{Connective, Expr, Var};
use crate::limits::{self, Limited, deep};
use rustc_hash::FxHashMap;

/// The atoms that say that the quantified element is in a set, with those sets.
type Memberships = FxHashMap<Var, Expr>;

impl Tables {
    /// That the shape holds for some element in place of a variable. Its constants do not depend on that.
    pub fn exists(&mut self, element: Var, shape: &Expr) -> Limited<Expr> {
        let mut memberships = Memberships::default();
        let shape = shape.substitute(|atom| {
            if atom.is_constant()
                || !self.atom_at(atom).operands.iter().any(|set| set.vars().contains(&element))
            {
                return Expr::Var(atom);
            }
            let Size { set, min, max } = self.atom_at(atom).size();
            // The set is `without`, except that it has the element itself if `with` has.
            let [without, with] = [false, true].map(|value| {
                set.substitute(|var| if var == element { Expr::Value(value) } else { Expr::Var(var) })
            });
            let [is_lost, is_gained] =
                [Expr::and([without.clone(), !with.clone()]), Expr::and([!without.clone(), with])].map(
                    |part| {
                        if part.value().is_some() {
                            return part;
                        }
                        let atom = self.atom(Predicate::Member, vec![Expr::Var(element), part.clone()]);
                        memberships.extend(atom.as_var().map(|var| (var, part)));
                        atom
                    },
                );
            let less = |end: usize| if end == INFINITE { end } else { end.saturating_sub(1) };
            let if_lost = self.size(&without, min.saturating_add(1), max.saturating_add(1));
            let if_gained = if max == 0 { Expr::FALSE } else { self.size(&without, less(min), less(max)) };
            Expr::ite(is_lost, if_lost, Expr::ite(is_gained, if_gained, self.size(&without, min, max)))
        });
        self.inhabited(&shape, &memberships)
    }

    pub fn size(&mut self, set: &Expr, min: usize, max: usize) -> Expr {
        match set.value() {
            Some(is_universe) => Expr::Value((min..=max).contains(&if is_universe { INFINITE } else { 0 })),
            None => self.atom(Predicate::Size(min, max), vec![set.clone()]),
        }
    }

    fn inhabited(&mut self, shape: &Expr, memberships: &Memberships) -> Limited<Expr> {
        limits::poll_solver("the quantifiers of a set formula")?;
        let depends = |part: &Expr| part.vars().iter().any(|var| memberships.contains_key(var));
        let (own, others): (Vec<Expr>, Vec<Expr>) = shape.conjuncts().into_iter().partition(depends);
        let own = Expr::and(own);
        let inhabited = match own.vars().into_iter().find(|var| !memberships.contains_key(var)) {
            None => self.size(&own.substitute(|var| memberships[&var].clone()), 1, INFINITE),
            Some(_) if let Some(cases) = own.operands_of(&Connective::Or) => Expr::or(deep(|| {
                cases.iter().map(|case| self.inhabited(case, memberships)).collect::<Limited<Vec<_>>>()
            })?),
            Some(atom) => {
                let mut given = |value| {
                    deep(|| {
                        self.inhabited(
                            &own.substitute(
                                |var| if var == atom { Expr::Value(value) } else { Expr::Var(var) },
                            ),
                            memberships,
                        )
                    })
                };
                Expr::ite(Expr::Var(atom), given(true)?, given(false)?)
            }
        };
        Ok(Expr::and(others.into_iter().chain([inhabited])))
    }
}
