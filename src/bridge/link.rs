//! The link between Prolog variables and the store's.
//!
//! A constrained variable has its store variable and sort as an attribute. The way back is a handle: a
//! heap cell that holds the Prolog variable or the constant's atom, so backtracking undoes its changes.

use super::booleans::read::{BooleanReader, Linked};
use crate::algebra::expr::{Expr, Notation, Var};
use crate::constraints::{Claim, Consequences, Entry, Forced, Site, Sort};
use crate::engine::cell::{Cell, Tag};
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::engine::heap::{Heap, Pending};
use crate::host::Machine;
use crate::sets::Value;
use crate::syntax::atom::Atom;
use rustc_hash::FxHashMap;

/// Each sort with its name in error terms, and in words.
const SORTS: [(Sort, &str, &str); 4] = [
    (Sort::Boolean, "boolean", "a Boolean"),
    (Sort::Set, "set", "a set"),
    (Sort::Element, "element", "an element"),
    (Sort::Integer, "integer", "an integer"),
];

/// An attribute has the sort in its lowest bits, then a bit for each notation that has had the variable.
const NOTATIONS: usize = 0b1100;
const INDEX_SHIFT: usize = 4;

fn attribute(var: Var, sort: Sort) -> Cell {
    Cell::count(var.index() << INDEX_SHIFT | sort as usize)
}

fn notation_bit(notation: Notation) -> usize {
    0b100 << notation as usize
}

/// The notation bits of the attributed variable at this address.
pub fn notations_at(heap: &Heap, address: usize) -> usize {
    heap.cells[address + 1].as_int().map_or(0, |attribute| attribute as usize & NOTATIONS)
}

pub fn add_notations(heap: &mut Heap, variable: Cell, bits: usize) {
    if linked(heap, variable).is_some() && bits & !notations_at(heap, variable.payload()) != 0 {
        heap.set(variable.payload() + 1, Cell::count(heap.cells[variable.payload() + 1].payload() | bits));
    }
}

/// Notes that a constraint in this notation has the variable.
pub fn note_notation(heap: &mut Heap, variable: Cell, notation: Notation) {
    add_notations(heap, heap.deref(variable), notation_bit(notation));
}

/// The term that a Boolean variable was unified with. `+` is exclusive or if only `ring/1` has had the variable.
fn read_value(machine: &mut Machine, address: usize, value: Cell) -> Fallible<Expr> {
    let notations = notations_at(&machine.heap, address);
    if value.is_variable() {
        add_notations(&mut machine.heap, value, notations);
        return machine.link(value, Sort::Boolean).map(Expr::Var);
    } else if notations == notation_bit(Notation::Ring)
        && let Ok(expr) = BooleanReader::new(machine, Linked, Notation::Ring).read(value)
    {
        // Bound to a term with a `+`, it would mean something else to `sat/1`. So it stays a variable.
        let heap = &mut machine.heap;
        if heap.has_subterm(value, |part| heap.unpack::<2>(part, Atom::PLUS).is_some()) {
            heap.set(address, Cell::new(Tag::Attributed, address));
        }
        return Ok(expr);
    }
    BooleanReader::new(machine, Linked, Notation::Logic).read(value)
}

/// The store variable of the attributed variable at this address, bound or not.
pub fn linked_at(heap: &Heap, address: usize) -> Option<(Var, Sort)> {
    let attribute = heap.cells[address + 1];
    (attribute != Cell::NIL)
        .then(|| (Var::unknown(attribute.payload() >> INDEX_SHIFT), SORTS[attribute.payload() & 3].0))
}

/// The store variable that a term has or had before it was bound, its sort, and the variable that has it.
pub fn first_link(heap: &Heap, mut cell: Cell) -> Option<(Var, Sort, Cell)> {
    while cell.is_variable() {
        if let Some((var, sort)) = linked(heap, cell) {
            return Some((var, sort, cell));
        }
        cell = Some(heap.cells[cell.payload()]).filter(|&next| next != cell)?;
    }
    None
}

/// The store variable of a dereferenced term.
pub fn linked(heap: &Heap, term: Cell) -> Option<(Var, Sort)> {
    (term.tag() == Tag::Attributed).then(|| linked_at(heap, term.payload()))?
}

