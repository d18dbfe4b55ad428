//! Ranges that are Prolog lists. One of data is a range like any other. One that has unknowns or expressions is written
//! out now, since each of its items is read by where the body puts it.

use super::Parser;
use super::binders::{Member, Reach, Step, with_member};
use super::scopes::{Meaning, ScopeId, Term};
use crate::bridge::sets::forms::{each_binder, is_formula_word, membership};
use crate::engine::cell::Cell;
use crate::engine::heap::Heap;
use crate::language::error::{Checked, Problem};
use crate::language::refine::MEMBER_BYTES;
use crate::language::tree::{Collection, Node, Op, Place, Range, Tree};
use crate::language::words::{self, Role, Word};
use crate::limits::{self, deep};
use crate::syntax::atom::Atom;

/// The pairs of a shorter list are written out.
const LONGEST_PLAIN: usize = 12;

/// What a list gives a pattern: one item, or two that make a pair.
#[derive(Clone, Copy)]
pub enum Row {
    One(Term),
    Two([Term; 2]),
}

/// A variable, and the formulas that are about it alone.
type Conditions = (Cell, Vec<Cell>);

/// How a row matches, as far as its text tells.
pub struct Matched {
    pub scope: ScopeId,
    /// What is left for grounding.
    pub steps: Vec<Step>,
}

