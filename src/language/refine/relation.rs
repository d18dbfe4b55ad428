//! Relations: sets of pairs. A member that is no pair relates nothing.

use super::set::{Form, Members, Set};
use super::symbolic::{Case, Symbolic};
use super::{Refiner, both, reserve};
use crate::algebra::expr::Expr;
use crate::algebra::paths::Graph;
use crate::language::error::{Checked, Culprit, Problem};
use crate::language::world::World;
use crate::syntax::atom::Atom;
use crate::values::{Element, Value};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::cell::OnceCell;
use std::rc::Rc;

/// A possible pair of a relation.
pub struct Arrow {
    pub holds: Expr,
    pub pair: Value,
    pub ends: [Value; 2],
}

/// The possible pairs of a relation, with an index on each end once that is asked for.
pub struct Arrows {
    pub list: Vec<Arrow>,
    indexes: [OnceCell<FxHashMap<Value, SmallVec<[u32; 4]>>>; 2],
}

impl Arrows {
    /// Those whose first or second end is a value.
    pub fn at(&self, end: usize, value: Value) -> impl ExactSizeIterator<Item = &Arrow> {
        let index = self.indexes[end].get_or_init(|| {
            let mut index = FxHashMap::<_, SmallVec<_>>::default();
            (0..)
                .zip(&self.list)
                .for_each(|(place, arrow)| index.entry(arrow.ends[end]).or_default().push(place));
            index
        });
        index.get(&value).map_or(&[][..], |own| own).iter().map(|&place| &self.list[place as usize])
    }
}

impl<W: World> Refiner<W> {
    /// A set, or a list of pairs.
    pub fn as_relation(&mut self, term: &Symbolic) -> Checked<Set> {
        match (self.items(term), term) {
            (Some(items), _) => self.relation_of(items),
            (None, Symbolic::Choice(cases)) => {
                let relation = |(holds, case): &Case<Symbolic>| Ok((holds.clone(), self.as_relation(case)?));
                let relations = cases.iter().map(relation).collect::<Checked<_>>()?;
                self.union_of(relations)
            }
            (None, _) => self.as_set(term),
        }
    }

    pub fn relation_of(&mut self, items: Vec<Symbolic>) -> Checked<Set> {
        for item in &items {
            if self.pair(item).is_none() && !matches!(item, Symbolic::Late(Atom::MINUS, _)) {
                let culprit =
                    if let Symbolic::Known(value) = item { Culprit::Value(*value) } else { Culprit::Unnamed };
                return Err(Problem::Type("pair", "a list that stands for a relation has items Key-Value")
                    .of(culprit));
            }
        }
        self.braces(items.into_iter().map(|item| (Expr::TRUE, item)).collect())
    }

    pub(super) fn arrows(&mut self, relation: &Set) -> Checked<Rc<Arrows>> {
        let (members, values) = (self.members(relation)?, self.world.values());
        let arrow = |(holds, element): &Case<Element>| {
            let pair = values.value(*element);
            Some(Arrow { holds: holds.clone(), pair, ends: values.as_pair(pair)? })
        };
        let arrows =
            || Arrows { list: members.list.iter().filter_map(arrow).collect(), indexes: Default::default() };
        Ok(members.arrows.get_or_init(|| arrows().into()).clone())
    }

    fn relation(&mut self, pairs: impl Iterator<Item = Case<[Value; 2]>>) -> Checked<Members> {
        let member = |(holds, ends): Case<[Value; 2]>| {
            self.poll()?;
            let pair = self.values().compound(Atom::MINUS, &ends);
            Ok((holds, self.values().element(pair)))
        };
        Ok(Members::gathered(pairs.map(member).collect::<Checked<_>>()?))
    }

    fn member_values(&mut self, set: &Set) -> Checked<Vec<Case<Value>>> {
        let members = self.members(set)?;
        Ok(members.list.iter().map(|own| (own.0.clone(), self.values().value(own.1))).collect())
    }

    pub(super) fn cross(&mut self, left: &Set, right: &Set) -> Checked<Members> {
        let (left, right) = (self.member_values(left)?, self.member_values(right)?);
        reserve(left.len().saturating_mul(right.len()), "the pairs of cross/2")?;
        let pair = |first: &Case<Value>, second: &Case<Value>| {
            (both(first.0.clone(), second.0.clone()), [first.1, second.1])
        };
        self.relation(left.iter().flat_map(|first| right.iter().map(move |second| pair(first, second))))
    }

    pub(super) fn inverse(&mut self, relation: &Set) -> Checked<Members> {
        let arrows = self.arrows(relation)?;
        self.relation(arrows.list.iter().map(|own| (own.holds.clone(), [own.ends[1], own.ends[0]])))
    }

