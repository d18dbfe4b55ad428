//! From a tree to a typed tree: the sorts of the unknowns, and what `=`, `-`, `0` and `1` mean.
//!
//! All of it is settled for the whole post before any of it is ground.

mod binders;
mod equations;
mod lookups;
mod operators;
mod profile;
mod sorts;
mod typing;

use super::error::{Checked, Error};
use super::tree::{Address, Collection, Node, Op, Tree, is_shared};
use super::types::Type;
use super::warnings::{Mention, Slip, Warning};
use super::words::{Role, Word};
use super::world::World;
use crate::constraints::Sort;
use crate::limits::{self, clock::Pulse, deep};
use crate::syntax::atom::Atom;
use crate::values::{Elements, Value};
use operators::Position;
use profile::Profile;
use rustc_hash::FxHashMap;
use sorts::Sorts;
use std::rc::Rc;
use typing::Typing;

/// Terms with unknowns nest no deeper than this.
const DEEPEST_TERM: usize = 2_000;

/// What inference keeps for the whole post.
#[derive(Default)]
pub struct Inference {
    typing: Typing,
    pub warnings: Vec<Warning>,
    pub mentions: Vec<Mention>,
}

impl Inference {
    /// Types the items of a post, which all hold.
    pub fn items(&mut self, world: &mut impl World, items: &[Tree]) -> Checked<Vec<Tree>> {
        if items.iter().all(|item| has_one_reading(item, items.len() == 1)) {
            return Ok(items.to_vec());
        }
        self.settled(world, items, true, |pass, item| pass.typed(item, Role::Formula, &Type::Nothing))
    }

    /// Types something that stands alone, or a deferred generator whose bodies have this role.
    pub fn part(&mut self, world: &mut impl World, part: &Tree, role: Role) -> Checked<Tree> {
        let typed = |pass: &mut Pass<_>, part: &Tree| match part.op {
            Op::For(..) | Op::Solve(..) | Op::If | Op::Each | Op::Yield | Op::Deferred(_) => {
                pass.generator(part, role, &Type::Nothing)
            }
            _ => pass.typed(part, role, &Type::Nothing),
        };
        Ok(self.settled(world, std::slice::from_ref(part), false, typed)?.swap_remove(0))
    }

    /// Passes over the trees until every unknown has its sort. Only the last pass counts.
    fn settled<W: World>(
        &mut self,
        world: &mut W,
        roots: &[Tree],
        all_hold: bool,
        typed: impl Fn(&mut Pass<W>, &Tree) -> Checked<Tree>,
    ) -> Checked<Vec<Tree>> {
        loop {
            if all_hold {
                self.typing.narrow(world, roots)?;
            }
            let mut pass = Pass::new(world, &mut self.typing, roots);
            let trees = roots.iter().map(|root| typed(&mut pass, root)).collect::<Checked<Vec<_>>>()?;
            let Pass { mut sorts, is_late, pending, warnings, mentions, .. } = pass;
            let has_stored = world.unknowns().iter().any(|unknown| unknown.link.is_some());
            if is_late && all_hold && has_stored && !std::mem::replace(&mut self.typing.asks_store, true)
                || sorts.apply(world.unknowns())
            {
                continue;
            } else if let Some(error) = pending {
                return Err(error);
            } else if !sorts.default_to_sets(world.unknowns()) {
                self.warnings.extend(warnings);
                self.mentions.extend(mentions);
                return Ok(trees);
            }
        }
    }
}

/// One pass over a post.
struct Pass<'a, W> {
    world: &'a mut W,
    typing: &'a mut Typing,
    roots: &'a [Tree],
    sorts: Sorts,
    warnings: Vec<Warning>,
    mentions: Vec<Mention>,
    /// An error that stands, unless a further sort comes to light.
    pending: Option<Error>,
    /// Some reading is left to values, and the store's bounds might settle it.
    is_late: bool,
    /// The terms of the present membership are plainly meant as data.
    is_data: bool,
    binders: usize,
    terms: usize,
    is_mixed: Option<bool>,
    shared: FxHashMap<(Address, Role), (Tree, Type, Tree)>,
    profiles: FxHashMap<Address, (Tree, Profile)>,
    open_tables: FxHashMap<Address, (Tree, bool)>,
    unsorted_tables: FxHashMap<Address, bool>,
    flattened: rustc_hash::FxHashSet<Address>,
    tables: FxHashMap<(Address, Role), (Tree, Tree)>,
    pulse: Pulse,
}

