//! The types of nodes, from those of the unknowns; and the types of the unknowns, from the items that must hold.

use crate::constraints::{Declaration, Sort};
use crate::language::error::{Checked, Problem};
use crate::language::tree::{Address, Collection, Goal, LocalId, Op, Range, Tree, UnknownId, conjuncts};
use crate::language::types::Type;
use crate::language::words::{self, Role, Word};
use crate::language::world::World;
use crate::limits::{self, deep};
use crate::syntax::atom::Atom;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

#[derive(Default)]
pub struct Typing {
    /// Whether the members of the store's sets are looked at, which takes time in proportion to them.
    pub asks_store: bool,
    narrowed: FxHashMap<UnknownId, Type>,
    locals: FxHashMap<LocalId, Type>,
    /// The types of large nodes, until the unknowns' change.
    nodes: FxHashMap<Address, (Tree, Type)>,
    constants: FxHashMap<Address, (Tree, Type)>,
    stored: FxHashMap<UnknownId, Type>,
    numberings: FxHashMap<*const Declaration, Type>,
    /// The types of the outputs of goals that have no inputs.
    goals: FxHashMap<usize, Rc<[Type]>>,
}

impl Typing {
    /// Finds the greatest types that the items allow. Each only narrows, so their order does not matter.
    pub fn narrow(&mut self, world: &mut impl World, items: &[Tree]) -> Checked<()> {
        self.narrowed.clear();
        let mut formulas: Vec<&Tree> = items.iter().flat_map(conjuncts).collect();
        formulas.retain(|own| own.has_unknowns && own.as_word().is_some());
        loop {
            self.nodes.clear();
            let mut has_changed = false;
            for formula in &formulas {
                for (part, bound) in self.bounds_in(world, formula)? {
                    has_changed |= self.narrow_to(world, part, &bound)?;
                }
            }
            if !has_changed {
                return Ok(());
            }
            limits::poll("the types of a formula")?;
            // A chain of inclusions is mostly written in one direction or the other.
            formulas.reverse();
        }
    }

