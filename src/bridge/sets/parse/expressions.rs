//! Formulas, sets, numbers and terms.

use super::scopes::{Meaning, Term};
use super::{Mode, Parser};
use crate::bridge::booleans::read::chain_operands;
use crate::bridge::link::linked;
use crate::bridge::sets::forms::{between_commas, collection, is_binder, is_goal};
use crate::bridge::slips::{Expected, slip};
use crate::constraints::Sort;
use crate::engine::cell::Cell;
use crate::engine::fault::{Cause, Fault};
use crate::language::error::{Checked, Error, Problem};
use crate::language::tree::{Collection, Level, Op, Tree};
use crate::language::words::{self, Role, Word};
use crate::limits::{self, deep};
use crate::syntax::atom::Atom;
use crate::values::Value;
use rustc_hash::FxHashSet;

/// A term with more nodes is remembered, since it may be shared.
const FEW_NODES: u16 = 32;

impl Parser<'_> {
    pub(super) fn node(&mut self, term: Term, role: Role) -> Checked<Tree> {
        match self.meaning(term)? {
            Meaning::Local(local, level) => Ok(self.make(Op::Local(local, level), [], term)),
            Meaning::Value(value) => Ok(self.given(value, term)),
            Meaning::Item(value, _) if matches!(role, Role::Element | Role::Any) => {
                Ok(self.given(value, term))
            }
            Meaning::Variable(variable) => self.unknown(variable, role, term),
            Meaning::Plain(whole) | Meaning::Item(_, whole) if !whole.cell.is_compound() => {
                self.written(whole, role)
            }
            Meaning::Plain(whole) | Meaning::Item(_, whole) => self.remembered(whole, role),
        }
    }

    fn given(&mut self, value: Value, term: Term) -> Tree {
        self.make(Op::Given(value), [], term)
    }

    fn remembered(&mut self, whole: Term, role: Role) -> Checked<Tree> {
        let (key, hits) = ((whole, role, self.mode.level.0), self.scopes.hits);
        if let Some(known) = self.constants.get(&(whole.cell, role)) {
            return Ok(known.clone());
        } else if let Some(known) = self.parsed.get(&key) {
            self.scopes.hits += 1;
            return Ok(known.clone());
        }
        self.pulse.check()?;
        limits::check_stack("a set formula")?;
        let node = deep(|| self.written(whole, role))?;
        let is_constant =
            matches!(node.op, Op::Known(..) | Op::Rows(_) | Op::Table(_)) && hits == self.scopes.hits;
        if is_constant && !self.machine.heap.is_smaller(whole.cell, 8) {
            self.constants.insert((whole.cell, role), node.clone());
        } else if node.size > FEW_NODES {
            self.parsed.insert(key, node.clone());
        }
        Ok(node)
    }

    /// `written` is where the variable, or one that stands for it, was found.
    fn unknown(&mut self, variable: Term, role: Role, written: Term) -> Checked<Tree> {
        if self.scopes.opaque.contains(&variable.cell) {
            let local = self.new_local();
            return Ok(self.make(Op::Local(local, Level(0)), [], variable));
        }
        let (link, known) =
            (linked(&self.machine.heap, variable.cell), self.by_variable.get(&variable.cell).copied());
        let frame = self.scopes.frame_of(variable.scope);
        // The variable of a definition is another in each instance of the binders around.
        if link.is_none()
            && self.scopes.module_of(variable.scope).is_some()
            && self.is_own(variable)
            && self.mode.level > self.settled
        {
            self.wanted = Some(Level(self.mode.level.0 - 1));
            return Err(Problem::Unbounded.into());
        }
        let unknown = known.unwrap_or_else(|| self.add_unknown(variable.cell, link));
        self.by_variable.insert(variable.cell, unknown);
        if known.is_none()
            && self.mode.condition == Some(frame)
            && written.scope == variable.scope
            && self.is_new(variable.cell, variable.scope)
        {
            self.orphans.insert(unknown, self.quantifiers);
        } else if self.orphans.get(&unknown).is_some_and(|&own| own != self.quantifiers) {
            self.orphans.remove(&unknown);
        }
        let sort = match role {
            Role::Formula => Sort::Boolean,
            Role::Number => Sort::Integer,
            Role::Set | Role::Relation | Role::Sets => Sort::Set,
            Role::Element => Sort::Element,
            Role::List => return Err(self.raise(Fault::instantiation())),
            Role::Any => return Ok(self.variables[unknown.0].clone()),
        };
        let entry = &mut self.unknowns[unknown.0];
        entry.use_as(sort);
        entry.is_mentioned = true;
        Ok(self.variables[unknown.0].clone())
    }

    /// A term that is no variable.
    fn written(&mut self, term: Term, role: Role) -> Checked<Tree> {
        if let Some(&unknown) = self.element_atoms.get(&term.cell) {
            return Ok(self.variables[unknown.0].clone());
        } else if let Some(body) = self.expansion(term, role == Role::Formula)? {
            return self.in_expansion(term, |own| own.node(body, role));
        }
        match role {
            Role::Formula => self.in_mode(Mode { is_strict: false, ..self.mode }, |own| own.formula(term)),
            Role::Number => self.number(term),
            Role::Set | Role::Relation | Role::Sets => {
                self.in_mode(Mode { is_strict: false, ..self.mode }, |own| own.set(term, role))
            }
            Role::List if self.machine.heap.is_list(term.cell) => self.listed(term, Role::Any),
            Role::List if self.is_form(term) => self.element(term, Role::Any),
            Role::List => Err(self.misplaced(term, role)),
            Role::Element | Role::Any => self.element(term, role),
        }
    }

    pub(super) fn misplaced(&mut self, term: Term, role: Role) -> Error {
        Problem::Expected(role).at(self.place(term))
    }

    fn nodes(&mut self, terms: impl IntoIterator<Item = Term>, role: Role) -> Checked<Vec<Tree>> {
        terms.into_iter().map(|term| self.node(term, role)).collect()
    }

    /// A word with its operands. A chain of one associative word becomes one node.
    fn word(&mut self, word: Word, term: Term) -> Checked<Tree> {
        let heap = &self.machine.heap;
        let operands = match word {
            Word::And | Word::Or | Word::Union | Word::Intersection | Word::SymmetricDifference => {
                chain_operands(heap, term.cell, &mut self.flattened)
            }
            _ => heap.arguments(term.cell).to_vec(),
        };
        let operands = operands
            .into_iter()
            .enumerate()
            .map(|(at, own)| self.node(term.with(own), word.operand_role(at)));
        let operands = operands.collect::<Checked<smallvec::SmallVec<[Tree; 2]>>>()?;
        if word == Word::Equal || word == Word::Unequal {
            operands
                .iter()
                .filter_map(|side| side.as_unknown())
                .for_each(|own| self.unknowns[own.0].is_mentioned = true);
        }
        Ok(self.make(Op::Word(word), operands, term))
    }

    pub(super) fn truth(&mut self, is_true: bool, term: Term) -> Tree {
        self.make(Op::Word(if is_true { Word::And } else { Word::Or }), [], term)
    }

    fn formula(&mut self, term: Term) -> Checked<Tree> {
        let heap = &self.machine.heap;
        let (connective, list) = match heap.parts(term.cell) {
            None if let Some(value @ (0 | 1)) = term.cell.as_int() => return Ok(self.truth(value == 1, term)),
            Some((name @ ("true" | "false"), [])) => return Ok(self.truth(name == "true", term)),
            Some((name @ ("all" | "some"), [_, _])) => {
                return self.quantified(if name == "all" { Collection::All } else { Collection::Some }, term);
            }
            Some(("clue", &[_, named])) if !self.mode.tests_goals || !self.is_program_predicate(term) => {
                return self.node(term.with(named), Role::Formula);
            }
            Some(("or", &[list])) => (Word::Or, list),
            Some(("." | "[]", _)) if heap.is_list(term.cell) => (Word::And, term.cell),
            Some((",", [_, _])) => return self.word(Word::And, term),
            Some((";", &[first, _]))
                if !self.mode.tests_goals || heap.unpack::<2>(first, Atom::ARROW).is_none() =>
            {
                return self.word(Word::Or, term);
            }
            Some((";", [_, _])) => return self.goal_test(term),
            _ if self.mode.tests_goals && is_goal(heap, term.cell) => return self.goal_test(term),
            _ if slip(heap, term.cell, Expected::Formula).is_some() => {
                return Err(self.misplaced(term, Role::Formula));
            }
            Some(("in" | "notin", &[element, set]))
                if heap.deref(element) == heap.deref(set) && self.is_free(heap.deref(set), term.scope) =>
            {
                let (variable, machine) = (heap.deref(set), &mut *self.machine);
                let clash =
                    machine.link(variable, Sort::Element).and_then(|_| machine.link(variable, Sort::Set));
                return self.lift(clash).and(Err(Problem::World.into()));
            }
            Some((name, operands)) if let Some(word) = words::meanings(name, operands.len()).formula => {
                return self.word(word, term);
            }
            _ => return Err(self.misplaced(term, Role::Formula)),
        };
        let Some(parts) = self.list(term.with(list))? else {
            let fault = self.machine.heap.expect_list(list).err();
            return Err(fault.map_or_else(|| Problem::Expected(Role::List).into(), |fault| self.raise(fault)));
        };
        let parts = self.nodes(parts, Role::Formula)?;
        Ok(self.make(Op::Word(connective), parts, term))
    }

    /// What a term makes of the instances of its binders, if it has any.
    fn collection(&mut self, term: Term) -> Checked<Option<Collection>> {
        let Some((name, &[first, _])) = self.machine.heap.parts(term.cell) else { return Ok(None) };
        let Some(collection) = collection(name) else { return Ok(None) };
        let mut first = term.with(first);
        while let Meaning::Plain(own) = self.meaning(first)? {
            match self.expansion(own, false)? {
                Some(body) if self.mode.expansions < super::definitions::DEEPEST => {
                    self.mode.expansions += 1;
                    first = body;
                }
                _ => return Ok(is_binder(&self.machine.heap, own.cell).then_some(collection)),
            }
        }
        Ok(None)
    }

    fn collected(&mut self, term: Term, role: Role) -> Checked<Option<Tree>> {
        let collection = self.in_mode(self.mode, |own| own.collection(term))?;
        let fits = |own: &Collection| {
            own.signature().1 == role || role == Role::Any && own.signature().1 != Role::Formula
        };
        collection.filter(fits).map(|collection| self.quantified(collection, term)).transpose()
    }

    fn application(&mut self, term: Term) -> Checked<Option<Tree>> {
        let Some(("@", &[function, argument])) = self.machine.heap.parts(term.cell) else { return Ok(None) };
        if !self.is_form(term) {
            return Ok(None);
        }
        let mode = Mode { is_strict: false, ..self.mode };
        let operands = self.in_mode(mode, |own| {
            Checked::Ok([
                own.node(term.with(function), Role::Relation)?,
                own.node(term.with(argument), Role::Element)?,
            ])
        })?;
        Ok(Some(self.make(Op::Apply, operands, term)))
    }

    fn number(&mut self, term: Term) -> Checked<Tree> {
        let (heap, is_strict) = (&self.machine.heap, self.mode.is_strict);
        if heap.is_integer(term.cell) || heap.is_float(term.cell) && !is_strict {
            return self.constant(term);
        } else if let Some(node) = self.application(term)? {
            return Ok(node);
        } else if let Some(node) = self.collected(term, Role::Number)? {
            return Ok(node);
        }
        let heap = &self.machine.heap;
        let Some((name, operands)) = heap.parts(term.cell) else {
            return Err(self.misplaced(term, Role::Number));
        };
        let (arity, is_on_bits) = (
            operands.len(),
            matches!(name, "<<" | ">>" | "/\\" | "\\/" | "xor" | "\\" | "msb" | "lsb" | "popcount"),
        );
        match words::meanings(name, arity).number {
            // Below a known operation on bits, all of `is/2` may stand.
            Some(_)
                if is_strict && is_on_bits && heap.is_ground(term.cell) && self.is_arithmetic(term.cell) =>
            {
                let value = self.machine.evaluate(term.cell).map(|number| self.machine.heap.number(&number));
                let value = value.and_then(|value| self.machine.heap.expect_big(value).map(|_| value));
                self.lift(value).and_then(|value| self.constant(term.with(value)))
            }
            Some(Word::Ratio | Word::Infinity) if is_strict => Err(self.misplaced(term, Role::Number)),
            Some(word) => self.word(word, term),
            None if !is_strict && arity > 0 && self.is_evaluable(name, arity) => {
                let operands =
                    Vec::from_iter(self.machine.heap.arguments(term.cell).iter().map(|&own| term.with(own)));
                let operands = self.nodes(operands, Role::Number)?;
                Ok(self.make(Op::Evaluated(Atom::new(name)), operands, term))
            }
            None => Err(self.misplaced(term, Role::Number)),
        }
    }

    /// Whether ground arithmetic has nothing of sets in it.
    fn is_arithmetic(&self, term: Cell) -> bool {
        let is_set = |part| matches!(self.machine.heap.parts(part), Some(("{}" | "@" | "count", _)));
        !self.machine.heap.has_subterm(term, is_set)
    }

    fn is_evaluable(&mut self, name: &str, arity: usize) -> bool {
        let sample = self.machine.heap.term(name, &vec![Cell::count(1); arity]);
        !matches!(name, "random" | ".")
            && self.machine.evaluate(sample).map_or_else(
                |fault| !matches!(&*fault.0, Cause::Error { words, .. } if words[..] == ["evaluable"]),
                |_| true,
            )
    }

    fn constant(&mut self, term: Term) -> Checked<Tree> {
        let value = self.machine.value_of(term.cell);
        self.lift(value).map(|value| self.make(Op::Written(value), [], term))
    }

    fn set(&mut self, term: Term, role: Role) -> Checked<Tree> {
        let heap = &self.machine.heap;
        match heap.parts(term.cell) {
            None if let Some(value @ (0 | 1)) = term.cell.as_int() => {
                return Ok(self.make(Op::Digit(value == 1), [], term));
            }
            Some(("{}", [] | [_])) => return self.braces(term, role),
            Some(("." | "[]", _)) if role == Role::Sets && heap.is_list(term.cell) => {
                return self.listed(term, Role::Set);
            }
            Some(("." | "[]", _)) if role == Role::Relation && heap.is_list(term.cell) => {
                return self.listed(term, role);
            }
            _ => {}
        }
        if let Some(node) = self.application(term)? {
            return Ok(node);
        }
        if let Some(node) = self.collected(term, Role::Set)? {
            return Ok(node);
        }
        match self
            .machine
            .heap
            .parts(term.cell)
            .and_then(|(name, operands)| words::meanings(name, operands.len()).set)
        {
            Some(word) => self.word(word, term),
            None => Err(self.misplaced(term, if role == Role::Sets { Role::List } else { Role::Set })),
        }
    }

    /// `role` is that of the items, or `Relation` if they are pairs.
    pub(super) fn listed(&mut self, term: Term, role: Role) -> Checked<Tree> {
        let Some(items) = self.list(term)? else {
            // A binder gives its tail.
            let parts =
                Vec::from_iter(self.machine.heap.arguments(term.cell).iter().map(|&own| term.with(own)));
            let parts = self.nodes(parts, Role::Any)?;
            return Ok(self.make(Op::Compound(Atom::DOT), parts, term));
        };
        if role != Role::Set
            && let Some((values, _)) = self.known_list(term)?
        {
            return Ok(self.make(Op::Rows(values.into()), [], term));
        } else if role == Role::Relation
            && let Some(table) = self.table(&items, term)?
        {
            return Ok(table);
        }
        let items = self.nodes(items, if role == Role::Relation { Role::Any } else { role })?;
        Ok(self.make(Op::List, items, term))
    }

    /// Pairs whose keys are known and distinct, as a table.
    fn table(&mut self, items: &[Term], whole: Term) -> Checked<Option<Tree>> {
        let (mut keys, mut values, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        for &item in items {
            let item = self.meaning(item)?;
            let Some(("-", &[key, value])) = self.shape(item).as_ref().map(|own| (own.0, &own.1[..])) else {
                return Ok(None);
            };
            let Some(key) = self.datum(key)?.filter(|own| seen.insert(own.value)) else { return Ok(None) };
            keys.push(key.value);
            values.push(value);
        }
        let values = self.nodes(values, Role::Any)?;
        Ok(Some(self.make(Op::Table(keys.into()), values, whole)))
    }

    fn braces(&mut self, term: Term, role: Role) -> Checked<Tree> {
        let Some(&content) = self.machine.heap.arguments(term.cell).first() else {
            return Ok(self.make(Op::Known(Default::default(), false), [], term));
        };
        if let Some(sides) = self.comprehension(term) {
            return self.comprehended(term, sides);
        } else if let Some((elements, parts)) = self.known_set(term)? {
            return Ok(self.make(Op::Known(elements.into(), parts.has_integer_pair), [], term));
        }
        let (heap, functions) = (&self.machine.heap, &self.machine.constraints().functions);
        let items = Vec::from_iter(between_commas(heap, content).map(|item| term.with(item)));
        let has_value = |item: &Term| {
            let value = heap.unpack::<2>(item.cell, Atom::MINUS).and_then(|[_, value]| linked(heap, value));
            value.is_some_and(|link| functions.contains_key(&link.0))
        };
        if (role == Role::Relation || items.iter().any(has_value))
            && let Some(table) = self.table(&items, term)?
        {
            return Ok(table);
        }
        let mut nodes = Vec::new();
        for item in items {
            let heap = &self.machine.heap;
            nodes.push(
                match (slip(heap, item.cell, Expected::Item), heap.unpack::<2>(item.cell, Atom::RANGE)) {
                    (Some(hint), _) => {
                        return Err(self.raise(Fault::type_error("set_range", item.cell).saying(hint)));
                    }
                    (_, Some(ends)) => self
                        .nodes(ends.map(|end| item.with(end)), Role::Number)
                        .map(|ends| self.make(Op::Interval, ends, item))?,
                    _ => self.node(item, Role::Element)?,
                },
            );
        }
        Ok(self.make(Op::Braces, nodes, term))
    }

    /// Where any value may stand, only types can tell an operator from a term.
    fn element(&mut self, term: Term, role: Role) -> Checked<Tree> {
        let heap = &self.machine.heap;
        let Some((name, arguments)) =
            heap.parts(term.cell).filter(|own| term.cell.is_compound() || matches!(own.0, "{}" | "[]"))
        else {
            return match term.cell.as_int() {
                Some(digit @ (0 | 1)) => Ok(self.make(Op::Digit(digit == 1), [], term)),
                _ => self.constant(term),
            };
        };
        let arguments = Vec::from_iter(arguments.iter().map(|&own| term.with(own)));
        if name == "{}" && arguments.len() <= 1 {
            return self.braces(term, role);
        } else if heap.is_list(term.cell) && heap.skip_list(term.cell).1 == Cell::NIL {
            return self.listed(term, Role::Any);
        } else if self.is_form(term)
            && let Some(node) = self
                .application(term)?
                .map_or_else(|| self.collected(term, Role::Any), |own| Ok(Some(own)))?
        {
            return Ok(node);
        }
        let (is_operator, name) = (words::meanings(name, arguments.len()).is_operator(), Atom::new(name));
        let parts = self.nodes(arguments, if is_operator { Role::Any } else { Role::Element })?;
        let value = |part: &Tree| match part.op {
            Op::Written(value) => Some(value),
            Op::Digit(is_one) => Some(Value::bit(is_one)),
            _ => None,
        };
        Ok(match parts.iter().map(value).collect::<Option<Vec<Value>>>() {
            Some(values) if !is_operator => {
                let value = self.machine.host.values.compound(name, &values);
                self.make(Op::Written(value), [], term)
            }
            _ => self.make(if is_operator { Op::Operator(name) } else { Op::Compound(name) }, parts, term),
        })
    }
}
