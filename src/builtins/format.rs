//! `format/1,2,3`.

use crate::engine::cell::Cell;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::{Fallible, Fault, Outcome};
use crate::engine::text::TextForm;
use crate::host::Machine;
use crate::host::Table;
use crate::host::streams::Content;
use crate::limits;
use crate::syntax::atom::Atom;
use crate::syntax::writer::Style;
use dashu_base::Abs;
use dashu_int::IBig;

pub const TABLE: Table = &[
    ("format", 1, Simple(|m, a| format(m, None, a[0], Cell::NIL))),
    ("format", 2, Simple(|m, a| format(m, None, a[0], a[1]))),
    ("format", 3, Simple(|m, a| format(m, Some(a[0]), a[1], a[2]))),
];

/// The form and the outputs of `atom(A)`, `string(S)`, `codes(Cs)`, `chars(Cs)`, `codes(Cs, Tail)` or `chars(Cs, Tail)`.
fn capture(machine: &Machine, sink: Cell) -> Option<(TextForm, Cell, Option<Cell>)> {
    let (name, &[output, ref tail @ ..]) = machine.heap.parts(sink)? else { return None };
    let form = TextForm::named(name)
        .filter(|form| tail.len() <= usize::from(matches!(form, TextForm::Codes | TextForm::Chars)))?;
    Some((form, machine.heap.deref(output), tail.first().copied()))
}

pub fn unify_captured(machine: &mut Machine, sink: Cell, text: &str) -> Outcome {
    let (form, output, tail) =
        capture(machine, machine.heap.bound(sink)?).ok_or_else(|| Fault::domain("output_sink", sink))?;
    let Some(tail) = tail else { return super::atoms::unify_text(machine, output, text, form) };
    limits::reserve(text.len() * 4 * size_of::<Cell>(), "a text")?;
    machine.unify_with(output, |heap| {
        let closed = heap.text(text, form);
        heap.list_with_tail(heap.list_prefix(closed).0, tail)
    })
}

/// An argument whose text a goal has already given.
const WRITTEN: &str = "$written";

fn format(machine: &mut Machine, sink: Option<Cell>, template: Cell, arguments: Cell) -> Outcome {
    let captured = sink.filter(|&sink| capture(machine, sink).is_some());
    let column = if captured.is_some() {
        0
    } else {
        let id = machine.output_stream(sink, Some(Content::Text))?;
        machine.with_writer(id, |output| Ok(output.column))?
    };
    let mut arguments = machine.heap.expect_list(arguments).unwrap_or(vec![arguments]);
    let (text, writers) = Formatter::run(machine, template, &mut arguments, column)?;
    if !writers.is_empty() {
        let heap = &mut machine.heap;
        let again: Vec<Cell> = sink.into_iter().chain([template, heap.list(arguments)]).collect();
        let goals = [heap.list(writers), heap.term("format", &again)];
        return machine.defer("$format_after", &goals);
    }
    match captured {
        Some(sink) => unify_captured(machine, sink, &text),
        None => machine.write_text(sink, &text),
    }
}

struct Formatter<'a> {
    machine: &'a mut Machine,
    arguments: std::slice::IterMut<'a, Cell>,
    /// `Goal-Text` for each argument whose text only a goal can give. The argument is replaced by that text.
    writers: Vec<Cell>,
    text: String,
    /// The column at which the text starts.
    start: usize,
    /// The column of the last column stop.
    last_stop: usize,
    /// Where in the text `~t` has asked for padding since then, and with what.
    fills: Vec<(usize, char)>,
}

