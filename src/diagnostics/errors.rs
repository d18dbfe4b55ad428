//! Exceptions in words.

use super::{Call, Diagnostic, Place, Severity};
use crate::builtins::streams::StreamId;
use crate::engine::cell::{Cell, Functor};
use crate::engine::code::{Address, Instruction};
use crate::engine::fault::{Cause, Fallible, Fault};
use crate::engine::machine::Machine;
use crate::engine::text::{Names, name_others};
use crate::engine::throw::Ball;
use crate::syntax::atom::Atom;

impl Machine {
    pub fn report(&mut self, diagnostic: Diagnostic) -> Fallible<()> {
        let reporter = &mut self.host.reporter;
        reporter.errors += usize::from(diagnostic.severity == Severity::Error);
        if let Some(collected) = &mut reporter.collected {
            collected.push(diagnostic);
            return Ok(());
        }
        let (text, wants_json) = (diagnostic.render(reporter.has_colour), reporter.wants_json);
        // If the output is what has failed, the report must still get out.
        let flushed = self.flush_standard_output();
        self.with_writer(StreamId::ERROR, |output| output.write_line(&text))?;
        if wants_json && diagnostic.severity == Severity::Error {
            self.with_writer(StreamId::OUTPUT, |output| {
                output.write_line(&format!("{}\n", diagnostic.to_json()))
            })?;
        }
        flushed
    }

    /// Explains an exception, which is blamed on `place` if no clause of the program raised it.
    /// A fault that is no exception is passed on.
    pub fn diagnose(&mut self, fault: Fault, place: Option<Place>) -> Fallible<Diagnostic> {
        match *self.blame_goal(fault, None).0 {
            Cause::Ball(ball) => self.hypothetically(|machine| Ok(machine.explain(&ball, place))),
            cause => Err(cause.into()),
        }
    }

    pub fn report_fault(&mut self, fault: Fault, place: Option<Place>) -> Fallible<()> {
        let diagnostic = self.diagnose(fault, place)?;
        self.report(diagnostic)
    }

    fn explain(&mut self, ball: &Ball, place: Option<Place>) -> Diagnostic {
        let (term, goal) =
            (ball.term.load_plain(&mut self.heap), ball.goal.as_ref().map(|goal| self.heap.load(&goal.0)));
        let mut names = Names::default();
        name_others(&mut names, self.heap.variables(term).into_iter().take(200));
        let mut diagnostic = Diagnostic::new(
            Severity::Error,
            format!("unhandled exception: {}", self.shown(term, &names)),
            place,
        );
        diagnostic.term = Some(self.shown(term, &names));
        if term == Cell::named("time_limit_exceeded") {
            diagnostic.help =
                Some("the time limit of call_with_time_limit/2 has passed; give it more seconds".into());
        }
        if let Some([formal, context]) = self.heap.unpack(term, Atom::ERROR)
            && let Some(message) = self.in_words(formal, &names)
        {
            (diagnostic.kind, diagnostic.message) = (self.heap.parts(formal).map(|parts| parts.0), message);
            let explanation = self
                .heap
                .unpack(context, Atom::new("context"))
                .and_then(|[_, message]| self.heap.atomic_text(message).ok());
            diagnostic.help = explanation.or_else(|| {
                self.unknown_procedure(formal)
                    .and_then(|functor| self.similar_predicates(functor.name(), Some(functor.arity())))
            });
            diagnostic.notes.push(format!("the error is {}", self.shown(formal, &names)));
        }
        if let Some(goal) = goal {
            diagnostic.notes.insert(0, format!("the goal was {}", self.shown(goal, &Names::default())));
        }
        let name = goal.and_then(|goal| self.heap.functor(goal)).map(Functor::name);
        if let Some((predicate, origin)) = ball.clause
            && let Some(place) = self.host.reporter.place_in_clause(origin, name.map(Call::only))
        {
            (diagnostic.place, diagnostic.label) = (
                Some(place),
                format!("in the clause of {predicate} at {}:{}", origin.file.name(), origin.line),
            );
        }
        diagnostic
    }

