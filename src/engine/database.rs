//! Predicates, and the modules that name them.

pub mod clause;
pub mod index;

use super::cell::{Cell, Functor};
use super::code::Address;
use super::doubt::Effect;
use super::fault::{Fallible, Outcome};
use super::machine::{Host, Machine};
use super::trusted::Trusted;
use crate::syntax::atom::Atom;
use index::Clauses;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct PredicateId(pub u32);

/// A predicate in Rust. Its arguments are dereferenced.
pub type Builtin<H> = fn(&mut Machine<H>, &[Cell]) -> Outcome;

/// The most arguments that a [`Builtin`] can have.
pub const MAX_BUILTIN_ARITY: usize = 6;

const RECENT: usize = 256;

impl<H: Host> Clone for Definition<H> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<H: Host> Copy for Definition<H> {}

pub enum Definition<H: Host> {
    Unknown,
    Static,
    Dynamic,
    /// Leaves no choice point and runs no goal, so it is compiled in line.
    Simple(Builtin<H>),
    /// May leave a choice point or run goals.
    General(Builtin<H>),
    /// Takes its arity, finds its arguments in the registers, and says where to go on.
    Control(fn(&mut Machine<H>, usize) -> Fallible<Address>),
}

/// What a meta-predicate does with an argument.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Data,
    /// It means something else in each module.
    Qualified,
    /// It is called, with this many arguments added.
    Goal(usize),
}

impl Mode {
    pub fn extra_arguments(self) -> Option<usize> {
        if let Mode::Goal(extra) = self { Some(extra) } else { None }
    }
}

pub struct Predicate<H: Host> {
    /// Where its calls start, once its selection is compiled; until then [`Address::FAIL`].
    pub entry: Address,
    /// The same; but a tabled predicate has only this, which its tables call.
    pub own_entry: Address,
    pub is_tabled: bool,
    /// Its changes make incremental tables stale, and its own tables are such.
    pub is_incremental: bool,
    /// The start of that selection's block, if it has one.
    pub selection: Option<Address>,
    pub functor: Functor,
    pub module: Atom,
    pub definition: Definition<H>,
    pub clauses: Clauses,
    /// Empty, unless it is declared a meta-predicate.
    pub meta_arguments: Vec<Mode>,
    pub is_discontiguous: bool,
    pub is_multifile: bool,
    pub effect: Effect,
}

impl<H: Host> Predicate<H> {
    pub fn is_defined(&self) -> bool {
        !matches!(self.definition, Definition::Unknown)
    }

    pub fn is_dynamic(&self) -> bool {
        matches!(self.definition, Definition::Dynamic)
    }

    pub fn is_native(&self) -> bool {
        matches!(self.definition, Definition::Simple(_) | Definition::General(_) | Definition::Control(_))
    }

    /// The arguments that a call from `module` must prefix with it. Built-ins assume `user`.
    pub fn qualified_arguments(&self, module: Atom) -> impl Iterator<Item = usize> {
        let modes = if self.is_native() && module == Atom::USER { &[][..] } else { &self.meta_arguments };
        (0..modes.len()).filter(|&index| modes[index] != Mode::Data)
    }
}

pub struct Database<H: Host> {
    predicates: Vec<Predicate<H>>,
    own: FxHashMap<(Atom, Functor), PredicateId>,
    imported: FxHashMap<(Atom, Functor), PredicateId>,
    /// The modules that are part of vennlog. They do not see the program's predicates.
    pub libraries: FxHashSet<Atom>,
    /// For the module of a unit of tests, the module that it stands in.
    pub parents: FxHashMap<Atom, Atom>,
    /// Names that the program's compiled code has linked to another module's predicates.
    pub borrowed: FxHashSet<Functor>,
    /// Counts changes, so that a running goal sees the clauses that there were when it started.
    pub generation: u64,
    /// The generation in which an incremental predicate last changed, if there is any such predicate.
    pub incremental_change: Option<u64>,
    /// What some names were last found to mean.
    recent: Box<[Option<(Atom, Functor, PredicateId)>; RECENT]>,
}

#[inline]
fn recent_place(functor: Functor) -> usize {
    (functor.name().index() as usize * 5 + functor.arity()) % RECENT
}

