//! The fast path of a small static predicate: from its first argument straight to the only clause
//! that can match.

use super::clause::Key;
use crate::engine::code::Address;

/// Where a call goes; `None` if its clauses must be searched.
type Target = Option<Address>;

#[derive(Default)]
pub struct Switch {
    cases: Box<[(Key, Target)]>,
    otherwise: Target,
    pub is_built: bool,
}

impl Switch {
    /// Takes the key of each clause's first argument, and its code.
    pub fn new(clauses: &[(Key, Address)]) -> Switch {
        let target = |admits: &dyn Fn(Key) -> bool| {
            let mut matching = clauses.iter().filter(|clause| admits(clause.0));
            let first = matching.next().map_or(Address::FAIL, |clause| clause.1);
            matching.next().is_none().then_some(first)
        };
        let otherwise = target(&|key| key == Key::ANY);
        let mut cases: Vec<(Key, Target)> = Vec::new();
        // Later clauses first: the recursive clause, which is called most, is mostly the last.
        for key in
            clauses.iter().rev().map(|clause| clause.0).filter(|&key| key != Key::ANY).chain([Key::ANY])
        {
            let case = (key, target(&|other| key.admits(other)));
            if case.1 != otherwise && !cases.contains(&case) {
                cases.push(case);
            }
        }
        Switch { cases: cases.into(), otherwise, is_built: true }
    }

    #[inline(always)]
    pub fn target(&self, key: impl FnOnce() -> Key) -> Target {
        if self.cases.is_empty() {
            return self.otherwise;
        }
        let key = key();
        self.cases.iter().find(|case| case.0 == key).map_or(self.otherwise, |case| case.1)
    }
}
