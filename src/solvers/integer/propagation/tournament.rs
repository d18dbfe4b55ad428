//! The least of many variables, kept up to date at a cost that follows the changes.

use crate::algebra::expr::Var;

/// What variables are compared by. Of equals, the earlier wins.
pub type Rank = (i64, i64);

const OUT: (Rank, usize) = ((i64::MAX, i64::MAX), usize::MAX);

pub struct Tournament {
    vars: Vec<Var>,
    /// For each variable of the model, its place among `vars`.
    places: Vec<Option<usize>>,
    /// A binary tree with the root at 1, and the players at `vars.len()` and after.
    winners: Vec<(Rank, usize)>,
    /// The places whose rank may have changed, each once.
    stale: Vec<usize>,
    is_stale: Vec<bool>,
}

impl Tournament {
    /// The variables are distinct, and all lie below `size`.
    pub fn new(vars: Vec<Var>, size: usize) -> Tournament {
        let (mut places, count) = (vec![None; size], vars.len());
        vars.iter().enumerate().for_each(|(place, var)| places[var.index()] = Some(place));
        let (stale, is_stale) = ((0..count).collect(), vec![true; count]);
        Tournament { vars, places, winners: vec![OUT; 2 * count.max(1)], stale, is_stale }
    }

    pub fn touch(&mut self, var: Var) {
        if let Some(&Some(place)) = self.places.get(var.index())
            && !std::mem::replace(&mut self.is_stale[place], true)
        {
            self.stale.push(place);
        }
    }

    /// How many ranks the next winner waits for.
    pub fn backlog(&self) -> usize {
        self.stale.len()
    }

    /// A variable without a rank does not play.
    pub fn winner(&mut self, rank: impl Fn(Var) -> Option<Rank>) -> Option<Var> {
        for place in self.stale.drain(..) {
            self.is_stale[place] = false;
            let (mut node, mut best) =
                (self.vars.len() + place, rank(self.vars[place]).map_or(OUT, |rank| (rank, place)));
            while std::mem::replace(&mut self.winners[node], best) != best && node > 1 {
                (best, node) = (best.min(self.winners[node ^ 1]), node / 2);
            }
        }
        self.vars.get(self.winners[1].1).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_winner_is_the_first_of_the_least() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in 1..40 {
            let (vars, mut ranks) =
                ((0..count).rev().map(Var::unknown).collect::<Vec<_>>(), vec![None; count]);
            let mut tournament = Tournament::new(vars.clone(), count);
            for _ in 0..200 {
                for _ in 0..random.usize(..4) {
                    let changed = random.usize(..count);
                    ranks[changed] = random.bool().then(|| (random.i64(0..3), random.i64(0..2)));
                    tournament.touch(Var::unknown(changed));
                }
                let playing = vars.iter().copied().filter(|var| ranks[var.index()].is_some());
                let expected = playing.min_by_key(|var| ranks[var.index()]);
                assert_eq!(tournament.winner(|var| ranks[var.index()]), expected);
            }
        }
    }
}
