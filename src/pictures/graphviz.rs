//! A decision diagram in Graphviz's DOT language.

use crate::algebra::diagram::Level;
use crate::algebra::diagram::graph::Graph;
use std::collections::BTreeMap;

/// Dashed edges are for 0, and solid ones for 1.
pub fn draw<'a>(graph: &Graph, label: impl Fn(Level) -> &'a str) -> String {
    let mut text = String::from("digraph diagram {\n  node [fontname=\"sans-serif\", shape=ellipse];\n");
    for terminal in (0..2).filter(|&terminal| graph.root > 1 || graph.root == terminal) {
        text += &format!("  n{terminal} [shape=box, label=\"{terminal}\"];\n");
    }
    let mut rows = BTreeMap::<Level, String>::new();
    for (position, node) in graph.nodes.iter().enumerate().skip(2).rev() {
        let name = label(node.level)
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
            .replace('\n', "\\n");
        let [low, high] = node.children;
        text += &format!(
            "  n{position} [label=\"{name}\"];\n  n{position} -> n{low} [style=dashed];\n  n{position} -> n{high};\n"
        );
        *rows.entry(node.level).or_default() += &format!(" n{position};");
    }
    rows.values().for_each(|row| text += &format!("  {{ rank=same;{row} }}\n"));
    text + "}\n"
}