impl<H: Host> Database<H> {
    pub fn new() -> Self {
        let (predicates, own, imported, libraries, borrowed) = Default::default();
        Database {
            predicates,
            own,
            imported,
            libraries,
            borrowed,
            generation: 0,
            incremental_change: None,
            parents: FxHashMap::default(),
            recent: Box::new([None; RECENT]),
        }
    }

    /// The module's own predicate of this name, which is unknown until it is defined.
    pub fn declare(&mut self, module: Atom, functor: Functor) -> PredicateId {
        *self.own.entry((module, functor)).or_insert_with(|| {
            [module, functor.name()].into_iter().for_each(Atom::pin);
            self.predicates.push(Predicate {
                entry: Address::FAIL,
                selection: None,
                own_entry: Address::FAIL,
                is_tabled: false,
                is_incremental: false,
                functor,
                module,
                definition: Definition::Unknown,
                clauses: Clauses::default(),
                meta_arguments: Vec::new(),
                is_discontiguous: false,
                is_multifile: false,
                effect: Effect::Other,
            });
            PredicateId(self.predicates.len() as u32 - 1)
        })
    }

    /// To be called before a name gets another meaning.
    pub fn forget_meanings(&mut self) {
        self.recent.fill(None);
    }

    /// Like [`Database::visible`], for names that are called again and again.
    #[inline]
    pub fn meaning(&mut self, module: Atom, functor: Functor) -> Option<PredicateId> {
        match self.recent[recent_place(functor)] {
            Some((own_module, own, id))
                if (own_module, own) == (module, functor) && self[id].is_defined() =>
            {
                Some(id)
            }
            _ => self.visible(module, functor).inspect(|&id| self.note_meaning(module, functor, id)),
        }
    }

    #[inline]
    pub fn note_meaning(&mut self, module: Atom, functor: Functor, id: PredicateId) {
        self.recent[recent_place(functor)] = Some((module, functor, id));
    }

    pub fn import(&mut self, module: Atom, predicate: PredicateId) {
        self.forget_meanings();
        self.imported.insert((module, self[predicate].functor), predicate);
    }

    /// The defined predicate that the module has or imports under this name.
    #[inline]
    pub fn local(&self, module: Atom, functor: Functor) -> Option<PredicateId> {
        let defined = |table: &FxHashMap<_, PredicateId>| {
            table.get(&(module, functor)).copied().filter(|&id| self[id].is_defined())
        };
        defined(&self.own).or_else(|| defined(&self.imported))
    }

    /// What a call in the module means, short of loading a library.
    pub fn visible(&self, module: Atom, functor: Functor) -> Option<PredicateId> {
        let inherits = || module != Atom::USER && !self.libraries.contains(&module);
        self.local(module, functor)
            .or_else(|| self.local(*self.parents.get(&module)?, functor))
            .or_else(|| self.local(Atom::USER, functor).filter(|_| inherits()))
            .or_else(|| self.local(Atom::SYSTEM, functor))
    }

    /// The modules whose expansion hooks apply to a clause of this one, nearest first.
    pub fn homes(&self, module: Atom) -> impl Iterator<Item = Atom> {
        let own = [module].into_iter().chain(self.parents.get(&module).copied());
        own.filter(|&home| home != Atom::USER).chain([Atom::USER])
    }

    pub fn is_library(&self, predicate: PredicateId) -> bool {
        self.libraries.contains(&self[predicate].module)
    }

    pub fn ids(&self) -> impl Iterator<Item = PredicateId> + use<H> {
        (0..self.predicates.len() as u32).map(PredicateId)
    }
}

impl<H: Host> Index<PredicateId> for Database<H> {
    type Output = Predicate<H>;

    #[inline(always)]
    fn index(&self, id: PredicateId) -> &Predicate<H> {
        self.predicates.at(id.0 as usize)
    }
}

impl<H: Host> IndexMut<PredicateId> for Database<H> {
    #[inline(always)]
    fn index_mut(&mut self, id: PredicateId) -> &mut Predicate<H> {
        &mut self.predicates[id.0 as usize]
    }
}
