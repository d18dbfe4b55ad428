//! Reading and writing terms.

use super::atoms::unify_text;
use super::input_output::with_stream;
use crate::engine::cell::{Cell, Functor};
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::engine::heap::Heap;
use crate::engine::text::{Names, TextForm};
use crate::host::Machine;
use crate::host::Table;
use crate::host::streams::Content;
use crate::syntax::atom::Atom;
use crate::syntax::operators::CLAUSE;
use crate::syntax::reader;
use crate::syntax::tree::{Tree, Variable};
use crate::syntax::writer::{Style, variable_name};

pub const TABLE: Table = &[
    ("write", 1, Simple(|m, a| write(m, a, Style::WRITE, ""))),
    ("write", 2, Simple(|m, a| write(m, a, Style::WRITE, ""))),
    ("writeln", 1, Simple(|m, a| write(m, a, Style::WRITE, "\n"))),
    ("writeln", 2, Simple(|m, a| write(m, a, Style::WRITE, "\n"))),
    ("writeq", 1, Simple(|m, a| write(m, a, Style::QUOTED, ""))),
    ("writeq", 2, Simple(|m, a| write(m, a, Style::QUOTED, ""))),
    ("print", 1, Simple(print)),
    ("print", 2, Simple(print)),
    ("write_canonical", 1, Simple(write_canonical)),
    ("write_canonical", 2, Simple(write_canonical)),
    ("write_term", 2, Simple(write_term)),
    ("write_term", 3, Simple(write_term)),
    ("read", 1, Simple(|m, a| read_term(m, &[a[0], Cell::NIL]))),
    ("read", 2, Simple(|m, a| read_term(m, &[a[0], a[1], Cell::NIL]))),
    ("read_term", 2, Simple(read_term)),
    ("read_term", 3, Simple(read_term)),
    ("term_to_atom", 2, Simple(|m, a| term_text(m, a, TextForm::Atom))),
    ("term_string", 2, Simple(|m, a| term_text(m, a, TextForm::String))),
    ("atom_to_term", 3, Simple(atom_to_term)),
];

impl Machine {
    pub fn text_of(&self, term: Cell, style: Style) -> Fallible<String> {
        Ok(self.heap.write(term, &self.host.operators, style, &Names::default())?)
    }

    /// Whether the program has its own way of printing some terms.
    pub fn portrays(&self) -> bool {
        self.database.local(Atom::USER, Functor::named("portray", 1)).is_some()
    }

    /// The text of `write_canonical/1`, whose variables are `A`, `B` and so on.
    pub fn canonical_text(&self, term: Cell) -> Fallible<String> {
        let names = self.heap.variables(term).into_iter().zip((0..).map(variable_name)).collect();
        let style = Style { ignore_ops: true, number_vars: false, ..Style::QUOTED };
        Ok(self.heap.write(term, &self.host.operators, style, &names)?)
    }

    /// The text of `write_term/2` with these options.
    pub fn text_with_options(&self, term: Cell, options: Cell) -> Fallible<String> {
        let heap = &self.heap;
        let (mut style, mut names, mut ending) =
            (Style { number_vars: false, ..Style::WRITE }, Names::default(), [false; 2]);
        for (name, value, option) in heap.expect_options(options, "write_option")? {
            let invalid = || Fault::domain("write_option", option);
            let value = heap.bound(value)?;
            let flag = || heap.expect_bool(value).map_err(|_| invalid());
            match name {
                "quoted" => style.quoted = flag()?,
                "ignore_ops" => style.ignore_ops = flag()?,
                "numbervars" => style.number_vars = flag()?,
                "fullstop" => ending[0] = flag()?,
                "nl" => ending[1] = flag()?,
                "portray" | "cycles" | "partial" => drop(flag()?),
                "module" | "attributes" | "blobs" => {}
                "spacing" => style.spacious = value == Cell::named("next_argument"),
                "max_depth" => {
                    style.max_depth =
                        heap.expect_count(value)?.checked_sub(1).map_or(usize::MAX, |depth| depth + 1)
                }
                "priority" => style.priority = heap.expect_count(value)?.min(CLAUSE.into()) as u16,
                "variable_names" => {
                    for pair in heap.expect_list(value)?.into_iter().rev() {
                        let [name, variable] =
                            heap.unpack(heap.bound(pair)?, Atom::EQUALS).ok_or_else(invalid)?;
                        let name = heap.bound(name)?.as_atom().ok_or_else(invalid)?;
                        names.extend(variable.is_variable().then(|| (variable, name.name().into())));
                    }
                }
                _ => return Err(invalid()),
            }
        }
        let text = heap.write(term, &self.host.operators, style, &names)?;
        Ok(match ending {
            [true, breaks_line] => {
                [&text[..], full_stop_after(&text), if breaks_line { "\n" } else { " " }].concat()
            }
            [false, true] => text + "\n",
            [false, false] => text,
        })
    }