impl Formatter<'_> {
    fn run(
        machine: &mut Machine,
        template: Cell,
        arguments: &mut [Cell],
        start: usize,
    ) -> Fallible<(String, Vec<Cell>)> {
        let template = machine.heap.any_text(template)?;
        let (arguments, (text, fills, writers)) = (arguments.iter_mut(), Default::default());
        let mut formatter = Formatter { machine, arguments, writers, text, start, last_stop: start, fills };
        let (mut rest, mut pulse) = (template.as_str(), limits::clock::Pulse::new("a text"));
        while let Some((plain, directive)) = rest.split_once('~') {
            pulse.check()?;
            limits::reserve(2 * formatter.text.len(), "a text")?;
            formatter.push(plain);
            let (number, directive) = formatter.numeric_argument(directive)?;
            // A colon asks for the locale's way of writing numbers, and there is only one.
            let mut characters = directive.strip_prefix(':').unwrap_or(directive).chars();
            let letter =
                characters.next().ok_or_else(|| formatter.problem("the template ends inside a directive"))?;
            formatter.directive(letter, number)?;
            rest = characters.as_str();
        }
        formatter.push(rest);
        if formatter.arguments.len() > 0 {
            Err(formatter.problem("too many arguments"))
        } else {
            Ok((formatter.text, formatter.writers))
        }
    }

    fn problem(&mut self, problem: &str) -> Fault {
        Fault::format(problem, &mut self.machine.heap)
    }

    fn next(&mut self) -> Fallible<Cell> {
        self.arguments.next().map(|argument| *argument).ok_or_else(|| self.problem("not enough arguments"))
    }

    /// The output of the next argument, or of a predicate that is called with it.
    fn output_of(&mut self, predicate: &str) -> Fallible<String> {
        let Some(argument) = self.arguments.next() else { return Err(self.problem("not enough arguments")) };
        let heap = &mut self.machine.heap;
        if let Some((WRITTEN, &[text])) = heap.parts(*argument) {
            return heap.any_text(text);
        }
        let pair = [heap.term(predicate, &[*argument]), heap.variable()];
        self.writers.push(heap.compound(Atom::MINUS, &pair));
        *argument = heap.term(WRITTEN, &pair[1..]);
        Ok(String::new())
    }

    fn push(&mut self, text: &str) {
        if text.contains('\n') {
            self.last_stop = 0;
            self.fills.clear();
        }
        self.text.push_str(text);
    }

    fn column(&self) -> usize {
        self.text
            .rsplit_once('\n')
            .map_or_else(|| self.start + self.text.chars().count(), |(_, line)| line.chars().count())
    }

    fn numeric_argument<'t>(&mut self, directive: &'t str) -> Fallible<(Option<usize>, &'t str)> {
        let mut characters = directive.chars();
        let (number, rest) = match characters.next() {
            Some('*') => (
                Some(self.next().and_then(|term| self.machine.heap.expect_count(term))?),
                characters.as_str(),
            ),
            Some('`') => (characters.next().map(|character| character as usize), characters.as_str()),
            _ => {
                let (digits, rest) = directive
                    .split_at(directive.find(|c: char| !c.is_ascii_digit()).unwrap_or(directive.len()));
                ((!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX)), rest)
            }
        };
        limits::reserve(number.unwrap_or(0).saturating_mul(8), "a text")?;
        Ok((number, rest))
    }

    fn directive(&mut self, letter: char, number: Option<usize>) -> Fallible<()> {
        let text = match letter {
            '~' => "~".into(),
            'n' => "\n".repeat(number.unwrap_or(1)),
            'N' => "\n".repeat(usize::from(self.column() > 0)),
            't' => {
                self.fills.push((
                    self.text.len(),
                    number.and_then(|code| char::from_u32(code as u32)).unwrap_or(' '),
                ));
                return Ok(());
            }
            '|' | '+' => {
                self.column_stop(if letter == '|' {
                    number.unwrap_or(self.column())
                } else {
                    self.last_stop + number.unwrap_or(8)
                });
                return Ok(());
            }
            'W' => {
                let (term, options) = (self.next()?, self.next()?);
                self.machine.text_with_options(term, options)?
            }
            '@' => self.output_of("call")?,
            'p' if self.machine.portrays() => self.output_of("print")?,
            _ if "wpqkasicdDIrRfeg".contains(letter) => {
                self.next().and_then(|term| self.formatted(letter, number, term))?
            }
            _ => return Err(self.problem(&format!("there is no directive ~{letter}"))),
        };
        self.push(&text);
        Ok(())
    }

    fn formatted(&mut self, letter: char, number: Option<usize>, term: Cell) -> Fallible<String> {
        let heap = &self.machine.heap;
        Ok(match letter {
            'w' => self.machine.text_of(term, Style::WRITE)?,
            'p' | 'q' => self.machine.text_of(term, Style::QUOTED)?,
            'k' => self.machine.canonical_text(term)?,
            'a' => heap.atomic_text(term)?,
            's' => heap.any_text(term)?,
            'c' => heap.expect_code(term)?.to_string().repeat(number.unwrap_or(1)),
            'd' | 'D' => decimal(heap.expect_big(term)?, number.unwrap_or(0), letter == 'D'),
            'I' => decimal(heap.expect_big(term)?, 0, true).replace(',', "_"),
            'r' | 'R' => {
                let integer = heap.expect_big(term)?;
                let radix = number
                    .filter(|radix| (2..=36).contains(radix))
                    .ok_or_else(|| self.problem("~r needs a radix from 2 to 36"))?;
                let digits = integer.in_radix(radix as _).to_string();
                if letter == 'R' { digits.to_uppercase() } else { digits }
            }
            'f' | 'e' | 'g' => {
                let (value, digits) = (self.machine.evaluate(term)?, number.unwrap_or(6).min(1 << 15));
                match (letter, value.to_integer()) {
                    ('f', Some(integer)) => decimal(integer * IBig::from(10).pow(digits), digits, false),
                    _ => float(value.to_float(), letter, digits),
                }
            }
            _ => String::new(),
        })
    }

    /// Pads up to a column: at the `~t`s, or else at the end.
    fn column_stop(&mut self, column: usize) {
        let missing = column.saturating_sub(self.column());
        let fills = if self.fills.is_empty() {
            vec![(self.text.len(), ' ')]
        } else {
            std::mem::take(&mut self.fills)
        };
        let (start, mut padded) = (fills[0].0, String::new());
        for (index, &(at, fill)) in fills.iter().enumerate() {
            padded.extend(std::iter::repeat_n(fill, (missing + index) / fills.len()));
            padded += &self.text[at..fills.get(index + 1).map_or(self.text.len(), |next| next.0)];
        }
        self.text.replace_range(start.., &padded);
        self.last_stop = self.column();
    }
}

