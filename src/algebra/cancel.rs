//! Sums in characteristic 2, where `x + x = 0`.

/// Drops the pairs of equal neighbours from sorted summands.
pub fn cancelled<T: PartialEq>(sorted: Vec<T>) -> Vec<T> {
    let mut sum = Vec::with_capacity(sorted.len());
    for summand in sorted {
        if sum.pop_if(|last| *last == summand).is_none() {
            sum.push(summand);
        }
    }
    sum
}
