//! All constraints of a running program, as one persistent value. It knows nothing of the heap.

use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::Int;
use crate::algebra::phrase::Phrase;
use crate::store::too_many_variables;
use crate::values::{Element, Elements};
use numbers::{Numbers, Statement};
use review::Review;
use std::cell::OnceCell;
use std::rc::Rc;
pub mod ask;
pub mod closure;
mod doubts;
mod elaborate;
mod example;
pub mod lower;
pub mod numbers;
pub mod review;
mod sweep;

use crate::algebra::expr::{Expr, Notation, Var};
use crate::booleans::Booleans;
use crate::limits::Limited;
use crate::persistent::{Map, Rope};
use crate::sets::assertion::Assertion;
use crate::sets::questions::SetTerm;
use crate::sets::{self, Sets};
use crate::syntax::atom::Atom;
use std::collections::BTreeMap;

/// What a variable stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Sort {
    Boolean,
    Set,
    Element,
    /// A Boolean or an element may be an integer too; this is one that is neither.
    Integer,
}

#[derive(Clone)]
pub enum Claim {
    /// The expression equals 1.
    Boolean(Expr, Option<Notation>),
    Set(Assertion),
    Numbers(Rc<Statement>),
}

impl Claim {
    pub fn vars(&self) -> Vec<Var> {
        match self {
            Claim::Boolean(expr, _) => expr.vars(),
            Claim::Set(formula) => formula.vars(),
            Claim::Numbers(statement) => statement.vars(),
        }
    }

    /// Its position in the list that was posted.
    pub fn item(&self) -> Option<usize> {
        match self {
            Claim::Boolean(..) => None,
            Claim::Set(formula) => formula.atoms().next()?.item,
            Claim::Numbers(statement) => statement.source.item,
        }
    }

    /// The goal that it is a part of, if its own form does not say what was written.
    pub fn source(&self) -> Option<&Rc<Phrase>> {
        match self {
            Claim::Boolean(..) => None,
            Claim::Set(formula) => formula.source(),
            Claim::Numbers(statement) => Some(&statement.source),
        }
    }

    /// The parts whose conjunction this is.
    pub fn conjuncts(&self) -> Vec<Claim> {
        match self {
            Claim::Boolean(expr, notation) => {
                expr.conjuncts().into_iter().map(|part| Claim::Boolean(part, *notation)).collect()
            }
            Claim::Set(formula) => formula.conjuncts().into_iter().map(Claim::Set).collect(),
            Claim::Numbers(_) => vec![self.clone()],
        }
    }
}

/// What a variable is forced to.
pub enum Forced {
    /// 0, 1, a constant or a variable.
    Boolean(Expr),
    Set(sets::Value),
    Integer(Int),
}

impl Forced {
    /// The constraint that the variable does not have this value.
    pub fn denial(&self, var: Var) -> Claim {
        let set = SetTerm::of_var(var);
        match self {
            Forced::Boolean(value) => Claim::Boolean(Expr::xor([Expr::Var(var), value.clone()]), None),
            Forced::Integer(value) => {
                let others = Domain::all().without(&Domain::single(value.clone()));
                Claim::Numbers(Statement::of_domains(vec![(var, others)]).into())
            }
            Forced::Set(sets::Value::Set(elements)) => Claim::Set(set.equals(elements).negated()),
            Forced::Set(sets::Value::Alias(other)) => {
                Claim::Set(set.formula(|tables, own| tables.nonempty(Expr::xor([own, Expr::Var(*other)]))))
            }
        }
    }
}

pub type Consequences = Vec<(Var, Forced)>;

/// A place in the program, as the engine numbers them.
#[derive(Clone, Copy)]
pub struct Site(pub u32);

/// A post in the history.
#[derive(Clone)]
pub struct Entry {
    pub posted: Claim,
    /// The same with its variables in place of the values that they had by then, if that differs.
    pub written: Option<Box<Claim>>,
    pub site: Site,
    /// What the call of `set/1` that it is a part of was given, once that has been read.
    pub text: Option<Rc<OnceCell<Text>>>,
}

