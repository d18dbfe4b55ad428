//! `--serve`: requests in and replies out, one JSON object a line.

mod channel;
mod data;
mod queries;

use super::session::Session;
use crate::diagnostics::{Diagnostic, Place, Severity};
use crate::engine::fault::{Cause, Fallible, Fault};
use crate::limits;
use crate::loader::Reload;
use crate::syntax::atom::Atom;
pub use channel::Channel;
use queries::Open;
use serde_json::{Value, json};
use std::path::Path;
use std::sync::atomic::Ordering;

struct Server<'a> {
    session: &'a mut Session,
    channel: &'a mut Channel,
    /// The oldest first. Only the newest can go on.
    open: Vec<Open>,
    texts: usize,
}

/// Why a request is not met.
enum Failure {
    /// The JSON object that says so.
    Error(String),
    Raised(Fault),
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Failure {
        Failure::Raised(fault)
    }
}

impl Failure {
    fn of_request(message: &str) -> Failure {
        Failure::Error(json!({"kind": "request_error", "message": message}).to_string())
    }
}

/// The fields of a reply besides its `id`, as JSON text.
type Reply = Result<String, Failure>;

const DONE: &str = "\"done\":true";

fn text_field<'a>(request: &'a Value, name: &str) -> Result<&'a str, Failure> {
    request[name]
        .as_str()
        .ok_or_else(|| Failure::of_request(&format!("the request needs the string \"{name}\"")))
}

impl Session {
    /// Ends with the requests, or when the program halts.
    pub fn serve(&mut self, channel: &mut Channel) -> Fallible<()> {
        (self.machine.host.reporter.collected, self.machine.host.pictures) =
            (Some(Vec::new()), Some(Vec::new()));
        let mut server = Server { session: self, channel, open: Vec::new(), texts: 0 };
        while let Some(line) = server.channel.request() {
            limits::INTERRUPT.store(false, Ordering::Relaxed);
            let (id, reply) = match data::parsed(&line) {
                Ok(request) => (request["id"].clone(), server.meet(&request)),
                Err(problem) => (Value::Null, Err(Failure::of_request(&problem))),
            };
            let fields = match reply {
                Ok(fields) => fields,
                Err(failure) => format!("\"error\":{}", server.error(failure, None)?),
            };
            server.pass_on();
            server.channel.event(&format!("{{\"id\":{id},{fields}}}"));
            server.channel.send();
        }
        Ok(())
    }
}

impl Server<'_> {
    fn meet(&mut self, request: &Value) -> Reply {
        match text_field(request, "do")? {
            "query" => self.start(request),
            "next" => self.resume(request),
            "close" => Ok(self.close(&request["query"])),
            "load" => self.load(request, false),
            "run" => self.load(request, true),
            "consult" => {
                let file = Path::new(text_field(request, "file")?);
                let exports =
                    self.session.timed(|machine| machine.load_file(file, Atom::USER, Reload::Always))?;
                exports.iter().for_each(|own| self.session.machine.import_exports(Atom::USER, own, |_| true));
                self.loaded()
            }
            "names" => Ok(format!(
                "\"names\":{}",
                json!(super::editor::completions(self.session.machine.known_predicates()))
            )),
            "ping" => Ok(DONE.into()),
            other => Err(Failure::of_request(&format!(
                "\"{other}\" is none of query, next, close, load, run, consult, names and ping"
            ))),
        }
    }

    fn load(&mut self, request: &Value, runs_queries: bool) -> Reply {
        self.texts += 1;
        let name = request["name"].as_str().map_or_else(|| format!("text {}", self.texts), String::from);
        let text = crate::syntax::encoding::decode_line(text_field(request, "text")?.as_bytes()).text;
        self.session.machine.host.loader.queries.clear();
        self.session.timed(|machine| {
            machine.unload(&[Atom::new(&name)]);
            machine.load_text(&name, text)
        })?;
        if !runs_queries {
            return self.loaded();
        }
        for query in std::mem::take(&mut self.session.machine.host.loader.queries) {
            self.pass_on();
            self.channel.send();
            self.session.machine.host.loader.queries = vec![query];
            self.session.answer_file_queries()?;
        }
        Ok(DONE.into())
    }

    /// The first error of a text is the reply; its other errors and its warnings are events.
    fn loaded(&mut self) -> Reply {
        self.session.machine.host.loader.queries.clear();
        let collected = self.session.machine.host.reporter.collected.get_or_insert_default();
        let first =
            collected.iter().position(|own| own.severity == Severity::Error).map(|at| collected.remove(at));
        first.map_or(Ok(DONE.into()), |error| Err(Failure::Error(self.described(&error, None))))
    }

    /// Passes on what the program has printed, drawn and been warned of.
    fn pass_on(&mut self) {
        let host = &mut self.session.machine.host;
        let (pictures, reports) =
            (host.pictures.replace(Vec::new()), host.reporter.collected.replace(Vec::new()));
        let flushed = host.streams.flush_all().err();
        self.channel.gather();
        pictures
            .into_iter()
            .flatten()
            .for_each(|svg| self.channel.event(&json!({"picture": svg}).to_string()));
        let unwritten = flushed.map(|(name, error)| {
            Diagnostic::new(Severity::Error, format!("cannot write {name}: {error}"), None)
        });
        for report in reports.into_iter().flatten().chain(unwritten) {
            let kind = if report.severity == Severity::Error { "problem" } else { "warning" };
            let object = self.described(&report, None);
            self.channel.event(&format!("{{\"{kind}\":{object}}}"));
        }
    }

    /// The object of `--json`, with the whole report, and with the term as data.
    fn described(&mut self, diagnostic: &Diagnostic, value: Option<String>) -> String {
        let mut object = diagnostic.to_json()["error"].take();
        object["report"] = diagnostic.render(false).into();
        let value = value.or_else(|| self.session.machine.text_as_data(diagnostic.term.as_ref()?));
        format!("{{\"value\":{},{}", value.as_deref().unwrap_or("null"), &object.to_string()[1..])
    }

    /// Only `halt/0,1` is passed on.
    fn error(&mut self, failure: Failure, place: Option<Place>) -> Fallible<String> {
        let machine = &mut self.session.machine;
        let fault = match failure {
            Failure::Error(object) => return Ok(object),
            Failure::Raised(fault) => machine.blame_goal(fault, None),
        };
        let value = if let Cause::Ball(ball) = &*fault.0 { machine.ball_as_data(ball) } else { None };
        match machine.diagnose(fault, place) {
            Ok(diagnostic) => Ok(self.described(&diagnostic, value)),
            Err(fault) if matches!(*fault.0, Cause::Halt(_)) => Err(fault),
            Err(_) => {
                Ok(json!({"kind": "interrupted", "message": "the goal was stopped; the program is kept"})
                    .to_string())
            }
        }
    }
}