/// An integer with a point before its last digits, and perhaps commas between its thousands.
fn decimal(integer: IBig, decimals: usize, is_grouped: bool) -> String {
    let (sign, digits) = (if integer < IBig::ZERO { "-" } else { "" }, integer.abs().to_string());
    let digits = "0".repeat((decimals + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - decimals);
    let groups: Vec<_> = whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!(
        "{sign}{}{}{fraction}",
        groups.join(if is_grouped { "," } else { "" }),
        if decimals > 0 { "." } else { "" }
    )
}

/// As C's `printf` writes `%f`, `%e` and `%g`.
fn float(value: f64, letter: char, digits: usize) -> String {
    let decimals = if letter == 'g' { digits.saturating_sub(1) } else { digits };
    let scientific = format!("{value:.decimals$e}");
    let parts = scientific
        .split_once('e')
        .and_then(|(mantissa, exponent)| Some((mantissa, exponent.parse::<i32>().ok()?)));
    let short = |text: &str| {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }.to_string()
    };
    match (letter, parts) {
        ('f', _) | (_, None) => format!("{value:.digits$}"),
        ('g', Some((_, exponent))) if (-4..=decimals as i32).contains(&exponent) => {
            short(&float(value, 'f', (decimals as i32 - exponent) as usize))
        }
        ('g', Some((mantissa, exponent))) => format!("{}e{exponent:+03}", short(mantissa)),
        (_, Some((mantissa, exponent))) => format!("{mantissa}e{exponent:+03}"),
    }
}