impl<'a, W: World> Pass<'a, W> {
    fn new(world: &'a mut W, typing: &'a mut Typing, roots: &'a [Tree]) -> Self {
        let (sorts, warnings, mentions, pending, is_mixed, shared, profiles, open_tables) =
            Default::default();
        Pass {
            world,
            typing,
            roots,
            sorts,
            warnings,
            mentions,
            pending,
            is_late: false,
            is_data: false,
            binders: 0,
            terms: 0,
            is_mixed,
            shared,
            profiles,
            open_tables,
            unsorted_tables: FxHashMap::default(),
            tables: FxHashMap::default(),
            flattened: Default::default(),
            pulse: Pulse::new("the types of a formula"),
        }
    }

    fn type_of(&mut self, node: &Tree) -> Checked<Type> {
        self.typing.of_element(self.world, node)
    }

    /// The type of another node, as the place of one whose reading depends on that.
    fn place_for(&mut self, node: &Tree, other: &Tree) -> Checked<Type> {
        if node.is_overloaded { self.type_of(other) } else { Ok(Type::Nothing) }
    }

    fn sort_of(&mut self, node: &Tree) -> Option<Sort> {
        let unknown = &self.world.unknowns()[node.as_unknown()?.0];
        let (sort, link) = (unknown.sort, unknown.link);
        let is_numbered = link.is_some_and(|link| self.world.constraints().numbering(link.0).is_some());
        if is_numbered { Some(Sort::Element) } else { sort }
    }

    fn is_in_binder(&self) -> bool {
        self.binders > 0
    }

    fn warn(&mut self, slip: Slip, node: &Tree) {
        self.warnings.push(Warning { slip, place: node.place });
    }

    fn unless_sorted_later(&mut self, error: Error) -> Checked<bool> {
        self.pending.get_or_insert(error);
        Ok(false)
    }

    /// `place` is the type of what the node is compared with, or `Nothing`.
    fn typed(&mut self, node: &Tree, role: Role, place: &Type) -> Checked<Tree> {
        let key = is_shared(node).then_some((Rc::as_ptr(node), role));
        if let Some(known) = key.and_then(|key| self.shared.get(&key)).filter(|known| known.1 == *place) {
            return Ok(known.2.clone());
        } else if node.size > 16 {
            self.pulse.check()?;
            limits::check_stack("the types of a formula")?;
        }
        let typed = deep(|| self.read(node, role, place))?;
        self.shared.extend(key.map(|key| (key, (node.clone(), place.clone(), typed.clone()))));
        Ok(typed)
    }

