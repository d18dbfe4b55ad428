//! A post as a tree, with binders, locals and places.
//!
//! The parser leaves open what only types can tell: [`Op::Operator`] and [`Op::Digit`]. A typed tree has neither.

use super::words::{Role, Word};
use crate::algebra::expr::Var;
use crate::constraints::Sort;
use crate::limits::deep;
use crate::syntax::atom::Atom;
use crate::values::{Elements, Value};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

pub type Tree = Rc<Node>;

/// Where a node was written, as the parser numbers places.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Place(pub u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct UnknownId(pub usize);

/// A variable that a binder gives values.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct LocalId(pub usize);

/// How many binders stand around a binder.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default, Debug)]
pub struct Level(pub usize);

/// The levels whose locals a node has. The last bit stands for all deeper ones, and no binder clears it.
#[derive(Clone, Copy, PartialEq, Default)]
pub struct Levels(u64);

impl Levels {
    const DEEP: usize = 63;

    fn only(level: Level) -> Levels {
        Levels(1 << level.0.min(Levels::DEEP))
    }

    fn below(level: Level) -> Levels {
        Levels(if level.0 > Levels::DEEP { u64::MAX } else { Levels::only(level).0 - 1 })
    }

    /// How many levels must keep their values for the node to keep its own.
    pub fn span(self) -> usize {
        if self.0 >> Levels::DEEP == 1 { usize::MAX } else { (u64::BITS - self.0.leading_zeros()) as usize }
    }

    pub fn are_only(self, level: Level) -> bool {
        level.0 < Levels::DEEP && self == Levels::only(level)
    }
}

/// A variable of the post that no binder gives values.
pub struct Unknown {
    /// Its variable in the store, once it has one.
    pub link: Option<(Var, Sort)>,
    /// The sort that it has, or that its uses give it.
    pub sort: Option<Sort>,
    /// It is a set only because nothing says otherwise.
    pub is_defaulted: bool,
    /// It stands in the formula itself, and not just in a table that the formula looks into.
    pub is_mentioned: bool,
}

impl Unknown {
    /// Notes a use. A set may be an element, and an element or a Boolean may be an integer; the store refuses the rest.
    pub fn use_as(&mut self, sort: Sort) {
        let rank = |sort| match sort {
            Sort::Integer => 0,
            Sort::Element => 1,
            Sort::Boolean => 2,
            Sort::Set => 3,
        };
        if self.link.is_none() {
            self.sort = self.sort.into_iter().chain([sort]).max_by_key(|&own| rank(own));
        }
    }
}

/// A goal of Prolog that is a binder.
pub struct Goal {
    /// As the parser numbers them.
    pub number: usize,
    pub outputs: Vec<LocalId>,
    /// Only whether it has a solution matters.
    pub is_test: bool,
    /// The answers of a goal without inputs, once it has run.
    pub answers: OnceCell<Rc<Answers>>,
    /// The answers for each list of inputs, if solutions are to be checked.
    pub recorded: RefCell<FxHashMap<Vec<Value>, Rc<Answers>>>,
}

/// The solutions of a goal.
#[derive(Default)]
pub struct Answers {
    pub count: usize,
    /// The outputs of one solution after another.
    pub outputs: Vec<Value>,
    /// What a solution, by its number, needs an input to be that was passed without a value.
    pub demands: Vec<(usize, usize, Value)>,
}

/// A part of a quantifier that is parsed once its locals have values, since they choose among definitions.
pub struct Deferred {
    /// As the parser numbers them.
    pub number: usize,
    pub locals: Vec<LocalId>,
    pub level: Level,
    pub role: Role,
    /// The typed generators, by the values of the locals. One that has unknowns of its own is made anew each time.
    pub expansions: RefCell<FxHashMap<Vec<Option<Value>>, Tree>>,
}

/// How a binder's range comes from its operand.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Range {
    /// The members of a set, or the items of a list.
    Members,
    Pairs,
    Adjacent,
    Indexed,
    /// The operand itself, as in `V = Expr`.
    Itself,
}

/// What an operator on values of a goal stands for.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Wanted {
    Integer,
    Set,
    Term,
    /// What the place holds that it is looked for in.
    ByPlace,
}

/// What is made of the instances of some binders.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Collection {
    All,
    Some,
    Count,
    Sum,
    Min,
    Max,
    Set,
    Union,
    Intersection,
}

impl Collection {
    /// The roles of its body and of itself.
    pub fn signature(self) -> (Role, Role) {
        match self {
            Collection::All | Collection::Some => (Role::Formula, Role::Formula),
            Collection::Count => (Role::Formula, Role::Number),
            Collection::Sum | Collection::Min | Collection::Max => (Role::Number, Role::Number),
            Collection::Set => (Role::Element, Role::Set),
            Collection::Union | Collection::Intersection => (Role::Set, Role::Set),
        }
    }
}

#[derive(Clone)]
pub enum Op {
    /// A value that a binder or the store has given. It is never read as an expression.
    Given(Value),
    /// Data as it is written. A pair of integers in it may yet turn out to be a difference.
    Written(Value),
    /// A known set, and whether it is written with such a pair.
    Known(Rc<Elements>, bool),
    /// A known list.
    Rows(Rc<[Value]>),
    /// `0` or `1`.
    Digit(bool),
    Unknown(UnknownId),
    Local(LocalId, Level),

    Word(Word),
    /// The name of a word, where it may as well build a term.
    Operator(Atom),
    /// An operator whose operands' types only their values tell.
    Late(Atom, Wanted),
    /// A function of `is/2` on known numbers.
    Evaluated(Atom),
    Compound(Atom),
    List,
    /// A function as its distinct, known arguments. The operands are its values.
    Table(Rc<[Value]>),
    Apply,
    Braces,
    /// `Low..High` between braces.
    Interval,