    pub(super) fn identity(&mut self, set: &Set) -> Checked<Members> {
        let members = self.member_values(set)?;
        self.relation(members.into_iter().map(|(holds, value)| (holds, [value; 2])))
    }

    /// The first or the second parts of a relation's pairs.
    pub(super) fn ends(&mut self, relation: &Set, end: usize) -> Checked<Set> {
        let ends = match &relation.form {
            Form::Graph(table) => {
                let part = |(key, own): (Value, &Case<Symbolic>)| {
                    if end == 0 { Symbolic::Known(key) } else { own.1.clone() }
                };
                table.rows().map(|row| (Expr::TRUE, part(row))).collect()
            }
            _ => self
                .arrows(relation)?
                .list
                .iter()
                .map(|own| (own.holds.clone(), Symbolic::Known(own.ends[end])))
                .collect(),
        };
        self.braces(ends)
    }

    pub(super) fn image_under(&mut self, relation: &Set, set: &Set) -> Checked<Set> {
        let (relation, [from, to]) = match &relation.form {
            Form::Inverse(inner) => (inner, [1, 0]),
            _ => (relation, [0, 1]),
        };
        let (known, mut ends) = (set.as_known().filter(|own| own.is_finite()), Vec::new());
        match (&relation.form, known) {
            (Form::Graph(table), Some(known)) if from == 0 && known.size() <= Some(table.len()) => {
                ends.extend(known.iter().filter_map(|key| table.at(self.values().value(key))).cloned());
            }
            (Form::Graph(table), _) => {
                for (key, (_, value)) in table.rows() {
                    self.poll()?;
                    let pair = [Symbolic::Known(key), value.clone()];
                    ends.push((self.contains(set, &pair[from])?, pair[to].clone()));
                }
            }
            _ => {
                let arrows = self.arrows(relation)?;
                let end = |holds, arrow: &Arrow| (holds, Symbolic::Known(arrow.ends[to]));
                if let Some(known) = known.filter(|own| own.size() <= Some(arrows.list.len())) {
                    let starts = known.iter().flat_map(|start| arrows.at(from, self.values().value(start)));
                    ends.extend(starts.map(|arrow| end(arrow.holds.clone(), arrow)));
                } else {
                    for arrow in &arrows.list {
                        self.poll()?;
                        let is_start = self.contains(set, &Symbolic::Known(arrow.ends[from]))?;
                        ends.push(end(both(arrow.holds.clone(), is_start), arrow));
                    }
                }
            }
        }
        ends.retain(|end| end.0.value() != Some(false));
        self.braces(ends)
    }

    pub(super) fn composition(&mut self, first: &Set, second: &Set) -> Checked<Members> {
        let (first, second) = (self.arrows(first)?, self.arrows(second)?);
        let next = |arrow: &Arrow| second.at(0, arrow.ends[1]);
        reserve(first.list.iter().map(|own| next(own).len()).sum::<usize>(), "the pairs of compose/2")?;
        let path = |first: &Arrow, second: &Arrow| {
            (both(first.holds.clone(), second.holds.clone()), [first.ends[0], second.ends[1]])
        };
        self.relation(first.list.iter().flat_map(|own| next(own).map(move |second| path(own, second))))
    }

    pub(super) fn closure(&mut self, relation: &Set) -> Checked<Members> {
        let (arrows, mut vertices, mut places) = (self.arrows(relation)?, Vec::new(), FxHashMap::default());
        for end in arrows.list.iter().flat_map(|arrow| arrow.ends) {
            places.entry(end).or_insert_with(|| {
                vertices.push(end);
                vertices.len() - 1
            });
        }
        let mut graph = Graph::new(vertices.len());
        for Arrow { holds, ends, .. } in &arrows.list {
            graph.add(places[&ends[0]], places[&ends[1]], holds.clone());
        }
        let (paths, vertices) = (graph.closure()?.into_iter().enumerate(), &vertices);
        self.relation(paths.flat_map(|(from, own)| {
            own.into_iter().map(move |(to, holds)| (holds, [vertices[from], vertices[to]]))
        }))
    }

    /// `connected(Set, Edges)`.
    pub fn is_connected(&mut self, set: &Set, edges: &Set) -> Checked<Expr> {
        let (vertices, arrows) = (self.members(set)?, self.arrows(edges)?);
        let present: Vec<Expr> = vertices.list.iter().map(|own| own.0.clone()).collect();
        let mut graph = Graph::new(present.len());
        for Arrow { holds, ends, .. } in &arrows.list {
            self.poll()?;
            if let [Some(from), Some(to)] = ends.map(|end| vertices.place(self.values().element(end))) {
                let holds = Expr::and([holds.clone(), present[from].clone(), present[to].clone()]);
                graph.add(from, to, holds.clone());
                graph.add(to, from, holds);
            }
        }
        Ok(graph.connectedness(&present)?)
    }
}
