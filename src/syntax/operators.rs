//! The operator table.

use super::atom::Atom;
use rustc_hash::FxHashMap;

pub type Priority = u16;

/// The priority of a whole clause.
pub const CLAUSE: Priority = 1200;
/// The priority of an argument, just below the comma's.
pub const ARGUMENT: Priority = 999;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Operator {
    pub priority: Priority,
    /// One of `fy`, `fx`, `xfx`, `xfy`, `yfx`, `xf` and `yf`.
    pub specifier: &'static str,
}

impl Operator {
    pub fn new(priority: Priority, specifier: &str) -> Option<Operator> {
        let specifier =
            ["fy", "fx", "xfx", "xfy", "yfx", "xf", "yf"].into_iter().find(|&known| known == specifier)?;
        Some(Operator { priority, specifier })
    }

    pub fn fixity(self) -> Fixity {
        match self.specifier.as_bytes() {
            [b'f', _] => Fixity::Prefix,
            [_, b'f'] => Fixity::Postfix,
            _ => Fixity::Infix,
        }
    }

    /// The highest priority of the left operand.
    pub fn left(self) -> Priority {
        self.priority - Priority::from(!self.specifier.starts_with('y'))
    }

    /// The highest priority of the right operand.
    pub fn right(self) -> Priority {
        self.priority - Priority::from(!self.specifier.ends_with('y'))
    }
}

const DEFAULTS: &[(Priority, &str, &str)] = &[
    (1200, "xfx", ":- --> =>"),
    (1200, "fx", ":- ?-"),
    (
        1150,
        "fx",
        "dynamic discontiguous initialization meta_predicate module_transparent multifile public table thread_local",
    ),
    (1105, "xfy", "|"),
    (1100, "xfy", ";"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (900, "fy", "\\+"),
    (800, "xfx", ":="),
    (700, "xfx", "< = =.. =@= \\=@= =:= =< == =\\= > >= @< @=< @> @>= \\= \\== as is in notin subset"),
    (700, "xfx", "#= #\\= #< #> #=< #>= ins"),
    (760, "yfx", "#<==>"),
    (750, "xfy", "#==>"),
    (750, "yfx", "#<=="),
    (740, "yfx", "#\\/"),
    (730, "yfx", "#\\"),
    (720, "yfx", "#/\\"),
    (710, "fy", "#\\"),
    (600, "xfy", ":"),
    (500, "yfx", "+ - /\\ \\/ #"),
    (450, "xfx", ".."),
    (400, "yfx", "* / // mod rdiv << >> rem div xor"),
    (300, "fy", "~"),
    (150, "yfx", "@"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
    (200, "fy", "- + \\"),
];

#[derive(Clone)]
pub struct Operators(FxHashMap<(Atom, Fixity), Operator>);

impl Default for Operators {
    fn default() -> Operators {
        let mut table = Operators(FxHashMap::default());
        for &(priority, specifier, names) in DEFAULTS {
            names.split(' ').for_each(|name| table.define(Atom::new(name), Operator { priority, specifier }));
        }
        table
    }
}

impl Operators {
    /// Defines an operator; priority 0 removes it.
    pub fn define(&mut self, name: Atom, operator: Operator) {
        if operator.priority == 0 {
            self.0.remove(&(name, operator.fixity()));
        } else {
            self.0.insert((name, operator.fixity()), operator);
        }
    }

    pub fn get(&self, name: Atom, fixity: Fixity) -> Option<Operator> {
        self.0.get(&(name, fixity)).copied()
    }

    pub fn is_operator(&self, name: Atom) -> bool {
        [Fixity::Prefix, Fixity::Infix, Fixity::Postfix]
            .into_iter()
            .any(|fixity| self.get(name, fixity).is_some())
    }

    pub fn iter(&self) -> impl Iterator<Item = (Atom, Operator)> {
        self.0.iter().map(|(&(name, _), &operator)| (name, operator))
    }
}
