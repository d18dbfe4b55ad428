//! Of any two jobs, one ends before the other starts.

mod energy;

use super::prelude::*;

/// Its duration is not negative. A job of none still cannot lie inside another.
#[derive(Clone, Debug)]
pub struct Job<N = Int> {
    pub start: Var,
    pub duration: N,
}

#[derive(Clone, Debug)]
pub struct NoOverlap<N = Int>(pub Vec<Job<N>>);

impl<N: Number> NoOverlap<N> {
    pub fn of(starts: Vec<Var>, durations: Vec<N>) -> Self {
        NoOverlap(
            starts.into_iter().zip(durations).map(|(start, duration)| Job { start, duration }).collect(),
        )
    }

    fn pairs(&self) -> impl Iterator<Item = [&Job<N>; 2]> {
        self.0
            .iter()
            .enumerate()
            .flat_map(|(at, first)| self.0[at + 1..].iter().map(move |next| [first, next]))
    }

    /// Whether the jobs that lie within some window are longer than it.
    fn is_overloaded<D: Domains<N = N>>(&self, domains: &D) -> bool {
        let window = |job: &Job<N>| {
            (domains.max(job.start) + job.duration.clone(), domains.min(job.start), job.duration.clone())
        };
        let mut windows: Vec<(N, N, N)> = self.0.iter().map(window).collect();
        windows.sort_unstable();
        windows.iter().filter(|own| own.1.is_finite()).any(|(_, from, _)| {
            let mut end = from.clone();
            windows.iter().filter(|own| own.1 >= *from).any(|(until, _, duration)| {
                end = end.clone() + duration.clone();
                end > *until
            })
        })
    }
}

impl<N: Number> Kind<N> for NoOverlap<N> {
    fn vars(&self) -> Vec<Var> {
        self.0.iter().map(|job| job.start).collect()
    }

    fn rename(&mut self, rename: &mut impl FnMut(Var) -> Var) {
        self.0.iter_mut().for_each(|job| job.start = rename(job.start));
    }

    fn converted<M: Number>(&self, convert: &impl Fn(&N) -> M) -> Constraint<M> {
        NoOverlap(
            self.0.iter().map(|job| Job { start: job.start, duration: convert(&job.duration) }).collect(),
        )
        .into()
    }

    fn holds(&self, value: &impl Fn(Var) -> N) -> bool {
        let is_before =
            |early: &Job<N>, late: &Job<N>| value(early.start) + early.duration.clone() <= value(late.start);
        self.pairs().all(|[first, second]| is_before(first, second) || is_before(second, first))
    }

    fn propagate<D: Domains<N = N>>(&self, domains: &mut D) -> Consistent<Status> {
        let mut is_settled = true;
        for [first, second] in self.pairs() {
            let may_precede = |early: &Job<N>, late: &Job<N>| match early.start == late.start {
                true => early.duration == N::zero(),
                false => domains.min(early.start) + early.duration.clone() <= domains.max(late.start),
            };
            let (early, late) = match (may_precede(first, second), may_precede(second, first)) {
                (false, false) => return Err(Wipeout),
                (true, false) => (first, second),
                (false, true) => (second, first),
                (true, true) => {
                    is_settled = false;
                    continue;
                }
            };
            domains.at_least(late.start, domains.min(early.start) + early.duration.clone())?;
            domains.at_most(early.start, domains.max(late.start) - early.duration.clone())?;
            is_settled &= domains.max(early.start) + early.duration.clone() <= domains.min(late.start);
        }
        if self.is_overloaded(domains) { Err(Wipeout) } else { Status::entailed_if(is_settled) }
    }

    fn trigger(&self) -> Event {
        Event::Bounds
    }

    fn cost(&self) -> usize {
        4 + self.0.len().pow(2) / 4
    }

    fn magnitude(&self, of: &impl Fn(Var) -> Int) -> Int {
        let latest = self.0.iter().map(|job| of(job.start)).max().unwrap_or(Int::zero());
        self.0.iter().fold(latest, |end, job| end + job.duration.to_int())
    }

    fn encode(&self, translation: &mut Translation) {
        let jobs =
            Vec::from_iter(self.0.iter().map(|job| (translation.view(job.start), job.duration.machine())));
        let (encoder, mut orders) =
            (&mut translation.encoder, vec![vec![Bound::FALSE; jobs.len()]; jobs.len()]);
        for (first, second) in (0..jobs.len()).flat_map(|at| (at + 1..jobs.len()).map(move |next| (at, next)))
        {
            let order = encoder.boolean();
            for (early, late, guard) in [(first, second, order), (second, first, !order)] {
                encoder.precede(jobs[early].0 + jobs[early].1, jobs[late].0, guard);
                orders[early][late] = guard;
            }
        }
        jobs.iter().for_each(|job| encoder.start(job.0));
        if encoder.is_thorough && (3..=energy::MOST_JOBS).contains(&jobs.len()) {
            energy::post(jobs, orders, encoder);
        }
    }

    fn write(&self, writer: &mut Writer) -> Limited<()> {
        for [first, second] in self.pairs() {
            let orders = [(first, second), (second, first)].map(|(early, late)| {
                let end = Sum::var(early.start).plus(Sum::constant(early.duration.to_int()));
                writer.parts.reified(Row::at_most(end, Sum::var(late.start)))
            });
            writer.parts.clause(orders);
            writer.check_limits()?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::planted::Planted;
    use crate::model::trials::{assert_exact_on_small_domains, narrowed};

    #[test]
    fn it_keeps_each_solution_and_refutes_all_else() {
        assert_exact_on_small_domains(Planted::no_overlap);
    }

    #[test]
    fn a_job_that_cannot_be_first_starts_after_the_other() {
        assert_eq!(
            narrowed([0..=2, 0..=9], |[x, y]| NoOverlap::of(vec![x, y], vec![Int::from(4), Int::from(3)])),
            [0..=2, 4..=9]
        );
    }
}
