//! The words of the language: their names and their signatures.

use crate::formula::arithmetic::Comparison;
use crate::model::Function;
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

/// What is expected where a term stands.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Role {
    Formula,
    Number,
    Set,
    /// A set of pairs, or a list of them.
    Relation,
    /// A list of sets, or a set of sets.
    Sets,
    List,
    Element,
    /// Any of these but a formula, as on a side of `=`.
    Any,
}

/// What a function must do besides giving one value at most.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Mapping {
    pub is_total: bool,
    pub is_injective: bool,
    pub is_onto: bool,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Word {
    Plus,
    Minus,
    Negation,
    /// `#(Expr)`.
    Computed,
    BitwiseNot,
    ShiftLeft,
    ShiftRight,
    Function(Function),
    /// Exact division.
    Ratio,
    Infinity,
    Card,
    Sum,
    /// The least or the greatest member.
    Extreme(Function),
    Weight,

    Complement,
    Union,
    Intersection,
    Difference,
    SymmetricDifference,
    UnionOfAll,
    IntersectionOfAll,
    Powerset,
    Subsets,
    Cross,
    Domain,
    Range,
    Image,
    Inverse,
    Identity,
    Compose,
    Closure,

    And,
    Or,
    Not,
    Implies,
    Iff,
    In,
    NotIn,
    Subset,
    Equal,
    Unequal,
    /// That two elements are the same, as a pattern asks.
    Same,
    Compare(Comparison),
    Disjoint,
    Partition,
    Ascending,
    Sorted,
    Distinct,
    Connected,
    Mapping(Mapping),
}

const fn mapping(is_total: bool, is_injective: bool, is_onto: bool) -> Word {
    Word::Mapping(Mapping { is_total, is_injective, is_onto })
}

/// All but the operations of [`Function`]. The parser knows the connectives that take any number of parts.
const WORDS: &[(&str, Word)] = &[
    ("+", Word::Plus),
    ("-", Word::Minus),
    ("-", Word::Negation),
    ("#", Word::Computed),
    ("?", Word::Computed),
    ("\\", Word::BitwiseNot),
    ("<<", Word::ShiftLeft),
    (">>", Word::ShiftRight),
    ("/", Word::Ratio),
    ("inf", Word::Infinity),
    ("card", Word::Card),
    ("sum", Word::Sum),
    ("min", Word::Extreme(Function::Min)),
    ("max", Word::Extreme(Function::Max)),
    ("sum", Word::Weight),
    ("~", Word::Complement),
    ("\\/", Word::Union),
    ("/\\", Word::Intersection),
    ("*", Word::Intersection),
    ("-", Word::Difference),
    ("difference", Word::Difference),
    ("#", Word::SymmetricDifference),
    ("union", Word::UnionOfAll),
    ("intersection", Word::IntersectionOfAll),
    ("powerset", Word::Powerset),
    ("subsets", Word::Subsets),
    ("cross", Word::Cross),
    ("domain", Word::Domain),
    ("range", Word::Range),
    ("image", Word::Image),
    ("inverse", Word::Inverse),
    ("identity", Word::Identity),
    ("compose", Word::Compose),
    ("closure", Word::Closure),
    ("\\+", Word::Not),
    ("implies", Word::Implies),
    ("iff", Word::Iff),
    ("in", Word::In),
    ("notin", Word::NotIn),
    ("subset", Word::Subset),
    ("=", Word::Equal),
    ("\\=", Word::Unequal),
    ("<", Word::Compare(Comparison::Less)),
    ("=<", Word::Compare(Comparison::AtMost)),
    (">", Word::Compare(Comparison::Greater)),
    (">=", Word::Compare(Comparison::AtLeast)),
    ("#=", Word::Compare(Comparison::Equal)),
    ("#\\=", Word::Compare(Comparison::Unequal)),
    ("#<", Word::Compare(Comparison::Less)),
    ("#=<", Word::Compare(Comparison::AtMost)),
    ("#>", Word::Compare(Comparison::Greater)),
    ("#>=", Word::Compare(Comparison::AtLeast)),
    ("disjoint", Word::Disjoint),
    ("partition", Word::Partition),
    ("ascending", Word::Ascending),
    ("sorted", Word::Sorted),
    ("$distinct", Word::Distinct),
    ("connected", Word::Connected),
    ("partial_function", mapping(false, false, false)),
    ("function", mapping(true, false, false)),
    ("injection", mapping(true, true, false)),
    ("surjection", mapping(true, false, true)),
    ("bijection", mapping(true, true, true)),
];

/// What one name and arity may mean.
#[derive(Clone, Copy, Default)]
pub struct Meanings {
    pub formula: Option<Word>,
    pub number: Option<Word>,
    pub set: Option<Word>,
}

static MEANINGS: LazyLock<FxHashMap<(&str, usize), Meanings>> = LazyLock::new(|| {
    let mut all = FxHashMap::<_, Meanings>::default();
    let functions = Function::ALL.map(|(name, function)| (name, Word::Function(function)));
    for &(name, word) in WORDS.iter().chain(&functions) {
        let (operands, result) = word.signature();
        let meanings = all.entry((name, operands.len())).or_default();
        *match result {
            Role::Formula => &mut meanings.formula,
            Role::Number => &mut meanings.number,
            _ => &mut meanings.set,
        } = Some(word);
    }
    all
});