impl Parser<'_> {
    /// The kind of a range that is made of a list, and that list.
    pub(super) fn list_range(&mut self, range: Term) -> Checked<Option<(Range, Term)>> {
        let meaning = self.meaning(range)?;
        Ok(match self.shape(meaning).as_ref().map(|own| (own.0, &own.1[..])) {
            Some((".", [_, _]) | ("[]", [])) => Some((Range::Members, range)),
            Some(("pairs", &[list])) => Some((Range::Pairs, list)),
            Some(("adjacent", &[list])) => Some((Range::Adjacent, list)),
            Some(("indexed", &[list])) => Some((Range::Indexed, list)),
            _ if let Meaning::Plain(own) = meaning
                && let Some(body) = self.expansion(own, false)? =>
            {
                self.in_expansion(own, |parser| deep(|| parser.list_range(body)))?
            }
            _ => None,
        })
    }

    /// The rows of a list that must be written out.
    pub(super) fn rows(&mut self, range: Range, mut list: Term) -> Checked<Option<Vec<Row>>> {
        for _ in 0..super::definitions::DEEPEST {
            let Meaning::Plain(own) = self.meaning(list)? else { break };
            let Some(body) = self.expansion(own, false)? else { break };
            list = body;
        }
        let Some(items) = self.list(list)? else { return Ok(None) };
        if self.known_list(list)?.is_some_and(|known| !known.1.has_set_pair)
            && !has_formulas(&self.machine.heap, list.cell)
        {
            return Ok(None);
        }
        let later = |at: usize| items[at + 1..].iter().map(move |&second| (at, second));
        Ok(Some(match range {
            Range::Pairs => {
                limits::reserve(
                    items.len().saturating_pow(2).saturating_mul(MEMBER_BYTES),
                    "the pairs of a list",
                )?;
                (0..items.len()).flat_map(later).map(|(at, second)| Row::Two([items[at], second])).collect()
            }
            Range::Adjacent => items.windows(2).map(|own| Row::Two([own[0], own[1]])).collect(),
            Range::Indexed => (1..)
                .zip(&items)
                .map(|(place, &item)| Row::Two([item.with(Cell::count(place)), item]))
                .collect(),
            _ => items.iter().copied().map(Row::One).collect(),
        }))
    }

    /// `Pattern in Range`.
    pub(super) fn member(
        &mut self,
        pattern: Term,
        source: Term,
        reach: Reach,
        rest: &[Step],
    ) -> Checked<Tree> {
        let Some((range, list)) = self.list_range(source)? else {
            let set = self.node(source, Role::Set)?;
            return self.ranging(pattern, Range::Members, set, reach, rest);
        };
        let Some(rows) = self.rows(range, list)? else {
            let list = self.node(list, Role::List)?;
            return self.ranging(pattern, range, list, reach, rest);
        };
        let mut parts = Vec::new();
        for &row in &rows {
            let Some(Matched { scope, steps }) = self.matched(pattern, row, reach)? else { continue };
            let is_filter = matches!(rest.last(), Some(Step::Member(None)));
            let rest =
                if is_filter { with_member(rest, Member::Item(self.row_term(row)?)) } else { rest.into() };
            let steps = if steps.is_empty() { rest } else { [&steps, &*rest].concat().into() };
            parts.push(self.generator(&steps, Term { scope, ..pattern })?);
        }
        if parts.is_empty()
            && !rows.is_empty()
            && self.machine.heap.unpack::<2>(pattern.cell, Atom::COMMA).is_some()
        {
            return Err(Problem::Type("pattern", "no item can match this pattern; a pair is written X-Y")
                .at(self.place(pattern)));
        }
        Ok(self.make(Op::Each, parts, source))
    }

    /// A row as one term. A pair gets a scope of its own, since its parts may come from two.
    fn row_term(&mut self, row: Row) -> Checked<Term> {
        let ends = match row {
            Row::One(item) => return Ok(item),
            Row::Two(ends) => ends,
        };
        let variables = [self.machine.heap.variable(), self.machine.heap.variable()];
        let cell = self.machine.heap.compound(Atom::MINUS, &variables);
        let mut scope = ends[1].scope;
        for (variable, end) in variables.into_iter().zip(ends) {
            let meaning = self.item_meaning(end)?;
            scope = self.scopes.with(scope, variable, meaning);
        }
        Ok(Term { cell, scope })
    }

    pub(super) fn item_meaning(&mut self, item: Term) -> Checked<Meaning> {
        Ok(match self.meaning(item)? {
            Meaning::Plain(own)
                if !self.machine.heap.is_list(own.cell)
                    && let Some(datum) = self.datum(own)? =>
            {
                Meaning::Item(datum.value, own)
            }
            meaning => meaning,
        })
    }

    pub(super) fn matched(&mut self, pattern: Term, row: Row, reach: Reach) -> Checked<Option<Matched>> {
        let mut found = Matched { scope: pattern.scope, steps: Vec::new() };
        let mut work = match (row, self.machine.heap.unpack::<2>(pattern.cell, Atom::MINUS)) {
            (Row::Two([first, second]), Some(_)) => {
                let parts = self.machine.heap.arguments(self.machine.heap.deref(pattern.cell));
                vec![(parts[1], second, reach), (parts[0], first, reach)]
            }
            _ => vec![(pattern.cell, self.row_term(row)?, reach)],
        };
        while let Some((written, item, reach)) = work.pop() {
            self.pulse.check()?;
            let part = Term { cell: self.machine.heap.deref(written), scope: found.scope };
            let takes_values = self.takes_values(part, reach);
            if takes_values && part.cell.is_variable() {
                let meaning = self.item_meaning(item)?;
                found.scope = self.scopes.with(found.scope, part.cell, meaning);
                continue;
            } else if !takes_values
                && let (Some(own), Some(other)) = (self.datum(part.with(written))?, self.datum(item)?)
            {
                if own.value == other.value {
                    continue;
                } else if !own.has_integer_pair {
                    return Ok(None);
                }
            }
            let (meaning, inner) =
                (self.meaning(item)?, self.reach_within(part, reach).filter(|_| takes_values));
            match (self.shape(Meaning::Plain(part)).zip(inner), meaning) {
                (Some(((name, parts), reach)), Meaning::Plain(own) | Meaning::Item(_, own))
                    if name != "{}" && !self.is_expression(own, name) =>
                {
                    let Some((_, others)) =
                        self.shape(meaning).filter(|own| own.0 == name && own.1.len() == parts.len())
                    else {
                        return Ok(None);
                    };
                    work.extend(
                        parts.iter().zip(others).map(|(part, other)| (part.cell, other, reach)).rev(),
                    );
                }
                _ => found.steps.push(Step::Match(written, item, reach)),
            }
        }
        Ok(Some(found))
    }

    /// Whether an item that does not have a pattern's name might yet have a value that does.
    fn is_expression(&mut self, item: Term, name: &str) -> bool {
        let own = self.machine.heap.parts(item.cell).filter(|own| own.0 != name);
        own.is_some_and(|(own, parts)| words::meanings(own, parts.len()).is_operator())
            || self.is_form(item)
            || self.has_definitions(item)
    }

    /// A quantifier over the pairs of a long list, whose condition is one on the first item and one on the second. It
    /// is read in proportion to the list, and not to its square.
    pub(super) fn separable_pairs(&mut self, collection: Collection, term: Term) -> Checked<Option<Tree>> {
        let Some((sides, list)) = self.pair_conditions(collection, term) else { return Ok(None) };
        let Some(items) = self.list(term.with(list))?.filter(|items| items.len() > LONGEST_PLAIN) else {
            return Ok(None);
        };
        let (place, mut rows) = (self.place(term), Vec::new());
        for item in items {
            let meaning = self.item_meaning(item)?;
            let [first, second] = sides.each_ref().map(|(variable, conditions)| {
                let scope = self.scopes.with(term.scope, *variable, meaning);
                let parts = conditions.iter().map(|&cell| self.node(Term { cell, scope }, Role::Formula));
                Checked::Ok(Node::word(Word::And, parts.collect::<Checked<Vec<_>>>()?, place))
            });
            rows.push([first?, second?]);
        }
        let [_, _, holds] = halves(&rows, place);
        Ok(Some(if collection == Collection::All { Node::word(Word::Not, [holds], place) } else { holds }))
    }

    /// The two variables of such a quantifier, each with its conditions, and the list.
    pub(super) fn pair_conditions(
        &self,
        collection: Collection,
        term: Term,
    ) -> Option<([Conditions; 2], Cell)> {
        let heap = &self.machine.heap;
        let &[range, body] = heap.arguments(term.cell) else { return None };
        let [pattern, source] = membership(heap, range)?;
        let ("pairs", &[list]) = heap.parts(source)? else { return None };
        let both = heap.unpack::<2>(pattern, Atom::MINUS)?;
        (both.iter().all(|&own| self.is_free(own, term.scope)) && both[0] != both[1]).then_some(())?;
        let body = match collection {
            Collection::Some => body,
            Collection::All => heap.unpack::<1>(body, Atom::NOT)?[0],
            _ => return None,
        };
        let mut sides = both.map(|own| (own, Vec::new()));
        for part in each_binder(heap, body) {
            let [has_first, has_second] = both.map(|own| heap.variables(part).contains(&own));
            (!(has_first && has_second)).then(|| sides[usize::from(has_second)].1.push(part))?;
        }
        Some((sides, list))
    }
}

/// Whether a list has a formula in it. The body may use that as one, even if it has no unknown.
fn has_formulas(heap: &Heap, list: Cell) -> bool {
    let is_formula = |(name, operands): (&str, &[Cell])| {
        !operands.is_empty() && !matches!(name, "." | ",") && is_formula_word(name, operands.len())
    };
    heap.has_subterm(list, |part| heap.parts(part).is_some_and(is_formula))
}

/// For some items: that one may be first, that one may be second, and that a first comes before a second.
fn halves(items: &[[Tree; 2]], place: Place) -> [Tree; 3] {
    if let [[first, second]] = items {
        return [first.clone(), second.clone(), Node::word(Word::Or, [], place)];
    }
    let [early, late] = <[_; 2]>::from(items.split_at(items.len() / 2)).map(|half| halves(half, place));
    let across = Node::word(Word::And, [early[0].clone(), late[1].clone()], place);
    let either = |at: usize, more: Option<Tree>| {
        Node::word(Word::Or, [early[at].clone(), late[at].clone()].into_iter().chain(more), place)
    };
    [either(0, None), either(1, None), either(2, Some(across))]
}
