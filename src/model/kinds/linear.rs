//! A sum compares with 0, always or as a literal says.

mod bounds;

use super::prelude::*;
use super::tuples::Tuples;

/// Two integers that have at most so many values in all are told apart value by value.
const FEW_VALUES: usize = 1 << 10;
const MOST_PLACES: usize = 1 << 12;

/// When a row must hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    Always,
    If(Literal),
    Iff(Literal),
}

impl Condition {
    pub fn literal(self) -> Option<Literal> {
        match self {
            Condition::Always => None,
            Condition::If(literal) | Condition::Iff(literal) => Some(literal),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Linear<N = Int>(pub Row<N>, pub Condition);

impl<N: Number> Kind<N> for Linear<N> {
    fn vars(&self) -> Vec<Var> {
        self.0
            .sum
            .terms
            .iter()
            .map(|term| term.1)
            .chain(self.1.literal().map(|literal| literal.var))
            .collect()
    }

    fn rename(&mut self, rename: &mut impl FnMut(Var) -> Var) {
        if let Condition::If(literal) | Condition::Iff(literal) = &mut self.1 {
            literal.var = rename(literal.var);
        }
        let mut sum = std::mem::replace(&mut self.0.sum, Sum::constant(N::zero()));
        sum.terms.iter_mut().for_each(|term| term.1 = rename(term.1));
        self.0 = Row::new(sum, self.0.relation);
    }

    fn converted<M: Number>(&self, convert: &impl Fn(&N) -> M) -> Constraint<M> {
        Linear(self.0.converted(convert), self.1).into()
    }

    fn holds(&self, value: &impl Fn(Var) -> N) -> bool {
        match self.1 {
            Condition::Always => self.0.holds(value),
            Condition::If(literal) => !literal.holds(value) || self.0.holds(value),
            Condition::Iff(literal) => literal.holds(value) == self.0.holds(value),
        }
    }

    #[inline]
    fn propagate<D: Domains<N = N>>(&self, domains: &mut D) -> Consistent<Status> {
        bounds::propagate(&self.0, self.1, domains)
    }

    fn trigger(&self) -> Event {
        match (self.0.relation, self.1) {
            (Relation::Unequal, Condition::Always | Condition::If(_)) => Event::Fixed,
            (Relation::Equal | Relation::Unequal, _) if self.0.sum.terms.len() <= 3 => Event::Any,
            _ => Event::Bounds,
        }
    }

    fn cost(&self) -> usize {
        1 + self.0.sum.terms.len() / 8
    }

    fn magnitude(&self, of: &impl Fn(Var) -> Int) -> Int {
        let Sum { terms, constant } = &self.0.sum;
        let term = |(factor, var): &(N, Var)| factor.to_int().magnitude() * of(*var).next();
        terms.iter().map(term).fold(constant.to_int().magnitude(), |total, term| total + term)
    }

    fn row(&self) -> Option<Row<N>> {
        (self.1 == Condition::Always && self.0.relation != Relation::Unequal).then(|| self.0.clone())
    }

    fn inequalities<D: Domains<N = N>>(&self, domains: &D) -> Vec<Sum<N>> {
        match self.1.literal().map_or(Some(true), |literal| domains.truth(literal)) {
            Some(true) => self.0.inequalities(),
            Some(false) if matches!(self.1, Condition::Iff(_)) => self.0.negated().inequalities(),
            _ => Vec::new(),
        }
    }

    fn course(&self, value: &impl Fn(Var) -> N) -> Vec<Sum<N>> {
        let (sum, order) = (self.0.sum.clone(), self.0.sum.value(value).cmp(&N::zero()));
        match self.1 {
            Condition::If(guard) if !guard.holds(value) => Vec::new(),
            _ if order.is_gt() => vec![sum.times(-N::one())],
            _ if order.is_lt() || self.0.relation == Relation::AtMost => vec![sum],
            _ => vec![sum.clone(), sum.times(-N::one())],
        }
    }

    fn is_linear(&self) -> bool {
        true
    }

    fn encode(&self, translation: &mut Translation) {
        let guard = self.1.literal().map_or(Bound::TRUE, |literal| translation.bound(literal));
        let is_equivalence = matches!(self.1, Condition::Iff(_));
        if let [(factor, var)] = &self.0.sum.terms[..]
            && is_equivalence
            && self.0.relation != Relation::AtMost
            && let factor @ (1 | -1) = factor.machine()
        {
            let (view, value) = (translation.view(*var), -factor * self.0.sum.constant.machine());
            let truth = if self.0.relation == Relation::Equal { guard } else { !guard };
            return translation.encoder.name_equality(view, value, truth);
        }
        encode_row(&self.0, guard, translation);
        if is_equivalence {
            encode_row(&self.0.negated(), !guard, translation);
        }
    }

    fn write(&self, writer: &mut Writer) -> Limited<()> {
        let Row { sum, relation } = self.0.converted(N::to_int);
        if let Condition::If(guard) = self.1 {
            let holds = writer.parts.reified(Row { sum, relation });
            writer.parts.clause([!guard, holds]);
            return Ok(());
        }
        let relation = match relation {
            Relation::AtMost => "le",
            Relation::Equal => "eq",
            Relation::Unequal => "ne",
        };
        let factors = sum.terms.iter().map(|term| writer.number(&term.0)).collect::<Limited<Vec<_>>>()?;
        let vars = sum.terms.iter().map(|term| name(term.1));
        let mut arguments = vec![list(factors), list(vars), writer.number(&-sum.constant)?];
        arguments.extend(self.1.literal().map(|truth| writer.truth(truth)));
        writer.call(
            &format!("int_lin_{relation}{}", if arguments.len() > 3 { "_reif" } else { "" }),
            &arguments,
        )
    }
}

/// States that a row holds if the guard does.
fn encode_row<N: Number>(row: &Row<N>, guard: Bound, translation: &mut Translation) {
    let (terms, limit) = (translation.terms(&row.sum), -row.sum.constant.machine());
    let negated = || terms.iter().map(|&(factor, view)| (-factor, view));
    let signed = |(factor, view): (i64, View)| if factor < 0 { -view } else { view };
    let is_unit = |term: &(i64, View)| term.0.abs() == 1;
    // The row as a comparison of two integers with few values.
    let pair = match terms[..] {
        [first, second] if is_unit(&first) && is_unit(&second) => {
            Some([signed(first), -signed(second) + limit])
        }
        _ => None,
    };
    let pair = pair.filter(|pair| translation.size(pair) <= FEW_VALUES);
    let encoder = &mut translation.encoder;
    match (row.relation, &terms[..], pair) {
        _ if encoder.trail().holds(!guard) => {}
        (Relation::AtMost, ..) => encoder.at_most(terms.iter().copied(), limit, guard),
        (Relation::Equal, ..) => {
            encoder.at_most(terms.iter().copied(), limit, guard);
            encoder.at_most(negated(), -limit, guard);
            match (&terms[..], pair) {
                _ if guard == Bound::TRUE => {
                    digits(row, translation).into_iter().for_each(|table| translation.parts.add(table))
                }
                (&[only], _) if is_unit(&only) => {
                    translation.share_values([signed(only), View::constant(limit)], guard, 1)
                }
                (_, Some(pair)) => translation.share_values(pair, guard, 1),
                _ => {}
            }
        }
        (Relation::Unequal, &[only], _) if is_unit(&only) => {
            let is_equal = encoder.equals(signed(only), limit);
            encoder.clause([!guard, !is_equal])
        }
        (Relation::Unequal, _, Some([left, right])) => {
            for value in encoder.domain(left).intersection(&encoder.domain(right)).values() {
                let both = [encoder.equals(left, value), encoder.equals(right, value)];
                encoder.clause([!guard, !both[0], !both[1]]);
            }
        }
        (Relation::Unequal, ..) => {
            let below = encoder.boolean();
            let above = if guard == Bound::TRUE { !below } else { encoder.boolean() };
            encoder.clause([!guard, below, above]);
            encoder.at_most(terms.iter().copied(), limit - 1, below);
            encoder.at_most(negated(), -limit - 1, above);
        }
    }
}

/// An equation that makes a label of two digits, such as the place in a matrix, as the table of its values.
fn digits<N: Number>(row: &Row<N>, translation: &mut Translation) -> Option<Tuples> {
    let terms: &[_; 3] = row.sum.terms[..].try_into().ok()?;
    let mut terms = terms.each_ref().map(|(factor, var)| (factor.machine(), translation.view(*var), *var));
    terms.sort_by_key(|term| translation.size(&[term.1]));
    let ([(first, x, x_var), (second, y, y_var), (sign, whole, whole_var)], encoder) =
        (terms, &translation.encoder);
    let pairs = translation.size(&[x]).saturating_mul(translation.size(&[y]));
    (encoder.is_label(whole) && sign.abs() == 1 && pairs <= MOST_PLACES).then_some(())?;
    let (mut seen, mut tuples) = (rustc_hash::FxHashSet::default(), Vec::new());
    for left in encoder.domain(x).values() {
        for right in encoder.domain(y).values() {
            let value = -sign * (first * left + second * right + row.sum.constant.machine());
            seen.insert(value).then_some(())?;
            tuples.push([value, left, right].map(Int::from).to_vec());
        }
    }
    let vars = vec![whole_var, x_var, y_var];
    translation.affords_values(&[whole]).then(|| Tuples { vars, tuples: tuples.into() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::planted::Planted;
    use crate::model::trials::{assert_exact_on_small_domains, narrowed};

    #[test]
    fn it_keeps_each_solution_and_refutes_all_else() {
        assert_exact_on_small_domains(Planted::linear);
    }

    #[test]
    fn bounds_move_both_ways() {
        assert_eq!(
            narrowed([0..=9, 0..=9], |[x, y]| Linear(
                Row::equal(Sum::var(x).plus(Sum::var(y).times(2.into())), Sum::constant(25.into())),
                Condition::Always
            )),
            [7..=9, 8..=9]
        );
    }
}