pub fn meanings(name: &str, arity: usize) -> Meanings {
    MEANINGS.get(&(name, arity)).copied().unwrap_or_default()
}

/// The names that a person might have meant.
pub fn names() -> impl Iterator<Item = &'static str> {
    const FORMS: [&str; 10] =
        ["all", "some", "count", "or", "pairs", "adjacent", "indexed", "true", "false", "clue"];
    let names = WORDS.iter().map(|own| own.0).chain(Function::ALL.iter().map(|own| own.0)).chain(FORMS);
    names.filter(|name| name.starts_with(char::is_alphabetic))
}

/// The word that is most like a name, if any is like it.
pub fn nearest(name: &str) -> Option<&'static str> {
    let likeness = |word: &&str| (strsim::jaro_winkler(name, word) * 1000.0) as u32;
    let is_size = matches!(name, "size" | "len" | "length" | "cardinality");
    if is_size { Some("card") } else { names().max_by_key(likeness).filter(|word| likeness(word) > 700) }
}

impl Meanings {
    pub fn in_role(self, role: Role) -> Option<Word> {
        match role {
            Role::Formula => self.formula,
            Role::Number => self.number,
            Role::Set | Role::Relation | Role::Sets => self.set,
            Role::List | Role::Element | Role::Any => None,
        }
    }

    /// The operation on integers, which is neither a measure nor a division of another kind.
    pub fn arithmetic(self) -> Option<Word> {
        self.number.filter(|word| !word.is_measure() && !matches!(word, Word::Ratio | Word::Infinity))
    }

    /// Whether a term of this name may be more than data where an element stands.
    pub fn is_operator(self) -> bool {
        self.set.is_some() || self.number.is_some_and(|word| word != Word::Infinity)
    }
}

impl Word {
    /// The roles of its operands and of itself. One that has a chain of operands repeats the last role.
    pub fn signature(self) -> (&'static [Role], Role) {
        use Role::{Any, Element, Formula, List, Number, Relation, Set, Sets};
        match self {
            Word::Infinity => (&[], Number),
            Word::Negation | Word::Computed | Word::BitwiseNot => (&[Number], Number),
            Word::Function(function) if function.arity() == 1 => (&[Number], Number),
            Word::Plus
            | Word::Minus
            | Word::ShiftLeft
            | Word::ShiftRight
            | Word::Function(_)
            | Word::Ratio => (&[Number, Number], Number),
            Word::Card | Word::Sum | Word::Extreme(_) => (&[Set], Number),
            Word::Weight => (&[Set, List], Number),
            Word::Complement | Word::Powerset | Word::Identity => (&[Set], Set),
            Word::Union | Word::Intersection | Word::Difference | Word::SymmetricDifference | Word::Cross => {
                (&[Set, Set], Set)
            }
            Word::UnionOfAll | Word::IntersectionOfAll => (&[Sets], Set),
            Word::Subsets => (&[Set, Number], Set),
            Word::Domain | Word::Range | Word::Inverse | Word::Closure => (&[Relation], Set),
            Word::Image => (&[Relation, Set], Set),
            Word::Compose => (&[Relation, Relation], Set),
            Word::Not => (&[Formula], Formula),
            Word::And | Word::Or | Word::Implies | Word::Iff => (&[Formula, Formula], Formula),
            Word::In | Word::NotIn => (&[Element, Set], Formula),
            Word::Subset => (&[Set, Set], Formula),
            Word::Equal | Word::Unequal | Word::Same => (&[Any, Any], Formula),
            Word::Compare(_) => (&[Number, Number], Formula),
            Word::Disjoint => (&[Sets], Formula),
            Word::Partition => (&[Sets, Set], Formula),
            Word::Ascending | Word::Sorted | Word::Distinct => (&[List], Formula),
            Word::Connected => (&[Set, Relation], Formula),
            Word::Mapping(_) => (&[Relation, Set, Set], Formula),
        }
    }

    pub fn operand_role(self, at: usize) -> Role {
        let roles = self.signature().0;
        roles[at.min(roles.len() - 1)]
    }

    /// Whether it makes a number of a set.
    pub fn is_measure(self) -> bool {
        matches!(self, Word::Card | Word::Sum | Word::Extreme(_) | Word::Weight)
    }

    /// Whether it speaks of relations, functions, families or an order.
    pub fn is_structure(self) -> bool {
        let has_relation = self.signature().0.contains(&Role::Relation);
        let is_order = matches!(self, Word::Ascending | Word::Sorted | Word::Distinct);
        has_relation || is_order || matches!(self, Word::Powerset | Word::Subsets | Word::Identity)
    }

    pub fn needs_members(self) -> bool {
        self.is_structure() || matches!(self, Word::Sum | Word::Extreme(_) | Word::Cross)
    }
}

#[test]
fn a_name_has_one_meaning_for_each_role() {
    let minus = meanings("-", 2);
    assert_eq!((minus.number, minus.set, minus.formula), (Some(Word::Minus), Some(Word::Difference), None));
    assert_eq!(meanings("min", 1).number, Some(Word::Extreme(Function::Min)));
    assert_eq!(meanings("min", 2).arithmetic(), Some(Word::Function(Function::Min)));
    assert!(!meanings("inf", 0).is_operator() && !meanings("in", 2).is_operator());
}
