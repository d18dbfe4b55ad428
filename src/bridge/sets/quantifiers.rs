//! Ranges, and what runs over them. A bounded range is written out; a quantifier over any other is eliminated.

use super::joins::premise;
use super::read::SetReader;
use super::staging::Patience;
use super::words::{each_binder, membership};
use crate::algebra::expr::{Expr, Var};
use crate::constraints::Sort;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault};
use crate::engine::walk::Depth;
use crate::limits::deep;
use crate::syntax::atom::Atom;
use crate::values::Elements;

impl SetReader<'_> {
    /// Whether `P in Range` runs over a Prolog list, or over a range that is made from one.
    pub fn is_listed(&self, range: Cell) -> bool {
        membership(&self.machine.heap, range).is_some_and(|[_, source]| self.is_list_range(source))
    }

    /// What a set is sure to have and what it may have, as far as the store knows.
    pub fn enclosure(&mut self, set: &Expr) -> Fallible<[Elements; 2]> {
        let is_wanted = |var: &Var| {
            self.patience != Patience::Always
                && !self.bounds.contains_key(var)
                && var.index() < Var::FIRST_AUXILIARY
        };
        for var in set.unknowns().into_iter().filter(is_wanted).collect::<Vec<_>>() {
            self.bounds.insert(var, self.machine.constraints().loose_bounds(var)?);
        }
        Ok(self.tables.enclosure(set, |var| {
            self.bounds.get(&var).cloned().unwrap_or_else(|| [Elements::default(), Elements::universe()])
        }))
    }

    pub fn lacks(&mut self, range: Cell) -> Fault {
        self.lacks_bound = true;
        let mut names = self.machine.query_names();
        crate::engine::text::name_others(&mut names, self.machine.heap.variables(range));
        Fault::instantiation().saying(format!(
            "{} needs a finite bound here; give it one in this post or an earlier one, as with subset",
            self.machine.shown(range, &names)
        ))
    }

    /// The error that a quantified variable stands where only a bounded range allows.
    pub fn needs_bound(&mut self, var: Var) -> Fault {
        self.lacks(self.open_ranges.get(&var).copied().unwrap_or(Cell::NIL))
    }

    /// What `read` gives, or else the error that it lacks a bound, for which the item then does not wait.
    pub fn if_bounded<T>(&mut self, read: impl FnOnce(&mut Self) -> Fallible<T>) -> Fallible<Fallible<T>> {
        let needs = self.needs.len();
        match read(self) {
            Err(lack) if std::mem::take(&mut self.lacks_bound) => {
                self.needs.truncate(needs);
                Ok(Err(lack))
            }
            result => result.map(Ok),
        }
    }

    /// Whether a quantifier over `P in Range` is to be eliminated.
    fn is_open_range(&mut self, range: Cell, depth: Depth) -> Fallible<bool> {
        let Some([pattern, source]) = membership(&self.machine.heap, range) else { return Ok(false) };
        if self.is_listed(range)
            || self.patience != Patience::Never
            || !pattern.is_variable()
            || self.enclosing.contains(&pattern)
            || self.derived(source, depth)?.is_some()
        {
            return Ok(false);
        }
        let set = self.set(source, depth)?;
        Ok(self.enclosure(&set)?[1].size().is_none())
    }

    /// Several binders, the first of which has no bound, as that one alone with a quantifier for the others.
    fn peeled(
        &mut self,
        binders: Cell,
        body: Cell,
        wanted: bool,
        depth: Depth,
    ) -> Fallible<Option<[Cell; 2]>> {
        self.require_acyclic(binders)?;
        let heap = &self.machine.heap;
        let all = if membership(heap, binders).is_some() { Vec::new() } else { each_binder(heap, binders) };
        let is_lone =
            all.first().and_then(|&first| membership(heap, first)).is_some_and(|own| self.is_new(own[0]));
        if !is_lone || !self.is_open_range(all[0], depth)? {
            return Ok(None);
        }
        let others = self.machine.heap.list(all[1..].iter().copied());
        Ok(Some([all[0], self.machine.heap.term(if wanted { "some" } else { "all" }, &[others, body])]))
    }

    /// That the body is true, or with `wanted` false that it is false, for some way to meet the binders.
    pub fn exists(&mut self, binders: Cell, body: Cell, wanted: bool, depth: Depth) -> Fallible<Expr> {
        let (range, is_asserted) = (self.machine.heap.deref(binders), std::mem::take(&mut self.is_asserted));
        if range.is_variable() {
            let universe = self.machine.heap.compound(Atom::TILDE, &[Cell::atom(Atom::CURLY)]);
            return self.eliminated([range, universe], body, wanted, depth);
        }
        let [range, body] = self.peeled(range, body, wanted, depth)?.unwrap_or([range, body]);
        if let Some(sides) = membership(&self.machine.heap, range)
            && (self.is_open_range(range, depth)? || self.is_worth_eliminating(range, body, depth)?)
        {
            return self.eliminated(sides, body, wanted, depth);
        }
        if let Some(holds) = self.some_pair(range, body, wanted, depth)? {
            return Ok(holds);
        }
        let guard = if wanted { Some(body) } else { premise(&self.machine.heap, body) };
        let cases = self.instances(range, body, guard, depth)?.into_iter().map(|(is_member, body)| {
            self.is_asserted = is_asserted && is_member.value() == Some(true);
            Ok(Expr::and([is_member, deep(|| self.formula(body, depth))?.negated_if(!wanted)]))
        });
        Ok(Expr::or(cases.collect::<Fallible<Vec<_>>>()?))
    }

    fn eliminated(
        &mut self,
        [pattern, source]: [Cell; 2],
        body: Cell,
        wanted: bool,
        depth: Depth,
    ) -> Fallible<Expr> {
        self.require_acyclic(body)?;
        let (set, var, local) = (
            self.set(source, depth)?,
            Var::unknown(Var::FIRST_AUXILIARY + self.open_ranges.len()),
            self.machine.heap.variable(),
        );
        self.open_ranges.insert(var, source);
        self.element_atoms.insert(local, var);
        self.enclosing.insert(local);
        let body = self.instance(body, &vec![(pattern, local)]);
        let shape = Expr::and([
            self.membership(Expr::Var(var), set),
            deep(|| self.formula(body, depth))?.negated_if(!wanted),
        ]);
        Ok(self.tables.exists(var, &shape)?)
    }

    /// `{P in Range | Body}`
    pub fn filtered(&mut self, range: Cell, body: Cell, depth: Depth) -> Fallible<Expr> {
        let pattern = self.machine.heap.deref(self.machine.heap.arguments(range)[0]);
        if self.is_open_range(range, depth)? {
            let own = self.machine.heap.variable();
            let var = self.machine.link(own, Sort::Set)?;
            let heap = &mut self.machine.heap;
            let sides = [heap.term("in", &[pattern, own]), heap.compound(Atom::COMMA, &[range, body])];
            let same = heap.term("iff", &sides);
            let differs = self.exists(pattern, same, false, depth)?;
            self.definitions.push(!differs);
            return Ok(Expr::Var(var));
        }
        // The member itself is wanted, also where the pattern has `_`.
        let (both, mut terms) = (self.machine.heap.compound(Atom::MINUS, &[pattern, body]), Vec::new());
        for (is_member, both) in self.instances(range, both, Some(body), depth)? {
            let (member, body) = (self.machine.heap.arguments(both)[0], self.machine.heap.arguments(both)[1]);
            let holds = Expr::and([is_member, deep(|| self.formula(body, depth))?]);
            if holds.value() != Some(false) {
                let cases = self.guarding(&holds, |reader| reader.cases(member, depth))?.into_iter();
                terms.extend(cases.map(|(own, value)| (Expr::and([holds.clone(), own]), value)));
            }
        }
        let members = self.gathered(terms)?;
        self.defined_set(&members)
    }
}
