//! Functions. A total one that a post declares on a new variable has one unknown for each argument, and values that are
//! no integers are numbered. Any other is a relation with a condition on its rows and columns.

use super::set::{Form, Forms, Set};
use super::symbolic::{Case, Symbolic};
use super::{Refiner, both, reserve};
use crate::algebra::counts::Counts;
use crate::algebra::expr::{Expr, Var};
use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::{Int, Number};
use crate::algebra::numbers::linear::Sum;
use crate::constraints::{Declaration, Sort};
use crate::formula::arithmetic::Term;
use crate::language::error::{Checked, Problem, if_bounded};
use crate::language::types::Type;
use crate::language::words::Mapping;
use crate::language::world::World;
use crate::limits::deep;
use crate::model::kinds::lookup::Lookup;
use crate::syntax::atom::Atom;
use crate::values::{Element, Elements, Value};
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::rc::Rc;

/// From so many possible arguments on, an unknown one is an index into the values. Below that, each has a condition,
/// which the counters handle better.
const FEWEST_INDEXED: usize = 16;

/// A relation by its arguments, each with its value and the condition that it has just one.
#[derive(Default)]
pub struct Table {
    keys: Vec<Value>,
    values: Vec<Case<Symbolic>>,
    places: FxHashMap<Value, usize>,
    key_type: OnceCell<Type>,
}

impl Table {
    /// The arguments must differ.
    pub fn of(rows: impl IntoIterator<Item = (Value, Case<Symbolic>)>) -> Table {
        let (keys, values): (Vec<Value>, _) = rows.into_iter().unzip();
        Table { places: keys.iter().copied().zip(0..).collect(), keys, values, key_type: OnceCell::new() }
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    pub fn at(&self, key: Value) -> Option<&Case<Symbolic>> {
        Some(&self.values[*self.places.get(&key)?])
    }

    pub fn rows(&self) -> impl Iterator<Item = (Value, &Case<Symbolic>)> {
        self.keys.iter().copied().zip(&self.values)
    }

    pub fn is_known(&self) -> bool {
        self.values.iter().all(|own| matches!(own.1, Symbolic::Known(_)))
    }

    /// Whether it means the same in every item of a post.
    pub fn is_lasting(&self) -> bool {
        use Symbolic::{Element, Integer, Known, Numbered, Unsorted};
        self.values
            .iter()
            .all(|own| matches!(own.1, Known(_) | Integer(_) | Element(_) | Numbered(..) | Unsorted(_)))
    }
}

/// The declaration whose values some integers number, unless they stand for themselves.
type Numbering = Option<Rc<Declaration>>;

/// A function that has just become its pairs.
pub struct Declared {
    pub values: Vec<(Value, Var)>,
    pub sort: Sort,
    /// The domain of its values, if they are integers or numbered.
    pub domain: Option<Domain>,
}

impl<W: World> Refiner<W> {
    /// Binds the variable of a total function, once its arguments are known and its values bounded. `None` if there
    /// is no such function.
    pub fn declare(
        &mut self,
        item: usize,
        mapping: Mapping,
        from: &Set,
        to: &Set,
    ) -> Checked<Option<Declared>> {
        let arguments = self.value_of(from)?.filter(|own| own.is_finite() && self.draft.needs.is_empty());
        let arguments = arguments.ok_or(Problem::Unbounded)?;
        let is_family = matches!(to.form, Form::Subsets(..));
        let values = if is_family { None } else { self.value_of(to)? };
        if !is_family && values.as_ref().is_none_or(|own| !own.is_finite()) {
            self.members(to)?;
        }
        let (count, room) = (arguments.size().unwrap_or(0), values.as_ref().and_then(|own| own.size()));
        let least_room = if mapping.is_injective { count } else { count.min(1) };
        if room.is_some_and(|room| room < least_room || mapping.is_onto && room > count) {
            return Ok(None);
        }
        reserve(count.saturating_mul(4), "the arguments of a function")?;
        let kind = values.as_ref().map_or(Type::Any, |own| Type::of_elements(own, self.values()));
        let (domain, numbering) = match &values {
            Some(values) if values.are_integers() => (Some(values.integers()), Vec::new()),
            Some(values) if !kind.has_integers() => {
                (Some(Domain::positions(room.unwrap_or(0))), values.iter().collect())
            }
            _ => (None, Vec::new()),
        };
        let sort = match &domain {
            Some(_) => Sort::Integer,
            None if is_family => Sort::Set,
            None => Sort::Element,
        };
        let values = values.map(Rc::unwrap_or_clone);
        let declaration =
            Declaration { arguments: Rc::unwrap_or_clone(arguments), values, numbering, written: None };
        Ok(Some(Declared { values: self.world.declare(item, declaration, sort)?, sort, domain }))
    }

