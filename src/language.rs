//! The language of `set/1`, as a compiler's front end. It knows no heap.
//!
//! ```text
//! Tree ─infer→ typed Tree ─ground→ ─refine→ Formula
//! ```
//!
//! [`infer`] settles what each operator means. [`ground`] runs the binders, and hands each instance to [`refine`],
//! which chooses how it is represented. [`evaluate`] says what a typed tree means, and tests hold the rest to it.

pub mod bounds;
pub mod error;
pub mod evaluate;
pub mod ground;
pub mod infer;
pub mod refine;
pub mod tree;
pub mod types;
pub mod warnings;
pub mod words;
pub mod world;
