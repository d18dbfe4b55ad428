//! The files by which MiniZinc finds this solver, and learns which constraints it takes whole.

use std::io;
use std::path::{Path, PathBuf};

macro_rules! library {
    ($($name:literal),*) => {
        &[$((concat!($name, ".mzn"), include_str!(concat!("../../minizinc/", $name, ".mzn")))),*]
    };
}

const LIBRARY: &[(&str, &str)] = library![
    "fzn_all_different_int",
    "fzn_all_disjoint",
    "fzn_circuit",
    "fzn_cumulative",
    "fzn_disjunctive_strict",
    "fzn_inverse",
    "fzn_partition_set",
    "fzn_table_bool",
    "fzn_table_int",
    "redefinitions-2.0",
    "vennlog_table"
];

/// Gives the folder's full name.
pub fn write(folder: &Path) -> io::Result<PathBuf> {
    let library = "vennlog-library";
    std::fs::create_dir_all(folder.join(library))?;
    LIBRARY.iter().try_for_each(|(name, text)| std::fs::write(folder.join(library).join(name), text))?;
    let configuration = serde_json::json!({
        "id": "vennlog",
        "name": "vennlog",
        "description": env!("CARGO_PKG_DESCRIPTION"),
        "version": env!("CARGO_PKG_VERSION"),
        "mznlib": library,
        "executable": [std::env::current_exe()?.to_string_lossy(), "--flatzinc"],
        "tags": ["cp", "lcg", "int", "set"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t"],
        "supportsMzn": false,
        "supportsFzn": true,
        "needsSolns2Out": true,
    });
    std::fs::write(folder.join("vennlog.msc"), format!("{configuration:#}\n"))?;
    folder.canonicalize()
}
