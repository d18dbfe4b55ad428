//! Queries and their answers.

use crate::builtins::term_io::variable_names;
use crate::engine::heap::Heap;
mod functions;
mod screen;
mod values;

use crate::engine::cell::Cell;
use crate::engine::fault::Fallible;
use crate::engine::query::Query;
use crate::engine::text::{Names, name_others};
use crate::host::Machine;
use crate::limits::Limited;
use crate::syntax::atom::Atom;
use crate::syntax::tree::Tree;
use crate::syntax::writer::Style;

/// What fits on a screen.
const SCREEN_CHARACTERS: usize = 4000;
const SCREEN_WIDTH: usize = 80;
const SCREEN_LINES: usize = 100;
/// In a larger answer, sets are not searched for ranges.
const LARGEST_WITH_RANGES: usize = 1 << 21;

/// One answer to a query: the bindings of its variables, and the constraints left on them.
///
/// Terms are given as text that Prolog reads back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    bindings: Vec<(String, String)>,
    constraints: Vec<String>,
    pub(crate) is_cut_short: bool,
}

impl Answer {
    /// The bound variables with their values, in the order of the query.
    pub fn bindings(&self) -> &[(String, String)] {
        &self.bindings
    }

    /// The value of the variable with this name, if it is bound.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.bindings.iter().find(|binding| binding.0 == name).map(|binding| &binding.1[..])
    }

    /// Goals that say what is left of the constraints on the query's variables.
    pub fn constraints(&self) -> &[String] {
        &self.constraints
    }

    fn cut_to_screen(&mut self) {
        let lines = self.bindings.len() + self.constraints.len();
        self.bindings.truncate(SCREEN_LINES - self.constraints.len().min(SCREEN_LINES / 2));
        self.constraints.truncate(SCREEN_LINES - self.bindings.len());
        let texts: Vec<&mut String> =
            self.bindings.iter_mut().map(|binding| &mut binding.1).chain(&mut self.constraints).collect();
        let is_too_long = texts.iter().map(|text| text.len()).sum::<usize>() > SCREEN_CHARACTERS;
        let share = SCREEN_CHARACTERS / 2 / texts.len().max(1);
        for text in texts.into_iter().filter(|text| is_too_long && text.len() > share) {
            text.replace_range(text.floor_char_boundary(share).., " ...");
        }
        self.is_cut_short |= is_too_long || lines > SCREEN_LINES;
    }
}

/// Shows the answer as the top-level does, without the full stop.
impl std::fmt::Display for Answer {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let lines: Vec<String> = self
            .bindings
            .iter()
            .map(|(name, value)| format!("{name} = {value}"))
            .chain(self.constraints.iter().cloned())
            .collect();
        f.write_str(&if lines.is_empty() { "true".into() } else { lines.join(",\n") })
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Length {
    Screen,
    Whole,
    /// Whole, with values as JSON.
    Data,
}

/// A query with named variables.
pub struct OpenQuery {
    /// Holds the query's own term, so that closing drops it.
    outer: Query,
    pub inner: Query,
    /// The query that was asked when this one was opened.
    around: Option<usize>,
}

type Named = Vec<(Atom, Cell)>;

impl Machine {
    pub fn ask(&mut self, tree: &Tree, module: Atom) -> OpenQuery {
        self.ask_with(tree, module, |_, variables| variables)
    }

    /// `prepare` may bind the named variables, and gives those that answers show.
    pub fn ask_with(
        &mut self,
        tree: &Tree,
        module: Atom,
        prepare: impl FnOnce(&mut Heap, Named) -> Named,
    ) -> OpenQuery {
        let outer = self.open_query(Cell::TRUE, Cell::NIL);
        let (goal, variables) = self.heap.build(tree, self.host.flags.double_quotes);
        let names = variable_names(&mut self.heap, tree, &variables, |_| true);
        let named = self.heap.named_variables(names);
        let named = prepare(&mut self.heap, named);
        let names = self
            .heap
            .list_of(named, |heap, (name, own)| heap.compound(Atom::EQUALS, &[Cell::atom(name), own]));
        let conjuncts = self.heap.sequence(goal).unwrap_or_default();
        if !conjuncts.contains(&Cell::named("why")) || conjuncts.len() > 1 {
            self.host.evidence = None;
        }
        self.host.is_trying = false;
        let mut goal = self.heap.qualify(goal, module);
        if self.host.flags.is_tracing || conjuncts.contains(&Cell::named("trace")) {
            goal = self.heap.term("$trace", &[goal]);
        }
        let inner = self.open_query(goal, names);
        OpenQuery { outer, around: self.asked.replace(inner.barrier), inner }
    }

    pub fn finish(&mut self, query: OpenQuery) {
        self.asked = query.around;
        self.close_query(query.inner);
        self.close_query(query.outer);
    }

    /// Finds the next solution, and passes over those whose integers a short search finds to have none.
    pub fn next_answer(&mut self, query: &mut OpenQuery) -> Fallible<bool> {
        while self.next_solution(&mut query.inner)? {
            if self.constraints().numbers.network.is_empty() {
                return Ok(true);
            }
            let variables = self.query_variables();
            let all = self.heap.list(variables.into_iter().map(|variable| variable.1));
            let vars = self.linked_in(all);
            if self.constraints().may_be_solvable(&vars)? {
                return Ok(true);
            }
            self.keep_search_evidence();
        }
        Ok(false)
    }

