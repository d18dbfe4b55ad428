//! Matching a binder's pattern against a row.

use super::Grounder;
use super::binders::Flow;
use crate::algebra::expr::Expr;
use crate::language::error::Checked;
use crate::language::refine::both;
use crate::language::refine::symbolic::Symbolic;
use crate::language::tree::{Level, Op, Tree};
use crate::language::world::World;
use crate::limits::deep;
use crate::values::Value;
use smallvec::{SmallVec, smallvec};

/// The parts that are still to be matched, the next one last.
type Work<'a> = SmallVec<[(&'a Tree, Symbolic); 4]>;

type Continuation<'a, W> = dyn FnMut(&mut Grounder<W>, Expr) -> Checked<Flow> + 'a;

impl<W: World> Grounder<W> {
    /// Goes on for each way in which a pattern matches, with its new variables bound.
    #[inline]
    pub(super) fn matched(
        &mut self,
        pattern: &Tree,
        row: Symbolic,
        level: Level,
        holds: Expr,
        then: &mut Continuation<W>,
    ) -> Checked<Flow> {
        if let Op::Bind(local) = pattern.op {
            self.environment.bind(local, row);
            return then(self, holds);
        }
        self.match_all(smallvec![(pattern, row)], level, holds, then)
    }

    fn match_all(
        &mut self,
        mut work: Work,
        level: Level,
        holds: Expr,
        then: &mut Continuation<W>,
    ) -> Checked<Flow> {
        let mut tests = Expr::TRUE;
        while let Some((pattern, term)) = work.pop() {
            match (&pattern.op, &term) {
                _ if !pattern.binds => {
                    let mark = self.refiner.draft.needs.len();
                    let is_same = self.term(pattern).and_then(|own| self.refiner.equal(&own, &term))?;
                    tests = both(tests, self.refiner.defined(mark, is_same));
                    if tests.value() == Some(false) {
                        return Ok(Flow::Continue(()));
                    }
                }
                (Op::Bind(local), _) => self.environment.bind(*local, term),
                (Op::Compound(name), Symbolic::Known(_) | Symbolic::Compound(..)) => {
                    let Some(parts) = self.refiner.parts(&term, *name, pattern.operands.len()) else {
                        return Ok(Flow::Continue(()));
                    };
                    work.extend(pattern.operands.iter().zip(parts).rev());
                }
                (Op::Compound(_), Symbolic::Integer(_) | Symbolic::Number(_) | Symbolic::Set(_)) => {
                    return Ok(Flow::Continue(()));
                }
                _ => {
                    return self.under(tests, &holds, |own, holds| {
                        own.branch(pattern, &term, &work, level, holds, then)
                    });
                }
            }
        }
        self.under(tests, &holds, then)
    }

    /// A part that may match in several ways: an unknown, by its cases, or a set, by which members the known parts are.
    fn branch(
        &mut self,
        pattern: &Tree,
        term: &Symbolic,
        work: &Work,
        level: Level,
        holds: Expr,
        then: &mut Continuation<W>,
    ) -> Checked<Flow> {
        let ways = match term {
            Symbolic::Known(value) => {
                self.orders(pattern, *value)?.into_iter().map(|order| (Expr::TRUE, order)).collect()
            }
            _ => Vec::from_iter(
                self.refiner.cases(term)?.into_iter().map(|own| (own.0, vec![(pattern, own.1)])),
            ),
        };
        for (condition, parts) in ways {
            self.refiner.poll()?;
            self.environment.advance(level);
            let work = work
                .iter()
                .cloned()
                .chain(parts.into_iter().rev().map(|own| (own.0, Symbolic::Known(own.1))))
                .collect();
            if self
                .under(condition, &holds, |own, holds| deep(|| own.match_all(work, level, holds, then)))?
                .is_break()
            {
                return Ok(Flow::Break(()));
            }
        }
        Ok(Flow::Continue(()))
    }

    /// The ways to deal a set's members out to the parts between braces. The new variables take what is left, in order.
    fn orders<'a>(&mut self, pattern: &'a Tree, set: Value) -> Checked<Vec<Vec<(&'a Tree, Value)>>> {
        let values = self.refiner.values();
        let Some(set) = values.as_set(set).filter(|own| own.size() == Some(pattern.operands.len())) else {
            return Ok(Vec::new());
        };
        let mut members = Vec::from_iter(set.iter().map(|element| values.value(element)));
        self.refiner.world.sort(&mut members);
        let mut ways = vec![(Vec::new(), members)];
        for part in pattern.operands.iter().filter(|part| !part.binds) {
            let mark = self.refiner.draft.needs.len();
            let known = self.term(part).and_then(|own| self.refiner.known(&own))?;
            self.refiner.draft.needs.truncate(mark);
            let mut longer = Vec::new();
            for (dealt, left) in &ways {
                self.refiner.poll()?;
                for at in (0..left.len()).filter(|&at| known.is_none_or(|known| known == left[at])) {
                    longer.push((
                        [&dealt[..], &[(part, left[at])]].concat(),
                        [&left[..at], &left[at + 1..]].concat(),
                    ));
                }
            }
            ways = longer;
        }
        let news = || pattern.operands.iter().filter(|part| part.binds);
        Ok(ways
            .into_iter()
            .map(|(dealt, left)| dealt.into_iter().chain(news().zip(left)).collect())
            .collect())
    }
}