    /// The value of a set, if it has one or its bounds meet.
    fn value_of(&mut self, set: &Set) -> Checked<Option<Rc<Elements>>> {
        match &set.form {
            Form::Algebraic(expr) => Ok(self.enclosure(expr)?.value().cloned()),
            _ if set.is_closed => self.known_set(set),
            _ => {
                let members = self.members(set)?;
                Ok(members.list.iter().all(|own| own.0.value().is_some()).then(|| members.possible().into()))
            }
        }
    }

    pub(super) fn pairs_of(&mut self, table: &Table) -> Checked<Vec<Case<Symbolic>>> {
        let pair = |(key, (holds, value)): (Value, &Case<Symbolic>)| {
            Ok((holds.clone(), self.compound(Atom::MINUS, &[Symbolic::Known(key), value.clone()])?))
        };
        table.rows().map(pair).collect()
    }

    fn table(&mut self, relation: &Set) -> Checked<Rc<Table>> {
        let table = match &relation.form {
            Form::Graph(table) => return Ok(table.clone()),
            _ if let Some(known) = relation.table.get() => return Ok(known.clone()),
            Form::Terms(terms) if let Some(table) = self.written_table(terms) => table,
            _ => {
                let (arrows, mut rows) = (self.arrows(relation)?, Vec::new());
                for first in &arrows.list {
                    self.poll()?;
                    let alike = || arrows.at(0, first.ends[0]);
                    if alike().next().is_some_and(|own| own.pair == first.pair) {
                        let is_alone = Expr::card(Counts::new([1..=1]), alike().map(|own| own.holds.clone()));
                        let is_simple = alike().len() == 1;
                        let value = |own: &super::relation::Arrow| {
                            let holds = if is_simple {
                                Expr::TRUE
                            } else {
                                both(own.holds.clone(), is_alone.clone())
                            };
                            (holds, Symbolic::Known(own.ends[1]))
                        };
                        rows.push((
                            first.ends[0],
                            (is_alone.clone(), Symbolic::choice(alike().map(value).collect())),
                        ));
                    }
                }
                Table::of(rows)
            }
        };
        Ok(relation.table.get_or_init(|| table.into()).clone())
    }

    /// The table of pairs whose arguments are known and distinct. Their values may be anything.
    fn written_table(&mut self, terms: &[Case<Symbolic>]) -> Option<Table> {
        let row = |(holds, term): &Case<Symbolic>| match self.pair(term)? {
            [Symbolic::Known(key), value] => Some((key, (holds.clone(), value))),
            _ => None,
        };
        Some(Table::of(terms.iter().map(row).collect::<Option<Vec<_>>>()?))
            .filter(|own| own.places.len() == terms.len())
    }

    /// `Function@Argument`. The formula around it needs it to have just one value.
    pub fn apply(&mut self, function: &Set, argument: &Symbolic) -> Checked<Symbolic> {
        let table = self.table(function)?;
        let argument = if argument.is_late() {
            let keys = table
                .key_type
                .get_or_init(|| Type::of_values(table.keys.iter().copied(), self.world.values()));
            self.settled(argument, keys)?
        } else {
            self.sorted(argument)?
        };
        if let Some(key) = self.known(&argument)? {
            let (holds, value) =
                table.at(key).cloned().unwrap_or_else(|| (Expr::FALSE, Symbolic::choice(Vec::new())));
            self.need(holds);
            return self.with_variable(value);
        } else if let Some(value) = self.indexed(&table, &argument)? {
            return Ok(value);
        }
        let mut cases = Vec::new();
        for (is_it, key) in self.possible_keys(&table, &argument)? {
            if let Some((holds, value)) = table.at(key).filter(|_| is_it.value() != Some(false)) {
                cases.push((both(is_it, holds.clone()), self.with_variable(value.clone())?));
            }
        }
        self.need(Expr::or(cases.iter().map(|case| case.0.clone())));
        Ok(Symbolic::choice(cases))
    }

