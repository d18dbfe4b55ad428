//! For tests: a record of the explanations on the trail.

use super::bound::Bound;
use super::solver::Learner;
use super::trail::{Position, Reason};

pub struct Explanation {
    pub premises: Vec<Bound>,
    pub conclusion: Bound,
}

impl Learner {
    fn note_explanation(&mut self, conclusion: Bound, reason: Reason, position: usize) {
        if let Some(explanations) = self.explanations.as_mut().filter(|_| !matches!(reason, Reason::Decision))
        {
            let mut premises = Vec::new();
            self.state.explain(conclusion, reason, position as Position, &mut premises);
            explanations.push(Explanation { premises, conclusion });
        }
    }

    /// Records why each bound holds that depends on a decision.
    pub fn note_explanations(&mut self) {
        let trail = &self.state.trail;
        for position in (trail.length_at(0)..trail.changes.len())
            .take(self.explanations.as_ref().map_or(0, |_| usize::MAX))
        {
            let change = self.state.trail.changes[position];
            self.note_explanation(change.side.at_least(change.new), change.reason, position);
        }
    }

    pub(super) fn note_conflict(&mut self) {
        if self.state.trail.level() > 0 {
            self.note_explanations();
            let (failed, reason) = self.state.trail.conflict;
            self.note_explanation(failed, reason, self.state.trail.changes.len());
        }
    }
}
