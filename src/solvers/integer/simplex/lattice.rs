//! Linear equations in integers of any sign, by Hermite's column reduction.

use super::{Band, exact};
use crate::limits::budget::{Budget, Budgeted};

/// Whether the rows that are equations have a solution in integers.
pub fn has_integer_point(rows: &[Band], unknowns: usize, budget: &mut Budget) -> Budgeted<bool> {
    let equations: Vec<&Band> = rows.iter().filter(|row| row.bounds.min == row.bounds.max).collect();
    let mut columns = vec![vec![0i128; equations.len()]; unknowns];
    for (at, equation) in equations.iter().enumerate() {
        equation.terms.iter().for_each(|&(factor, unknown)| columns[unknown][at] = factor.into());
    }
    let mut wanted: Vec<i128> = equations.iter().map(|equation| equation.bounds.min).collect();
    for at in 0..equations.len() {
        budget.spend(4 * columns.len() * equations.len())?;
        // Euclid's algorithm leaves one column that is not 0 in this equation.
        let mut leading = vec![0; equations.len()];
        for column in &mut columns {
            while column[at] != 0 {
                reduce(&mut leading, column, at)?;
                std::mem::swap(&mut leading, column);
            }
        }
        if leading[at] != 0 {
            reduce(&mut wanted, &leading, at)?;
        }
        if wanted[at] != 0 {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Subtracts the multiple of a column that leaves the remainder at one position.
fn reduce(target: &mut [i128], column: &[i128], at: usize) -> Budgeted<()> {
    let quotient = target[at] / column[at];
    for (entry, &own) in target.iter_mut().zip(column) {
        *entry = exact(own.checked_mul(quotient).and_then(|multiple| entry.checked_sub(multiple)))?;
    }
    Ok(())
}
