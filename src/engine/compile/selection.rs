//! Code that selects among the clauses of a static predicate: a switch on its most telling argument, and for each
//! key a chain of the clauses that it leaves.

use crate::engine::code::Address;
use crate::engine::database::PredicateId;
use crate::engine::database::clause::{Clause, Key};
use crate::engine::database::index::KEYED_ARGUMENTS;
use crate::engine::fault::Fallible;
use crate::engine::instruction::{Candidate, Instruction, Manner};
use crate::engine::machine::{Host, Machine};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A predicate with more clauses is a table, and is searched by its indexes.
pub const MOST_CLAUSES: usize = 128;

/// So is a longer chain, if an index on another argument could shorten it.
const LONGEST_CHAIN: usize = 24;

struct Selection {
    /// For each clause, its keys and how it is entered.
    clauses: Vec<(Vec<Key>, Candidate)>,
    start: Address,
    instructions: Vec<Instruction>,
    chains: FxHashMap<(Vec<usize>, bool), Address>,
}

impl Selection {
    fn here(&self) -> Address {
        Address(self.start.0 + self.instructions.len() as u32)
    }

    fn keys(&self, argument: usize, clauses: impl Iterator<Item = usize>) -> Vec<Key> {
        let mut keys = Vec::new();
        for key in clauses.map(|at| self.clauses[at].0[argument]) {
            keys.extend((key != Key::ANY && !keys.contains(&key)).then_some(key));
        }
        keys
    }

    /// The code that tries these clauses. The argument that has been switched on needs no check.
    fn chain(&mut self, clauses: Vec<usize>, switched: Option<usize>) -> Address {
        match clauses[..] {
            [] => return Address::FAIL,
            [only] => return self.clauses[only].1.code,
            _ => {}
        }
        let (start, width) = (self.here(), self.clauses[0].0.len());
        let known = *self.chains.entry((clauses.clone(), switched.is_some())).or_insert(start);
        if known != start {
            return known;
        }
        let is_telling = |argument| self.keys(argument, clauses.iter().copied()).len() > clauses.len() / 4;
        if clauses.len() > LONGEST_CHAIN && (0..width).any(is_telling) {
            self.instructions.push(Instruction::Search(self.clauses[0].1.predicate));
            return start;
        }
        for &at in &clauses {
            let (keys, candidate) = &self.clauses[at];
            let checked =
                (0..width).filter(|&argument| keys[argument] != Key::ANY && Some(argument) != switched);
            let manner = if Some(&at) == clauses.last() { Manner::Eager } else { candidate.manner };
            self.instructions.push(Instruction::Candidate(Candidate {
                checks: checked.clone().count() as u8,
                manner,
                ..*candidate
            }));
            self.instructions
                .extend(checked.map(|argument| Instruction::Check(argument as u8, keys[argument])));
        }
        self.instructions.push(Instruction::Fail);
        start
    }

    fn chain_for(&mut self, argument: usize, key: Key) -> Address {
        let fits = |at: &usize| [key, Key::ANY].contains(&self.clauses[*at].0[argument]);
        self.chain((0..self.clauses.len()).filter(fits).collect(), Some(argument))
    }

    fn entry(&mut self, width: usize) -> Address {
        let all = 0..self.clauses.len();
        let unbound = self.chain(all.clone().collect(), None);
        // Inputs mostly come first, and an output can have many keys and yet tell nothing.
        let telling = (0..width)
            .map(|argument| (argument, self.keys(argument, all.clone())))
            .find(|entry| !entry.1.is_empty());
        let Some((argument, keys)) = telling.filter(|_| all.len() > 1) else { return unbound };
        let (list, otherwise) = (self.chain_for(argument, Key::LIST), self.chain_for(argument, Key::ANY));
        let mask = (3 * keys.len()).next_power_of_two() - 1;
        let mut cases = vec![(Key::ANY, otherwise); mask + 1];
        for key in keys.into_iter().filter(|&key| key != Key::LIST) {
            let mut place = key.hash_code() & mask;
            while cases[place].0 != Key::ANY {
                place = (place + 1) & mask;
            }
            cases[place] = (key, self.chain_for(argument, key));
        }
        let start = self.here();
        self.instructions.push(Instruction::Switch {
            argument: argument as u8,
            mask: mask as u16,
            list,
            unbound,
        });
        self.instructions.extend(cases.into_iter().map(|(key, address)| Instruction::Case(key, address)));
        start
    }
}

impl<H: Host> Machine<H> {
    /// Compiles a static predicate whole, and returns where its calls start.
    #[cold]
    pub(in crate::engine) fn compile_selection(&mut self, id: PredicateId) -> Fallible<Address> {
        let (all, arity): (Vec<Rc<Clause>>, _) =
            (self.database[id].clauses.iter().cloned().collect(), self.database[id].functor.arity());
        let (width, mut clauses) = (arity.min(KEYED_ARGUMENTS), Vec::new());
        for (at, clause) in all.iter().enumerate() {
            let is_rival = |other: &Rc<Clause>| {
                (0..width)
                    .find(|&at| other.key(at) != Key::ANY && clause.key(at) != Key::ANY)
                    .is_none_or(|at| other.key(at) == clause.key(at))
            };
            let code = self.compile(id, clause, all[at + 1..].iter().any(is_rival))?;
            let manner = self.code.block_at(code).and_then(|block| block.manner).unwrap_or_default();
            let candidate = Candidate { manner, checks: 0, arity: arity as u16, code, predicate: id };
            clauses.push(((0..width).map(|at| clause.key(at)).collect(), candidate));
        }
        let mut selection = Selection {
            clauses,
            start: self.code.end(),
            instructions: Vec::new(),
            chains: FxHashMap::default(),
        };
        let (entry, predicate) = (selection.entry(width), &mut self.database[id]);
        (predicate.own_entry, predicate.entry) =
            (entry, if predicate.is_tabled { Address::FAIL } else { entry });
        if !selection.instructions.is_empty() {
            self.database[id].selection = Some(selection.start);
            self.code.append_selection(selection.instructions, id);
        }
        Ok(entry)
    }
}
