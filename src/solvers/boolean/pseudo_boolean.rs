//! A problem on zeros and ones, as rows: sums of weights that must reach a bound, and parities.

pub mod assignment;
mod of_equations;
pub mod of_model;

/// A variable of the rules with a value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Bit(u32);

impl Bit {
    pub fn new(var: usize, value: bool) -> Bit {
        Bit((var as u32) << 1 | u32::from(value))
    }

    pub fn var(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn value(self) -> bool {
        self.0 & 1 == 1
    }

    /// Its place in a table that has both values of each variable.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn holds(self, values: &[bool]) -> bool {
        values[self.var()] == self.value()
    }
}

impl std::ops::Not for Bit {
    type Output = Bit;

    fn not(self) -> Bit {
        Bit(self.0 ^ 1)
    }
}

pub type Weight = i64;

/// The weights of the bits that hold add up to the bound or more. The heaviest come first.
pub struct Threshold {
    pub terms: Vec<(Bit, Weight)>,
    pub bound: Weight,
}

pub struct Xor {
    pub vars: Vec<usize>,
    pub is_odd: bool,
}

#[derive(Default)]
pub struct PseudoBoolean {
    /// For each variable, whether it is asked about, or is a function of such.
    pub is_visible: Vec<bool>,
    /// For each bit, those that clauses of two make follow from it.
    pub implied: Vec<Vec<Bit>>,
    pub rows: Vec<Threshold>,
    pub parities: Vec<Xor>,
}

impl PseudoBoolean {
    pub fn size(&self) -> usize {
        self.is_visible.len()
    }

    fn fresh(&mut self, is_visible: bool) -> Bit {
        self.is_visible.push(is_visible);
        self.implied.extend([Vec::new(), Vec::new()]);
        Bit::new(self.size() - 1, true)
    }

    /// A variable for a function of these bits.
    fn gate(&mut self, inputs: impl IntoIterator<Item = Bit>) -> Bit {
        let is_visible = inputs.into_iter().all(|bit| self.is_visible[bit.var()]);
        self.fresh(is_visible)
    }

    /// Adds a row, which holds only if the guard does. A variable may occur twice, and a weight be negative.
    fn at_least(&mut self, guard: Option<Bit>, terms: &[(Bit, Weight)], bound: Weight) {
        let (mut terms, offset) = normalised(terms.iter().copied());
        let bound = bound - offset;
        if bound <= 0 {
            return;
        } else if let Some(guard) = guard {
            terms.push((!guard, bound));
            return self.at_least(None, &terms, bound);
        }
        terms.iter_mut().for_each(|term| term.1 = term.1.min(bound));
        terms.sort_by_key(|term| std::cmp::Reverse(term.1));
        match terms[..] {
            [(first, _), (second, weight)] if weight == bound => {
                self.implied[(!first).index()].push(second);
                self.implied[(!second).index()].push(first);
            }
            _ => self.rows.push(Threshold { terms, bound }),
        }
    }

    fn clause(&mut self, bits: impl IntoIterator<Item = Bit>) {
        self.at_least(None, &bits.into_iter().map(|bit| (bit, 1)).collect::<Vec<_>>(), 1);
    }

    /// Makes a bit say whether a sum reaches a bound.
    fn define(&mut self, truth: Bit, terms: &[(Bit, Weight)], bound: Weight) {
        self.at_least(Some(truth), terms, bound);
        self.at_least(Some(!truth), &negated(terms), 1 - bound);
    }

    fn reaches(&mut self, terms: &[(Bit, Weight)], bound: Weight) -> Bit {
        let truth = self.gate(terms.iter().map(|term| term.0));
        self.define(truth, terms, bound);
        truth
    }

    fn any(&mut self, bits: &[Bit]) -> Bit {
        let truth = self.gate(bits.iter().copied());
        bits.iter().for_each(|&bit| self.clause([!bit, truth]));
        self.clause(bits.iter().copied().chain([!truth]));
        truth
    }

    fn lies_between(&mut self, terms: &[(Bit, Weight)], min: Weight, max: Weight) -> Bit {
        let outside = [!self.reaches(terms, min), self.reaches(terms, max + 1)];
        !self.any(&outside)
    }

    fn parity(&mut self, bits: &[Bit], is_odd: bool) {
        let mut vars: Vec<usize> = bits.iter().map(|bit| bit.var()).collect();
        vars.sort_unstable();
        let is_odd = bits.iter().fold(is_odd, |is_odd, bit| is_odd == bit.value());
        self.parities.push(Xor { vars: crate::algebra::cancel::cancelled(vars), is_odd });
    }
}

fn negated(terms: &[(Bit, Weight)]) -> Vec<(Bit, Weight)> {
    terms.iter().map(|&(bit, weight)| (bit, -weight)).collect()
}

/// The same sum as positive weights on distinct variables, and a constant.
pub fn normalised(terms: impl Iterator<Item = (Bit, Weight)>) -> (Vec<(Bit, Weight)>, Weight) {
    let (mut terms, mut offset): (Vec<_>, _) = (terms.collect(), 0);
    let mut flip_where = |terms: &mut [(Bit, Weight)], flips: fn(&(Bit, Weight)) -> bool| {
        for term in terms.iter_mut().filter(|term| flips(term)) {
            offset += term.1;
            *term = (!term.0, -term.1);
        }
    };
    flip_where(&mut terms, |term| !term.0.value());
    terms.sort_unstable();
    terms.dedup_by(|next, kept| {
        kept.1 += if next.0 == kept.0 { next.1 } else { 0 };
        next.0 == kept.0
    });
    flip_where(&mut terms, |term| term.1 < 0);
    terms.retain(|term| term.1 > 0);
    (terms, offset)
}
