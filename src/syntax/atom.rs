//! Interned names. Each thread has its own table, and an atom lives as long as the process.

use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::fmt;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Atom(u32);

macro_rules! well_known {
    ($($name:ident = $text:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Position { $($name,)* }
        impl Atom { $(pub const $name: Atom = Atom(Position::$name as u32);)* }
        const WELL_KNOWN: &[&str] = &[$($text,)*];
    };
}

well_known! {
    NIL = "[]", DOT = ".", CURLY = "{}", COMMA = ",", BAR = "|", SEMICOLON = ";", ARROW = "->",
    SOFT_ARROW = "*->", NECK = ":-", QUERY = "?-", GRAMMAR = "-->", COLON = ":", CUT = "!",
    TRUE = "true", FALSE = "false", FAIL = "fail", NOT = "\\+", CALL = "call", ONCE = "once",
    FORALL = "forall", EQUALS = "=", IS = "is", PLUS = "+", MINUS = "-", STAR = "*",
    SLASH = "/", DOUBLE_SLASH = "//", MOD = "mod", SHIFT_LEFT = "<<", SHIFT_RIGHT = ">>", MEET = "/\\",
    JOIN = "\\/", LESS = "<", GREATER = ">", AT_MOST = "=<", AT_LEAST = ">=", SAME = "=:=",
    DIFFERENT = "=\\=", IDENTICAL = "==", NOT_IDENTICAL = "\\==", NOT_EQUALS = "\\=", VAR = "var",
    NONVAR = "nonvar", ATOM = "atom", NUMBER = "number", INTEGER = "integer", FLOAT = "float",
    ATOMIC = "atomic", COMPOUND = "compound", CALLABLE = "callable", USER = "user", SYSTEM = "system",
    ERROR = "error", NUMBERED_VAR = "$VAR", TILDE = "~", HASH = "#", CARET = "^", CARD = "card", D = "d",
    Z = "z", RANGE = "..", END_OF_FILE = "end_of_file", INTERPRET = "$interpret",
    CATCHING = "$catch",
}

struct Table {
    names: Vec<&'static str>,
    atoms: FxHashMap<&'static str, Atom>,
}

thread_local! {
    static TABLE: RefCell<Table> = RefCell::new(Table {
        names: WELL_KNOWN.to_vec(),
        atoms: WELL_KNOWN.iter().copied().zip((0..).map(Atom)).collect(),
    });
}

impl Atom {
    pub fn new(name: &str) -> Atom {
        TABLE.with_borrow_mut(|table| {
            if let Some(&atom) = table.atoms.get(name) {
                return atom;
            }
            let atom = Atom(table.names.len() as u32);
            let name: &'static str = Box::leak(name.into());
            table.names.push(name);
            table.atoms.insert(name, atom);
            atom
        })
    }

    pub fn of_char(character: char) -> Atom {
        Atom::new(character.encode_utf8(&mut [0; 4]))
    }

    pub fn name(self) -> &'static str {
        TABLE.with_borrow(|table| table.names[self.0 as usize])
    }

    /// The atom's one character, if it has exactly one.
    pub fn as_char(self) -> Option<char> {
        let mut characters = self.name().chars();
        characters.next().filter(|_| characters.next().is_none())
    }

    pub const fn index(self) -> u32 {
        self.0
    }

    pub const fn from_index(index: u32) -> Atom {
        Atom(index)
    }
}

impl fmt::Debug for Atom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Shows the atom as `writeq/1` does.
impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&super::quoting::quote_atom(self.name()))
    }
}