    /// A value of a table, which gets its variable in the store now that it is looked up.
    fn with_variable(&mut self, value: Symbolic) -> Checked<Symbolic> {
        match value {
            Symbolic::Unsorted(own) if let Some(sort) = self.world.unknowns()[own.0].sort => {
                self.unknown(own, sort)
            }
            _ => Ok(value),
        }
    }

    /// The arguments that a term may equal, found from whichever of the two has fewer.
    fn possible_keys(&mut self, table: &Table, argument: &Symbolic) -> Checked<Vec<Case<Value>>> {
        if self.most_cases(argument).is_some_and(|count| count < table.len()) {
            return self.cases(argument);
        }
        let mut keys = Vec::new();
        for &key in &table.keys {
            self.poll()?;
            keys.push((self.equal(argument, &Symbolic::Known(key))?, key));
        }
        Ok(keys)
    }

    fn most_cases(&self, term: &Symbolic) -> Option<usize> {
        match term {
            Symbolic::Known(_) => Some(1),
            Symbolic::Integer(var) | Symbolic::Numbered(var, _) => {
                let domain = Some(self.bounds.domain(*var, self.world.constraints()))
                    .filter(|own| !own.is_empty() && own.is_finite())?;
                Some(domain.size().small()? as usize)
            }
            Symbolic::Compound(_, parts) => {
                parts.iter().try_fold(1usize, |all, own| all.checked_mul(deep(|| self.most_cases(own))?))
            }
            Symbolic::Choice(cases) => {
                cases.iter().try_fold(0usize, |all, own| all.checked_add(deep(|| self.most_cases(&own.1))?))
            }
            _ => None,
        }
    }

    /// The value at an unknown integer as one element constraint, where it is sure to have one and all are integers.
    fn indexed(&mut self, table: &Table, argument: &Symbolic) -> Checked<Option<Symbolic>> {
        let (Symbolic::Integer(var) | Symbolic::Numbered(var, _)) = *argument else { return Ok(None) };
        let domain = self.bounds.domain(var, self.world.constraints());
        let ends = Some(&domain)
            .filter(|own| !own.is_empty())
            .and_then(|own| own.min().small().zip(own.max().small()));
        let is_dense = |&(min, max): &(i64, i64)| {
            (FEWEST_INDEXED as u64..table.len() as u64).contains(&max.abs_diff(min))
        };
        let Some((min, max)) = ends.filter(is_dense) else { return Ok(None) };
        let key = |own: &mut Self, code: i64| match argument {
            Symbolic::Numbered(_, declaration) => Some(own.values().value(declaration.element_of(code))),
            _ => Value::small(code),
        };
        let sure = |own: &Case<Symbolic>| Some(own.1.clone()).filter(|_| own.0.value() == Some(true));
        let Some(values) =
            (min..=max).map(|code| sure(table.at(key(self, code)?)?)).collect::<Option<Vec<_>>>()
        else {
            return Ok(None);
        };
        let Some((items, numbering)) = self.integer_terms(&values)? else { return Ok(None) };
        let (result, mut index) = (self.world.hidden(Sort::Integer)?, self.draft.arithmetic.integer(var));
        if min != 1 {
            let shifted = self.named_integer(Sum::var(index).plus(Sum::constant(Int::one() - min.into())))?;
            index = self.draft.arithmetic.integer(shifted);
        }
        let mut range = Domain::of_values([]);
        for &item in &items {
            range = range.union(&self.domain(&Sum::var(item))?);
        }
        let own = &mut self.draft.arithmetic;
        let term = own.integer(result);
        own.domains.extend([(index, Domain::positions(items.len())), (term, range.clone())]);
        own.globals.push(Lookup { index, items, result: term }.into());
        self.bounds.state_domain(result, &range);
        Ok(Some(numbering.map_or(Symbolic::Integer(result), |own| Symbolic::Numbered(result, own))))
    }

