//! Character classes, and escapes in quoted text, in both directions.

use std::borrow::Cow;
use std::fmt::Write;

pub fn is_symbol(character: char) -> bool {
    "+-*/\\^<>=~:.?@#&$".contains(character)
}

/// Letters and digits of any script, with the marks and joiners that scripts combine them with.
pub fn is_alphanumeric(character: char) -> bool {
    character == '_' || unicode_ident::is_xid_continue(character) && character != '·'
}

pub fn starts_variable(character: char) -> bool {
    character == '_' || character.is_uppercase() && unicode_ident::is_xid_start(character)
}

pub fn starts_name(character: char) -> bool {
    unicode_ident::is_xid_start(character) && !character.is_uppercase()
}

const ESCAPES: [(char, char); 7] =
    [('a', '\x07'), ('b', '\x08'), ('f', '\x0c'), ('n', '\n'), ('r', '\r'), ('t', '\t'), ('v', '\x0b')];

pub fn quote_atom(name: &str) -> Cow<'_, str> {
    let is_word = name.starts_with(starts_name) && name.chars().all(is_alphanumeric);
    let is_symbolic = name.chars().all(is_symbol) && !matches!(name, "" | ".") && !name.starts_with("/*");
    if is_word || is_symbolic || matches!(name, "[]" | "{}" | "!" | ";") {
        name.into()
    } else {
        quote(name, '\'').into()
    }
}

pub fn quote(text: &str, mark: char) -> String {
    let mut quoted = String::from(mark);
    for character in text.chars() {
        if character == mark || character == '\\' {
            quoted.extend(['\\', character]);
        } else if let Some(&(letter, _)) = ESCAPES.iter().find(|escape| escape.1 == character) {
            quoted.extend(['\\', letter]);
        } else if character.is_control() {
            let _ = write!(quoted, "\\{:o}\\", u32::from(character));
        } else {
            quoted.push(character);
        }
    }
    quoted.push(mark);
    quoted
}

/// Reads the escape that follows a backslash: its character, if it stands for one, and its length.
pub fn unescape(text: &str) -> Option<(Option<char>, usize)> {
    let code = |digits: &str, radix| char::from_u32(u32::from_str_radix(digits, radix).ok()?);
    let delimited = |start: usize, radix: u32| {
        let end = text[start..].find(|c: char| !c.is_digit(radix)).map_or(text.len(), |n| start + n);
        Some((Some(code(&text[start..end], radix)?), end + usize::from(text[end..].starts_with('\\'))))
    };
    match text.chars().next()? {
        '\n' => Some((None, 1)),
        'c' => Some((None, text.len() - text[1..].trim_start().len())),
        'e' => Some((Some('\x1b'), 1)),
        's' => Some((Some(' '), 1)),
        'x' => delimited(1, 16),
        '0'..='7' => delimited(0, 8),
        'u' => Some((Some(code(text.get(1..5)?, 16)?), 5)),
        'U' => Some((Some(code(text.get(1..9)?, 16)?), 9)),
        literal @ ('\\' | '\'' | '"' | '`') => Some((Some(literal), 1)),
        letter => ESCAPES.iter().find(|escape| escape.0 == letter).map(|escape| (Some(escape.1), 1)),
    }
}
