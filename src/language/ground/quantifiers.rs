//! `all`, `some` and comprehensions. A bounded range is written out; a quantifier over any other is eliminated.

use super::Grounder;
use super::binders::{Flow, Guard, Rows};
use crate::algebra::expr::{Expr, Var};
use crate::constraints::Sort;
use crate::language::error::{Checked, if_bounded};
use crate::language::refine::both;
use crate::language::refine::set::{Form, Forms, Set};
use crate::language::refine::symbolic::Symbolic;
use crate::language::tree::{Collection, LocalId, Op, Range, Tree};
use crate::language::words::{Role, Word};
use crate::language::world::World;
use crate::limits::deep;

/// Two nested quantifiers over so many members make a formula of a size that is felt.
const MANY_MEMBERS: usize = 200;
/// Elimination splits cases on each part, so it suits short formulas only.
const MOST_NODES: u16 = 48;

/// The variable of a first binder that is plain `X in Set`.
fn plain_variable(generator: &Tree) -> Option<LocalId> {
    let Op::For(Range::Members, _) = generator.op else { return None };
    let Op::Bind(local) = generator.operands[0].op else { return None };
    let source = &generator.operands[1];
    (source.role() == Some(Role::Set) || source.as_unknown().is_some()).then_some(local)
}

impl<W: World> Grounder<W> {
    /// That the body is true, or with `wanted` false that it is false, for some way to meet the binders.
    pub(super) fn exists(&mut self, generator: &Tree, wanted: bool, must_hold: bool) -> Checked<Expr> {
        let mut rows = None;
        if let Some(local) = plain_variable(generator) {
            match self.bounded_rows(generator, true)? {
                Ok(bounded) => rows = Some(bounded),
                Err(set) => {
                    let (var, shape) = self
                        .for_any(generator, local, &set, |own| own.exists(generator.rest(), wanted, false))?;
                    return Ok(self.refiner.tables.exists(var, &shape)?);
                }
            }
        }
        // A later binder's range might have no value, which would make all false.
        let may_stop = !matches!(generator.op, Op::Each)
            && generator.operands.last().is_some_and(|own| matches!(own.op, Op::Yield));
        let mut ways = Vec::new();
        let visit = &mut |own: &mut Self, holds: Expr, body: &Tree| {
            let is_required = must_hold && holds.value() == Some(true);
            let way = both(holds, own.formula(body, is_required)?.negated_if(!wanted));
            let is_decided = way.value() == Some(true);
            ways.extend((way.value() != Some(false)).then_some(way));
            Ok(if is_decided && may_stop { Flow::Break(()) } else { Flow::Continue(()) })
        };
        let guard = if wanted { Guard::Body } else { Guard::Premise };
        _ = match rows {
            Some(rows) => self.over(generator, &rows, &Expr::TRUE, guard, visit)?,
            None => self.each(generator, Expr::TRUE, guard, visit)?,
        };
        Ok(Expr::or(ways))
    }

    /// The members of a first binder's range, or else the range itself if its quantifier is to be eliminated.
    fn bounded_rows(&mut self, generator: &Tree, may_spare: bool) -> Checked<Result<Rows, Set>> {
        let source = &generator.operands[1];
        let set = self.set(source)?;
        let is_plain = matches!(set.form, Form::Known(_) | Form::Algebraic(_));
        if may_spare
            && is_plain
            && self.is_monadic(generator)
            && self.refiner.most_members(&set)?.is_some_and(|count| count >= MANY_MEMBERS)
        {
            return Ok(Err(set));
        }
        match if_bounded(self.refiner.members(&set))? {
            Ok(members) => Ok(Ok(Rows::Members(members))),
            Err(_) if self.refiner.is_final && (is_plain || matches!(set.form, Form::Terms(_))) => {
                Ok(Err(set))
            }
            Err(lack) => Err(self.placed(lack, source)),
        }
    }

    /// A new variable for any element, and the shape that says that it is in a set and that the rest holds of it.
    fn for_any(
        &mut self,
        generator: &Tree,
        local: LocalId,
        set: &Set,
        rest: impl FnOnce(&mut Self) -> Checked<Expr>,
    ) -> Checked<(Var, Expr)> {
        let Op::For(_, level) = generator.op else { unreachable!("a plain variable has a range") };
        let (var, depth) =
            (Var::unknown(Var::FIRST_AUXILIARY + self.open_ranges.len()), self.environment.stamps.len());
        self.open_ranges.push(generator.operands[1].place);
        self.environment.advance(level);
        self.environment.bind(local, Symbolic::Element(var));
        self.eliminations += 1;
        let shape = both(self.refiner.contains(set, &Symbolic::Element(var))?, deep(|| rest(self))?);
        self.eliminations -= 1;
        self.environment.stamps.truncate(depth);
        Ok((var, shape))
    }

