//! The timetable for the learner. Each step is explained by what runs at one point in time, as in Schutt, Feydy,
//! Stuckey and Wallace, *Explaining the cumulative propagator*.

use super::Activity;
use crate::learner::{Bound, Encoder, Explained, Propagator, Trail, View, Wake};

/// From when until when an activity is sure to run, and with how much.
#[derive(Clone, Copy)]
struct CompulsoryPart {
    from: i64,
    until: i64,
    usage: i64,
}

pub struct Timetable {
    tasks: Vec<Activity<View>>,
    limit: i64,
    /// By activity, as of the start of the run.
    parts: Vec<CompulsoryPart>,
    profile: Vec<CompulsoryPart>,
}

impl Timetable {
    pub fn post(tasks: Vec<Activity<View>>, limit: i64, encoder: &mut Encoder) {
        let wakes =
            |task: &Activity<View>| [task.start, -task.start, task.duration, task.usage].map(Wake::Rise);
        let wakes: Vec<Wake> = tasks.iter().flat_map(wakes).collect();
        encoder.propagator(wakes, Timetable { tasks, limit, parts: Vec::new(), profile: Vec::new() });
    }

    fn draw(&mut self, trail: &Trail) {
        let part = |task: &Activity<View>| CompulsoryPart {
            from: trail.max(task.start),
            until: trail.min(task.start) + trail.min(task.duration),
            usage: trail.min(task.usage),
        };
        self.parts.clear();
        self.parts.extend(self.tasks.iter().map(part));
        let sure = self.parts.iter().filter(|part| part.from < part.until && part.usage > 0);
        let mut changes: Vec<(i64, i64)> =
            sure.flat_map(|part| [(part.from, part.usage), (part.until, -part.usage)]).collect();
        changes.sort_unstable();
        self.profile.clear();
        let mut usage = 0;
        for pair in changes.windows(2) {
            usage += pair[0].1;
            if pair[0].0 < pair[1].0 && usage > 0 {
                self.profile.push(CompulsoryPart { from: pair[0].0, until: pair[1].0, usage });
            }
        }
    }

    /// That an activity runs at a time.
    fn running(task: &Activity<View>, time: i64, trail: &Trail) -> [Bound; 3] {
        let earliest = time + 1 - trail.min(task.duration);
        [task.start.at_most(time), task.start.at_least(earliest), trail.lower(task.duration)]
    }

    /// Why activities other than one use at least so much at a time.
    fn premises(&self, time: i64, mut needed: i64, skipped: Option<usize>, trail: &Trail) -> Vec<Bound> {
        let mut premises = Vec::new();
        for (at, (task, part)) in self.tasks.iter().zip(&self.parts).enumerate() {
            if needed > 0 && Some(at) != skipped && (part.from..part.until).contains(&time) && part.usage > 0
            {
                premises.extend(Timetable::running(task, time, trail));
                premises.push(task.usage.at_least(part.usage.min(needed)));
                needed -= part.usage;
            }
        }
        premises
    }

    /// Moves one activity out of a stretch that has no room for it, as far as its bounds reach into that.
    fn push(&self, at: usize, full: CompulsoryPart, trail: &mut Trail) -> Explained {
        let (task, usage) = (&self.tasks[at], self.parts[at].usage);
        let (duration, needed) = (trail.min(task.duration), self.limit - usage + 1);
        let meets = |start: i64| start < full.until && full.from < start + duration;
        let own = [task.duration.at_least(duration), task.usage.at_least(usage)];
        while meets(trail.min(task.start)) {
            // A short activity would take as many steps as the stretch is long.
            let time = (full.until - 1).min(trail.min(task.start) + duration - 1);
            let last = if full.until - time > 4 * duration { full.until - 1 } else { time };
            let mut premises = self.premises(time, needed, Some(at), trail);
            if last > time {
                premises.extend(self.premises(last, needed, Some(at), trail));
            }
            premises.extend(own.into_iter().chain([task.start.at_least(time + 1 - duration)]));
            trail.imply(task.start.at_least(last + 1), &premises)?;
        }
        while meets(trail.max(task.start)) {
            let time = full.from.max(trail.max(task.start));
            let first = if time - full.from > 4 * duration { full.from } else { time };
            let mut premises = self.premises(time, needed, Some(at), trail);
            if first < time {
                premises.extend(self.premises(first, needed, Some(at), trail));
            }
            premises.extend(own.into_iter().chain([task.start.at_most(time)]));
            trail.imply(task.start.at_most(first - duration), &premises)?;
        }
        Ok(())
    }
}

impl Propagator for Timetable {
    fn propagate(&mut self, trail: &mut Trail) -> Explained {
        self.draw(trail);
        trail.visits += 6 * self.tasks.len();
        let Some(&peak) = self.profile.iter().max_by_key(|step| step.usage) else { return Ok(()) };
        if peak.usage > self.limit {
            return trail.refute(&self.premises(
                peak.from.midpoint(peak.until - 1),
                self.limit + 1,
                None,
                trail,
            ));
        }
        for (at, (task, own)) in self.tasks.iter().zip(&self.parts).enumerate() {
            let is_settled = trail.value(task.start).is_some() && trail.max(task.usage) == own.usage;
            if is_settled || trail.min(task.duration) == 0 || peak.usage + trail.max(task.usage) <= self.limit
            {
                continue;
            }
            let first = self.profile.partition_point(|step| step.until <= trail.min(task.start));
            let end = trail.max(task.start) + trail.min(task.duration);
            for &step in self.profile[first..].iter().take_while(|step| step.from < end) {
                trail.visits += 1;
                if own.from <= step.from && step.until <= own.until {
                    let others = step.usage - own.usage;
                    if trail.max(task.usage) > self.limit - others {
                        let mut premises = self.premises(step.from, others, Some(at), trail);
                        premises.extend(Timetable::running(task, step.from, trail));
                        trail.imply(task.usage.at_most(self.limit - others), &premises)?;
                    }
                } else if step.usage + own.usage > self.limit {
                    self.push(at, step, trail)?;
                }
            }
        }
        Ok(())
    }
}
