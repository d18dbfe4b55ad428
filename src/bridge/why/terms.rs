//! Posts and values as terms again, with one variable and one name for each of the store's throughout.

use super::Explanation;
use super::posts::Post;
use crate::algebra::expr::{Connective, Expr, Notation, Var};
use crate::booleans::residue::Statement;
use crate::bridge::booleans::write::BooleanWriter;
use crate::bridge::sets::write::SetWriter;
use crate::constraints::{Claim, Forced};
use crate::engine::cell::Cell;
use crate::engine::fault::Fallible;
use crate::engine::heap::Heap;
use crate::host::Machine;
use crate::limits::Limited;
use crate::sets::Value;
use crate::syntax::atom::Atom;
use rustc_hash::FxHashMap;

impl Explanation<'_> {
    /// The formula of a post as it was written, if that was kept.
    pub(super) fn formula(&mut self, post: &Post) -> Fallible<Option<Cell>> {
        let Some((text, item)) = post.text.as_ref().and_then(|own| Some((own.0.get()?, own.1))) else {
            return Ok(None);
        };
        let (Explanation { machine, terms, names, sorts, texts, .. }, mut locals) =
            (self, FxHashMap::default());
        let whole = match texts.get(&std::ptr::from_ref(text)) {
            Some(&known) => known,
            None => {
                let spelling = &mut |machine: &mut Machine, var| {
                    Ok(*terms.entry(var).or_insert_with(|| machine.heap.variable()))
                };
                let whole = machine.phrase_term_with(&text.phrase, spelling, &mut locals)?;
                names.extend(text.names.iter().map(|(local, name)| (locals[local], name.name().into())));
                sorts.extend(text.sorts.iter().map(|(var, sort)| (terms[var], *sort)));
                *texts.entry(text).or_insert(whole)
            }
        };
        Ok(Some(item.and_then(|at| machine.heap.list_prefix(whole).0.get(at).copied()).unwrap_or(whole)))
    }

    pub(super) fn goal(&mut self, constraint: &Claim) -> Fallible<Cell> {
        let Explanation { machine, evidence, terms, .. } = self;
        let mut spelling = |heap: &mut Heap, var| *terms.entry(var).or_insert_with(|| heap.variable());
        Ok(match constraint {
            Claim::Set(formula) if let Some(source) = formula.source() => {
                machine.phrase_term(source, &mut |machine, var| Ok(spelling(&mut machine.heap, var)))?
            }
            Claim::Set(formula) => {
                let spelling = &mut |machine: &mut Machine, var| {
                    (spelling(&mut machine.heap, var), evidence.blank.sets.is_element(var))
                };
                SetWriter { machine, spelling }.goal(std::slice::from_ref(formula))?.unwrap_or(Cell::TRUE)
            }
            Claim::Numbers(statement) => machine
                .phrase_term(&statement.source, &mut |machine, var| Ok(spelling(&mut machine.heap, var)))?,
            // What has no notation came from a unification.
            Claim::Boolean(expr, None) if let Some((var, value)) = expr.as_literal() => {
                let sides = [spelling(&mut machine.heap, var), Cell::count(value.into())];
                machine.heap.compound(Atom::EQUALS, &sides)
            }
            Claim::Boolean(expr, None)
                if let Some([left, right]) = expr.signed().0.operands_of(&Connective::Xor)
                    && !expr.signed().1 =>
            {
                let mut writer = BooleanWriter { heap: &mut machine.heap, spelling: &mut spelling };
                let sides = [writer.logic(left), writer.logic(right)];
                machine.heap.compound(Atom::EQUALS, &sides)
            }
            Claim::Boolean(expr, notation) => {
                BooleanWriter { heap: &mut machine.heap, spelling: &mut spelling }
                    .goal(&Statement::Holds(expr.clone()), notation.unwrap_or(Notation::Logic))?
            }
        })
    }

    /// The goal that a variable differs from the value that is forced on it.
    pub(super) fn denial_of(&mut self, var: Var, forced: &Forced, sides: [Cell; 2]) -> Cell {
        let (post, relation) = match forced {
            Forced::Boolean(_) => ("sat", "=\\="),
            Forced::Integer(_) if self.evidence.blank.numbering(var).is_none() => ("set", "#\\="),
            _ => ("set", "\\="),
        };
        let formula = self.machine.heap.term(relation, &sides);
        self.machine.heap.term(post, &[formula])
    }

    pub(super) fn term(&mut self, var: Var) -> Cell {
        *self.terms.entry(var).or_insert_with(|| self.machine.heap.variable())
    }

    pub(super) fn value(&mut self, var: Var, forced: &Forced) -> Limited<Cell> {
        Ok(match *forced {
            Forced::Integer(ref value) => {
                self.machine.numbered_term(self.evidence.blank.numbering(var), value)
            }
            Forced::Boolean(Expr::Var(other)) | Forced::Set(Value::Alias(other)) => self.term(other),
            Forced::Boolean(ref value) => Cell::count(usize::from(value.value() == Some(true))),
            Forced::Set(Value::Set(ref elements)) if self.evidence.blank.sets.is_element(var) => {
                self.machine.element_term(elements.sample())
            }
            Forced::Set(Value::Set(ref elements)) => self.machine.set_term(elements, true)?,
        })
    }
}
