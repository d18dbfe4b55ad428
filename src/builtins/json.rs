//! JSON as terms: `json([Name = Value, …])`, lists, atoms, numbers, and `@(true)` and its kin.

mod read;
mod write;

use crate::engine::cell::Cell;
use crate::engine::database::Definition::Simple;
use crate::engine::fault::Fallible;
use crate::engine::heap::Heap;
use crate::host::Table;

pub const TABLE: Table = &[("$json_read", 3, Simple(read::read)), ("$json_write", 3, Simple(write::write))];

const CONSTANTS: [&str; 3] = ["false", "true", "null"];

/// The terms that stand for those.
fn constants(heap: &mut Heap, options: Cell) -> Fallible<[Cell; 3]> {
    let mut terms = CONSTANTS.map(|name| heap.term("@", &[Cell::named(name)]));
    for (term, name) in terms.iter_mut().zip(CONSTANTS) {
        *term = heap.option(options, name)?.unwrap_or(*term);
    }
    Ok(terms)
}
