//! Grounding: a typed tree is written out for each value of its binders, as a query engine would run it.
//!
//! An environment maps locals to values. What does not depend on the innermost binder is computed once, outside its loop.

mod binders;
mod expressions;
mod formulas;
mod joins;
mod patterns;
pub mod post;
mod quantifiers;

use super::error::{Checked, Culprit, Error, Problem};
use super::infer::Inference;
use super::refine::number::Quantity;
use super::refine::set::Set;
use super::refine::symbolic::Symbolic;
use super::refine::{Dialect, Draft, Refiner, Table};
use super::tree::{Address, Level, LocalId, Place, Tree, UnknownId, is_shared};
use super::world::World;
use crate::algebra::expr::{Expr, Var};
use crate::limits::{self, deep};
use crate::values::Value;
pub use binders::Assignment;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// Tells the bindings of one binder apart.
#[derive(Clone, Copy, PartialEq, Default)]
struct Stamp(u64);

#[derive(Default)]
struct Environment {
    locals: Vec<Symbolic>,
    /// That of the present binding of each binder around.
    stamps: Vec<Stamp>,
    newest: Stamp,
}

impl Environment {
    fn bind(&mut self, local: LocalId, value: Symbolic) {
        if self.locals.len() <= local.0 {
            self.locals.resize(local.0 + 1, Symbolic::Known(Value::bit(false)));
        }
        self.locals[local.0] = value;
    }

    /// Says that the binder of a level has moved on to its next binding.
    fn advance(&mut self, level: Level) {
        self.newest.0 += 1;
        self.stamps.resize(level.0 + 1, self.newest);
        self.stamps[level.0] = self.newest;
    }
}

/// What a node came to, for as long as the locals that it has keep their values.
struct Hoisted<T> {
    node: Tree,
    stamp: Stamp,
    result: T,
    needs: Vec<Expr>,
}

type Hoard<T> = FxHashMap<Address, Hoisted<T>>;

/// What has been computed for the present item. Its conditions mean nothing in another.
#[derive(Default)]
struct Memory {
    formulas: Hoard<Expr>,
    /// Those that were ground as something that must hold.
    required: Hoard<Expr>,
    numbers: Hoard<Quantity>,
    sets: Hoard<Set>,
    terms: Hoard<Symbolic>,
    joins: FxHashMap<Address, joins::Join>,
}

pub struct Grounder<W> {
    pub refiner: Refiner<W>,
    pub inference: Inference,
    /// Whether the answers of goals are kept, so that solutions can be checked.
    pub records: bool,
    /// Each declared function with its arguments and their variables.
    pub declared: Vec<(UnknownId, Vec<(Value, Var)>)>,
    /// Whether deferred parts are handed over as they are.
    keeps_deferred: bool,
    environment: Environment,
    memory: Memory,
    /// The known sets and the tables, which serve every item.
    constants: FxHashMap<Address, (Tree, Set)>,
    tables: FxHashMap<Address, (Tree, Rc<Table>)>,
    /// The functions that the post has declared, and those that it may yet.
    functions: FxHashMap<UnknownId, Rc<Table>>,
    undeclared: FxHashSet<UnknownId>,
    /// The range of each variable of a quantifier that is eliminated, and how many of those are open now.
    open_ranges: Vec<Place>,
    eliminations: usize,
}

impl<W: World> Grounder<W> {
    pub fn new(world: W, dialect: Dialect) -> Self {
        let (inference, environment, memory, constants, tables, functions, undeclared, open_ranges) =
            Default::default();
        Grounder {
            refiner: Refiner::new(world, dialect),
            inference,
            records: false,
            declared: Vec::new(),
            keeps_deferred: false,
            environment,
            memory,
            constants,
            tables,
            functions,
            undeclared,
            open_ranges,
            eliminations: 0,
        }
    }

    pub fn world(&mut self) -> &mut W {
        &mut self.refiner.world
    }

    fn start_item(&mut self, uses_bounds: bool) {
        (self.refiner.draft, self.memory, self.eliminations) = (Draft::default(), Memory::default(), 0);
        self.refiner.draft.uses_bounds = uses_bounds;
        self.environment.stamps.clear();
    }

    /// Computes a node, unless that has been done since the locals that it has last changed.
    #[inline]
    fn hoisted<T: Clone>(
        &mut self,
        node: &Tree,
        hoard: impl Fn(&mut Memory) -> &mut Hoard<T>,
        compute: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        let (span, depth) = (node.free.span(), self.environment.stamps.len());
        if span > depth || span == depth && !is_shared(node) {
            return self.computed(node, compute);
        }
        let stamp = span.checked_sub(1).map_or(Stamp::default(), |level| self.environment.stamps[level]);
        if let Some(known) =
            hoard(&mut self.memory).get(&Rc::as_ptr(node)).filter(|known| known.stamp == stamp)
        {
            self.refiner.draft.needs.extend_from_slice(&known.needs);
            return Ok(known.result.clone());
        }
        let mark = self.refiner.draft.needs.len();
        let result = self.computed(node, compute)?;
        if self.refiner.draft.needs.len() > mark + 1 {
            let all = self.refiner.defined(mark, Expr::TRUE);
            self.refiner.need(all);
        }
        let known = Hoisted {
            node: node.clone(),
            stamp,
            result: result.clone(),
            needs: self.refiner.draft.needs[mark..].to_vec(),
        };
        hoard(&mut self.memory).insert(Rc::as_ptr(&known.node), known);
        Ok(result)
    }

    #[inline]
    fn computed<T>(&mut self, node: &Tree, compute: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        const SHALLOW: u16 = 8;
        let result = if node.size <= SHALLOW {
            compute(self)
        } else {
            self.refiner.poll()?;
            limits::check_stack("a set formula")?;
            deep(|| compute(self))
        };
        result.map_err(|error| self.placed(error, node))
    }

    /// An error with a culprit that a person can find.
    #[cold]
    fn placed(&self, mut error: Error, node: &Tree) -> Error {
        if let Culprit::Variable(var) = error.0.1
            && let Some(range) = var.index().checked_sub(Var::FIRST_AUXILIARY)
        {
            *error.0 = (Problem::Unbounded, Culprit::Written(self.open_ranges[range]));
        }
        error.or_at(node.place)
    }
}
