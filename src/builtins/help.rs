//! `help/0,1`, from the libraries' own comments. An entry starts with lines `%! Head`, and goes on
//! through the comment lines after them.

use crate::engine::cell::{Cell, Functor};
use crate::engine::database::Definition::Simple;
use crate::engine::fault::Outcome;
use crate::engine::library::{LIBRARIES, Library};
use crate::host::Machine;
use crate::host::Table;
use crate::syntax::atom::Atom;
use textwrap::WordSplitter;

pub const TABLE: Table = &[
    ("help", 0, Simple(|m, _| m.write_text(None, OVERVIEW))),
    ("help", 1, Simple(help)),
    ("apropos", 1, Simple(apropos)),
];

const WIDTH: usize = 80;
const NO_COMMENT: &str = "    The program defines it, with no comment above it.\n";

const OVERVIEW: &str = "\
Type a query and end it with a full stop. After an answer, press ; or space for
the next, a for all, or Enter to stop. Try these:

  set([A subset {1..3}, 2 in A]), set_labeling([A]).    % help(sets).
  sat(X+Y), labeling([X,Y]).                            % help(clpb).
  ring(d(X) = 1), bdr_labeling([z], [X]).               % help(ring).

  [file].    load file.pl            [user].       type clauses, then Ctrl-D
  make.      reload changed files    listing(p).   show the clauses of p
  trace.     step through queries    why.          explain the last failure
  help(p).   describe p              halt.         leave (or Ctrl-D)
";

/// A library's entries, each as its heads and its text.
fn entries(library: &Library) -> Vec<(Vec<&'static str>, String)> {
    let mut entries: Vec<(Vec<&str>, String)> = Vec::new();
    let mut is_open = false;
    for line in library.source.lines() {
        match (line.strip_prefix("%! "), entries.last_mut()) {
            (Some(head), Some((heads, text))) if is_open && text.is_empty() => heads.push(head),
            (Some(head), _) => entries.push((vec![head], String::new())),
            (None, Some((_, text))) if is_open && let Some(prose) = line.strip_prefix("% ") => {
                text.extend([prose.trim(), " "])
            }
            _ => {}
        }
        is_open = line.starts_with("%! ") || is_open && line.starts_with('%');
    }
    entries
}

/// Whether a head such as `append(?A, ?B)` or `?A = ?B` has this name and perhaps this arity.
fn is_head_of(head: &str, name: &str, arity: Option<usize>) -> bool {
    match head.split_once('(').filter(|(own, _)| !own.contains(' ')) {
        Some((own, arguments)) => {
            own == name && arity.is_none_or(|arity| arity == arguments.split(", ").count())
        }
        None => {
            head.split(' ').any(|word| word == name)
                && arity.is_none_or(|arity| arity + 1 == head.split(' ').count())
        }
    }
}

/// The program's definitions of a name, each with the comment above its first clause.
fn definitions(machine: &mut Machine, name: Atom, arity: Option<usize>) -> String {
    let is_defining = |id: &_| machine.database[*id].functor == Functor::new(Atom::DEFINES, 2);
    let predicates = machine.program_predicates().filter(is_defining);
    let clauses = Vec::from_iter(predicates.flat_map(|id| machine.database[id].clauses.iter().cloned()));
    let (mut text, mut seen) = (String::new(), Vec::new());
    for clause in clauses {
        let (whole, _) = clause.load(&mut machine.heap);
        let head = machine.heap.unpack(whole, Atom::DEFINES).and_then(|[head, _]| machine.heap.functor(head));
        let is_wanted = |own: &Functor| own.name() == name && arity.is_none_or(|arity| arity == own.arity());
        let Some(functor) = head.filter(|own| is_wanted(own) && !seen.contains(own)) else { continue };
        seen.push(functor);
        let place = clause.origin.map(|own| format!(", at {}:{}", own.file.name(), own.line));
        let comment = clause.origin.and_then(|own| super::sources::comment_above(machine, own, name));
        text += &format!("{functor}, a definition{}\n", place.unwrap_or_default());
        text += comment.as_deref().unwrap_or(NO_COMMENT);
    }
    text
}