    /// The predicate that an existence error is about.
    pub fn unknown_procedure(&self, formal: Cell) -> Option<Functor> {
        let [kind, culprit] = self.heap.unpack(formal, Atom::new("existence_error"))?;
        self.heap
            .expect_indicator(self.heap.strip_module(culprit, Atom::USER).0)
            .ok()
            .filter(|_| kind == Cell::named("procedure"))
    }

    fn in_words(&self, formal: Cell, names: &Names) -> Option<String> {
        let shown = |term| self.shown(term, names);
        let words =
            |term| self.heap.atomic_text(term).map_or_else(|_| shown(term), |text| text.replace('_', " "));
        Some(match self.heap.parts(formal)? {
            ("instantiation_error", []) => "an argument is not sufficiently instantiated".into(),
            ("uninstantiation_error", &[culprit]) => {
                format!("expected an unbound variable, found {}", shown(culprit))
            }
            ("type_error", &[kind, culprit]) if words(kind) == "evaluable" => {
                format!("type error: {} is no arithmetic function", shown(culprit))
            }
            ("type_error", &[kind, culprit]) => {
                format!("type error: expected {}, found {}", words(kind), shown(culprit))
            }
            ("domain_error", &[domain, culprit]) => {
                format!("domain error: expected {}, found {}", words(domain), shown(culprit))
            }
            ("existence_error", &[_, culprit]) if self.unknown_procedure(formal).is_some() => {
                format!("unknown procedure {}", shown(culprit))
            }
            ("existence_error", &[_, culprit])
                if let Some([name]) = self.heap.unpack(culprit, Atom::new("library")) =>
            {
                format!("library({}) is absent: vennlog does not have it", shown(name))
            }
            ("existence_error", &[kind, culprit]) => format!(
                "the {} {} does not exist",
                words(kind).replace("source sink", "file"),
                shown(culprit)
            ),
            ("permission_error", &[action, kind, culprit]) => {
                format!(
                    "no permission to {} the {} {}",
                    words(action),
                    words(kind).replace("source sink", "file"),
                    shown(culprit)
                )
            }
            ("representation_error", &[limit]) => format!("cannot represent this: {}", words(limit)),
            ("evaluation_error", &[what]) => {
                format!("arithmetic error: {}", words(what).replace("zero divisor", "division by zero"))
            }
            ("resource_error", &[what]) => format!("resource limit reached: {}", words(what)),
            ("syntax_error", &[what]) => format!("syntax error: {}", words(what)),
            ("io_error", &[action, stream]) => format!("cannot {} {}", words(action), shown(stream)),
            ("solver_error", [_]) => "the external solver gave no usable answer".into(),
            ("format", &[problem]) => format!("format error: {}", words(problem)),
            _ => return None,
        })
    }

    /// Names the other arities of a predicate, and the predicates whose names are nearest to its own.
    pub fn similar_predicates(&self, name: Atom, arity: Option<usize>) -> Option<String> {
        let wanted = name.name();
        let distance = |functor: &Functor| strsim::osa_distance(wanted, functor.name().name());
        let is_near = |functor: &Functor| {
            wanted.len() < 100 && distance(functor) <= wanted.chars().count().div_ceil(4).min(3)
        };
        let mut near: Vec<Functor> = self.known_predicates().into_iter().filter(is_near).collect();
        near.retain(|functor| (functor.name(), Some(functor.arity())) != (name, arity));
        near.sort_by_key(|functor| {
            (
                distance(functor),
                self.database.local(Atom::USER, *functor).is_none(),
                Some(functor.arity()) != arity,
            )
        });
        let least = near.first().map_or(1, distance).max(1);
        near.retain(|functor| distance(functor) <= least);
        let listed: Vec<String> = near.iter().take(4).map(Functor::to_string).collect();
        (!listed.is_empty()).then(|| format!("did you mean {}?", listed.join(" or ")))
    }

    /// The call of a built-in that the instruction at an address makes.
    pub fn builtin_at(&self, address: Address) -> Option<Call> {
        let Instruction::Builtin(id) = self.code.instructions.get(address.0 as usize)? else { return None };
        let (earlier, rest) = self.code.block_around(address)?;
        let [position, remaining] = [earlier, rest].map(|part| {
            part.iter().filter(|&step| matches!(step, Instruction::Builtin(own) if own == id)).count()
        });
        Some(Call { name: self.database[*id].functor.name(), position, total: position + remaining })
    }
}
