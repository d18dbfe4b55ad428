//! Hall's intervals, for the learner: a range that has as many integers as values has no room for another.

use crate::learner::{Bound, Explained, Propagator, Trail, View};

/// No longer range is looked at, so that one run stays short.
const LONGEST: i64 = 64;

pub struct Intervals {
    /// By upper bound, as of the last run.
    views: Vec<View>,
}

impl Intervals {
    pub fn new(views: Vec<View>) -> Intervals {
        Intervals { views }
    }

    /// The bounds that keep these integers in a range.
    fn confining(inside: &[View], from: i64, to: i64) -> Vec<Bound> {
        inside.iter().flat_map(|view| [view.at_least(from), view.at_most(to)]).collect()
    }

    /// Moves the other integers out of a range that those inside use up.
    fn evict(&self, inside: &[View], from: i64, to: i64, trail: &mut Trail) -> Explained {
        trail.visits += self.views.len();
        for &view in &self.views {
            let (min, max) = (trail.min(view), trail.max(view));
            let (premise, bound) = match () {
                () if (from..=to).contains(&min) && max > to => (view.at_least(from), view.at_least(to + 1)),
                () if (from..=to).contains(&max) && min < from => (view.at_most(to), view.at_most(from - 1)),
                () => continue,
            };
            trail.imply(bound, &[Intervals::confining(inside, from, to), vec![premise]].concat())?;
        }
        Ok(())
    }
}

impl Propagator for Intervals {
    fn propagate(&mut self, trail: &mut Trail) -> Explained {
        self.views.sort_by_key(|&view| trail.max(view));
        let longest = LONGEST.min(self.views.len() as i64);
        let spans = self.views.iter().map(|&view| (trail.min(view), trail.max(view), view));
        let spans: Vec<(i64, i64, View)> = spans.filter(|span| span.1 - span.0 < longest).collect();
        let mut starts: Vec<i64> = spans.iter().map(|span| span.0).collect();
        starts.sort_unstable();
        starts.dedup();
        trail.visits += 4 * self.views.len();
        let mut inside = Vec::new();
        for from in starts {
            inside.clear();
            let near = &spans[spans.partition_point(|span| span.1 < from)..];
            for &(min, to, view) in near.iter().take_while(|span| span.1 - from < longest) {
                trail.visits += 1;
                if min < from {
                    continue;
                }
                inside.push(view);
                match (inside.len() as i64).cmp(&(to - from + 1)) {
                    std::cmp::Ordering::Greater => {
                        return trail.refute(&Intervals::confining(&inside, from, to));
                    }
                    std::cmp::Ordering::Equal => self.evict(&inside, from, to, trail)?,
                    std::cmp::Ordering::Less => {}
                }
            }
        }
        Ok(())
    }
}
