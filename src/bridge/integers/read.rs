//! Terms to integers and domains.

use crate::algebra::numbers::domain::Domain;
use crate::algebra::numbers::int::Int;
use crate::engine::cell::Cell;
use crate::engine::fault::{Fallible, Fault};
use crate::engine::heap::Heap;
use crate::limits::deep;

pub fn integer_of(heap: &Heap, term: Cell) -> Option<Int> {
    let term = heap.deref(term);
    term.as_int()
        .map(Int::from)
        .or_else(|| heap.is_integer(term).then(|| heap.expect_big(term).ok())?.map(Int::from))
}

pub fn expect_integer(heap: &Heap, term: Cell) -> Fallible<Int> {
    integer_of(heap, term).map_or_else(|| heap.expect_big(term).map(Int::from), Ok)
}

pub fn read_domain(heap: &Heap, whole: Cell) -> Fallible<Domain> {
    heap.require_acyclic(whole)?;
    let (mut ranges, mut work) = (Vec::new(), vec![whole]);
    let bad = || {
        Fault::domain("clpfd_domain", whole).saying(match heap.parts(whole) {
            Some(("{}", _)) => "a membership in a set is posted with set/1, as in set(X in {a,b})",
            _ => "a domain is written as 1..9, 0..sup or 1..3 \\/ 7",
        })
    };
    let end = |term: Cell, name, infinity| {
        if heap.bound(term)? == Cell::named(name) {
            Ok(infinity)
        } else {
            integer_of(heap, term).ok_or_else(bad)
        }
    };
    while let Some(term) = work.pop() {
        match heap.parts(heap.bound(term)?) {
            Some(("\\/", parts @ [_, _])) => work.extend(parts),
            Some(("\\", &[inner])) => ranges
                .extend(Domain::all().without(&deep(|| read_domain(heap, inner))?).ranges().iter().cloned()),
            Some(("..", &[min, max])) => ranges.extend(
                Some((end(min, "inf", Int::Inf)?, end(max, "sup", Int::Sup)?))
                    .filter(|(min, max)| min <= max),
            ),
            _ => ranges.push(integer_of(heap, term).map(|value| (value.clone(), value)).ok_or_else(bad)?),
        }
    }
    Ok(Domain::of_ranges(ranges))
}