/// A formula as it was written, with variables in the place of the values that posts have given them.
pub struct Text {
    pub phrase: Phrase,
    pub sorts: Vec<(Var, Sort)>,
    /// The query's names for some of its local variables.
    pub names: Vec<(usize, Atom)>,
}

/// A function that was declared with one unknown for each argument.
pub struct Declaration {
    pub arguments: Elements,
    /// The set of its values if that is known, and as it is written if that has no unknown.
    pub values: Option<Elements>,
    pub written: Option<Phrase>,
    /// If its unknowns are integers that stand for other values: those values in order, which count from 1.
    pub numbering: Vec<Element>,
}

impl Declaration {
    pub fn code_of(&self, element: Element) -> Option<i64> {
        Some(self.numbering.binary_search(&element).ok()? as i64 + 1)
    }

    pub fn element_of(&self, code: i64) -> Element {
        self.numbering[code as usize - 1]
    }

    pub fn has_numbering_of(&self, other: &Declaration) -> bool {
        std::ptr::eq(self, other) || self.numbering == other.numbering
    }
}

/// A clone is a snapshot. After a post has failed or raised an error, it must be dropped.
#[derive(Clone, Default)]
pub struct Constraints {
    /// Variables and constants are numbered together, by age.
    count: usize,
    constants: Map<Atom, Var>,
    /// The sets, over the Booleans, over the one store.
    pub sets: Sets,
    pub numbers: Rc<Numbers>,
    /// The function that each such unknown belongs to, for answers to show.
    pub functions: Map<Var, Rc<Declaration>>,
    /// The size at which to look for what nothing reaches.
    pub next_sweep: usize,
    /// So many of the posts are known not to have left any integers without a solution.
    unrefuted_posts: usize,
    /// Kept for `why/0`.
    pub history: Rope<Entry>,
}

impl Constraints {
    pub fn booleans(&self) -> &Booleans {
        &self.sets.booleans
    }

    pub fn has_constants(&self) -> bool {
        !self.constants.is_empty()
    }

    pub fn has_numbers(&self) -> bool {
        !self.numbers.network.is_empty() || self.numbers.touch_sets()
    }

    /// The function whose values an integer numbers, if it stands for something else than itself.
    pub fn numbering(&self, var: Var) -> Option<&Rc<Declaration>> {
        self.functions.get(&var).filter(|own| !own.numbering.is_empty())
    }

    /// The values that some integers stand for as those of a variable.
    pub fn decoded(&self, var: Var, integers: Elements) -> Elements {
        let decoded =
            |own: &Rc<Declaration>| Elements::of(integers.iter().map(|code| own.element_of(code.0)));
        self.numbering(var).map(decoded).unwrap_or(integers)
    }

    /// The sort of a variable as a program sees it: an integer that numbers values is an element.
    pub fn written_sort(&self, var: Var, sort: Sort) -> Sort {
        if self.numbering(var).is_some() { Sort::Element } else { sort }
    }

    pub fn variable_count(&self) -> usize {
        self.count
    }

    pub fn variable(&mut self, sort: Sort) -> Limited<Var> {
        if self.count == Var::FIRST_AUXILIARY {
            return Err(too_many_variables());
        }
        let var = Var::unknown(self.count);
        self.count += 1;
        if sort == Sort::Element {
            self.sets.declare_element(var);
        }
        Ok(var)
    }

    pub fn known_constant(&self, name: Atom) -> Option<Var> {
        self.constants.get(&name).copied()
    }

    pub fn constant(&mut self, name: Atom) -> Var {
        *self.constants.entry(name).or_insert_with(|| {
            self.count += 1;
            Var::constant(self.count - 1)
        })
    }

    pub fn constants(&self) -> BTreeMap<Var, Atom> {
        self.constants.iter().map(|(&name, &var)| (var, name)).collect()
    }