    /// Its operand is a generator: a chain of the nodes below, which ends in bodies.
    Collect(Collection),
    /// A pattern, a range, and the rest.
    For(Range, Level),
    /// The inputs, and the rest.
    Solve(Rc<Goal>, Level),
    /// A condition, and the rest.
    If,
    /// The instances of one generator after another.
    Each,
    Deferred(Rc<Deferred>),
    Yield,
    /// A new variable of a pattern.
    Bind(LocalId),
}

pub struct Node {
    pub op: Op,
    pub operands: SmallVec<[Tree; 2]>,
    pub place: Place,
    pub free: Levels,
    pub has_unknowns: bool,
    /// It has an operator, or a pair of integers, that its place may make a number.
    pub is_overloaded: bool,
    /// It is a pattern with a new variable.
    pub binds: bool,
    /// It has a binder, an application, or a word that needs the members of a set.
    pub is_structured: bool,
    /// It is more than arithmetic.
    pub has_sets: bool,
    /// Its nodes if it were written out, as far as this counts.
    pub size: u16,
    /// The same for the term that it may be, where any other operand counts as one.
    pub term_size: u16,
}

impl Node {
    pub fn new(op: Op, operands: impl IntoIterator<Item = Tree>, place: Place) -> Tree {
        let operands: SmallVec<[Tree; 2]> = operands.into_iter().collect();
        let any = |has: fn(&Node) -> bool| operands.iter().any(|operand| has(operand));
        let inner = operands.iter().fold(0, |levels, operand| levels | operand.free.0);
        let free = Levels(match &op {
            Op::Local(_, level) => Levels::only(*level).0,
            Op::For(_, level) | Op::Solve(_, level) => inner & (Levels::below(*level).0 | 1 << Levels::DEEP),
            Op::Deferred(deferred) => Levels::below(deferred.level).0,
            _ => inner,
        });
        Rc::new(Node {
            free,
            has_unknowns: matches!(op, Op::Unknown(_) | Op::Deferred(_)) || any(|own| own.has_unknowns),
            is_overloaded: matches!(op, Op::Operator(_) | Op::Known(_, true)) || any(|own| own.is_overloaded),
            binds: matches!(op, Op::Bind(_)) || !matches!(op, Op::For(..)) && any(|own| own.binds),
            is_structured: match op {
                Op::Word(word) => word.needs_members(),
                _ => matches!(op, Op::Collect(_) | Op::Apply | Op::Table(_) | Op::Compound(_) | Op::Late(..)),
            } || any(|own| own.is_structured),
            has_sets: matches!(op, Op::Word(word) if word.is_measure()) || any(|own| own.has_sets),
            size: operands.iter().fold(1, |size, operand| size.saturating_add(operand.size)),
            term_size: match op {
                Op::Compound(_) | Op::Operator(_) | Op::Late(..) | Op::List => {
                    operands.iter().fold(1, |size, operand| size.saturating_add(operand.term_size))
                }
                _ => 1,
            },
            op,
            operands,
            place,
        })
    }

    pub fn leaf(op: Op, place: Place) -> Tree {
        Node::new(op, [], place)
    }

    pub fn word(word: Word, operands: impl IntoIterator<Item = Tree>, place: Place) -> Tree {
        Node::new(Op::Word(word), operands, place)
    }

    pub fn as_word(&self) -> Option<Word> {
        if let Op::Word(word) = self.op { Some(word) } else { None }
    }

    pub fn as_unknown(&self) -> Option<UnknownId> {
        if let Op::Unknown(unknown) = self.op { Some(unknown) } else { None }
    }

    /// What it stands for whatever its operands are: a formula, a number or a set.
    pub fn role(&self) -> Option<Role> {
        match &self.op {
            Op::Word(word) => Some(word.signature().1),
            Op::Collect(collection) => Some(collection.signature().1),
            Op::Known(..) | Op::Braces | Op::Interval => Some(Role::Set),
            Op::Evaluated(_) => Some(Role::Number),
            _ => None,
        }
    }

    /// What follows a binder.
    pub fn rest(&self) -> &Tree {
        self.operands.last().expect("a binder has a rest")
    }

    /// Whether it has neither an unknown nor a local.
    pub fn is_literal(&self) -> bool {
        !self.has_unknowns && self.free == Levels::default()
    }
}

/// Whether a walk should remember a node, since it may come by again and again.
pub fn is_shared(node: &Tree) -> bool {
    const SMALL: u16 = 32;
    node.size > SMALL && Rc::strong_count(node) > 1
}

/// A node as the key of a table, which must keep the node alive.
pub type Address = *const Node;

impl Drop for Node {
    fn drop(&mut self) {
        if self.size > u16::from(u8::MAX) {
            deep(|| self.operands.clear());
        }
    }
}

/// The parts of a formula that must all hold.
pub fn conjuncts(formula: &Tree) -> Vec<&Tree> {
    let (mut found, mut work, mut seen) = (Vec::new(), vec![formula], rustc_hash::FxHashSet::default());
    while let Some(node) = work.pop() {
        match node.op {
            _ if is_shared(node) && !seen.insert(Rc::as_ptr(node)) => {}
            Op::Word(Word::And) | Op::Collect(Collection::All) | Op::Each | Op::Yield => {
                work.extend(node.operands.iter().rev())
            }
            _ => found.push(node),
        }
    }
    found
}