fn not_an_integer(heap: &mut Heap, variable: Cell) -> Fault {
    Fault::type_error("integer", heap.term("boolean", &[variable]))
        .saying("one variable is used as an integer and as a Boolean that depends on constants")
}

/// A variable that only names one of the store's in the text of a constraint. No program can reach it.
pub fn stand_in(heap: &mut Heap, var: Var, sort: Sort) -> Cell {
    let variable = Cell::new(Tag::Attributed, heap.cells.len());
    heap.cells.extend([variable, attribute(var, sort), Cell::NIL]);
    variable
}

/// The error that a variable of one sort stands where one of another must.
pub fn sort_clash(heap: &mut Heap, variable: Cell, sort: Sort, own: Sort) -> Fault {
    let ((_, wanted, wanted_words), (_, found, found_words)) = (SORTS[sort as usize], SORTS[own as usize]);
    let hint = match (sort, own) {
        (Sort::Boolean, _) => "; the predicates for sets start with set, as set_labeling/1 does",
        (Sort::Integer, Sort::Element) => "",
        (Sort::Integer, _) => "; the size of a set S is card(S)",
        (_, Sort::Boolean | Sort::Integer) => "",
        _ => "; the set of an element X is {X}, so elements differ if {X} \\= {Y}",
    };
    Fault::type_error(wanted, heap.term(found, &[variable]))
        .saying(format!("one variable is used as {found_words} and as {wanted_words}{hint}"))
}

impl Machine {
    /// Whether a variable, or the one that it has been unified with, numbers the values of a function.
    fn numbers_values(&self, var: Var, value: Cell) -> bool {
        let vars = linked(&self.heap, value).map(|link| link.0).into_iter().chain([var]);
        !self.constraints().functions.is_empty()
            && vars.into_iter().any(|own| self.constraints().numbering(own).is_some())
    }

    fn add_handle(&mut self, var: Var, term: Cell) {
        self.host.handles.push(var, Cell::new(Tag::Reference, self.heap.cells.len()));
        self.heap.cells.push(term);
    }

    /// The unbound variable or the constant that a store variable stands for, if there is one.
    pub fn handle(&self, var: Var) -> Option<Cell> {
        Some(self.heap.deref(self.host.handles.get(var)?))
            .filter(|term| var.is_constant() || term.is_variable())
    }

    /// The store variable of an unbound variable, which gets one if it has none.
    pub fn link(&mut self, variable: Cell, sort: Sort) -> Fallible<Var> {
        match linked(&self.heap, self.heap.deref(variable)) {
            Some((var, Sort::Integer)) if self.constraints().numbering(var).is_some() => {
                Err(sort_clash(&mut self.heap, variable, sort, Sort::Element))
            }
            Some((var, own)) if own == sort => Ok(var),
            Some((var, own)) if [own, sort].contains(&Sort::Integer) && ![own, sort].contains(&Sort::Set) => {
                let (variable, shared) =
                    (self.heap.deref(variable), if own == Sort::Integer { sort } else { own });
                if self.constraints().numbers.truths.contains(&var)
                    || self.constraints().numbers.elements.contains(&var)
                {
                    return Ok(var);
                }
                if shared == Sort::Element {
                    self.constraints_mut().share_element(var)
                } else if self.constraints().booleans().depends_on_constants(&[var]) {
                    return Err(not_an_integer(&mut self.heap, variable));
                } else {
                    self.constraints_mut().share_boolean(var)
                }
                if own == Sort::Integer {
                    self.heap.set(variable.payload() + 1, attribute(var, shared));
                }
                Ok(var)
            }
            Some((_, own)) => Err(sort_clash(&mut self.heap, variable, sort, own)),
            None => {
                let (var, variable) =
                    (self.constraints_mut().variable(sort)?, self.heap.attributed(self.heap.deref(variable)));
                self.heap.set(variable.payload() + 1, attribute(var, sort));
                self.add_handle(var, variable);
                Ok(var)
            }
        }
    }

    /// A store variable that no Prolog variable stands for, until one is bound to it.
    pub fn hidden_variable(&mut self, sort: Sort) -> Fallible<Var> {
        let var = self.constraints_mut().variable(sort)?;
        self.add_handle(var, Cell::NIL);
        Ok(var)
    }

    pub fn link_constant(&mut self, name: Atom) -> Var {
        self.constraints().known_constant(name).unwrap_or_else(|| {
            name.pin();
            let constant = self.constraints_mut().constant(name);
            self.add_handle(constant, Cell::atom(name));
            constant
        })
    }

