//! A whole post: its items are ground as soon as the bounds that they need are known, and each may bound further sets.
//!
//! Nothing is posted meanwhile, and the meaning of every item is settled before the first is ground.

use super::Grounder;
use crate::algebra::expr::{Expr, Var};
use crate::algebra::numbers::linear::Sum;
use crate::algebra::phrase::{Moment, Phrase};
use crate::constraints::{Constraints, Sort};
use crate::formula::{Formula, Item};
use crate::language::error::{Checked, Culprit, Error, Problem, if_bounded};
use crate::language::refine::set::{Form, Forms};
use crate::language::refine::{Declared, Dialect, Table};
use crate::language::tree::{Op, Tree, UnknownId};
use crate::language::warnings::{self, Slip, Warning};
use crate::language::words::{Mapping, Role, Word};
use crate::language::world::{Origin, World};
use crate::sets::assertion::Predicate;
use crate::values::Elements;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A part of a post, with the position in the posted list that it comes from.
pub struct Part {
    pub tree: Tree,
    pub position: Option<usize>,
}

/// Whether a total function on a new variable becomes its pairs.
#[derive(Clone, Copy, PartialEq)]
pub enum Functions {
    Declared,
    /// The formula is only asked about, so it must bind nothing.
    Relations,
}

pub struct Ground {
    pub formula: Formula,
    /// The typed parts.
    pub trees: Vec<Tree>,
    /// Some item defines a hidden variable, and so cannot simply be negated.
    pub has_definitions: bool,
}

/// The items so far.
#[derive(Default)]
struct Items {
    ground: Vec<Item>,
    has_definitions: bool,
}

fn declaration(tree: &Tree) -> Option<(Mapping, UnknownId)> {
    let Word::Mapping(mapping) = tree.as_word()? else { return None };
    Some((mapping, tree.operands[0].as_unknown().filter(|_| mapping.is_total)?))
}

/// Items that count or add up come last, since what the others rule out makes them shorter.
fn cost(tree: &Tree) -> usize {
    let (mut work, mut budget) = (vec![tree], 256);
    while let Some(node) = work.pop().filter(|_| budget > 0) {
        if matches!(node.op, Op::Collect(_)) && node.role() == Some(Role::Number) {
            return 3;
        }
        budget -= 1;
        work.extend(node.operands.iter().take(8).filter(|own| own.is_structured));
    }
    if declaration(tree).is_some() { 1 } else { 2 * usize::from(tree.is_structured) }
}

impl<W: World> Grounder<W> {
    pub fn typed(&mut self, parts: &[Part]) -> Checked<Vec<Tree>> {
        self.inference
            .items(&mut self.refiner.world, &Vec::from_iter(parts.iter().map(|part| part.tree.clone())))
    }

    pub fn post(&mut self, parts: Vec<Part>, functions: Functions) -> Checked<Ground> {
        let trees = self.typed(&parts)?;
        let positions = Vec::from_iter(parts.into_iter().map(|part| part.position));
        for (_, function) in trees.iter().filter_map(declaration).filter(|_| functions == Functions::Declared)
        {
            let is_new = self.world().unknowns()[function.0].link.is_none();
            self.undeclared.extend(is_new.then_some(function));
        }
        let (mut items, mut waiting) = (Items::default(), Vec::from_iter(0..trees.len()));
        if trees.iter().any(|tree| tree.is_structured) {
            waiting.sort_by_cached_key(|&at| cost(&trees[at]));
        }
        // How many items the deduced bounds have taken in.
        let mut deduced = 0;
        self.refiner.is_final = trees.len() == 1 && self.undeclared.is_empty();
        while !waiting.is_empty() {
            let (count, mut lack) = (waiting.len(), None);
            for at in std::mem::take(&mut waiting) {
                self.refiner.poll()?;
                if let Err(error) = if_bounded(self.part(at, &trees[at], positions[at], &mut items))? {
                    waiting.push(at);
                    lack.get_or_insert(error);
                }
            }
            match lack.filter(|_| waiting.len() == count) {
                None => {}
                Some(_) if deduced < items.ground.len() => {
                    deduced = items.ground.len();
                    // If the items so far have no solution, the post fails whatever the others say.
                    if !self.deduce(&items.ground)? {
                        waiting.clear();
                    }
                }
                Some(_) if !self.undeclared.is_empty() => self.give_up_a_declaration(&trees, &waiting),
                Some(_) if !self.refiner.is_final => self.refiner.is_final = true,
                Some(error) => return Err(error),
            }
        }
        self.link_the_rest()?;
        let formula = Formula { tables: std::mem::take(&mut self.refiner.tables), items: items.ground };
        Ok(Ground { formula, trees, has_definitions: items.has_definitions })
    }

