//! What the fuzz targets share: a grammar that bytes drive, and a program that checks the result.

use std::cell::RefCell;
use vennlog::Prolog;

/// Each kind of term: its letter, its leaves, and its other forms, in which `$` and a letter is a part.
pub type Grammar = [(char, &'static [&'static str], &'static [&'static str])];

pub fn generate(grammar: &Grammar, kind: char, depth: usize, bytes: &mut impl Iterator<Item = u8>) -> String {
    let (_, leaves, forms) = grammar.iter().find(|rule| rule.0 == kind).expect("the grammar has this kind");
    let choices = leaves.len() + if depth > 0 { forms.len() } else { 0 };
    let form = leaves
        .iter()
        .chain(*forms)
        .nth(usize::from(bytes.next().unwrap_or(0)) % choices)
        .expect("it is in range");
    let mut pieces = form.split('$');
    let start = pieces.next().unwrap_or_default().to_string();
    pieces.fold(start, |text, piece| {
        let part = generate(grammar, char::from(piece.as_bytes()[0]), depth.saturating_sub(1), bytes);
        format!("{text}({part}){}", &piece[1..])
    })
}

/// Runs a goal, writes its first answer, and pastes that back. It panics if the goal throws `wrong`, if only
/// writing the answer raises an error, or if the answer does not hold. Other errors are fine.
pub fn check(goal: &str) {
    thread_local! { static PROLOG: RefCell<Prolog> = RefCell::new(Prolog::new()); }
    PROLOG.with_borrow_mut(|prolog| {
        let mut first = |goal: &str| {
            let guarded = format!("catch(call_with_time_limit(2, ({goal})), _Ball, (_Ball \\== wrong, Raised = yes ; throw(_Ball)))");
            let answer = prolog.query(&guarded).expect("the goal parses").next();
            answer.map(|answer| answer.unwrap_or_else(|error| panic!("{goal}: {error}")))
        };
        if let Some(answer) = first(goal).filter(|answer| answer.get("Raised").is_none()) {
            assert!(first(&answer.to_string()).is_some(), "{goal} gave {answer}, which fails");
        }
    });
}