    /// The operands of a formula that it bounds, each with the type of its bound.
    fn bounds_in<'a>(&mut self, world: &mut impl World, formula: &'a Tree) -> Checked<Vec<(&'a Tree, Type)>> {
        let mut of = |node| self.of(world, node);
        Ok(match (formula.as_word(), &formula.operands[..]) {
            (Some(Word::Subset), [part, whole]) if part.has_unknowns => vec![(part, of(whole)?)],
            (Some(Word::In), [element, set]) if element.has_unknowns => vec![(element, of(set)?.members())],
            (Some(Word::Equal), [left, right]) => vec![(left, of(right)?), (right, of(left)?)],
            (Some(Word::Partition), [parts, whole]) => {
                vec![(whole, of(parts)?.members()), (parts, Type::set_of(of(whole)?))]
            }
            (Some(Word::Mapping(_)), [function, from, to]) => {
                vec![(function, Type::set_of(Type::pair(of(from)?.members(), of(to)?.members())))]
            }
            _ => Vec::new(),
        })
    }

    fn narrow_to(&mut self, world: &mut impl World, node: &Tree, bound: &Type) -> Checked<bool> {
        let (mut work, mut has_changed, mut seen) =
            (vec![(node, bound.clone())], false, FxHashSet::default());
        while let Some((node, bound)) = work.pop() {
            let operands = node.operands.iter();
            match node.op {
                _ if !node.has_unknowns || bound == Type::Any || !seen.insert(Rc::as_ptr(node)) => {}
                Op::Unknown(unknown) => {
                    let known = self.of_unknown(world, unknown)?;
                    // With no type left the post fails, and its operators must not be read as if anything would do.
                    let narrowed =
                        Some(known.meet(&bound)).filter(|own| *own != Type::Nothing).unwrap_or(known.clone());
                    has_changed |= narrowed != known && known.meet(&narrowed) != known;
                    self.narrowed.insert(unknown, narrowed);
                    seen.remove(&Rc::as_ptr(node));
                }
                Op::Word(Word::Union) => work.extend(operands.map(|own| (own, bound.clone()))),
                Op::Operator(Atom::JOIN) if matches!(bound, Type::Set(_)) => {
                    work.extend(operands.map(|own| (own, bound.clone())))
                }
                Op::Word(Word::UnionOfAll) => work.push((&node.operands[0], Type::set_of(bound))),
                Op::Braces | Op::List => work.extend(operands.map(|own| (own, bound.members()))),
                Op::Compound(name) | Op::Operator(name) if matches!(bound, Type::Compound(..)) => {
                    let arity = node.operands.len();
                    work.extend(operands.enumerate().map(|(at, own)| (own, bound.part(name, arity, at))))
                }
                _ => {}
            }
        }
        Ok(has_changed)
    }

    fn of_unknown(&mut self, world: &mut impl World, unknown: UnknownId) -> Checked<Type> {
        if let Some(known) = self.narrowed.get(&unknown) {
            return Ok(known.clone());
        }
        let entry = &world.unknowns()[unknown.0];
        let members = match (entry.link, entry.sort) {
            (None, Some(Sort::Integer | Sort::Boolean)) => Type::Integer,
            (None, _) => Type::Any,
            (Some((var, _)), _) if let Some(own) = world.constraints().numbering(var).cloned() => {
                let values = own.values.as_ref().expect("numbered values are known");
                let known = self.numberings.entry(Rc::as_ptr(&own));
                known.or_insert_with(|| Type::of_elements(values, world.values())).clone()
            }
            (Some((_, Sort::Integer | Sort::Boolean)), _) => Type::Integer,
            (Some((var, _)), _) if world.constraints().numbers.network.has(var) => Type::Integer,
            _ if !self.asks_store => Type::Late,
            _ if let Some(known) = self.stored.get(&unknown) => known.clone(),
            (Some((var, _)), _) => {
                let [_, possible] = world.constraints().loose_bounds(var)?;
                self.stored.entry(unknown).or_insert(Type::of_elements(&possible, world.values())).clone()
            }
        };
        Ok(if world.unknowns()[unknown.0].sort == Some(Sort::Set) { Type::set_of(members) } else { members })
    }

    /// What a node may be. An operator that has yet to be read may be what any of its readings gives.
    pub fn of(&mut self, world: &mut impl World, node: &Tree) -> Checked<Type> {
        let address = Rc::as_ptr(node);
        let is_constant = matches!(node.op, Op::Known(..) | Op::Rows(_));
        let is_kept = is_constant || node.size > 8;
        if is_kept && let Some(known) = self.constants.get(&address).or_else(|| self.nodes.get(&address)) {
            return Ok(known.1.clone());
        }
        limits::check_stack("the types of a formula")?;
        let found = deep(|| self.found(world, node))?;
        if is_kept {
            let memory = if is_constant { &mut self.constants } else { &mut self.nodes };
            memory.insert(address, (node.clone(), found.clone()));
        }
        Ok(found)
    }

    fn of_all(&mut self, world: &mut impl World, nodes: &[Tree]) -> Checked<Vec<Type>> {
        nodes.iter().map(|node| self.of(world, node)).collect()
    }

    fn found(&mut self, world: &mut impl World, node: &Tree) -> Checked<Type> {
        let operands = &node.operands[..];
        Ok(match &node.op {
            _ if node.role() == Some(Role::Number) => Type::Integer,
            Op::Given(value) | Op::Written(value) => Type::of_value(*value, world.values()),
            Op::Known(elements, _) => Type::set_of(Type::of_elements(elements, world.values())),
            Op::Rows(items) => Type::list_of(Type::of_values(items.iter().copied(), world.values())),
            Op::Digit(is_one) => {
                Type::Integer.join(&Type::set_of(if *is_one { Type::Any } else { Type::Nothing }))
            }
            Op::Unknown(unknown) => self.of_unknown(world, *unknown)?,
            Op::Local(local, _) => self.locals.get(local).cloned().unwrap_or(Type::Late),
            Op::Word(word) => of_set_word(*word, &self.of_all(world, operands)?),
            Op::Operator(name) => {
                let types = self.of_all(world, operands)?;
                let parts = self.of_elements(world, operands)?;
                of_operator(*name, &types).join(&Type::compound(*name, parts))
            }
            Op::Compound(name) => Type::compound(*name, self.of_elements(world, operands)?),
            Op::List => Type::list_of(self.of_members(world, operands)?),
            Op::Braces => Type::set_of(self.of_members(world, operands)?),
            Op::Table(keys) => {
                let keys = Type::of_values(keys.iter().copied(), world.values());
                Type::set_of(Type::pair(keys, self.of_members(world, operands)?))
            }
            Op::Apply => self.of(world, &operands[0])?.ends(1),
            Op::Collect(Collection::Set) => Type::set_of(self.yielded(world, &operands[0])?),
            Op::Collect(Collection::Union) => Type::set_of(self.yielded(world, &operands[0])?.members()),
            Op::Collect(_) => Type::set_of(Type::Any),
            _ => Type::Late,
        })
    }

    /// The type of a node where an element stands, and so `0` and `1` are integers.
    pub fn of_element(&mut self, world: &mut impl World, node: &Tree) -> Checked<Type> {
        if matches!(node.op, Op::Digit(_) | Op::Interval) { Ok(Type::Integer) } else { self.of(world, node) }
    }

    fn of_elements(&mut self, world: &mut impl World, nodes: &[Tree]) -> Checked<Vec<Type>> {
        nodes.iter().map(|node| self.of_element(world, node)).collect()
    }

    fn of_members(&mut self, world: &mut impl World, nodes: &[Tree]) -> Checked<Type> {
        nodes.iter().try_fold(Type::Nothing, |known, node| Ok(known.join(&self.of_element(world, node)?)))
    }

    /// The type of a generator's bodies.
    fn yielded(&mut self, world: &mut impl World, generator: &Tree) -> Checked<Type> {
        match &generator.op {
            Op::Yield => return self.of_element(world, generator.rest()),
            Op::Deferred(_) => return Ok(Type::Late),
            Op::Each => {
                let join = |known: Type, own| Ok(known.join(&deep(|| self.yielded(world, own))?));
                return generator.operands.iter().try_fold(Type::Nothing, join);
            }
            Op::For(range, _) => {
                let items = self.of_items(world, *range, &generator.operands[1])?;
                self.bind(&generator.operands[0], &items);
            }
            Op::Solve(goal, _) => self.bind_outputs(world, goal, generator.operands.len() > 1)?,
            _ => {}
        }
        deep(|| self.yielded(world, generator.rest()))
    }

    /// The type of what a range gives.
    pub fn of_items(&mut self, world: &mut impl World, range: Range, source: &Tree) -> Checked<Type> {
        let whole = self.of_element(world, source)?;
        Ok(match range {
            Range::Itself => whole,
            Range::Members => whole.members(),
            Range::Pairs | Range::Adjacent => Type::pair(whole.members(), whole.members()),
            Range::Indexed => Type::pair(Type::Integer, whole.members()),
        })
    }

    /// Gives the new variables of a pattern their types.
    pub fn bind(&mut self, pattern: &Tree, items: &Type) {
        for (at, part) in pattern.operands.iter().enumerate().filter(|part| part.1.binds) {
            deep(|| self.bind(part, &part_of(pattern, at, items)));
        }
        if let Op::Bind(local) = pattern.op {
            self.locals.insert(local, items.clone());
        }
    }

    /// A goal without inputs runs now, so that the types of its answers are known.
    pub fn bind_outputs(&mut self, world: &mut impl World, goal: &Goal, has_inputs: bool) -> Checked<()> {
        let width = goal.outputs.len();
        if width > 0 && !self.goals.contains_key(&goal.number) {
            let answers = match (!has_inputs).then(|| world.solve(goal, &[], false)) {
                Some(Ok(answers)) => Some(goal.answers.get_or_init(|| answers.into())),
                Some(Err(error)) if !matches!(error.0.0, Problem::World) || !world.forgive() => {
                    return Err(error);
                }
                _ => None,
            };
            let column = |at: usize| {
                let values = answers?.outputs.iter().skip(at).step_by(width).copied();
                Some(Type::of_values(values, world.values()))
            };
            self.goals
                .insert(goal.number, (0..width).map(column).map(|own| own.unwrap_or(Type::Late)).collect());
        }
        for (at, &local) in goal.outputs.iter().enumerate() {
            self.locals.insert(local, self.goals[&goal.number][at].clone());
        }
        Ok(())
    }
}