    /// A function on a set that stays unknown is a relation. Those that wait for another function may yet be declared.
    fn give_up_a_declaration(&mut self, trees: &[Tree], waiting: &[usize]) {
        let declarations = waiting.iter().filter_map(|&at| Some((declaration(&trees[at])?.1, &trees[at])));
        let is_plain = |tree: &Tree| tree.operands[1..].iter().all(|set| !set.is_structured);
        let plain =
            Vec::from_iter(declarations.filter(|own| self.undeclared.contains(&own.0) && is_plain(own.1)));
        if plain.is_empty() {
            self.undeclared.clear();
        }
        plain.iter().for_each(|own| _ = self.undeclared.remove(&own.0));
    }

    /// Has the store find the bounds that follow from some items. False if they have no solution.
    fn deduce(&mut self, items: &[Item]) -> Checked<bool> {
        let mut store: Constraints = self.refiner.world.constraints().clone();
        let variables = store.variable_count();
        let claims = store.elaborate(self.refiner.tables.clone().into(), items)?;
        let Some(deduced) = store.with(&claims)? else { return Ok(false) };
        self.refiner.bounds.deduce(deduced, variables);
        Ok(true)
    }

    /// An unknown has its sort even if all that is said of it has been decided.
    fn link_the_rest(&mut self) -> Checked<()> {
        for unknown in (0..self.world().unknowns().len()).map(UnknownId) {
            let entry = &self.refiner.world.unknowns()[unknown.0];
            let is_due = entry.link.is_none() && entry.is_mentioned && !self.functions.contains_key(&unknown);
            if let Some(sort) = entry.sort.filter(|_| is_due && !self.undeclared.contains(&unknown)) {
                self.world().link(unknown, sort)?;
            }
        }
        Ok(())
    }

    fn part(
        &mut self,
        number: usize,
        tree: &Tree,
        position: Option<usize>,
        items: &mut Items,
    ) -> Checked<()> {
        self.refiner.tables.item = position;
        if let Some((mapping, function)) = declaration(tree).filter(|own| self.undeclared.contains(&own.1)) {
            return self
                .declare(number, tree, mapping, function, items)
                .map_err(|error| self.placed(error, tree));
        }
        self.item(Origin::Item(number), tree.is_structured, items, |own| own.formula(tree, true))
    }

    fn item(
        &mut self,
        origin: Origin,
        is_structured: bool,
        items: &mut Items,
        shape: impl FnOnce(&mut Self) -> Checked<Expr>,
    ) -> Checked<()> {
        self.start_item(is_structured);
        let first_atom = self.refiner.tables.atom_count();
        let shape = shape(self)?;
        items.has_definitions |= !self.refiner.draft.definitions.is_empty();
        let item = self.finish_item(shape, first_atom, is_structured, items.ground.len(), |world| {
            world.phrase(origin)
        })?;
        self.refiner.bounds.learn(&item, &self.refiner.tables);
        items.ground.push(item);
        Ok(())
    }

