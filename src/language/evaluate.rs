//! What a typed tree means, on values for all its unknowns.
//!
//! It is written to be obvious, and shares nothing with grounding or refining, which the tests hold to it. Where it
//! cannot tell, as under a quantifier over an infinite set, it says so.

use super::tree::{Collection, LocalId, Op, Range, Tree, UnknownId, Wanted};
use super::words::{self, Mapping, Role, Word};
use crate::algebra::numbers::int::{Int, Number};
use crate::limits::deep;
use crate::model::Function;
use crate::syntax::atom::Atom;
use crate::values::{Elements, Shape, Value, Values};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Ordering;
use std::rc::Rc;

/// Larger sets are not listed, and longer evaluations not finished.
const MOST_MEMBERS: usize = 1 << 12;
const MOST_STEPS: usize = 1 << 20;

pub trait Solution {
    fn values(&mut self) -> &mut Values;
    fn value_of(&mut self, unknown: UnknownId) -> Option<Value>;
    /// The standard order of terms.
    fn order(&mut self, left: Value, right: Value) -> Ordering;
}

enum Lack {
    /// The smallest formula around is false.
    NoValue,
    CannotTell,
}

type Evaluated<T> = Result<T, Lack>;
type Locals = FxHashMap<LocalId, Value>;

/// Whether a formula holds, if that can be told.
pub fn holds(formula: &Tree, solution: &mut impl Solution) -> Option<bool> {
    Evaluation { solution, steps: 0 }.formula(formula, &Locals::default()).ok()
}

struct Evaluation<'a, S> {
    solution: &'a mut S,
    steps: usize,
}