/// The type of what one operand of a pattern meets.
pub fn part_of(pattern: &Tree, at: usize, items: &Type) -> Type {
    match pattern.op {
        Op::Compound(name) => items.part(name, pattern.operands.len(), at),
        _ => items.members(),
    }
}

/// The number or the set that an operator may give.
fn of_operator(name: Atom, operands: &[Type]) -> Type {
    let meanings = words::meanings(name.name(), operands.len());
    let may_be = |has: fn(&Type) -> bool| operands.iter().all(|own| own.is_open() || has(own));
    let is_number = meanings.number.is_some_and(|word| word.is_measure() || may_be(Type::has_integers));
    let is_set =
        |word: &Word| word.signature().0.iter().any(|&role| role != Role::Set) || may_be(Type::has_sets);
    let set = meanings.set.filter(is_set).map_or(Type::Nothing, |word| of_set_word(word, operands));
    if is_number { set.join(&Type::Integer) } else { set }
}

fn of_set_word(word: Word, operands: &[Type]) -> Type {
    let members = || operands.iter().map(Type::members);
    Type::set_of(match (word, operands) {
        (Word::Union | Word::SymmetricDifference, _) => {
            members().fold(Type::Nothing, |all, own| all.join(&own))
        }
        (Word::Intersection, _) => members().fold(Type::Any, |all, own| all.meet(&own)),
        (Word::Difference, [left, ..]) => left.members(),
        (Word::UnionOfAll, [sets]) => sets.members().members(),
        (Word::Powerset | Word::Subsets, [set, ..]) => Type::set_of(set.members()),
        (Word::Cross, [left, right]) => Type::pair(left.members(), right.members()),
        (Word::Domain, [relation]) => relation.ends(0),
        (Word::Range | Word::Image, [relation, ..]) => relation.ends(1),
        (Word::Inverse, [relation]) => Type::pair(relation.ends(1), relation.ends(0)),
        (Word::Identity, [set]) => Type::pair(set.members(), set.members()),
        (Word::Compose | Word::Closure, [first, ..]) => {
            Type::pair(first.ends(0), operands[operands.len() - 1].ends(1))
        }
        _ => Type::Any,
    })
}