    /// The present draft as an item. It keeps its text unless its atoms say what was written.
    pub fn finish_item(
        &mut self,
        shape: Expr,
        first_atom: usize,
        is_structured: bool,
        rank: usize,
        phrase: impl FnOnce(&mut W) -> Checked<Phrase>,
    ) -> Checked<Item> {
        let shape = self.refiner.defined(0, shape);
        let (draft, tables) = (std::mem::take(&mut self.refiner.draft), &mut self.refiner.tables);
        let (is_defining, is_on_integers) =
            (!draft.definitions.is_empty(), self.refiner.dialect == Dialect::Integers);
        let shape = if is_defining { Expr::and(draft.definitions.into_iter().chain([shape])) } else { shape };
        let is_false = shape.value() == Some(false) && !is_on_integers;
        // Only an atom knows which item it comes from.
        let shape =
            if is_false { tables.atom(Predicate::Equal, vec![Expr::FALSE, Expr::TRUE]) } else { shape };
        let mut item = Item { shape, arithmetic: draft.arithmetic, source: None, is_on_integers };
        self.require_closed(&item)?;
        let has_atoms = self.refiner.tables.atom_count() > first_atom;
        if item.has_numbers() || has_atoms && (is_structured || is_defining || is_false) {
            let phrase = phrase(self.world())?;
            let source = Rc::new(Phrase {
                item: self.refiner.tables.item,
                position: Moment { items: rank, ..phrase.position },
                ..phrase
            });
            self.refiner.tables.attribute(first_atom, &source);
            item.source = Some(source);
        }
        Ok(item)
    }

    /// It is an error if a variable that was quantified over a range without a bound could not be eliminated.
    fn require_closed(&self, item: &Item) -> Checked<()> {
        if self.open_ranges.is_empty() {
            return Ok(());
        }
        let left = item
            .sets(&self.refiner.tables)
            .flat_map(|set| set.unknowns())
            .find(|var| var.index() >= Var::FIRST_AUXILIARY);
        left.map_or(Ok(()), |var| {
            Err(Problem::Unbounded.of(Culprit::Written(self.open_ranges[var.index() - Var::FIRST_AUXILIARY])))
        })
    }

    fn declare(
        &mut self,
        number: usize,
        tree: &Tree,
        mapping: Mapping,
        function: UnknownId,
        items: &mut Items,
    ) -> Checked<()> {
        self.start_item(true);
        let (from, to) = (self.set(&tree.operands[1])?, self.set(&tree.operands[2])?);
        let declared = self.refiner.declare(number, mapping, &from, &to)?;
        self.undeclared.remove(&function);
        let Some(Declared { values, sort, domain }) = declared else {
            self.functions.insert(function, Rc::default());
            return self.item(Origin::Item(number), true, items, |_| Ok(Expr::FALSE));
        };
        let mut rows = Vec::new();
        for &(key, var) in &values {
            rows.push((key, (Expr::TRUE, self.refiner.variable(var, sort)?)));
        }
        let (unknowns, table) =
            (Vec::from_iter(rows.iter().map(|row| row.1.1.clone())), Rc::new(Table::of(rows)));
        self.functions.insert(function, table.clone());
        self.declared.push((function, values.clone()));
        let is_known = domain.is_some() || to.is_closed;
        self.item(Origin::Values(number), domain.is_none() && !to.is_closed, items, |own| {
            let Some(domain) = domain else {
                let to = own.set(&tree.operands[2])?;
                return Ok(Expr::and(
                    unknowns
                        .iter()
                        .map(|value| own.refiner.contains(&to, value))
                        .collect::<Checked<Vec<_>>>()?,
                ));
            };
            let arithmetic = &mut own.refiner.draft.arithmetic;
            let domains =
                Vec::from_iter(values.iter().map(|value| (arithmetic.integer(value.1), domain.clone())));
            arithmetic.domains.extend(domains);
            Ok(Expr::TRUE)
        })?;
        if mapping.is_injective {
            self.item(Origin::Injective(number), false, items, |own| own.refiner.distinct(&unknowns, true))?;
        }
        if mapping.is_onto && !(mapping.is_injective && is_known && sort != Sort::Set) {
            self.item(Origin::Onto(number), true, items, |own| {
                let (to, graph) = (own.set(&tree.operands[2])?, Forms::of(Form::Graph(table)));
                own.refiner.combine(Word::Range, &[graph]).and_then(|range| own.refiner.subset(&to, &range))
            })?;
        }
        Ok(())
    }

