//! The independent parts of what an assignment leaves open.

use super::table;
use crate::solvers::boolean::pseudo_boolean::Bit;
use crate::solvers::boolean::pseudo_boolean::assignment::Assignment;
use dashu_int::UBig;

pub struct Part {
    /// In rising order.
    pub vars: Vec<u32>,
    /// Parts with the same key are the same problem: its variables, and how the rules stand that have lost some.
    pub key: Box<[u8]>,
    /// The variable to decide next.
    pub pivot: usize,
}

/// The number of a part, counted over all splits. Whatever has an older one has not been seen in this split.
type Stamp = usize;

pub struct Splitter {
    priorities: Vec<u32>,
    /// For each variable, those that share a clause of two with it, and the longer rows that it is in.
    neighbours: Vec<(Vec<u32>, Vec<u32>)>,
    var_stamps: Vec<Stamp>,
    /// For the rows, then the parities.
    rule_stamps: Vec<Stamp>,
    next: Stamp,
    queue: Vec<u32>,
    touched: Vec<u32>,
    /// The unmet rows of the part, and whether those are plain clauses on visible variables.
    unmet: Vec<u32>,
    is_plain: bool,
    places: Vec<u8>,
    key: Vec<u8>,
}

fn push_number(key: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        key.push(number as u8 | 0x80);
        number >>= 7;
    }
    key.push(number as u8);
}

impl Splitter {
    pub fn new(state: &Assignment, priorities: Vec<u32>) -> Splitter {
        let rules = &state.rules;
        let around = |var| {
            let bits = [false, true].map(|value| Bit::new(var, value).index());
            let partners = bits.iter().flat_map(|&bit| &rules.implied[bit]).map(|other| other.var() as u32);
            let rows = bits.iter().flat_map(|&bit| &state.rows_with[bit]).map(|entry| entry.0 as u32);
            (partners.collect(), rows.collect())
        };
        let (queue, touched, key) = Default::default();
        Splitter {
            neighbours: (0..rules.size()).map(around).collect(),
            var_stamps: vec![0; rules.size()],
            rule_stamps: vec![0; rules.rows.len() + rules.parities.len()],
            next: 1,
            unmet: Vec::new(),
            is_plain: false,
            places: vec![0; rules.size()],
            priorities,
            queue,
            touched,
            key,
        }
    }

    /// The parts among these variables, smallest first, and the count of the others, which are too small to search.
    pub fn split(&mut self, state: &mut Assignment, vars: &[u32], most_tabled: usize) -> (Vec<Part>, UBig) {
        let (first, mut parts, mut free, mut tabled) = (self.next, Vec::new(), 0, UBig::ONE);
        for (at, &seed) in vars.iter().enumerate() {
            if !state.is_open(seed as usize) || self.var_stamps[seed as usize] >= first {
                continue;
            }
            let pivot = self.gather(state, seed);
            if self.queue.len() == 1 {
                free += usize::from(state.rules.is_visible[pivot]);
            } else if self.is_plain && self.queue.len() <= most_tabled {
                tabled *= table::count(state, &self.queue, &self.unmet, &mut self.places);
            } else {
                let mut own = Vec::with_capacity(self.queue.len());
                if 8 * self.queue.len() > vars.len() {
                    own.extend(vars[at..].iter().filter(|&&var| self.var_stamps[var as usize] == self.next));
                } else {
                    own.extend(&self.queue);
                    own.sort_unstable();
                }
                parts.push(Part { key: self.key(state, &own), vars: own, pivot });
            }
            self.next += 1;
        }
        state.visits += 40 + 2 * vars.len();
        parts.sort_unstable_by_key(|part| part.vars.len());
        (parts, tabled << free)
    }

    /// Collects the part of one variable, and returns its pivot.
    fn gather(&mut self, state: &mut Assignment, seed: u32) -> usize {
        let Splitter { queue, touched, unmet, is_plain, var_stamps, rule_stamps, next, .. } = self;
        let (rules, stamp, mut visits) = (&*state.rules, *next, 0);
        queue.clear();
        touched.clear();
        unmet.clear();
        *is_plain = true;
        let mut reach = |queue: &mut Vec<u32>, var: usize| {
            let is_open = state.is_open(var);
            if is_open && std::mem::replace(&mut var_stamps[var], stamp) != stamp {
                queue.push(var as u32);
            }
            is_open
        };
        reach(queue, seed as usize);
        let (mut at, mut best) = (0, (false, 0, seed));
        while let Some(&var) = queue.get(at) {
            at += 1;
            let (partners, rows) = &self.neighbours[var as usize];
            let mut score = 3 * partners.iter().filter(|&&other| reach(queue, other as usize)).count();
            for &id in rows {
                let standing = state.standings[id as usize];
                if standing.need <= 0 {
                    continue;
                }
                score += 2 + usize::from(standing.slack <= 1);
                if std::mem::replace(&mut rule_stamps[id as usize], stamp) != stamp {
                    let terms = &rules.rows[id as usize].terms;
                    unmet.push(id);
                    *is_plain &= standing.need == 1;
                    let open = terms.iter().filter(|term| reach(queue, term.0.var())).count();
                    touched.extend((open < terms.len()).then_some(id));
                    visits += terms.len();
                }
            }
            for &id in &state.parities_with[var as usize] {
                score += 3;
                if std::mem::replace(&mut rule_stamps[rules.rows.len() + id], stamp) != stamp {
                    let vars = &rules.parities[id].vars;
                    let open = vars.iter().filter(|&&other| reach(queue, other)).count();
                    touched.extend((open < vars.len()).then_some((rules.rows.len() + id) as u32));
                    visits += vars.len();
                }
            }
            visits += 4 + partners.len() + rows.len();
            *is_plain &= rules.is_visible[var as usize] && state.parities_with[var as usize].is_empty();
            best = best.max((
                rules.is_visible[var as usize],
                16 * score + self.priorities[var as usize] as usize,
                var,
            ));
        }
        state.visits += visits;
        best.2 as usize
    }

    fn key(&mut self, state: &Assignment, vars: &[u32]) -> Box<[u8]> {
        let (key, rows) = (&mut self.key, &state.rules.rows);
        key.clear();
        push_number(key, vars.len() as u64);
        vars.iter().fold(0, |previous, &var| (push_number(key, (var - previous).into()), var).1);
        self.touched.sort_unstable();
        let mut previous = 0;
        for id in self.touched.iter().map(|&id| id as usize) {
            push_number(key, (id - std::mem::replace(&mut previous, id)) as u64);
            match rows.get(id) {
                Some(row) if row.bound == 1 => {}
                Some(_) => push_number(key, state.standings[id].need as u64),
                None => key.push(state.sums[id - rows.len()].1.into()),
            }
        }
        key[..].into()
    }
}