fn help(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (name, arity) = match arguments[0].as_atom() {
        Some(name) => (name, None),
        None if let Some([name]) = machine.heap.unpack(arguments[0], Atom::new("library")) => (
            machine
                .heap
                .expect_atom(machine.heap.unpack(name, Atom::SLASH).map_or(name, |[_, last]| last))?,
            None,
        ),
        None => machine
            .heap
            .expect_indicator(arguments[0])
            .map(|functor| (functor.name(), Some(functor.arity())))?,
    };
    let mut text = definitions(machine, name, arity);
    for id in machine.program_predicates() {
        let predicate = &machine.database[id];
        if predicate.functor.name() == name && arity.is_none_or(|arity| arity == predicate.functor.arity()) {
            let origin = predicate.clauses.iter().next().and_then(|clause| clause.origin);
            text += &origin.map_or(format!("{}\n", predicate.functor), |origin| {
                format!("{}, at {}:{}\n", predicate.functor, origin.file.name(), origin.line)
            });
            text += &super::sources::comment_on(machine, id).unwrap_or_else(|| NO_COMMENT.into());
        }
    }
    for library in LIBRARIES {
        let is_wanted = |heads: &[&str]| {
            library.name.rsplit('/').next() == Some(name.name()) && arity.is_none()
                || heads.iter().any(|head| {
                    is_head_of(head, name.name(), arity)
                        || library.name.starts_with("dcg/")
                            && is_head_of(head, name.name(), arity.map(|arity| arity.saturating_sub(2)))
                })
        };
        for (heads, prose) in entries(library).iter().filter(|entry| is_wanted(&entry.0)) {
            let layout = textwrap::Options::new(WIDTH).initial_indent("    ").subsequent_indent("    ");
            let prose = textwrap::fill(prose.trim(), layout.word_splitter(WordSplitter::NoHyphenation));
            text += &format!("{}\n{prose}\n", heads.join("\n"));
        }
    }
    if text.is_empty() {
        let similar = machine.similar_predicates(name, arity);
        text = format!(
            "No help on {name}. {}\n",
            similar.unwrap_or_else(|| "Try help. for an overview.".into())
        );
    }
    machine.write_text(None, &text)
}

/// The name in the head of an entry.
fn name_of(head: &str) -> Option<&str> {
    head.split(['(', ' ']).find(|word| word.starts_with(char::is_lowercase))
}

/// The names that have help, the words of the constraint languages among them.
pub fn topics() -> impl Iterator<Item = &'static str> {
    LIBRARIES.iter().flat_map(entries).flat_map(|entry| entry.0).filter_map(name_of)
}

fn apropos(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (wanted, mut by_name, mut by_text) =
        (machine.heap.any_text(arguments[0])?.to_lowercase(), String::new(), String::new());
    let has = |text: &str| text.to_lowercase().contains(&wanted);
    for id in machine.program_predicates() {
        let functor = machine.database[id].functor;
        if has(functor.name().name())
            || super::sources::comment_on(machine, id).is_some_and(|comment| has(&comment))
        {
            by_name += &format!("{:<20}{functor}\n", "the program");
        }
    }
    for library in LIBRARIES {
        for (heads, prose) in entries(library) {
            let named: Vec<&str> =
                heads.iter().copied().filter(|head| has(name_of(head).unwrap_or(head))).collect();
            let (text, heads) =
                if named.is_empty() && has(&prose) { (&mut by_text, heads) } else { (&mut by_name, named) };
            heads.iter().for_each(|head| *text += &format!("{:<20}{head}\n", library.name));
        }
    }
    let text = by_name + &by_text;
    machine.write_text(None, &if text.is_empty() { format!("No help mentions {wanted}.\n") } else { text })
}