    /// The answer that the query's current solution is. Variables whose names start with `_` are hidden.
    pub fn answer(&mut self, length: Length) -> Fallible<Answer> {
        let shown = |machine: &mut Machine| {
            let mut variables = machine.query_variables();
            variables.retain(|(name, _)| !name.name().starts_with('_'));
            (machine.heap.list(variables.iter().map(|variable| variable.1)), variables)
        };
        let (all, _) = shown(self);
        self.bind_all_forced(all)?;
        // Those bindings may have woken goals, which run as a query of their own.
        let woken = crate::bridge::link::settle_pending(self)?.unwrap_or(Cell::TRUE);
        let described = if self.host.has_attributes {
            self.heap.term("$describe_attributes", &[all])
        } else {
            Cell::TRUE
        };
        let woken = if described == Cell::TRUE {
            woken
        } else {
            self.heap.compound(Atom::COMMA, &[woken, described])
        };
        let mut query = self.open_query(woken, Cell::NIL);
        let answer = self.next_solution(&mut query).and_then(|_| {
            let (mut all, mut variables) = shown(self);
            let mut goals = self.residual_goals(all, self.host.flags.get("answers") == "unifier")?;
            if !self.constraints().functions.is_empty() && self.heap.is_acyclic(all) {
                goals = self.fold_functions(&mut variables, goals)?;
                all = self.heap.list(variables.iter().map(|variable| variable.1));
            }
            if length == Length::Screen
                && self.heap.is_smaller(all, LARGEST_WITH_RANGES)
                && self.heap.is_acyclic(all)
            {
                variables
                    .iter_mut()
                    .for_each(|variable| variable.1 = screen::with_ranges(&mut self.heap, variable.1));
            }
            self.written(&variables, all, &goals, length)
        });
        let answer = answer.map_err(|fault| self.blame_goal(fault, None));
        self.close_query(query);
        answer
    }

    fn written(
        &self,
        variables: &[(Atom, Cell)],
        all: Cell,
        goals: &[Cell],
        length: Length,
    ) -> Fallible<Answer> {
        let heap = &self.heap;
        let values: Vec<(&str, Cell)> =
            variables.iter().map(|&(name, cell)| (name.name(), heap.deref(cell))).collect();
        let (mut names, cycles) = (self.query_names(), heap.cycle_entries(all));
        names.extend(
            values
                .iter()
                .rev()
                .filter(|value| value.1.is_variable() || cycles.contains(&value.1))
                .map(|&(name, value)| (value, name.into())),
        );
        let unnamed: Vec<Cell> = cycles.iter().copied().filter(|entry| !names.contains_key(entry)).collect();
        name_others(
            &mut names,
            unnamed.iter().copied().chain(goals.iter().chain([&all]).flat_map(|&term| heap.variables(term))),
        );
        let mut answer = Answer { bindings: Vec::new(), constraints: Vec::new(), is_cut_short: false };
        let mut write = |term: Cell, style: Style, names: &Names| {
            let is_huge = length == Length::Screen
                && cycles.is_empty()
                && !heap.is_smaller(term, 16 * SCREEN_CHARACTERS);
            answer.is_cut_short |= is_huge;
            heap.write(
                term,
                &self.host.operators,
                if is_huge { Style { max_depth: 16, max_length: SCREEN_CHARACTERS, ..style } } else { style },
                names,
            )
        };
        let data = |term, names: &Names| {
            let mut values = values::Values { heap, names, text: String::new() };
            values.term(term, true).map(|()| values.text)
        };
        let (mut bindings, mut last_names) = (Vec::new(), Names::default());
        for (name, value) in values.into_iter().chain(unnamed.iter().map(|entry| (&names[entry][..], *entry)))
        {
            if !value.is_variable() {
                bindings.push((
                    name.into(),
                    if length == Length::Data {
                        data(value, &names)?
                    } else {
                        write(value, Style { priority: 699, ..Style::QUOTED }, &names)?
                    },
                ));
            } else if let Some(previous) = last_names.insert(value, name.into()) {
                bindings.push((
                    previous,
                    if length == Length::Data {
                        serde_json::json!({"variable": name}).to_string()
                    } else {
                        name.into()
                    },
                ));
            }
        }
        let style = Style { priority: 999, spacious: true, ..Style::QUOTED };
        let constraint = |&goal: &Cell| {
            let text = write(goal, style, &names)?;
            match heap.parts(goal) {
                Some((name @ ("set" | "ring"), &[list]))
                    if length == Length::Screen
                        && text.len() > SCREEN_WIDTH
                        && heap.skip_list(list).0 > 1 =>
                {
                    let items = heap.list_prefix(list).0.into_iter().map(|item| write(item, style, &names));
                    let (items, indent) = (items.collect::<Limited<Vec<_>>>()?, name.len() + "([".len());
                    // A few items read best each on its own line.
                    Ok(format!(
                        "{name}([{}])",
                        screen::filled(
                            &items,
                            indent,
                            if items.len() > SCREEN_LINES / 2 { SCREEN_WIDTH } else { 0 }
                        )
                    ))
                }
                _ => Limited::Ok(text),
            }
        };
        let constraints = goals.iter().map(constraint).collect::<Limited<_>>()?;
        (answer.bindings, answer.constraints) = (bindings, constraints);
        if length == Length::Screen {
            answer.cut_to_screen();
        }
        Ok(answer)
    }
}