    /// Whether a quantifier is nested with another, and speaks of its elements only through memberships and equalities.
    fn is_monadic(&self, generator: &Tree) -> bool {
        if generator.size > MOST_NODES || !generator.has_unknowns {
            return false;
        }
        let (mut work, mut own, mut is_inner) = (vec![generator], Vec::new(), false);
        while let Some(node) = work.pop() {
            let mut is_element = |side: &Tree| match side.op {
                Op::Local(local, _) if own.contains(&local) => true,
                Op::Local(local, _)
                    if let Some(Symbolic::Element(var)) = self.environment.locals.get(local.0) =>
                {
                    is_inner = true;
                    var.index() >= Var::FIRST_AUXILIARY
                }
                _ => false,
            };
            match (&node.op, &node.operands[..]) {
                (Op::For(..), [_, range, rest])
                    if is_plain_set(range)
                        && let Some(local) = plain_variable(node) =>
                {
                    own.push(local);
                    work.push(rest);
                }
                (Op::Collect(Collection::All | Collection::Some) | Op::Yield, parts)
                | (Op::Word(Word::And | Word::Or | Word::Not | Word::Implies | Word::Iff), parts) => {
                    work.extend(parts)
                }
                (Op::Word(Word::In | Word::NotIn), [element, set])
                    if is_element(element) && is_plain_set(set) => {}
                (Op::Word(Word::Equal | Word::Unequal), sides) if sides.iter().all(&mut is_element) => {}
                _ => return false,
            }
        }
        own.len() > 1 || is_inner
    }

    pub(super) fn comprehension(&mut self, generator: &Tree) -> Checked<Set> {
        let mut rows = None;
        if let Some(local) = plain_variable(generator).filter(|&local| is_filter(generator.rest(), local)) {
            match self.bounded_rows(generator, false)? {
                Ok(bounded) => rows = Some(bounded),
                Err(set) => return self.open_filter(generator, local, &set),
            }
        }
        let mut terms = Vec::new();
        let visit = &mut |own: &mut Self, holds: Expr, body: &Tree| {
            terms.push((holds, own.term(body)?));
            Ok(Flow::Continue(()))
        };
        _ = match rows {
            Some(rows) => self.over(generator, &rows, &Expr::TRUE, Guard::None, visit)?,
            None => self.each(generator, Expr::TRUE, Guard::None, visit)?,
        };
        self.refiner.braces(terms)
    }

    /// The members of a set without a bound for which a condition holds, as a hidden set that no element contradicts.
    fn open_filter(&mut self, generator: &Tree, local: LocalId, set: &Set) -> Checked<Set> {
        let filtered = Forms::of(Form::Algebraic(Expr::Var(self.world().hidden(Sort::Set)?)));
        let (var, is_kept) = self.for_any(generator, local, set, |own| {
            let mut ways = Vec::new();
            _ = own.each(generator.rest(), Expr::TRUE, Guard::None, &mut |_, holds, _| {
                ways.push(holds);
                Ok(Flow::Continue(()))
            })?;
            Ok(Expr::or(ways))
        })?;
        let differs = Expr::xor([self.refiner.contains(&filtered, &Symbolic::Element(var))?, is_kept]);
        let definition = !self.refiner.tables.exists(var, &differs)?;
        self.refiner.draft.definitions.push(definition);
        Ok(filtered)
    }
}

fn is_plain_set(set: &Tree) -> bool {
    match set.op {
        Op::Word(
            Word::Complement
            | Word::Union
            | Word::Intersection
            | Word::Difference
            | Word::SymmetricDifference,
        ) => set.operands.iter().all(is_plain_set),
        _ => matches!(set.op, Op::Known(..) | Op::Unknown(_)),
    }
}

/// Whether the rest of a comprehension only tests its first variable, and gives that.
fn is_filter(mut rest: &Tree, local: LocalId) -> bool {
    while matches!(rest.op, Op::If) {
        rest = rest.rest();
    }
    matches!(rest.op, Op::Yield) && matches!(rest.rest().op, Op::Local(own, _) if own == local)
}