    /// The same variables, with nothing posted.
    pub fn emptied(&self) -> Constraints {
        Constraints {
            count: self.count,
            constants: self.constants.clone(),
            sets: self.sets.emptied(),
            functions: self.functions.clone(),
            numbers: if self.numbers.network.is_empty() {
                self.numbers.clone()
            } else {
                Numbers {
                    truths: self.numbers.truths.clone(),
                    elements: self.numbers.elements.clone(),
                    ..Numbers::default()
                }
                .into()
            },
            ..Constraints::default()
        }
    }

    /// Posts a constraint, and returns what that forces; `None` if it is found to have no solution.
    pub fn post(&mut self, constraint: &Claim) -> Limited<Option<Consequences>> {
        let (vars, review) = self.review_for(std::slice::from_ref(constraint));
        let Some(mut forced) = self.propagate(constraint)? else { return Ok(None) };
        Ok(self.review(&vars, review)?.map(|more| {
            forced.extend(more);
            forced
        }))
    }

    /// Where and how far to search once these are posted. Without an integer variable, a post is exact.
    pub fn review_for(&self, constraints: &[Claim]) -> (Vec<Var>, Review) {
        let numbers = &self.numbers;
        let has_measures = constraints
            .iter()
            .any(|own| matches!(own, Claim::Numbers(statement) if !statement.measures.is_empty()));
        let is_on_numbers = constraints.iter().all(|own| matches!(own, Claim::Numbers(_)));
        if !has_measures && !numbers.touch_sets() && (is_on_numbers || numbers.truths.is_empty()) {
            return (Vec::new(), Review::Cheap);
        }
        let has_integer = constraints.iter().any(|own| match own {
            Claim::Numbers(statement) => statement
                .source
                .vars()
                .any(|var| numbers.network.has(var) || statement.domains.iter().any(|entry| entry.0 == var)),
            _ => own.vars().into_iter().any(|var| numbers.network.has(var)),
        });
        let vars: Vec<Var> = constraints.iter().flat_map(Claim::vars).collect();
        // The values that a post gives may cut its closure apart.
        let is_cut = !has_integer || numbers.touch_sets() && !self.is_large(&vars);
        let near = if is_cut && !self.is_solved(&vars) { self.undoubted(&vars) } else { Vec::new() };
        ([vars, near].concat(), if has_integer { Review::Cheap } else { Review::Exact })
    }

    /// Posts a constraint, and searches no further than its own solver does.
    pub fn propagate(&mut self, constraint: &Claim) -> Limited<Option<Consequences>> {
        let forced = match constraint {
            Claim::Boolean(expr, notation) => {
                self.sets.booleans.post(expr, *notation)?.map(boolean_consequences)
            }
            Claim::Set(formula) => self.sets.post(formula)?.map(set_consequences),
            Claim::Numbers(statement) => return self.post_statement(statement),
        };
        match forced {
            Some(forced) if self.numbers.touch_sets() || !self.numbers.truths.is_empty() => {
                self.exchange(&constraint.vars(), forced)
            }
            forced => Ok(forced),
        }
    }

    /// The open variables that share constraints with this one.
    pub fn connected(&self, var: Var, sort: Sort) -> Vec<Var> {
        if !self.is_solved(&[var]) {
            self.closure(&[var]).vars()
        } else if sort == Sort::Boolean {
            self.booleans().connected(&[var])
        } else {
            self.sets.connected(&[var])
        }
    }

    /// All that is forced of these variables, whatever it costs to find.
    pub fn all_forced(&mut self, booleans: &[Var], sets: &[Var]) -> Limited<Option<Consequences>> {
        let mut consequences = boolean_consequences(self.sets.booleans.bind_all_forced(booleans)?);
        consequences.extend(set_consequences(self.sets.assign_all_forced(sets)?));
        if self.numbers.network.is_empty() {
            return Ok(Some(consequences));
        }
        self.exchange(&[], consequences)
    }
}

fn boolean_consequences(bindings: Vec<(Var, Expr)>) -> Consequences {
    bindings.into_iter().map(|(var, value)| (var, Forced::Boolean(value))).collect()
}

fn set_consequences(assignments: Vec<sets::Assignment>) -> Consequences {
    assignments.into_iter().map(|(var, value)| (var, Forced::Set(value))).collect()
}
