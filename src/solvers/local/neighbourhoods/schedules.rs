//! The neighbourhoods of a schedule. Activities that are not freed keep their order, and may still start earlier.

use crate::algebra::expr::Var;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::{Row, Sum};
use crate::model::kinds::no_overlap::NoOverlap;
use crate::model::{Constraint, Model};

/// The start and the end of an activity.
type Extent = (Var, Sum);

fn spans(constraint: &Constraint) -> Vec<Extent> {
    let span = |start: Var, duration: Sum| (start, Sum::var(start).plus(duration));
    match constraint {
        Constraint::NoOverlap(own) => {
            own.0.iter().map(|job| span(job.start, Sum::constant(job.duration.clone()))).collect()
        }
        Constraint::Cumulative(own) => {
            own.tasks.iter().map(|task| span(task.start, Sum::var(task.duration))).collect()
        }
        _ => Vec::new(),
    }
}

pub fn has_resources(model: &Model) -> bool {
    model.constraints.iter().any(|own| matches!(own, Constraint::NoOverlap(_) | Constraint::Cumulative(_)))
}

/// Adds that each activity stays before those that follow it most closely, unless `may_cross` says otherwise.
fn chain(mut spans: Vec<Extent>, best: &[Int], may_cross: impl Fn(Var, Var) -> bool, model: &mut Model) {
    let value = |var: Var| best[var.index()].clone();
    spans.sort_by_key(|span| (value(span.0), span.1.value(value)));
    for (at, (start, end)) in spans.iter().enumerate() {
        let (ends_at, mut horizon) = (end.value(value), Int::Sup);
        for (later, later_end) in &spans[at + 1..] {
            if value(*later) >= horizon {
                break;
            } else if value(*later) >= ends_at && !may_cross(*start, *later) {
                model.require(Row::at_most(end.clone(), Sum::var(*later)));
                if !may_cross(*later, *later) {
                    horizon = horizon.min(later_end.value(value));
                }
            }
        }
    }
}

/// Frees a share of the activities: those of one span of time, or those of some resources.
pub fn keep_order(model: &mut Model, best: &[Int], share: f64, is_window: bool, random: &mut fastrand::Rng) {
    let mut starts: Vec<&Int> =
        model.constraints.iter().flat_map(spans).map(|span| &best[span.0.index()]).collect();
    starts.sort_unstable();
    let length = ((share * starts.len() as f64) as usize).min(starts.len().saturating_sub(1));
    let first = random.usize(..starts.len() + length / 2 + 1).saturating_sub(length / 2 + length / 4);
    let first = first.min(starts.len().saturating_sub(length + 1));
    let Some(window) = starts.get(first).map(|&from| from..=starts[first + length]) else { return };
    for place in 0..model.constraints.len() {
        let (spans, is_spared) = (spans(&model.constraints[place]), !is_window && random.f64() < share);
        let is_freed = |start: Var| is_spared || is_window && window.contains(&&best[start.index()]);
        // The order that is kept settles all pairs but those among the freed.
        if let Constraint::NoOverlap(NoOverlap(jobs)) = &mut model.constraints[place] {
            jobs.retain(|job| is_freed(job.start));
        }
        chain(spans, best, |early, late| is_freed(early) && is_freed(late), model);
    }
}

/// Keeps the order among the activities that are not freed.
pub fn keep_order_of(model: &mut Model, best: &[Int], is_freed: impl Fn(Var) -> bool) {
    for place in 0..model.constraints.len() {
        let mut kept = spans(&model.constraints[place]);
        kept.retain(|span| !is_freed(span.0) && model.span(span.0) > Int::zero());
        chain(kept, best, |_, _| false, model);
    }
}
