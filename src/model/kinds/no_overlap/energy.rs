//! What only several jobs together show: that they overload a window, that another must come after them all (edge
//! finding, after Carlier and Pinson), and that a job waits for the whole length of those before it.

use crate::learner::{Bound, Encoder, Explained, Propagator, Trail, View, Wake};

/// A run takes the square of their number.
pub const MOST_JOBS: usize = 128;

/// It pushes starts up. Another, on the mirror image, pulls ends down.
struct Energy {
    /// Each start with its duration.
    jobs: Vec<(View, i64)>,
    /// That one job ends before another starts.
    orders: Vec<Vec<Bound>>,
    /// The jobs by their earliest starts.
    sorted: Vec<usize>,
}

pub fn post(jobs: Vec<(View, i64)>, orders: Vec<Vec<Bound>>, encoder: &mut Encoder) {
    let mirrored = jobs.iter().map(|&(start, duration)| (-start - duration, duration)).collect();
    let reversed = (0..jobs.len()).map(|late| orders.iter().map(|row| row[late]).collect()).collect();
    for (jobs, orders) in [(mirrored, reversed), (jobs, orders)] {
        let bounds = jobs.iter().flat_map(|job| Wake::bounds(job.0));
        let wakes = Vec::from_iter(bounds.chain(orders.iter().flatten().map(|&order| Wake::Holds(order))));
        encoder.propagator(wakes, Energy { sorted: (0..jobs.len()).collect(), jobs, orders });
    }
}

impl Energy {
    /// Each job starts after those that are known to precede it could all be done.
    fn wait(&self, starts: &[i64], trail: &mut Trail) -> Explained {
        for (late, &(start, _)) in self.jobs.iter().enumerate() {
            let (mut length, mut best) = (0, (trail.min(start), None));
            for (place, &early) in
                self.sorted.iter().enumerate().rev().filter(|own| trail.holds(self.orders[*own.1][late]))
            {
                length += self.jobs[early].1;
                best = if starts[place] + length > best.0 {
                    (starts[place] + length, Some(place))
                } else {
                    best
                };
            }
            if let (end, Some(first)) = best {
                let before =
                    self.sorted[first..].iter().filter(|&&early| trail.holds(self.orders[early][late]));
                let premises = before.flat_map(|&early| {
                    [self.orders[early][late], self.jobs[early].0.at_least(starts[first])]
                });
                trail.imply(start.at_least(end), &Vec::from_iter(premises))?;
            }
        }
        Ok(())
    }

    /// Looks at the jobs that end by a deadline.
    fn find_edges(&self, starts: &[i64], ends: &[i64], deadline: i64, trail: &mut Trail) -> Explained {
        let inside = |first: usize| {
            (first..starts.len())
                .filter(move |&place| ends[place] <= deadline)
                .map(|place| self.sorted[place])
        };
        let within = |first: usize, until: i64| {
            let bounds = |job: usize| {
                [self.jobs[job].0.at_least(starts[first]), self.jobs[job].0.at_most(until - self.jobs[job].1)]
            };
            Vec::from_iter(inside(first).flat_map(bounds))
        };
        let mut rest: i64 = inside(0).map(|job| self.jobs[job].1).sum();
        // The latest time by which the jobs from some place on can be done, and that place.
        let mut finish = (i64::MIN, 0);
        for (place, &job) in self.sorted.iter().enumerate() {
            let (start, duration) = self.jobs[job];
            if ends[place] <= deadline {
                finish = finish.max((starts[place] + rest, place));
                rest -= duration;
                if finish.0 > deadline {
                    return trail.refute(&within(finish.1, finish.0 - 1));
                }
            } else if let (end, first) = finish.max((starts[place] + rest, place))
                && end + duration > deadline
                && inside(first).any(|early| !trail.holds(self.orders[early][job]))
            {
                let premises =
                    [within(first, end + duration - 1), vec![start.at_least(starts[first])]].concat();
                trail.imply_all(
                    &Vec::from_iter(inside(first).map(|early| self.orders[early][job])),
                    &premises,
                )?;
            }
        }
        Ok(())
    }
}

impl Propagator for Energy {
    fn propagate(&mut self, trail: &mut Trail) -> Explained {
        trail.visits += 3 * self.jobs.len().pow(2);
        self.sorted.sort_by_key(|&job| trail.min(self.jobs[job].0));
        let starts = Vec::from_iter(self.sorted.iter().map(|&job| trail.min(self.jobs[job].0)));
        let ends =
            Vec::from_iter(self.sorted.iter().map(|&job| trail.max(self.jobs[job].0) + self.jobs[job].1));
        ends.iter().try_for_each(|&deadline| self.find_edges(&starts, &ends, deadline, trail))?;
        self.wait(&starts, trail)
    }
}
