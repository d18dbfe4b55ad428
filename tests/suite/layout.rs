//! Imports point one way.

use crate::support::project;
use std::path::Path;

/// Each part of `src` may name only those after it.
const LAYERS: &str = "toplevel flatzinc api answers loader builtins bridge host diagnostics pictures engine language constraints formula sets values booleans store solvers model learner algebra syntax persistent limits";

fn sources(path: &Path) -> String {
    let Ok(entries) = path.read_dir() else { return std::fs::read_to_string(path).unwrap() };
    entries.map(|entry| sources(&entry.unwrap().path())).collect()
}

#[test]
fn no_part_imports_one_above_it() {
    let rank = |name: &str| {
        LAYERS.split(' ').position(|layer| layer == name).unwrap_or_else(|| panic!("{name} has no layer"))
    };
    for entry in Path::new(&project("src")).read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        if name == "lib" || name == "main" {
            continue;
        }
        let text = sources(&path);
        assert!(
            !text.contains("super::super::super") && (path.is_dir() || !text.contains("use super::{")),
            "{name} climbs out of its folder"
        );
        for rest in text.split("crate::").skip(1) {
            let imported = rest.split(|character: char| !character.is_alphabetic()).next().unwrap();
            assert!(rank(imported) >= rank(name), "{name} imports {imported}, which is above it");
        }
    }
}
