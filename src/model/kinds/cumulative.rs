//! Tasks that share a resource, by the timetable of the parts that they run in wherever they start.

use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::Number;
use crate::model::constraint::Task;
use crate::model::domains::{Consistent, Domains, Status, Wipeout};

pub fn propagate<D: Domains>(tasks: &[Task], limit: &D::N, domains: &mut D) -> Consistent<Status> {
    let is_complete = tasks.iter().all(|task| domains.are_fixed(&[task.start, task.duration, task.usage]));
    // Each task's latest start, earliest end, least duration and least usage.
    let least = |task: &Task| {
        [
            domains.max(task.start),
            domains.min(task.start) + domains.min(task.duration),
            domains.min(task.duration),
            domains.min(task.usage),
        ]
    };
    let parts: Vec<[D::N; 4]> = tasks.iter().map(least).collect();
    let compulsory = parts.iter().filter(|[from, to, ..]| from < to);
    let mut changes: Vec<(D::N, D::N)> = compulsory
        .flat_map(|[from, to, _, usage]| [(from.clone(), usage.clone()), (to.clone(), -usage.clone())])
        .collect();
    changes.sort_unstable();
    let (mut profile, mut used) = (Vec::new(), D::N::zero());
    for pair in changes.windows(2) {
        used = used + pair[0].1.clone();
        profile.extend((pair[0].0 < pair[1].0).then(|| (pair[0].0.clone(), pair[1].0.clone(), used.clone())));
    }
    if profile.iter().any(|step| step.2 > *limit) {
        return Err(Wipeout);
    }
    for (task, [own_from, own_to, duration, usage]) in
        tasks.iter().zip(&parts).filter(|entry| entry.1[2] > D::N::zero())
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
