//! Interned names. Each thread has its own table, and an atom lives as long as the process,
//! unless it is a passing one: made from text by a running program, and never kept outside of terms.

use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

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
    FINDALL = "findall", UNIFY_HOOK = "attr_unify_hook", RULE = "=>", GOAL_EXPANSION = "goal_expansion", FORALL = "forall", EQUALS = "=", IS = "is", PLUS = "+", MINUS = "-", STAR = "*",
    SLASH = "/", DOUBLE_SLASH = "//", MOD = "mod", MIN = "min", MAX = "max", XOR = "xor", REM = "rem", ABS = "abs", SHIFT_LEFT = "<<", SHIFT_RIGHT = ">>", MEET = "/\\",
    JOIN = "\\/", LESS = "<", GREATER = ">", AT_MOST = "=<", AT_LEAST = ">=", SAME = "=:=",
    DIFFERENT = "=\\=", IDENTICAL = "==", NOT_IDENTICAL = "\\==", NOT_EQUALS = "\\=", VAR = "var",
    NONVAR = "nonvar", ATOM = "atom", NUMBER = "number", INTEGER = "integer", FLOAT = "float",
    ATOMIC = "atomic", COMPOUND = "compound", CALLABLE = "callable", USER = "user", SYSTEM = "system",
    ERROR = "error", NUMBERED_VAR = "$VAR", TILDE = "~", HASH = "#", CARET = "^", CARD = "card", D = "d",
    Z = "z", RANGE = "..", END_OF_FILE = "end_of_file", INTERPRET = "$interpret",
    CATCHING = "$catch", DEFINES = ":=", TERM_EXPANSION = "term_expansion",
}

struct Table {
    names: Vec<&'static str>,
    atoms: FxHashMap<&'static str, Atom>,
    is_passing: Vec<bool>,
    passing_bytes: usize,
    free: Vec<Atom>,
    /// What [`Atom::boundaries`] has found for long names.
    boundaries: FxHashMap<Atom, Option<Rc<[usize]>>>,
}

thread_local! {
    static TABLE: RefCell<Table> = RefCell::new(Table {
        names: WELL_KNOWN.to_vec(),
        is_passing: vec![false; WELL_KNOWN.len()],
        passing_bytes: 0,
        free: Vec::new(),
        boundaries: FxHashMap::default(),
        atoms: WELL_KNOWN.iter().copied().zip((0..).map(Atom)).collect(),
    });
}

/// What an atom takes besides its text.
const OVERHEAD: usize = 64;

impl Table {
    fn intern(&mut self, name: &str) -> Atom {
        if let Some(&atom) = self.atoms.get(name) {
            return atom;
        }
        let atom = self.free.pop().unwrap_or_else(|| {
            self.names.push("");
            self.is_passing.push(false);
            Atom(self.names.len() as u32 - 1)
        });
        let name: &'static str = Box::leak(name.into());
        (self.names[atom.0 as usize], self.is_passing[atom.0 as usize]) = (name, true);
        self.passing_bytes += OVERHEAD + name.len();
        self.atoms.insert(name, atom);
        atom
    }

    fn pin(&mut self, atom: Atom) {
        if std::mem::take(&mut self.is_passing[atom.0 as usize]) {
            self.passing_bytes -= OVERHEAD + self.names[atom.0 as usize].len();
        }
    }
}

impl Atom {
    pub fn new(name: &str) -> Atom {
        TABLE.with_borrow_mut(|table| {
            let atom = table.intern(name);
            table.pin(atom);
            atom
        })
    }

    /// An atom for a term. Whatever keeps it or its name elsewhere, while goals run, must pin it.
    pub fn passing(name: &str) -> Atom {
        TABLE.with_borrow_mut(|table| table.intern(name))
    }

    pub fn pin(self) {
        TABLE.with_borrow_mut(|table| table.pin(self));
    }

    pub fn passing_bytes() -> usize {
        TABLE.with_borrow(|table| table.passing_bytes)
    }

    /// Frees the passing atoms that no term has.
    #[allow(unsafe_code)]
    pub fn free_all_but(in_use: impl Iterator<Item = Atom>) {
        let mut is_dead = TABLE.with_borrow(|table| table.is_passing.clone());
        in_use.for_each(|atom| {
            is_dead.get_mut(atom.0 as usize).into_iter().for_each(|is_dead| *is_dead = false)
        });
        TABLE.with_borrow_mut(|table| {
            for atom in (0..is_dead.len() as u32).map(Atom).filter(|atom| is_dead[atom.0 as usize]) {
                table.pin(atom);
                table.free.push(atom);
                table.boundaries.remove(&atom);
                let name = std::mem::take(&mut table.names[atom.0 as usize]);
                table.atoms.remove(name);
                // SAFETY: `intern` leaked this box, and the table has just let go of it. No term has the atom and nothing has
                // pinned it, so its name is not borrowed either.
                drop(unsafe { Box::from_raw(std::ptr::from_ref(name).cast_mut()) });
            }
        });
    }

    pub fn of_char(character: char) -> Atom {
        thread_local! { static ASCII: [Cell<Option<Atom>>; 128] = const { [const { Cell::new(None) }; 128] }; }
        let intern = || Atom::new(character.encode_utf8(&mut [0; 4]));
        ASCII.with(|known| {
            let Some(known) = known.get(character as usize) else { return intern() };
            known.get().unwrap_or_else(|| {
                known.set(Some(intern()));
                intern()
            })
        })
    }

    pub fn name(self) -> &'static str {
        TABLE.with_borrow(|table| table.names[self.0 as usize])
    }

    /// Where each character of the name starts, and where it ends; `None` if it is ASCII.
    pub fn boundaries(self) -> Option<Rc<[usize]>> {
        const LONG: usize = 128;
        let name = self.name();
        let find =
            || (!name.is_ascii()).then(|| name.char_indices().map(|own| own.0).chain([name.len()]).collect());
        if name.len() < LONG {
            return find();
        }
        TABLE.with_borrow_mut(|table| table.boundaries.entry(self).or_insert_with(find).clone())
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