impl<S: Solution> Evaluation<'_, S> {
    fn step(&mut self) -> Evaluated<()> {
        self.steps += 1;
        if self.steps > MOST_STEPS { Err(Lack::CannotTell) } else { Ok(()) }
    }

    fn formula(&mut self, node: &Tree, locals: &Locals) -> Evaluated<bool> {
        self.step()?;
        match deep(|| self.truth(node, locals)) {
            Err(Lack::NoValue) => Ok(false),
            truth => truth,
        }
    }

    fn truth(&mut self, node: &Tree, locals: &Locals) -> Evaluated<bool> {
        let operands = &node.operands[..];
        let word = match node.op {
            Op::Word(word) => word,
            Op::Collect(collection) => {
                let truths =
                    self.bodies(&operands[0], locals, |own, body, locals| own.formula(body, locals))?;
                return Ok(if collection == Collection::All {
                    !truths.contains(&false)
                } else {
                    truths.contains(&true)
                });
            }
            _ => {
                let value = self.value(node, locals, &[])?;
                return Ok(value == Value::bit(true)
                    || matches!(self.solution.values().as_atom(value), Some(Atom::TRUE | Atom::NIL)));
            }
        };
        if word.signature().0.first() == Some(&Role::Formula) {
            let truths =
                operands.iter().map(|part| self.formula(part, locals)).collect::<Evaluated<Vec<bool>>>()?;
            return Ok(match word {
                Word::And => !truths.contains(&false),
                Word::Or => truths.contains(&true),
                Word::Not => !truths[0],
                Word::Implies => !truths[0] || truths[1],
                _ => truths[0] == truths[1],
            });
        }
        Ok(match word {
            Word::In | Word::NotIn => {
                let set = self.set(&operands[1], locals)?;
                let place = if set.is_finite() { self.listed(&set).unwrap_or_default() } else { Vec::new() };
                let value = self.value(&operands[0], locals, &place)?;
                set.contains(self.solution.values().element(value)) == (word == Word::In)
            }
            Word::Equal | Word::Unequal | Word::Same => {
                let first = self.value(&operands[0], locals, &[])?;
                let right = self.value(&operands[1], locals, &[first])?;
                (self.value(&operands[0], locals, &[right])? == right) == (word != Word::Unequal)
            }
            Word::Compare(comparison) => {
                let (left, right) = (self.number(&operands[0], locals)?, self.number(&operands[1], locals)?);
                comparison.holds(left.cmp(&right))
            }
            Word::Subset => {
                let (part, whole) = (self.set(&operands[0], locals)?, self.set(&operands[1], locals)?);
                part.combine(&whole, |own, other| own && !other).is_empty()
            }
            Word::Disjoint | Word::Partition => {
                let (parts, is_family) = self.sets(&operands[0], locals)?;
                let whole = operands.get(1).map(|whole| self.set(whole, locals)).transpose()?;
                let are_apart = |at: usize| {
                    parts[..at]
                        .iter()
                        .all(|own| own.combine(&parts[at], |own, other| own && other).is_empty())
                };
                let is_proper = !is_family || !parts.iter().any(|part| part.is_empty());
                (0..parts.len()).all(are_apart)
                    && whole.is_none_or(|whole| is_proper && Elements::union(&parts) == whole)
            }
            Word::Ascending | Word::Sorted | Word::Distinct => {
                let items = self.list(&operands[0], locals)?;
                match word {
                    Word::Distinct => FxHashSet::from_iter(&items).len() == items.len(),
                    _ => items.windows(2).all(|own| {
                        self.order(own[0], own[1]).is_lt() || word == Word::Sorted && own[0] == own[1]
                    }),
                }
            }
            Word::Connected => {
                let (vertices, edges) =
                    (self.members(&operands[0], locals)?, self.pairs(&operands[1], locals)?);
                let mut reached = FxHashSet::from_iter(vertices.first().copied());
                for _ in &vertices {
                    for [from, to] in edges.iter().flat_map(|&[from, to]| [[from, to], [to, from]]) {
                        reached.extend((reached.contains(&from) && vertices.contains(&to)).then_some(to));
                    }
                }
                reached.len() == vertices.len()
            }
            Word::Mapping(mapping) => self.is_function(mapping, operands, locals)?,
            _ => return Err(Lack::CannotTell),
        })
    }

    fn is_function(&mut self, mapping: Mapping, operands: &[Tree], locals: &Locals) -> Evaluated<bool> {
        let (size, pairs) = (self.set(&operands[0], locals)?.size(), self.pairs(&operands[0], locals)?);
        let (from, to) = (self.set(&operands[1], locals)?, self.set(&operands[2], locals)?);
        let [keys, values] = [0, 1].map(|end| self.set_of(pairs.iter().map(|pair| pair[end])));
        let is_within =
            |part: &Elements, whole: &Elements| part.combine(whole, |own, other| own && !other).is_empty();
        Ok(keys.size() == size
            && is_within(&keys, &from)
            && is_within(&values, &to)
            && (!mapping.is_total || keys == from)
            && (!mapping.is_injective || values.size() == size)
            && (!mapping.is_onto || values == to))
    }

    /// Two finite sets compare as their sorted lists.
    fn order(&mut self, left: Value, right: Value) -> Ordering {
        let lists = [left, right].map(|own| {
            let set = self.solution.values().as_set(own)?.clone();
            let mut members = self.listed(&set).ok()?;
            members.sort_by(|&left, &right| self.solution.order(left, right));
            Some(self.solution.values().list(&members))
        });
        let (left, right) = lists[0].zip(lists[1]).unwrap_or((left, right));
        self.solution.order(left, right)
    }

    /// `place` has what the value is looked for among, which only a late operator cares about.
    fn value(&mut self, node: &Tree, locals: &Locals, place: &[Value]) -> Evaluated<Value> {
        self.step()?;
        let operands = &node.operands[..];
        let parts = |own: &mut Self| {
            operands.iter().map(|part| deep(|| own.value(part, locals, &[]))).collect::<Evaluated<Vec<_>>>()
        };
        match &node.op {
            Op::Given(value) | Op::Written(value) => Ok(*value),
            Op::Local(local, _) => Ok(locals[local]),
            Op::Unknown(unknown) => self.solution.value_of(*unknown).ok_or(Lack::CannotTell),
            Op::Rows(items) => Ok(self.solution.values().list(items)),
            Op::List => parts(self).map(|items| self.solution.values().list(&items)),
            Op::Compound(name) => parts(self).map(|parts| self.solution.values().compound(*name, &parts)),
            Op::Late(name, wanted) => {
                let parts = parts(self)?;
                self.late(node, *name, &parts, *wanted, place)
            }
            Op::Apply => {
                let pairs = self.pairs(&operands[0], locals)?;
                let argument =
                    self.value(&operands[1], locals, &Vec::from_iter(pairs.iter().map(|pair| pair[0])))?;
                match Vec::from_iter(pairs.iter().filter(|pair| pair[0] == argument))[..] {
                    [only] => Ok(only[1]),
                    _ => Err(Lack::NoValue),
                }
            }
            _ if node.role() == Some(Role::Number) => {
                let integer = self.number(node, locals)?.to_big().ok_or(Lack::CannotTell)?;
                Ok(self.solution.values().integer(integer))
            }
            _ if node.role() == Some(Role::Set) || matches!(node.op, Op::Table(_)) => {
                self.set(node, locals).map(|set| self.solution.values().intern(Shape::Set(set.into())))
            }
            _ => Err(Lack::CannotTell),
        }
    }

    fn late(
        &mut self,
        node: &Tree,
        name: Atom,
        parts: &[Value],
        wanted: Wanted,
        place: &[Value],
    ) -> Evaluated<Value> {
        let (meanings, values) = (words::meanings(name.name(), parts.len()), self.solution.values());
        let are_integers = |all: &[Value]| !all.is_empty() && all.iter().all(|own| own.as_small().is_some());
        let is_nested = node.operands.iter().any(|own| matches!(own.op, Op::Late(_, Wanted::ByPlace)));
        let word = match wanted {
            // The bounds that grounding looked at may have had more than this one solution has.
            Wanted::ByPlace if is_nested || !are_integers(place) || !are_integers(parts) => {
                return Err(Lack::CannotTell);
            }
            _ if parts.iter().all(|&own| values.as_set(own).is_some())
                && (name != Atom::MINUS || wanted == Wanted::Set) =>
            {
                meanings.set
            }
            Wanted::Integer | Wanted::ByPlace if are_integers(parts) => meanings.arithmetic(),
            _ if meanings.arithmetic().is_none() => return Err(Lack::CannotTell),
            _ => None,
        };
        let Some(word) = word else { return Ok(values.compound(name, parts)) };
        let given = parts.iter().map(|&part| super::tree::Node::leaf(Op::Given(part), node.place));
        self.value(&super::tree::Node::word(word, given, node.place), &Locals::default(), &[])
    }

    /// An integer, or `Sup` for the size of an infinite set.
    fn number(&mut self, node: &Tree, locals: &Locals) -> Evaluated<Int> {
        self.step()?;
        let operands = &node.operands[..];
        let word = match node.op {
            Op::Word(word) => word,
            Op::Collect(Collection::Count) => {
                let truths =
                    self.bodies(&operands[0], locals, |own, body, locals| own.formula(body, locals))?;
                return Ok(Int::from(truths.into_iter().filter(|&truth| truth).count() as i64));
            }
            Op::Collect(collection) => {
                let numbers =
                    self.bodies(&operands[0], locals, |own, body, locals| own.finite(body, locals))?;
                return folded(
                    numbers,
                    (collection != Collection::Sum).then_some(collection == Collection::Max),
                );
            }
            _ => return self.value(node, locals, &[]).and_then(|value| self.integer(value)),
        };
        match word {
            Word::Infinity => return Ok(Int::Sup),
            Word::Card => {
                return Ok(self
                    .set(&operands[0], locals)?
                    .size()
                    .map_or(Int::Sup, |size| Int::from(size as i64)));
            }
            Word::Sum | Word::Extreme(_) => {
                let numbers = self
                    .members(&operands[0], locals)?
                    .into_iter()
                    .map(|own| self.integer(own))
                    .collect::<Evaluated<_>>()?;
                return folded(numbers, (word != Word::Sum).then_some(word == Word::Extreme(Function::Max)));
            }
            Word::Weight => {
                let (set, mut total) = (self.set(&operands[0], locals)?, Int::zero());
                for pair in self.list(&operands[1], locals)? {
                    let [element, weight] = self.solution.values().as_pair(pair).ok_or(Lack::CannotTell)?;
                    if set.contains(self.solution.values().element(element)) {
                        total = total + self.integer(weight)?;
                    }
                }
                return Ok(total);
            }
            _ => {}
        }
        let numbers =
            operands.iter().map(|own| deep(|| self.finite(own, locals))).collect::<Evaluated<Vec<Int>>>()?;
        let (left, right) = (numbers[0].clone(), numbers[numbers.len() - 1].clone());
        let shifted = |left: Int, count: Int| match Int::from(2).power(&count.clone().magnitude()) {
            scale if count < Int::zero() => left.floor_div(scale),
            scale => left * scale,
        };
        Ok(match word {
            Word::Plus => left + right,
            Word::Minus => left - right,
            Word::Negation => -left,
            Word::Computed => left,
            Word::BitwiseNot => -left - Int::one(),
            Word::ShiftLeft => shifted(left, right),
            Word::ShiftRight => shifted(left, -right),
            Word::Function(function) => function.apply(left, right).ok_or(Lack::NoValue)?,
            _ => return Err(Lack::CannotTell),
        })
    }

    /// Arithmetic on infinite sizes has rules of its own, which the tests of `formula` cover.
    fn finite(&mut self, node: &Tree, locals: &Locals) -> Evaluated<Int> {
        Some(self.number(node, locals)?).filter(Int::is_finite).ok_or(Lack::CannotTell)
    }

    fn integer(&mut self, value: Value) -> Evaluated<Int> {
        match self.solution.values().shape(value) {
            None => value.as_small().map(Int::from).ok_or(Lack::CannotTell),
            Some(Shape::Big(big)) => Ok(big.clone().into()),
            Some(Shape::Float(_)) => Err(Lack::CannotTell),
            Some(Shape::Atom(name)) if name.name() == "inf" => Ok(Int::Sup),
            Some(_) => Err(Lack::NoValue),
        }
    }

    fn set_of(&mut self, members: impl IntoIterator<Item = Value>) -> Elements {
        Elements::of(members.into_iter().map(|member| self.solution.values().element(member)))
    }

    fn relation_of(&mut self, pairs: impl IntoIterator<Item = [Value; 2]>) -> Elements {
        let pairs =
            Vec::from_iter(pairs.into_iter().map(|pair| self.solution.values().compound(Atom::MINUS, &pair)));
        self.set_of(pairs)
    }

    fn listed(&mut self, set: &Elements) -> Evaluated<Vec<Value>> {
        self.steps += set.size().filter(|&size| size <= MOST_MEMBERS).ok_or(Lack::CannotTell)?;
        Ok(set.iter().map(|element| self.solution.values().value(element)).collect())
    }

    fn members(&mut self, node: &Tree, locals: &Locals) -> Evaluated<Vec<Value>> {
        self.set(node, locals).and_then(|set| self.listed(&set))
    }

    fn pairs(&mut self, node: &Tree, locals: &Locals) -> Evaluated<Vec<[Value; 2]>> {
        Ok(self
            .members(node, locals)?
            .into_iter()
            .filter_map(|own| self.solution.values().as_pair(own))
            .collect())
    }

    fn list(&mut self, node: &Tree, locals: &Locals) -> Evaluated<Vec<Value>> {
        self.value(node, locals, &[])
            .and_then(|list| self.solution.values().as_list(list).ok_or(Lack::CannotTell))
    }

    /// The items of a list or the members of a set; and whether it was a set.
    fn collection(&mut self, node: &Tree, locals: &Locals) -> Evaluated<(Vec<Value>, bool)> {
        let whole = self.value(node, locals, &[])?;
        match self.solution.values().as_set(whole).cloned() {
            Some(set) => Ok((self.listed(&set)?, true)),
            None => Ok((self.solution.values().as_list(whole).ok_or(Lack::CannotTell)?, false)),
        }
    }

    fn sets(&mut self, node: &Tree, locals: &Locals) -> Evaluated<(Vec<Elements>, bool)> {
        let (members, is_family) = self.collection(node, locals)?;
        Ok((members.into_iter().map(|own| self.as_set(own)).collect::<Evaluated<_>>()?, is_family))
    }

    fn as_set(&mut self, value: Value) -> Evaluated<Elements> {
        match self.solution.values().as_set(value).cloned() {
            Some(set) => Ok(Rc::unwrap_or_clone(set)),
            None => {
                self.solution.values().as_list(value).map(|items| self.set_of(items)).ok_or(Lack::CannotTell)
            }
        }
    }

    fn set(&mut self, node: &Tree, locals: &Locals) -> Evaluated<Elements> {
        self.step()?;
        let operands = &node.operands[..];
        deep(|| match &node.op {
            Op::Known(elements, _) => Ok((**elements).clone()),
            Op::Table(keys) => {
                let values =
                    operands.iter().map(|own| self.value(own, locals, &[])).collect::<Evaluated<Vec<_>>>()?;
                Ok(self.relation_of(keys.iter().zip(values).map(|own| [*own.0, own.1])))
            }
            Op::Interval => {
                let (low, high) = (self.finite(&operands[0], locals)?, self.finite(&operands[1], locals)?);
                let (low, high) = low.small().zip(high.small()).ok_or(Lack::CannotTell)?;
                Ok(Elements::of_ranges(std::iter::once(low..high + 1)))
            }
            Op::Braces => {
                let item = |item: &Tree| match item.op {
                    Op::Interval => self.set(item, locals),
                    _ => self.value(item, locals, &[]).map(|own| self.set_of([own])),
                };
                Ok(Elements::union(&operands.iter().map(item).collect::<Evaluated<Vec<_>>>()?))
            }
            Op::Collect(Collection::Set) => self
                .bodies(&operands[0], locals, |own, body, locals| own.value(body, locals, &[]))
                .map(|own| self.set_of(own)),
            Op::Collect(collection) => {
                let sets = self.bodies(&operands[0], locals, |own, body, locals| own.set(body, locals))?;
                Ok(if *collection == Collection::Union { Elements::union(&sets) } else { common(&sets) })
            }
            Op::Word(word) => self.set_word(*word, operands, locals),
            _ => self.value(node, locals, &[]).and_then(|value| self.as_set(value)),
        })
    }

    fn set_word(&mut self, word: Word, operands: &[Tree], locals: &Locals) -> Evaluated<Elements> {
        let sets =
            |own: &mut Self| operands.iter().map(|set| own.set(set, locals)).collect::<Evaluated<Vec<_>>>();
        Ok(match word {
            Word::Complement => !&sets(self)?[0],
            Word::Union => Elements::union(&sets(self)?),
            Word::Intersection => common(&sets(self)?),
            Word::Difference => {
                sets(self).map(|own| own[0].combine(&own[1], |left, right| left && !right))?
            }
            Word::SymmetricDifference => sets(self)?
                .iter()
                .fold(Elements::default(), |all, own| all.combine(own, |left, right| left != right)),
            Word::UnionOfAll => Elements::union(&self.sets(&operands[0], locals)?.0),
            Word::IntersectionOfAll => common(&self.sets(&operands[0], locals)?.0),
            Word::Powerset | Word::Subsets => {
                let members = self.members(&operands[0], locals)?;
                let size = operands.get(1).map(|size| self.finite(size, locals)).transpose()?;
                (members.len() <= MOST_MEMBERS.ilog2() as usize).then_some(()).ok_or(Lack::CannotTell)?;
                let masks = (0..1u32 << members.len()).filter(|mask| {
                    size.as_ref().is_none_or(|own| *own == i64::from(mask.count_ones()).into())
                });
                let mut subset = |mask: u32| {
                    let subset = self
                        .set_of((0..members.len()).filter(|at| mask >> at & 1 == 1).map(|at| members[at]));
                    self.solution.values().intern(Shape::Set(subset.into()))
                };
                let subsets = Vec::from_iter(masks.map(&mut subset));
                self.set_of(subsets)
            }
            Word::Cross => {
                let (left, right) =
                    (self.members(&operands[0], locals)?, self.members(&operands[1], locals)?);
                (left.len() * right.len() <= MOST_MEMBERS).then_some(()).ok_or(Lack::CannotTell)?;
                self.relation_of(
                    left.iter().flat_map(|&first| right.iter().map(move |&second| [first, second])),
                )
            }
            Word::Identity => self
                .members(&operands[0], locals)
                .map(|all| self.relation_of(all.into_iter().map(|own| [own; 2])))?,
            _ => {
                let pairs = self.pairs(&operands[0], locals)?;
                match word {
                    Word::Domain => self.set_of(pairs.iter().map(|pair| pair[0])),
                    Word::Range => self.set_of(pairs.iter().map(|pair| pair[1])),
                    Word::Inverse => self.relation_of(pairs.iter().map(|pair| [pair[1], pair[0]])),
                    Word::Image => {
                        let starts = self.set(&operands[1], locals)?;
                        let is_start =
                            |pair: &[Value; 2]| starts.contains(self.solution.values().element(pair[0]));
                        let kept = Vec::from_iter(pairs.into_iter().filter(is_start));
                        self.set_of(kept.iter().map(|pair| pair[1]))
                    }
                    Word::Compose => self
                        .pairs(&operands[1], locals)
                        .map(|next| self.relation_of(composed(&pairs, &next)))?,
                    _ => {
                        let (mut all, mut known) = (FxHashSet::from_iter(pairs.iter().copied()), 0);
                        while known < all.len() {
                            (known, self.steps) = (all.len(), self.steps + all.len() * pairs.len());
                            self.step()?;
                            all.extend(composed(&Vec::from_iter(all.iter().copied()), &pairs));
                        }
                        self.relation_of(all)
                    }
                }
            }
        })
    }

    /// What the body comes to in each way to meet the binders.
    fn bodies<T>(
        &mut self,
        generator: &Tree,
        locals: &Locals,
        body: fn(&mut Self, &Tree, &Locals) -> Evaluated<T>,
    ) -> Evaluated<Vec<T>> {
        let (mut work, mut found) = (vec![(generator.clone(), locals.clone())], Vec::new());
        while let Some((node, locals)) = work.pop() {
            self.step()?;
            let ways = match &node.op {
                Op::Yield => {
                    found.push(body(self, node.rest(), &locals)?);
                    continue;
                }
                Op::Each => {
                    work.extend(node.operands.iter().map(|part| (part.clone(), locals.clone())));
                    continue;
                }
                Op::Deferred(deferred) => {
                    let values =
                        Vec::from_iter(deferred.locals.iter().map(|local| locals.get(local).copied()));
                    work.push((
                        deferred.expansions.borrow().get(&values).ok_or(Lack::CannotTell)?.clone(),
                        locals,
                    ));
                    continue;
                }
                Op::If => Vec::from_iter(self.formula(&node.operands[0], &locals)?.then_some(locals)),
                _ => self.bindings(&node, &locals)?,
            };
            work.extend(ways.into_iter().map(|locals| (node.rest().clone(), locals)));
        }
        Ok(found)
    }

    fn bindings(&mut self, binder: &Tree, locals: &Locals) -> Evaluated<Vec<Locals>> {
        let operands = &binder.operands[..binder.operands.len() - 1];
        let pair = |own: &mut Self, pairs: Vec<[Value; 2]>| {
            pairs.iter().map(|pair| own.solution.values().compound(Atom::MINUS, pair)).collect()
        };
        let rows: Vec<Value> = match &binder.op {
            Op::Solve(goal, _) => {
                let inputs = match operands
                    .iter()
                    .map(|input| self.value(input, locals, &[]))
                    .collect::<Evaluated<Vec<_>>>()
                {
                    Err(Lack::NoValue) => return Ok(Vec::new()),
                    inputs => inputs?,
                };
                let answers =
                    goal.answers.get().cloned().or_else(|| goal.recorded.borrow().get(&inputs).cloned());
                let (answers, width) = (answers.ok_or(Lack::CannotTell)?, goal.outputs.len());
                let row = |at: usize| {
                    goal.outputs.iter().copied().zip(answers.outputs[at * width..].iter().copied())
                };
                return Ok((0..answers.count)
                    .map(|at| locals.clone().into_iter().chain(row(at)).collect())
                    .collect());
            }
            Op::For(Range::Itself, _) => match self.value(&operands[1], locals, &[]) {
                Err(Lack::NoValue) => Vec::new(),
                value => vec![value?],
            },
            Op::For(range, _) => {
                let items = self.collection(&operands[1], locals)?.0;
                let later =
                    |at: usize| Vec::from_iter(items[at + 1..].iter().map(|&second| [items[at], second]));
                match range {
                    Range::Pairs => pair(self, (0..items.len()).flat_map(later).collect()),
                    Range::Adjacent => pair(self, items.windows(2).map(|own| [own[0], own[1]]).collect()),
                    Range::Indexed => pair(
                        self,
                        (1..).filter_map(Value::small).zip(items).map(<[Value; 2]>::from).collect(),
                    ),
                    _ => items,
                }
            }
            _ => return Err(Lack::CannotTell),
        };
        let mut found = Vec::new();
        for row in rows {
            let mut locals = locals.clone();
            match self.matches(&operands[0], row, &mut locals) {
                Ok(false) | Err(Lack::NoValue) => {}
                outcome => found.push(outcome.map(|_| locals)?),
            }
        }
        Ok(found)
    }

    fn matches(&mut self, pattern: &Tree, row: Value, locals: &mut Locals) -> Evaluated<bool> {
        let mut parts = match &pattern.op {
            _ if !pattern.binds => return Ok(self.value(pattern, locals, &[row])? == row),
            Op::Bind(local) => return Ok((locals.insert(*local, row), true).1),
            Op::Compound(name) => self
                .solution
                .values()
                .as_compound(row)
                .filter(|own| own.0 == *name)
                .map_or(Vec::new(), |own| own.1.to_vec()),
            _ => {
                self.solution.values().as_set(row).cloned().map_or(Ok(Vec::new()), |set| self.listed(&set))?
            }
        };
        let mut patterns = Vec::from_iter(&pattern.operands);
        if parts.len() != patterns.len() {
            return Ok(false);
        } else if matches!(pattern.op, Op::Braces) {
            for known in patterns.extract_if(.., |part| !part.binds) {
                let known = self.value(known, locals, &[])?;
                parts.retain(|&part| part != known);
            }
            parts.sort_by(|&left, &right| self.solution.order(left, right));
        }
        let fits = parts.len() == patterns.len();
        patterns
            .into_iter()
            .zip(parts)
            .try_fold(fits, |all, (part, value)| Ok(all && self.matches(part, value, locals)?))
    }
}

/// The sum, or the greatest or the least.
fn folded(numbers: Vec<Int>, is_greatest: Option<bool>) -> Evaluated<Int> {
    match is_greatest {
        None => Ok(numbers.into_iter().fold(Int::zero(), |sum, own| sum + own)),
        Some(true) => numbers.into_iter().max().ok_or(Lack::NoValue),
        Some(false) => numbers.into_iter().min().ok_or(Lack::NoValue),
    }
}

fn common(sets: &[Elements]) -> Elements {
    sets.iter().fold(Elements::universe(), |all, own| all.combine(own, |left, right| left && right))
}

fn composed(first: &[[Value; 2]], second: &[[Value; 2]]) -> Vec<[Value; 2]> {
    first
        .iter()
        .flat_map(|own| second.iter().filter(|next| next[0] == own[1]).map(|next| [own[0], next[1]]))
        .collect()
}
