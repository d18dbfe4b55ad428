//! Finds the variables that may be forced or equal, in one pass over a diagram.
//!
//! Each level gets a pseudo-random "probability" modulo a prime. A variable's fingerprint is then its
//! probability of being 1 while the diagram is. Variables that agree in every solution have the same
//! fingerprint, so no pair is missed; the caller verifies the pairs that it finds.

use super::Level;
use super::graph::Graph;
use std::ops::{Add, Mul, Sub};

const PRIME: u64 = (1 << 61) - 1;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Fingerprint(u64);

impl Fingerprint {
    pub const ZERO: Fingerprint = Fingerprint(0);
    pub const ONE: Fingerprint = Fingerprint(1);

    /// The fingerprint of an unconstrained level.
    pub fn of_level(level: Level) -> Fingerprint {
        Fingerprint(2 + (fastrand::Rng::with_seed(level.0.into()).u64(..) >> 4))
    }

    pub fn xor(self, other: Fingerprint) -> Fingerprint {
        self + other - self * other - self * other
    }
}

impl Add for Fingerprint {
    type Output = Fingerprint;

    fn add(self, other: Fingerprint) -> Fingerprint {
        let sum = self.0 + other.0;
        Fingerprint(if sum >= PRIME { sum - PRIME } else { sum })
    }
}

impl Sub for Fingerprint {
    type Output = Fingerprint;

    fn sub(self, other: Fingerprint) -> Fingerprint {
        Fingerprint(if self.0 >= other.0 { self.0 - other.0 } else { self.0 + PRIME - other.0 })
    }
}

impl Mul for Fingerprint {
    type Output = Fingerprint;

    fn mul(self, other: Fingerprint) -> Fingerprint {
        let product = u128::from(self.0) * u128::from(other.0);
        Fingerprint(product as u64 & PRIME) + Fingerprint((product >> 61) as u64)
    }
}

impl Graph {
    fn probabilities(&self, weight: impl Fn(usize) -> Fingerprint) -> Vec<Fingerprint> {
        self.fold([Fingerprint::ZERO, Fingerprint::ONE], |position, _, [&low, &high]| {
            low + weight(position) * (high - low)
        })
    }

    pub fn probability(&self) -> Fingerprint {
        self.probabilities(|position| Fingerprint::of_level(self.nodes[position].level))[self.root as usize]
    }

    /// The function's probability, and the fingerprint of each level that it depends on.
    pub fn fingerprints(&self) -> (Fingerprint, Vec<(Level, Fingerprint)>) {
        let levels = self.levels();
        let ranks = self.ranks(&levels);
        let weights: Vec<Fingerprint> = levels.iter().map(|&level| Fingerprint::of_level(level)).collect();
        let below = self.probabilities(|position| weights[ranks[position]]);
        let mut reached = vec![Fingerprint::ZERO; self.nodes.len()];
        reached[self.root as usize] = Fingerprint::ONE;
        // For each level, how much more likely the function is with the level at 1 than at 0.
        let mut slopes = vec![Fingerprint::ZERO; levels.len()];
        for (position, node) in self.nodes.iter().enumerate().skip(2).rev() {
            let ([low, high], rank) = (node.children.map(|child| child as usize), ranks[position]);
            let to_high = reached[position] * weights[rank];
            reached[high] = reached[high] + to_high;
            reached[low] = reached[low] + reached[position] - to_high;
            slopes[rank] = slopes[rank] + reached[position] * (below[high] - below[low]);
        }
        let total = below[self.root as usize];

        let given = |(weight, slope): (Fingerprint, Fingerprint)| {
            weight * (total + (Fingerprint::ONE - weight) * slope)
        };
        (total, levels.into_iter().zip(weights.into_iter().zip(slopes).map(given)).collect())
    }
}
