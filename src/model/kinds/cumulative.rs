//! Activities that share a resource, by the timetable of the parts that they run in wherever they start.

mod timetable;

use super::operation::{Function, Operation};
use super::prelude::*;
use timetable::Timetable;

/// Up to this many activities, each pair that cannot run together gets a literal for its order.
const FEW: usize = 200;

/// Its duration and its usage are not negative.
#[derive(Clone, Copy, Debug)]
pub struct Activity<V = Var> {
    pub start: V,
    pub duration: V,
    pub usage: V,
}

impl Activity {
    fn map<V>(self, mut convert: impl FnMut(Var) -> V) -> Activity<V> {
        Activity { start: convert(self.start), duration: convert(self.duration), usage: convert(self.usage) }
    }
}

/// At no time do the activities use more than the limit, which is not negative.
#[derive(Clone, Debug)]
pub struct Cumulative<N = Int> {
    pub tasks: Vec<Activity>,
    pub limit: N,
}

impl<N: Number> Kind<N> for Cumulative<N> {
    fn vars(&self) -> Vec<Var> {
        self.tasks.iter().flat_map(|task| [task.start, task.duration, task.usage]).collect()
    }

    fn rename(&mut self, rename: &mut impl FnMut(Var) -> Var) {
        self.tasks.iter_mut().for_each(|task| *task = task.map(&mut *rename));
    }

    fn converted<M: Number>(&self, convert: &impl Fn(&N) -> M) -> Constraint<M> {
        Cumulative { tasks: self.tasks.clone(), limit: convert(&self.limit) }.into()
    }

    fn holds(&self, value: &impl Fn(Var) -> N) -> bool {
        let ends = |task: &Activity| {
            let Activity { start, duration, usage } = task.map(value);
            [(start.clone(), usage.clone()), (start + duration, -usage)]
        };
        let mut changes: Vec<(N, N)> = self.tasks.iter().flat_map(ends).collect();
        changes.sort_unstable();
        let mut used = N::zero();
        changes.into_iter().all(|(_, change)| {
            used = used.clone() + change;
            used <= self.limit
        })
    }

    fn propagate<D: Domains<N = N>>(&self, domains: &mut D) -> Consistent<Status> {
        let Cumulative { tasks, limit } = self;
        let is_complete =
            tasks.iter().all(|task| domains.are_fixed(&[task.start, task.duration, task.usage]));
        // Each task's latest start, earliest end, least duration and least usage.
        let least = |task: &Activity| {
            [
                domains.max(task.start),
                domains.min(task.start) + domains.min(task.duration),
                domains.min(task.duration),
                domains.min(task.usage),
            ]
        };
        let parts: Vec<[N; 4]> = tasks.iter().map(least).collect();
        let compulsory = parts.iter().filter(|[from, to, ..]| from < to);
        let mut changes: Vec<(N, N)> = compulsory
            .flat_map(|[from, to, _, usage]| [(from.clone(), usage.clone()), (to.clone(), -usage.clone())])
            .collect();
        changes.sort_unstable();
        let (mut profile, mut used) = (Vec::new(), N::zero());
        for pair in changes.windows(2) {
            used = used + pair[0].1.clone();
            profile.extend(
                (pair[0].0 < pair[1].0).then(|| (pair[0].0.clone(), pair[1].0.clone(), used.clone())),
            );
        }
        if profile.iter().any(|step| step.2 > *limit) {
            return Err(Wipeout);
        }
        for (task, [own_from, own_to, duration, usage]) in
            tasks.iter().zip(&parts).filter(|entry| entry.1[2] > N::zero())
        {
            domains.at_most(task.usage, limit.clone())?;
            for (from, to, used) in &profile {
                if own_from <= from && to <= own_to {
                    domains.at_most(task.usage, limit.clone() - used.clone() + usage.clone())?;
                } else if used.clone() + usage.clone() > *limit
                    && *to > domains.min(task.start)
                    && *from < domains.max(task.start) + duration.clone()
                {
                    domains.outside(
                        task.start,
                        &Domain::range((from.clone() - duration.clone()).next(), to.clone().previous()),
                    )?;
                }
            }
        }
        Status::entailed_if(is_complete)
    }

    fn trigger(&self) -> Event {
        Event::Bounds
    }

    fn cost(&self) -> usize {
        8 + 3 * self.tasks.len()
    }

    fn magnitude(&self, of: &impl Fn(Var) -> Int) -> Int {
        let end =
            self.tasks.iter().map(|task| of(task.start) + of(task.duration)).max().unwrap_or(Int::zero());
        self.tasks.iter().fold(self.limit.to_int(), |total, task| total + of(task.usage)).max(end * 2.into())
    }

    fn encode(&self, translation: &mut Translation) {
        let tasks: Vec<Activity<View>> =
            self.tasks.iter().map(|task| task.map(|var| translation.view(var))).collect();
        let (encoder, limit) = (&mut translation.encoder, self.limit.machine());
        for (at, first) in tasks.iter().enumerate().filter(|_| tasks.len() <= FEW) {
            for second in &tasks[..at] {
                let least = |view| encoder.trail().min(view);
                if least(first.usage) + least(second.usage) > limit
                    && least(first.duration).min(least(second.duration)) > 0
                {
                    let order = encoder.boolean();
                    for (early, late, guard) in [(first, second, order), (second, first, !order)] {
                        encoder.at_most([(1, early.start), (1, early.duration), (-1, late.start)], 0, guard);
                    }
                }
            }
        }
        tasks.iter().for_each(|task| encoder.start(task.start));
        Timetable::post(tasks, limit, encoder);
    }

    /// The resource is fullest when some activity starts.
    fn write(&self, writer: &mut Writer) -> Limited<()> {
        for time in self.tasks.iter().map(|task| Sum::var(task.start)) {
            let (parts, mut used) = (&mut writer.parts, Sum::constant(Int::zero()));
            for task in &self.tasks {
                let is_early =
                    Row::at_most(time.clone().plus(Sum::constant(Int::one())), Sum::var(task.start));
                let is_over = Row::at_most(Sum::var(task.start).plus(Sum::var(task.duration)), time.clone());
                let (idle, runs) = ([is_early, is_over].map(|row| parts.reified(row)), parts.boolean());
                parts.define_disjunction(!runs, &idle);
                let own = parts.var(Domain::range(Int::zero(), parts.domains[task.usage.index()].max()));
                parts.add(Operation(Function::Times, [runs.var, task.usage, own]));
                used = used.plus(Sum::var(own));
            }
            parts.require(Row::at_most(used, Sum::constant(self.limit.to_int())));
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
        assert_exact_on_small_domains(Planted::cumulative);
    }

    #[test]
    fn an_activity_waits_for_a_part_that_is_sure_to_run() {
        assert_eq!(
            narrowed([0..=0, 0..=9, 3..=3, 1..=1], |[x, y, duration, usage]| Cumulative {
                tasks: [x, y].map(|start| Activity { start, duration, usage }).into(),
                limit: Int::one()
            }),
            [0..=0, 3..=9, 3..=3, 1..=1]
        );
    }
}
