//! A quantifier over the pairs of a long list, whose condition is one on the first item and one on the second. It is
//! read in proportion to the list, and not to its square.

use super::read::SetReader;
use super::words::{each_binder, membership};
use crate::algebra::expr::Expr;
use crate::engine::cell::Cell;
use crate::engine::fault::Fallible;
use crate::engine::walk::Depth;
use crate::limits::deep;
use crate::syntax::atom::Atom;

/// The pairs of a shorter list are written out.
const LONGEST_PLAIN: usize = 12;

/// For some items: that one may be first, that one may be second, and that a first comes before a second.
fn halves(items: &[[Expr; 2]]) -> [Expr; 3] {
    if let [[first, second]] = items {
        return [first.clone(), second.clone(), Expr::FALSE];
    }
    let [early, late] = <[_; 2]>::from(items.split_at(items.len() / 2)).map(halves);
    let across = Expr::and([early[0].clone(), late[1].clone()]);
    let either = |at: usize| [early[at].clone(), late[at].clone()];
    [Expr::or(either(0)), Expr::or(either(1)), Expr::or(either(2).into_iter().chain([across]))]
}

/// A variable of the pair, and the conditions on it.
type Side = (Cell, Vec<Cell>);

impl SetReader<'_> {
    /// The two variables of such a quantifier, each with its conditions, and the list.
    fn pair_conditions(&self, range: Cell, body: Cell, wanted: bool) -> Option<([Side; 2], Cell)> {
        let heap = &self.machine.heap;
        let [pattern, source] = membership(heap, range)?;
        let ("pairs", &[list]) = heap.parts(source)? else { return None };
        let both = heap.unpack::<2>(pattern, Atom::MINUS)?.map(|own| heap.deref(own));
        let is_own = |own: &Cell| own.is_variable() && !self.enclosing.contains(own);
        let (length, end) = heap.skip_list(list);
        (both.iter().all(is_own) && both[0] != both[1] && end == Cell::NIL && length > LONGEST_PLAIN)
            .then_some(())?;
        heap.require_acyclic(body).ok()?;
        let body = if wanted { body } else { heap.unpack::<1>(body, Atom::NOT)?[0] };
        let mut sides = both.map(|own| (own, Vec::new()));
        for part in each_binder(heap, body) {
            let [has_first, has_second] = both.map(|own| heap.variables(part).contains(&own));
            (!(has_first && has_second)).then(|| sides[usize::from(has_second)].1.push(part))?;
        }
        Some((sides, list))
    }

    /// Like [`SetReader::exists`], if the quantifier is of this kind.
    pub fn some_pair(
        &mut self,
        range: Cell,
        body: Cell,
        wanted: bool,
        depth: Depth,
    ) -> Fallible<Option<Expr>> {
        let Some((sides, list)) = self.pair_conditions(range, body, wanted) else { return Ok(None) };
        let mut columns = Vec::new();
        for (variable, parts) in sides {
            let conditions = self.machine.heap.chain(Atom::COMMA, &parts).unwrap_or(Cell::TRUE);
            let range = self.machine.heap.term("in", &[variable, list]);
            let instances = self.instances(range, conditions, None, depth)?.into_iter();
            columns.push(
                instances.map(|own| deep(|| self.formula(own.1, depth))).collect::<Fallible<Vec<_>>>()?,
            );
        }
        let items = Vec::from_iter(
            columns[0].iter().zip(&columns[1]).map(|(first, second)| [first.clone(), second.clone()]),
        );
        let [_, _, holds] = halves(&items);
        Ok(Some(self.taken_apart(holds)))
    }
}