    /// Posts a constraint, and binds the variables that it forces.
    pub fn post(&mut self, constraint: Claim) -> Outcome {
        self.post_all(vec![constraint], None)
    }

    /// Posts the argument of the running built-in.
    pub fn post_argument(&mut self, read: fn(&mut Machine, Cell) -> Fallible<Claim>) -> Outcome {
        let constraint = read(self, self.first_argument)?;
        self.post_written(constraint, read)
    }

    /// Posts the argument of the running built-in, which has been read.
    pub fn post_written(
        &mut self,
        constraint: Claim,
        read: fn(&mut Machine, Cell) -> Fallible<Claim>,
    ) -> Outcome {
        let written = self.as_written(self.first_argument, read)?;
        self.post_all(vec![constraint], written)
    }

    /// It is an error if an equation would make an integer depend on constants.
    pub fn require_apart(&mut self, expr: &Expr) -> Fallible<()> {
        let (numbers, booleans) = (&self.constraints().numbers, self.constraints().booleans());
        if numbers.truths.is_empty()
            || !expr.has_constants()
                && expr.derivative_constants().is_empty()
                && !booleans.depends_on_constants(&expr.unknowns())
        {
            return Ok(());
        }
        let near = [expr.unknowns(), booleans.connected(&expr.unknowns())].concat();
        let integer =
            near.into_iter().filter(|var| numbers.truths.contains(var)).find_map(|var| self.handle(var));
        integer.map_or(Ok(()), |variable| Err(not_an_integer(&mut self.heap, variable)))
    }

    pub fn post_all(&mut self, all: Vec<Claim>, mut written: Option<Claim>) -> Outcome {
        self.host.posts += 1;
        let (site, (vars, review)) = (Site(self.program_site().0), self.constraints().review_for(&all));
        let is_lenient = self.may_doubt(&all, review);
        if !is_lenient && !self.is_sure()? {
            return Ok(false);
        }
        let text = self.host.text.clone();
        for constraint in all {
            if let Claim::Boolean(expr, _) = &constraint {
                self.require_apart(expr)?;
            }
            let constraints = self.constraints_mut();
            constraints.history.push(Entry {
                posted: constraint.clone(),
                written: written.take().map(Box::new),
                site,
                text: text.clone(),
            });
            constraints.sets.booleans.store.is_lenient = is_lenient;
            let consequences = constraints.propagate(&constraint);
            constraints.sets.booleans.store.is_lenient = false;
            if !matches!(consequences, Ok(Some(_))) {
                self.doubt = Default::default();
            } else if constraints.has_doubts() {
                self.start_doubting();
            }
            let consequences = consequences?;
            if !self.take(consequences)? {
                return Ok(false);
            }
        }
        Ok(vars.is_empty() || self.review(&vars, review)?)
    }

    pub fn take(&mut self, consequences: Option<Consequences>) -> Outcome {
        if consequences.as_ref().is_none_or(|forced| !forced.is_empty()) {
            self.keep_evidence(consequences.is_none());
        }
        consequences.map_or(Ok(false), |forced| self.bind_forced(forced).map(|()| true))
    }

    pub fn bind_forced(&mut self, consequences: Consequences) -> Fallible<()> {
        let alias = |forced: &Forced| match forced {
            Forced::Boolean(value) => value.as_var().filter(|var| !var.is_constant()),
            Forced::Set(Value::Alias(var)) => Some(*var),
            Forced::Set(Value::Set(_)) | Forced::Integer(_) => None,
        };
        let all: FxHashMap<Var, &Forced> = consequences.iter().map(|(var, forced)| (*var, forced)).collect();
        for (var, forced) in &consequences {
            let Some((variable, (_, sort))) =
                self.handle(*var).and_then(|term| Some((term, linked(&self.heap, term)?)))
            else {
                continue;
            };
            let last = std::iter::successors(Some(forced), |forced| all.get(&alias(forced)?).copied())
                .last()
                .unwrap_or(forced);
            let value = match (last, alias(last)) {
                (_, Some(target)) => {
                    // The target's own variable may be hidden, or bound to an expression; then this one takes its place.
                    let heir = self.handle(target).unwrap_or(variable);
                    let handle =
                        self.host.handles.get(target).expect("a variable in a live post keeps its handle");
                    self.heap.set(handle.payload(), heir);
                    let notations = notations_at(&self.heap, heir.payload())
                        | notations_at(&self.heap, variable.payload());
                    self.heap.set(heir.payload() + 1, attribute(target, sort));
                    add_notations(&mut self.heap, heir, notations);
                    heir
                }
                (Forced::Integer(value), _) => self.integer_value_term(*var, value),
                (Forced::Boolean(Expr::Var(constant)), _) => {
                    self.handle(*constant).expect("a constant keeps its handle")
                }
                (Forced::Boolean(value), _) => Cell::count(usize::from(value.value() == Some(true))),
                (Forced::Set(Value::Set(elements)), _) => self.value_term(elements, sort)?,
                (Forced::Set(Value::Alias(_)), None) => unreachable!("an alias has a target"),
            };
            if value != variable {
                self.bind_unposted(variable, value);
            }
        }
        Ok(())
    }

