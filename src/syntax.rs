//! Prolog text: decoding, tokens, operators, reading terms with spans, and writing them.

pub mod atom;
mod brackets;
pub mod encoding;
pub mod error;
pub mod lexer;
pub mod number;
pub mod operators;
pub mod quoting;
pub mod reader;
pub mod tree;
pub mod writer;

/// A range of bytes in a source text.
pub type Span = std::ops::Range<usize>;
