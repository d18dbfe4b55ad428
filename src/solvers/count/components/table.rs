//! Counting a few variables under plain clauses by their truth table, 64 rows at a time. Most of a search is its
//! last levels, and this takes their place.

use crate::solvers::boolean::pseudo_boolean::Bit;
use crate::solvers::boolean::pseudo_boolean::assignment::Assignment;

pub const MOST_VARIABLES: usize = 12;

/// Where each of the first six variables is 1, among the rows of one word.
const COLUMNS: [u64; 6] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];

/// The solutions of these open variables under these rows, which must be clauses, and all clauses of two.
pub fn count(state: &mut Assignment, vars: &[u32], rows: &[u32], places: &mut [u8]) -> u32 {
    vars.iter().enumerate().for_each(|(place, &var)| places[var as usize] = place as u8);
    let words = 1usize << vars.len().saturating_sub(6);
    let mut table = [u64::MAX >> (64 - (1 << vars.len().min(6))); 1 << (MOST_VARIABLES - 6)];
    let (rules, mut visits) = (&state.rules, words);
    let mut strike = |bits: &mut dyn Iterator<Item = Bit>| {
        // The rows of a word that satisfy the clause, and the words that its later variables leave to those.
        let (mut kept, mut fixed, mut values) = (0, 0, 0);
        for bit in bits.filter(|bit| state.is_open(bit.var())) {
            match usize::from(places[bit.var()]) {
                place @ ..6 => kept |= if bit.value() { COLUMNS[place] } else { !COLUMNS[place] },
                place => {
                    (fixed, values) =
                        (fixed | 1 << (place - 6), values | usize::from(!bit.value()) << (place - 6))
                }
            }
        }
        let (free, mut word) = ((words - 1) & !fixed, (words - 1) & !fixed);
        loop {
            table[word | values] &= kept;
            if word == 0 {
                break;
            }
            word = (word - 1) & free;
        }
        visits += 4 + (1 << free.count_ones()) / 2;
    };
    rows.iter().for_each(|&id| strike(&mut rules.rows[id as usize].terms.iter().map(|term| term.0)));
    for bit in vars.iter().flat_map(|&var| [false, true].map(|value| Bit::new(var as usize, value))) {
        for &other in rules.implied[bit.index()]
            .iter()
            .filter(|other| other.var() > bit.var() && state.is_open(other.var()))
        {
            strike(&mut [!bit, other].into_iter());
        }
    }
    state.visits += visits;
    table[..words].iter().map(|word| word.count_ones()).sum()
}