    /// Reads a term from text, in which a full stop is optional.
    fn parse(&self, text: &str) -> Fallible<Tree> {
        Ok(reader::read_text(text, &self.host.operators)?)
    }
}

/// A full stop that does not merge with the text's last token.
pub fn full_stop_after(text: &str) -> &'static str {
    if text.ends_with(crate::syntax::quoting::is_symbol) { " ." } else { "." }
}

/// The list of `Name = Variable` for the named variables that `wanted` picks.
pub fn variable_names(
    heap: &mut Heap,
    tree: &Tree,
    variables: &[Cell],
    wanted: fn(&Variable) -> bool,
) -> Cell {
    let named = tree
        .variables
        .iter()
        .zip(variables)
        .filter(|(variable, _)| !variable.is_anonymous() && wanted(variable));
    heap.list_of(named, |heap, (variable, &cell)| {
        heap.compound(Atom::EQUALS, &[Cell::named(&variable.name), cell])
    })
}

fn write(machine: &mut Machine, arguments: &[Cell], style: Style, ending: &str) -> Outcome {
    let (stream, [term]) = with_stream(arguments);
    machine.write_text(stream, &(machine.text_of(term, style)? + ending))
}

fn print(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    if machine.portrays() {
        machine.defer("$print", arguments)
    } else {
        write(machine, arguments, Style::QUOTED, "")
    }
}

fn write_canonical(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (stream, [term]) = with_stream(arguments);
    machine.write_text(stream, &machine.canonical_text(term)?)
}

fn write_term(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (stream, [term, options]) = with_stream(arguments);
    machine.write_text(stream, &machine.text_with_options(term, options)?)
}

fn read_term(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let (stream, [term, options]) = with_stream(arguments);
    let (mut double_quotes, mut asked) = (machine.host.flags.double_quotes, Vec::new());
    for (name, value, option) in machine.heap.expect_options(options, "read_option")? {
        match (name, value.as_atom().map(Atom::name)) {
            ("variables" | "variable_names" | "singletons", _) => asked.push((name, value)),
            ("double_quotes", Some(form)) if let Some(form) = TextForm::named(form) => double_quotes = form,
            ("module", Some(_)) | ("syntax_errors", Some("error")) => {}
            _ => return Err(Fault::domain("read_option", option)),
        }
    }
    let (text, sentence) = machine.reader(stream, Some(Content::Text))?.sentence()?;
    let tree = if sentence.is_blank() {
        machine.parse("end_of_file")?
    } else {
        reader::read_clause(&text, &sentence, &machine.host.operators)?
    };
    let heap = &mut machine.heap;
    let (read, variables) = heap.build(&tree, double_quotes);
    let answer = |heap: &mut Heap, (name, value): (&str, Cell)| {
        let list = match name {
            "variables" => heap.list(variables.iter().copied()),
            "singletons" => variable_names(heap, &tree, &variables, |variable| variable.occurrences == 1),
            _ => variable_names(heap, &tree, &variables, |_| true),
        };
        heap.unify(value, list)
    };
    Ok(asked.into_iter().all(|option| answer(heap, option)) && heap.unify(term, read))
}

fn term_text(machine: &mut Machine, arguments: &[Cell], form: TextForm) -> Outcome {
    if arguments[1].is_variable() {
        let mut names = Names::default();
        crate::engine::text::name_others(&mut names, machine.heap.variables(arguments[0]));
        let text = machine.heap.write(arguments[0], &machine.host.operators, Style::QUOTED, &names)?;
        return unify_text(machine, arguments[1], &text, form);
    }
    let bindings = machine.heap.variable();
    atom_to_term(machine, &[arguments[1], arguments[0], bindings])
}

fn atom_to_term(machine: &mut Machine, arguments: &[Cell]) -> Outcome {
    let text = machine.heap.atomic_text(arguments[0]).or_else(|_| machine.heap.any_text(arguments[0]))?;
    let tree = machine.parse(&text)?;
    let (term, variables) = machine.heap.build(&tree, machine.host.flags.double_quotes);
    Ok(machine.heap.unify(arguments[1], term)
        && machine.unify_with(arguments[2], |heap| variable_names(heap, &tree, &variables, |_| true))?)
}