    fn read(&mut self, node: &Tree, role: Role, place: &Type) -> Checked<Tree> {
        let is_set = matches!(role, Role::Set | Role::Relation | Role::Sets);
        match &node.op {
            Op::Unknown(_) => {
                self.suggest_for(node, role);
                Ok(node.clone())
            }
            Op::Digit(is_one) if is_set => {
                let elements = if *is_one { Elements::universe() } else { Elements::default() };
                Ok(Node::leaf(Op::Known(elements.into(), false), node.place))
            }
            Op::Digit(is_one) => Ok(Node::leaf(Op::Given(Value::bit(*is_one)), node.place)),
            Op::Written(own) if role == Role::Number && self.is_named(*own, "inf") => {
                Ok(Node::word(Word::Infinity, [], node.place))
            }
            Op::Written(own)
                if role == Role::Number
                    && let Some((name, parts)) = self.world.values().as_compound(*own) =>
            {
                let parts = parts.iter().map(|&part| Node::leaf(Op::Written(part), node.place));
                let function = Node::new(Op::Evaluated(name), parts, node.place);
                self.typed(&function, role, place)
            }
            Op::Compound(name) if role == Role::Number => {
                self.typed(&Node::new(Op::Evaluated(*name), node.operands.clone(), node.place), role, place)
            }
            Op::Known(elements, true) => Ok(self.computed_set(node, elements, place)),
            Op::Operator(name) if is_set || role == Role::Number => self.cast(node, *name, role, place),
            Op::Operator(name) => self.operator(node, *name, place, Position::Element),
            Op::Word(word) => self.word(node, *word, place),
            Op::Compound(name) => self.compound(node, *name, place),
            Op::List if role == Role::Sets => self.each(node, |_| (Role::Set, place.members())),
            Op::List | Op::Braces => self.each(node, |_| (Role::Element, place.members())),
            Op::Interval | Op::Evaluated(_) => self.each(node, |_| (Role::Number, Type::Nothing)),
            Op::Table(_) => self.table(node, Role::Any),
            Op::Apply => self.application(node, role),
            Op::Collect(collection) => {
                let place = match collection {
                    Collection::Set => place.members(),
                    Collection::Union | Collection::Intersection => place.clone(),
                    _ => Type::Nothing,
                };
                let generator = self.generator(&node.operands[0], collection.signature().0, &place)?;
                Ok(rebuilt(node, node.op.clone(), vec![generator]))
            }
            _ => Ok(node.clone()),
        }
    }

    fn is_named(&mut self, value: Value, name: &str) -> bool {
        self.world.values().as_atom(value).is_some_and(|own| own.name() == name)
    }

    fn suggest_for(&mut self, node: &Tree, role: Role) {
        let sort = match role {
            Role::Set | Role::Relation | Role::Sets => Sort::Set,
            Role::Number => Sort::Integer,
            Role::Element => Sort::Element,
            Role::Formula | Role::List | Role::Any => return,
        };
        self.sorts.suggest(node, sort, self.world.unknowns());
    }

    /// The node with each operand in a role and a place.
    fn each(&mut self, node: &Tree, mut position: impl FnMut(usize) -> (Role, Type)) -> Checked<Tree> {
        let typed = |(at, operand)| {
            let (role, place) = position(at);
            self.typed(operand, role, &place)
        };
        let operands = node.operands.iter().enumerate().map(typed).collect::<Checked<_>>()?;
        Ok(rebuilt(node, node.op.clone(), operands))
    }

    /// Reads the parts of a term. Later passes walk over those without regard to sharing, so their number is limited.
    fn within_term(&mut self, term: &Tree, read: impl FnOnce(&mut Self) -> Checked<Tree>) -> Checked<Tree> {
        if self.terms == DEEPEST_TERM || term.term_size == u16::MAX {
            let advice = format!(
                "a term with unknowns or operators has under {} parts, and nests at most {DEEPEST_TERM} deep; for a number write #(Expr)",
                u16::MAX
            );
            return Err(Error::limit("formula_depth", advice));
        }
        self.terms += 1;
        let typed = deep(|| read(self));
        self.terms -= 1;
        typed
    }

    fn compound(&mut self, node: &Tree, name: Atom, place: &Type) -> Checked<Tree> {
        let (arity, term) =
            (node.operands.len(), Node::new(Op::Compound(name), node.operands.clone(), node.place));
        self.within_term(node, |own| own.each(&term, |at| (Role::Element, place.part(name, arity, at))))
    }