    /// All warnings, with those for names that a function does not have. `trees` are the typed parts.
    pub fn warnings(&mut self, trees: &[Tree]) -> Vec<Warning> {
        let (mut warnings, mut known) = (std::mem::take(&mut self.inference.warnings), FxHashMap::default());
        for mention in std::mem::take(&mut self.inference.mentions) {
            let written = mention.names(self.refiner.values());
            for &(name, place) in &written {
                let key =
                    (mention.function.as_unknown().ok_or(Rc::as_ptr(&mention.function)), mention.is_argument);
                let names = known.entry(key).or_insert_with(|| {
                    let elements = self.signature(&mention.function, mention.is_argument, trees)?;
                    Some(warnings::names_in(&elements, self.refiner.values()))
                });
                if let Some(names) = names.as_ref().filter(|own| !own.contains(&name)) {
                    // A set may well have more than the function's values, as long as it has one of them.
                    let slip = mention.misspelt(name, names);
                    let is_superset = mention.term.role() == Some(Role::Set)
                        && written.iter().any(|other| names.contains(&other.0));
                    if !is_superset || !matches!(slip, Slip::Value(_, None)) {
                        warnings.push(Warning { slip, place });
                    }
                }
            }
        }
        warnings
    }

    /// The arguments or the values that a function was declared with.
    fn signature(&mut self, function: &Tree, wants_arguments: bool, trees: &[Tree]) -> Option<Rc<Elements>> {
        let unknowns = self.refiner.world.unknowns();
        let value = match &function.op {
            Op::Table(_) => {
                function.operands.iter().find_map(|own| Some(unknowns[own.as_unknown()?.0].link?.0))
            }
            Op::Unknown(own) => {
                self.declared.iter().find(|entry| entry.0 == *own).and_then(|entry| Some(entry.1.first()?.1))
            }
            _ => None,
        };
        if let Some(declaration) = value.and_then(|var| self.refiner.world.constraints().functions.get(&var))
        {
            let is_whole =
                !matches!(&function.op, Op::Table(keys) if Some(keys.len()) != declaration.arguments.size());
            let elements =
                if wants_arguments { Some(&declaration.arguments) } else { declaration.values.as_ref() };
            return elements.filter(|_| is_whole).cloned().map(Rc::new);
        }
        let is_mapping = |tree: &&Tree| {
            matches!(tree.as_word(), Some(Word::Mapping(_)))
                && tree.operands[0].as_unknown() == function.as_unknown()
        };
        let mapping = trees.iter().find(is_mapping).filter(|_| function.as_unknown().is_some())?;
        match &mapping.operands[if wants_arguments { 1 } else { 2 }].op {
            Op::Known(elements, _) if elements.is_finite() => Some(elements.clone()),
            _ => None,
        }
    }

    /// A set that stands alone, as an expression on variables; `None` if it depends on them through conditions.
    pub fn plain_set(&mut self, tree: &Tree) -> Checked<Option<Expr>> {
        let typed = self.inference.part(&mut self.refiner.world, tree, Role::Set)?;
        self.start_item(false);
        let expr = self
            .set(&typed)
            .and_then(|set| self.refiner.expr(&set))
            .map_err(|error: Error| self.placed(error, tree))?;
        let draft = &self.refiner.draft;
        Ok((draft.definitions.is_empty() && draft.needs.is_empty()).then_some(expr))
    }

    /// An integer expression that stands alone, as a part of the present item.
    pub fn standalone_integer(&mut self, tree: &Tree) -> Checked<Sum> {
        let needs_types = tree.is_structured || tree.has_sets;
        let typed = if needs_types {
            self.inference.part(&mut self.refiner.world, tree, Role::Number)?
        } else {
            tree.clone()
        };
        self.integer(&typed)
    }
}
