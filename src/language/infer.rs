//! From a tree to a typed tree: the sorts of the unknowns, and what `=`, `-`, `0` and `1` mean.
//!
//! All of it is settled for the whole post before any of it is ground.

mod equations;
mod operators;
mod profile;
mod sorts;
mod typing;

use super::error::{Checked, Error, Problem};
use super::tree::{Address, Collection, Node, Op, Range, Tree, is_shared};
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
use typing::{Typing, part_of};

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

    fn membership(&mut self, node: &Tree, word: Word) -> Checked<Tree> {
        let (element, set) = (&node.operands[0], &node.operands[1]);
        let is_alike = |item: &Tree| matches!((&item.op, &element.op), (Op::Operator(own), Op::Operator(name)) if own == name);
        self.is_data =
            element.is_literal() && matches!(set.op, Op::Braces) && set.operands.iter().any(is_alike);
        if let (Some(unknown), Some(Word::Powerset | Word::Subsets)) = (element.as_unknown(), set.as_word())
            && matches!(self.type_of(element)?, Type::Any | Type::Set(_))
        {
            self.sorts.promote(unknown, self.world.unknowns());
        }
        let set = self.typed(set, Role::Set, &Type::Nothing)?;
        let members = self.type_of(&set)?.members();
        let typed = self.typed(element, Role::Element, &members)?;
        self.is_data = false;
        if !element.is_literal() || matches!(self.type_of(&typed)?, Type::Decimal) || set.has_unknowns {
            let types = [self.type_of(&typed)?, members];
            self.warn_if_apart(node, [&typed, &set], types);
        }
        self.mention_value(&typed, &set);
        Ok(Node::word(word, [typed, set], node.place))
    }

    /// Data that comes from a binder, or from Prolog, may well be of another type; so only a clear slip warns.
    fn warn_if_apart(&mut self, node: &Tree, sides: [&Tree; 2], [left, right]: [Type; 2]) {
        let is_alike = |own: &Type| right.kinds().iter().any(|other| kind_of(own) == kind_of(other));
        let is_known = |own: &Type| !own.is_open() && *own != Type::Nothing;
        if !is_known(&left) || !is_known(&right) || left.kinds().iter().any(is_alike) {
            return;
        }
        let is_written = |side: &&Tree| {
            side.is_literal() && !matches!(side.op, Op::Given(own) if own.as_small().is_none())
        };
        let is_number = |own: &Type| matches!(own, Type::Integer | Type::Decimal);
        let has_operator = sides.iter().any(|side| matches!(side.op, Op::Compound(Atom::MINUS)))
            || [&left, &right].contains(&&Type::pair(Type::Integer, Type::Integer));
        let is_clear = is_number(&left) && is_number(&right)
            || has_operator && [&left, &right].contains(&&Type::Integer) && !node.is_literal()
            || sides.iter().any(is_written) && node.has_unknowns && node.free.span() == 0
            || sides.iter().any(|side| matches!(side.op, Op::Apply))
                && sides.iter().any(is_written)
                && node.has_unknowns;
        if is_clear {
            self.warn(Slip::NeverEqual(left, right), node);
        }
    }

    fn mention_value(&mut self, side: &Tree, other: &Tree) {
        if matches!(side.op, Op::Apply) && side.operands[0].has_unknowns {
            self.mentions.push(Mention {
                function: side.operands[0].clone(),
                is_argument: false,
                term: other.clone(),
            });
        }
    }

    /// `role` is that of the function's value.
    fn application(&mut self, node: &Tree, role: Role) -> Checked<Tree> {
        let (function, argument) = (&node.operands[0], &node.operands[1]);
        let function = match &function.op {
            // The values of a table need not be alike, so a written key speaks of its own value alone.
            Op::Table(keys) if function.is_overloaded || self.has_unsorted(function) => {
                let key = if let Op::Written(key) = argument.op {
                    keys.iter().position(|&own| own == key)
                } else {
                    None
                };
                let one = |at: usize| {
                    Node::new(Op::Table([keys[at]].into()), [function.operands[at].clone()], function.place)
                };
                self.table(&key.map_or_else(|| function.clone(), one), role)?
            }
            _ => self.typed(function, Role::Relation, &Type::Nothing)?,
        };
        let place = self.place_for(argument, &function)?.ends(0);
        let argument = self.typed(argument, Role::Element, &place)?;
        if function.has_unknowns {
            self.mentions.push(Mention {
                function: function.clone(),
                is_argument: true,
                term: argument.clone(),
            });
        }
        Ok(Node::new(Op::Apply, [function, argument], node.place))
    }

    fn has_unsorted(&mut self, table: &Tree) -> bool {
        let unknowns = self.world.unknowns();
        let is_open = |value: &Tree| value.as_unknown().is_some_and(|own| unknowns[own.0].sort.is_none());
        *self.unsorted_tables.entry(Rc::as_ptr(table)).or_insert_with(|| table.operands.iter().any(is_open))
    }

    /// A table whose values stand in a role.
    fn table(&mut self, table: &Tree, role: Role) -> Checked<Tree> {
        let key = (Rc::as_ptr(table), role);
        if let Some(known) = self.tables.get(&key) {
            return Ok(known.1.clone());
        }
        let typed =
            self.each(table, |_| (if role == Role::Formula { Role::Any } else { role }, Type::Nothing))?;
        self.tables.insert(key, (table.clone(), typed.clone()));
        Ok(typed)
    }

    /// `role` and `place` are those of the bodies.
    fn generator(&mut self, node: &Tree, role: Role, place: &Type) -> Checked<Tree> {
        let mut operands = Vec::with_capacity(node.operands.len());
        match &node.op {
            Op::Deferred(_) => return Ok(node.clone()),
            Op::Yield => return self.each(node, |_| (role, place.clone())),
            Op::Each => {
                let typed = node.operands.iter().map(|own| deep(|| self.generator(own, role, place)));
                return Ok(rebuilt(node, Op::Each, typed.collect::<Checked<_>>()?));
            }
            Op::For(range, _) => {
                let source = self.range(&node.operands[1], *range)?;
                let items = self.typing.of_items(self.world, *range, &source)?;
                self.require_match(&node.operands[0], &items, &source)?;
                self.typing.bind(&node.operands[0], &items);
                operands.extend([self.pattern(&node.operands[0], &items)?, source]);
            }
            Op::Solve(goal, _) => {
                for input in &node.operands[..node.operands.len() - 1] {
                    operands.push(self.typed(input, Role::Any, &Type::Nothing)?);
                }
                self.typing.bind_outputs(self.world, goal, !operands.is_empty())?;
            }
            _ => operands.push(self.typed(&node.operands[0], Role::Formula, &Type::Nothing)?),
        }
        self.binders += 1;
        operands.push(deep(|| self.generator(node.rest(), role, place))?);
        self.binders -= 1;
        Ok(rebuilt(node, node.op.clone(), operands))
    }

    fn range(&mut self, source: &Tree, range: Range) -> Checked<Tree> {
        match (range, &source.op) {
            (Range::Itself, Op::Operator(name)) => {
                // A name for arithmetic is a name for its value, but `-` still makes a pair.
                let (sets, is_pair) =
                    (Type::set_of(Type::Nothing), *name == Atom::MINUS && source.operands.len() == 2);
                let is_number = !is_pair || self.profile(source)?.has_measure;
                self.operator(
                    source,
                    *name,
                    &if is_number { sets.join(&Type::Integer) } else { sets },
                    Position::Side,
                )
            }
            (Range::Members, _) => self.typed(source, Role::Set, &Type::Nothing),
            _ => self.typed(source, Role::Any, &Type::Nothing),
        }
    }

    fn pattern(&mut self, pattern: &Tree, items: &Type) -> Checked<Tree> {
        if !pattern.binds {
            return self.typed(pattern, Role::Element, items);
        }
        let typed = |(at, part)| deep(|| self.pattern(part, &part_of(pattern, at, items)));
        let parts = pattern.operands.iter().enumerate().map(typed).collect::<Checked<_>>()?;
        Ok(rebuilt(pattern, pattern.op.clone(), parts))
    }

    /// It is an error if no member could match a pattern by its type. A name that is absent is just data, though.
    fn require_match(&mut self, pattern: &Tree, items: &Type, source: &Tree) -> Checked<()> {
        let is_term = |own: &Type| matches!(own, Type::Compound(..) | Type::List(_));
        let is_set = source.role() == Some(Role::Set) || self.sort_of(source) == Some(Sort::Set);
        let is_known = !items.is_open() && *items != Type::Nothing;
        let advice = match pattern.op {
            _ if !pattern.binds => return Ok(()),
            Op::Compound(Atom::COMMA) if is_set || is_known && !items.has_compound(Atom::COMMA, 2) => {
                "no member can match this pattern; a pair is written X-Y"
            }
            Op::Compound(_) if is_set && is_known && !items.kinds().iter().any(is_term) => {
                "no member of the range has parts, so none can match this pattern"
            }
            Op::Braces if is_known && !items.has_sets() => {
                "no member of the range is a set, so none can match this pattern"
            }
            _ => return Ok(()),
        };
        Err(Problem::Type("pattern", advice).at(pattern.place))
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

/// Pairs and other terms count as one kind with names: data often mixes them.
fn kind_of(own: &Type) -> std::mem::Discriminant<Type> {
    std::mem::discriminant(if matches!(own, Type::Compound(..) | Type::List(_)) { &Type::Name } else { own })
}

/// A node with these operands: itself, if they are its own.
fn rebuilt(node: &Tree, op: Op, operands: Vec<Tree>) -> Tree {
    let is_same = operands.iter().zip(&node.operands).all(|(new, old)| Rc::ptr_eq(new, old));
    if is_same { node.clone() } else { Node::new(op, operands, node.place) }
}