    /// Binds a constrained variable to a value that the store need not be told of.
    #[inline]
    pub fn bind_unposted(&mut self, variable: Cell, value: Cell) {
        self.heap.set(variable.payload(), value);
        if self.has_goals(variable) {
            let goal = self.woken(variable.payload());
            self.heap.schedule(Pending::Goal(goal));
        }
    }

    pub fn has_goals(&self, variable: Cell) -> bool {
        self.heap.cells[variable.payload() + 2] != Cell::NIL
    }

    fn woken(&mut self, address: usize) -> Cell {
        self.heap.term("$wake", &[self.heap.cells[address + 2]])
    }

    /// Whether these variables are all that a program can reach of the `connected` ones. Then what
    /// they are bound to is of no further use to the store.
    pub fn are_all_reachable(&self, vars: &[Var], connected: Vec<Var>) -> bool {
        let vars: rustc_hash::FxHashSet<Var> = vars.iter().copied().collect();
        connected.into_iter().all(|var| vars.contains(&var) || self.handle(var).is_none())
    }
}

/// Tells the store of the constrained variables that unification has bound. Returns the conjunction of
/// the goals that have woken, or `None` if the store has no solution.
pub fn settle_pending(machine: &mut Machine) -> Fallible<Option<Cell>> {
    let mut goals = Vec::new();
    while !machine.heap.pending.is_empty() {
        let (mut equations, mut set_values, mut integers) = (Vec::new(), Vec::new(), Vec::new());
        for pending in std::mem::take(&mut machine.heap.pending) {
            let address = match pending {
                Pending::Bound(address) => address,
                Pending::Goal(goal) => {
                    goals.push(goal);
                    continue;
                }
            };
            goals.extend((machine.heap.cells[address + 2] != Cell::NIL).then(|| machine.woken(address)));
            let Some((var, sort)) = linked_at(&machine.heap, address) else { continue };
            let value = machine.heap.deref(machine.heap.cells[address]);
            if value.is_variable() && linked(&machine.heap, value).is_none() {
                let heir = machine.heap.attributed(value);
                machine.heap.set(heir.payload() + 1, machine.heap.cells[address + 1]);
            } else if machine.numbers_values(var, value) {
                match machine.numbered_binding(var, value)? {
                    Some(claim) => integers.push(claim),
                    None => set_values.push((var, sort, value)),
                }
            } else if sort == Sort::Integer
                || sort == Sort::Boolean
                    && machine.heap.is_integer(value)
                    && machine.constraints().numbers.truths.contains(&var)
            {
                integers.push(machine.integer_binding(var, value)?);
            } else if sort == Sort::Boolean {
                equations.push(match read_value(machine, address, value)? {
                    Expr::Value(value) => Expr::literal(var, value),
                    value => Expr::Var(var).equals(value),
                });
            } else {
                set_values.push((var, sort, value));
            }
        }
        let boolean = (!equations.is_empty()).then(|| Claim::Boolean(Expr::and(equations), None));
        let set = if set_values.is_empty() { Vec::new() } else { machine.binding_claims(&set_values)? };
        if !machine.post_all(boolean.into_iter().chain(set).chain(integers).collect(), None)? {
            return Ok(None);
        }
    }
    Ok(Some(machine.heap.chain(Atom::COMMA, &goals).unwrap_or(Cell::TRUE)))
}
