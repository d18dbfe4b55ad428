//! Exceptions in words.

use super::Machine;
use super::streams::StreamId;
use crate::diagnostics::{Diagnostic, Place, Severity};
use crate::engine::caller::{CallSite, Caller};
use crate::engine::cell::{Cell, Functor};
use crate::engine::fault::{Cause, Fallible, Fault};
use crate::engine::text::{Names, name_others};
use crate::engine::throw::{Ball, Contents};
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
            self.with_writer(self.host.streams.answers, |output| {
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
            Cause::Overtime => self.diagnose(crate::limits::Stop::Timeout.into(), place),
            cause => Err(cause.into()),
        }
    }

    pub fn report_fault(&mut self, fault: Fault, place: Option<Place>) -> Fallible<()> {
        let diagnostic = self.diagnose(fault, place)?;
        self.report(diagnostic)
    }

    fn explain(&mut self, ball: &Ball, place: Option<Place>) -> Diagnostic {
        let Contents { term, goal, variables } = ball.contents(&mut self.heap);
        let mut names = self.heap.names_in(variables);
        let unnamed =
            goal.into_iter().chain([term]).flat_map(|part| self.heap.variables(part).into_iter().take(200));
        name_others(&mut names, unnamed);
        let shown = self.shown(term, &names);
        let mut diagnostic = Diagnostic::new(Severity::Error, format!("unhandled exception: {shown}"), place);
        diagnostic.term = Some(shown);
        let called = ball.caller.and_then(|caller| caller.call).map(|call| call.functor);
        // The loader wrote that call, not the user.
        let (goal, called) =
            if called == Some(Functor::named("$no_rule", 1)) { (None, None) } else { (goal, called) };
        diagnostic.notes.extend(goal.map(|goal| format!("the goal was {}", self.shown(goal, &names))));
        let raiser = goal.and_then(|goal| self.heap.functor(goal));
        diagnostic.notes.extend(
            called
                .filter(|&called| raiser != Some(called) && called != Functor::named("throw", 1))
                .map(|called| format!("it was raised inside {called}")),
        );
        if term == Cell::named("time_limit_exceeded") {
            diagnostic.help =
                Some("the time limit of call_with_time_limit/2 has passed; give it more seconds".into());
        }
        if let Some([formal, context]) = self.heap.unpack(term, Atom::ERROR)
            && let Some(message) = self.in_words(formal, &names)
        {
            (diagnostic.kind, diagnostic.message) = (self.heap.parts(formal).map(|parts| parts.0), message);
            diagnostic.help = self.help_for(formal, context);
            diagnostic.notes.push(format!("the error is {}", self.shown(formal, &names)));
        }
        if let Some(Caller { predicate, origin, call }) = ball.caller
            && let Some(place) =
                self.host.reporter.place_in_clause(origin, call.or(raiser.map(CallSite::only)))
        {
            diagnostic.place = Some(place);
            diagnostic.label =
                format!("in the clause of {predicate} at {}:{}", origin.file.name(), origin.line);
        } else if let Some((place, raiser)) = diagnostic.place.as_mut().zip(raiser) {
            place.narrow_to(CallSite::only(raiser));
        }
        diagnostic
    }

    fn help_for(&self, formal: Cell, context: Cell) -> Option<String> {
        match self.heap.parts(context) {
            Some(("context", &[_, message])) if let Ok(text) = self.heap.atomic_text(message) => Some(text),
            _ if let Some(("type_error", &[kind, culprit])) = self.heap.parts(formal)
                && self.heap.deref(kind) == Cell::named("list")
                && matches!(self.heap.parts(culprit), Some(("{}", _))) =>
            {
                Some("set_list/2 gives the elements of a set as a list".into())
            }
            _ => self.advice_on_unknown(self.unknown_procedure(formal)?),
        }
    }

    /// The predicate that an existence error is about.
    fn unknown_procedure(&self, formal: Cell) -> Option<Functor> {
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
            ("existence_error", &[kind, goal]) if words(kind) == "matching rule" => {
                format!("no => rule matches {}", shown(goal))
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
            ("existence_error", &[kind, culprit, place]) => {
                format!("the {} {} does not exist in {}", words(kind), shown(culprit), shown(place))
            }
            ("set_warning", &[kind]) => format!("a formula has a probable slip: {}", words(kind)),
            ("solver_error", [_]) => "the external solver gave no usable answer".into(),
            ("assertion_failed", &[goal]) => {
                format!("the assertion {} failed", shown(self.heap.strip_module(goal, Atom::USER).0))
            }
            ("format", &[problem]) => format!("format error: {}", words(problem)),
            _ => return None,
        })
    }
}
