//! The open queries of a client. They nest, so one that goes on ends those that were opened after it.

use super::data::Terms;
use super::{DONE, Failure, Reply, Server, text_field};
use crate::answers::{Length, OpenQuery};
use crate::diagnostics::{Diagnostic, Place, Source};
use crate::engine::cell::{Cell, Functor};
use crate::engine::heap::Heap;
use crate::host::Machine;
use crate::host::streams::StreamId;
use crate::limits;
use crate::syntax::atom::Atom;
use crate::syntax::reader;
use crate::syntax::tree::Node;
use serde_json::{Map, Value, json};
use std::time::{Duration, Instant};

/// Looking at all clauses of a predicate pays only after so many answers.
const FEW: usize = 64;

pub struct Open {
    id: Value,
    query: OpenQuery,
    place: Place,
    /// What is left of its time limit.
    time: Option<Duration>,
    /// What its goal calls, and the generation of the program in which it started.
    called: Option<Functor>,
    generation: u64,
    /// How many requests it has met.
    given: usize,
    /// Whether nothing can tell when its answers are found, once that has been asked.
    is_listing: Option<bool>,
    /// It waits for the newer ones to end.
    is_closed: bool,
}

/// Gives the variables their values, and leaves those that answers show.
fn bind(
    heap: &mut Heap,
    variables: Vec<(Atom, Cell)>,
    given: &Map<String, Value>,
) -> Result<Vec<(Atom, Cell)>, String> {
    let mut terms = Terms { heap, variables };
    for (name, value) in given {
        let variable = terms
            .variables
            .iter()
            .find(|own| own.0.name() == name)
            .ok_or_else(|| format!("the query has no variable {name}"))?
            .1;
        let term = terms.term(value)?;
        if terms.heap.deref(term) != terms.heap.deref(variable) {
            terms.heap.bind(terms.heap.deref(variable), term);
        }
    }
    terms.variables.retain(|own| !given.contains_key(own.0.name()));
    Ok(terms.variables)
}

/// Whether a call only goes through what there is when it starts: some facts, a range or a list.
fn only_lists(machine: &mut Machine, functor: Functor) -> bool {
    let Some(id) = machine.resolve(Atom::USER, functor) else { return false };
    let predicate = &machine.database[id];
    if machine.database.is_library(id) {
        return [Functor::named("between", 3), Functor::named("member", 2)].contains(&functor);
    }
    !predicate.is_tabled && predicate.clauses.iter().all(|clause| clause.is_fact)
}

impl Server<'_> {
    pub(super) fn start(&mut self, request: &Value) -> Reply {
        let source = Source::new("query", text_field(request, "text")?.into());
        let seconds =
            |own: &Value| own.as_f64().filter(|&own| own > 0.0 && own < 1e9).map(Duration::from_secs_f64);
        let time = match &request["timeout"] {
            Value::Null => self.session.timeout,
            given => Some(
                seconds(given)
                    .ok_or_else(|| Failure::of_request("a time limit is a positive number of seconds"))?,
            ),
        };
        let mut tree = reader::read_text(&source.text, &self.session.machine.host.operators)
            .map_err(|error| Failure::Error(self.described(&Diagnostic::of_syntax(error, &source), None)))?;
        tree.nodes.pop_if(|root| *root == Node::Compound(Atom::QUERY, 1));
        let called = tree.nodes.last().and_then(|root| {
            if let Node::Compound(name, arity) = *root { Some(Functor::new(name, arity)) } else { None }
        });
        let (none, mut problem) = (Map::new(), None);
        let given = request["bindings"].as_object().unwrap_or(&none);
        let query = self.session.machine.ask_with(&tree, Atom::USER, |heap, variables| {
            bind(heap, variables, given).map_err(|own| problem = Some(own)).unwrap_or_default()
        });
        self.open.push(Open {
            id: request["id"].clone(),
            query,
            place: Place { source, span: tree.span },
            time,
            called,
            generation: self.session.machine.database.generation,
            given: 0,
            is_listing: None,
            is_closed: false,
        });
        if let Some(problem) = problem {
            self.finish_from(self.open.len() - 1);
            return Err(Failure::of_request(&problem));
        }
        self.answer(request)
    }

    pub(super) fn resume(&mut self, request: &Value) -> Reply {
        let at = self.open.iter().rposition(|own| own.id == request["query"] && !own.is_closed);
        let at = at.ok_or_else(|| {
            Failure::of_request("this query is not open; a query ends when an older one goes on")
        })?;
        self.finish_from(at + 1);
        self.answer(request)
    }

    pub(super) fn close(&mut self, id: &Value) -> String {
        self.open.iter_mut().filter(|own| own.id == *id).for_each(|own| own.is_closed = true);
        self.finish_from(self.open.len());
        DONE.into()
    }

    fn finish_from(&mut self, at: usize) {
        while self.open.len() > at || self.open.last().is_some_and(|own| own.is_closed) {
            self.open.pop().into_iter().for_each(|own| self.session.machine.finish(own.query));
            let streams = &mut self.session.machine.host.streams;
            (streams.input, streams.output) = (StreamId::INPUT, StreamId::OUTPUT);
        }
    }

    /// Gives answers of the newest query.
    fn answer(&mut self, request: &Value) -> Reply {
        let (at, most) = (self.open.len() - 1, request["most"].as_u64().unwrap_or(1));
        let (machine, own) = (&mut self.session.machine, &mut self.open[at]);
        machine.host.query_place = Some(own.place.clone());
        let is_listing = || {
            machine.database.generation == own.generation
                && own.called.is_some_and(|own| only_lists(machine, own))
        };
        let most = match request["ahead"].as_u64() {
            Some(ahead) if most > 0 && own.given > FEW && *own.is_listing.get_or_insert_with(is_listing) => {
                most.max(ahead)
            }
            _ => most,
        };
        own.given += 1;
        let (mut has_more, mut count) = (true, 0);
        while has_more && (count < most || most == 0) {
            let (machine, Open { query, time, place, .. }) = (&mut self.session.machine, &mut self.open[at]);
            let started = Instant::now();
            limits::set_timeout(time.map(|own| started + own));
            let found =
                limits::poll("the answers").map_err(Into::into).and_then(|()| machine.next_answer(query));
            let answer = found.and_then(|found| found.then(|| machine.answer(Length::Data)).transpose());
            limits::set_timeout(None);
            *time = time.map(|own| own.saturating_sub(started.elapsed()));
            match answer {
                Ok(Some(answer)) => {
                    (has_more, count) = (machine.has_alternatives(&query.inner), count + 1);
                    self.pass_on();
                    let bindings = Vec::from_iter(
                        answer.bindings().iter().map(|(name, value)| format!("{}:{value}", json!(name))),
                    );
                    self.channel.event(&format!(
                        "{{\"bindings\":{{{}}},\"constraints\":{}}}",
                        bindings.join(","),
                        json!(answer.constraints())
                    ));
                }
                Ok(None) => has_more = false,
                Err(fault) => {
                    let (fault, place) = (machine.blame_goal(fault, None), place.clone());
                    self.finish_from(at);
                    return Err(Failure::Error(self.error(fault.into(), Some(place))?));
                }
            }
        }
        if !has_more || request["once"] == true {
            self.finish_from(at);
        }
        Ok(format!("\"more\":{}", self.open.len() > at))
    }
}