    fn word(&mut self, node: &Tree, word: Word, place: &Type) -> Checked<Tree> {
        let operands = &node.operands[..];
        let places = match (word, operands) {
            (Word::Equal | Word::Unequal | Word::Same, _) => return self.equation(node, word),
            (Word::In | Word::NotIn, _) => return self.membership(node, word),
            _ if !node.is_overloaded => Vec::new(),
            (Word::Subset, [part, whole]) => vec![self.place_for(part, whole)?],
            (Word::Partition, [parts, whole]) => vec![Type::set_of(self.place_for(parts, whole)?)],
            (Word::Disjoint, [sets]) => vec![Type::set_of(self.narrowest(&sets.operands, &Type::Nothing)?)],
            (Word::Union | Word::Complement, _) => vec![place.clone(); operands.len()],
            (Word::UnionOfAll, _) => vec![Type::set_of(place.clone())],
            // A written set may have more than the result does, so the result's type says nothing of its pairs.
            (Word::Intersection, _) => {
                let places = [self.narrowest(operands, place)?, self.narrowest(operands, &Type::Nothing)?];
                operands
                    .iter()
                    .map(|operand| places[usize::from(matches!(operand.op, Op::Known(..)))].clone())
                    .collect()
            }
            (Word::Difference, [left, right]) => {
                let own = if matches!(left.op, Op::Known(..)) { Type::Nothing } else { place.clone() };
                vec![own, self.place_for(right, left)?]
            }
            (Word::Cross, _) => [0, 1].map(|at| Type::set_of(place.ends(at))).into(),
            (Word::Image, [relation, set]) => {
                vec![Type::Nothing, Type::set_of(self.place_for(set, relation)?.ends(0))]
            }
            _ => Vec::new(),
        };
        if word == Word::Difference && matches!(operands[1].op, Op::Digit(_)) {
            self.warn(Slip::DigitAsSet, node);
        }
        let typed = |(at, operand)| {
            self.typed(operand, word.operand_role(at), places.get(at).unwrap_or(&Type::Nothing))
        };
        let typed = operands.iter().enumerate().map(typed).collect::<Checked<_>>()?;
        Ok(if node.as_word() == Some(word) {
            rebuilt(node, Op::Word(word), typed)
        } else {
            Node::word(word, typed, node.place)
        })
    }

    /// The place for sets that are only looked at where they meet: one of them that needs no place itself.
    fn narrowest(&mut self, sets: &[Tree], otherwise: &Type) -> Checked<Type> {
        let mut place = if *otherwise == Type::Nothing { Type::Any } else { otherwise.clone() };
        for set in sets.iter().filter(|set| !set.is_overloaded) {
            place = place.meet(&self.typing.of(self.world, set)?);
        }
        Ok(place)
    }

    /// Whether the post has data in which integers and sets stand side by side.
    fn mixes_integers_and_sets(&mut self) -> Checked<bool> {
        fn mixes(own: &Type) -> bool {
            own.has_integers() && own.has_sets()
                || own.kinds().iter().any(|kind| match kind {
                    Type::Compound(_, parts) => {
                        parts.iter().any(mixes) || mixes(&parts[0].join(&parts[parts.len() - 1]))
                    }
                    Type::List(inner) | Type::Set(inner) => mixes(inner),
                    _ => false,
                })
        }
        let (mut work, mut seen) = (Vec::from_iter(self.roots), rustc_hash::FxHashSet::default());
        while self.is_mixed.is_none() {
            match work.pop() {
                None => self.is_mixed = Some(false),
                Some(node) if matches!(node.op, Op::Known(..) | Op::Rows(_) | Op::Table(_)) => {
                    self.is_mixed = mixes(&self.type_of(node)?).then_some(true);
                }
                Some(node) => work.extend(node.operands.iter().filter(|own| seen.insert(Rc::as_ptr(own)))),
            }
        }
        Ok(self.is_mixed == Some(true))
    }
}

/// Whether an item is an inclusion or a membership of plain variables, as programs post them by the thousand. Types have
/// nothing to say of it, unless it gives a variable a bound that another item could be at odds with.
fn has_one_reading(item: &Tree, is_alone: bool) -> bool {
    let (Some(Word::Subset | Word::In | Word::NotIn), [left, right]) = (item.as_word(), &item.operands[..])
    else {
        return false;
    };
    match (&left.op, &right.op) {
        (Op::Unknown(_) | Op::Written(_), Op::Unknown(_)) => true,
        (Op::Unknown(_), Op::Known(_, false)) => is_alone && item.as_word() == Some(Word::Subset),
        _ => false,
    }
}

/// A node with these operands: itself, if they are its own.
fn rebuilt(node: &Tree, op: Op, operands: Vec<Tree>) -> Tree {
    let is_same = operands.iter().zip(&node.operands).all(|(new, old)| Rc::ptr_eq(new, old));
    if is_same { node.clone() } else { Node::new(op, operands, node.place) }
}