    /// Some values as terms of the arithmetic, if they are all integers or all numbered alike; and their numbering.
    pub(super) fn integer_terms(&mut self, terms: &[Symbolic]) -> Checked<Option<(Vec<Var>, Numbering)>> {
        let numbering = terms
            .iter()
            .find_map(|term| if let Symbolic::Numbered(_, own) = term { Some(own) } else { None });
        let mut vars = Vec::new();
        for term in terms {
            self.poll()?;
            vars.push(match (term, numbering) {
                (Symbolic::Integer(var), None) => self.draft.arithmetic.integer(*var),
                (Symbolic::Numbered(var, own), Some(all)) if own.has_numbering_of(all) => {
                    self.draft.arithmetic.integer(*var)
                }
                (Symbolic::Known(value), _)
                    if let Some(code) = numbering
                        .map_or(value.as_small(), |own| own.code_of(self.values().element(*value))) =>
                {
                    self.draft.arithmetic.term(Term::Constant(code.into()))
                }
                _ => return Ok(None),
            });
        }
        Ok(Some((vars, numbering.cloned())))
    }

    /// That a relation is a function of some kind.
    pub fn is_function(&mut self, mapping: Mapping, relation: &Set, from: &Set, to: &Set) -> Checked<Expr> {
        let pairs = Forms::of(Form::Cross(from.clone(), to.clone()));
        if let Form::Graph(table) = &relation.form {
            return self.is_graph_of(mapping, table, [relation, from, to]);
        }
        let (mut all, mut relation) = (Vec::new(), relation.clone());
        if if_bounded(self.members(&relation))?.is_err() {
            let bound = Forms::known(self.members(&pairs)?.possible());
            all.push(self.subset(&relation, &bound)?);
            let mut members = Vec::new();
            for &(_, element) in &self.members(&bound)?.list {
                let pair = Symbolic::Known(self.poll().map(|()| self.values().value(element))?);
                members.push((self.contains(&relation, &pair)?, element));
            }
            relation = Forms::listed(super::set::Members::gathered(members));
        }
        for (holds, member) in self.terms(&relation)? {
            self.poll()?;
            all.push(Expr::or([!holds, self.contains(&pairs, &member)?]));
        }
        all.extend(self.lines(&relation, 0, true, mapping.is_total.then_some(from))?);
        all.extend(self.lines(&relation, 1, mapping.is_injective, mapping.is_onto.then_some(to))?);
        Ok(Expr::and(all))
    }

    fn is_graph_of(
        &mut self,
        mapping: Mapping,
        table: &Table,
        [graph, from, to]: [&Set; 3],
    ) -> Checked<Expr> {
        let (keys, values) = (self.ends(graph, 0)?, self.ends(graph, 1)?);
        let mut all =
            vec![if mapping.is_total { self.equal_sets(&keys, from)? } else { self.subset(&keys, from)? }];
        all.push(self.subset(&values, to)?);
        if mapping.is_injective {
            all.push(self.distinct(&Vec::from_iter(table.values.iter().map(|own| own.1.clone())), false)?);
        }
        if mapping.is_onto {
            all.push(self.subset(to, &values)?);
        }
        Ok(Expr::and(all))
    }

    /// That no two pairs share this end, and that each member of a set is this end of one.
    fn lines(
        &mut self,
        relation: &Set,
        end: usize,
        is_unique: bool,
        covered: Option<&Set>,
    ) -> Checked<Vec<Expr>> {
        let (mut lines, empty) =
            (BTreeMap::<Element, (Vec<Expr>, Expr)>::new(), || (Vec::new(), Expr::FALSE));
        for arrow in &self.arrows(relation)?.list {
            self.poll()?;
            lines
                .entry(self.values().element(arrow.ends[end]))
                .or_insert_with(empty)
                .0
                .push(arrow.holds.clone());
        }
        if let Some(members) = covered.map(|set| self.members(set)).transpose()? {
            for (holds, element) in &members.list {
                lines.entry(*element).or_insert_with(empty).1 = holds.clone();
            }
        }
        let line = |(arrows, is_needed): (Vec<Expr>, Expr)| {
            let most = if is_unique { 1 } else { arrows.len().max(1) };
            let [some, any] = [1, 0].map(|least| Expr::card(Counts::new([least..=most]), arrows.clone()));
            Expr::ite(is_needed, some, any)
        };
        Ok(lines.into_values().map(line).collect())
    }
}
