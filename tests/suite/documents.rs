//! The examples, and every query and command in the README and the manual.

use crate::support::{Folder, assert_snapshot, files_in, project, vennlog};
use std::path::{Path, PathBuf};

#[test]
fn examples_print_their_snapshots() {
    for example in
        [files_in("examples", "pl"), files_in("examples/papers", "pl"), files_in("tests/documents", "pl")]
            .concat()
    {
        let folder = Folder::new().with("strict.pl", ":- set_prolog_flag(set_warnings, error).");
        let ran = folder.run(&["strict.pl", example.to_str().unwrap()]);
        assert_eq!((ran.status, &ran.errors[..]), (0, ""), "{}", example.display());
        assert_snapshot(&format!("examples/{}.txt", example.file_stem().unwrap().display()), &ran.output);
    }
}

/// A `prolog` block is part of the page's program, or else queries that are each followed by their
/// answers. A `console` block is commands after `$ `, each followed by its output.
#[test]
fn documents_show_what_happens() {
    let mut checked = 0;
    for (page, text) in pages() {
        let mut folder = Folder::new().with("page.pl", "");
        std::os::unix::fs::symlink(project("examples"), folder.path().join("examples")).unwrap();
        for block in text.split("```").skip(1).step_by(2) {
            let (language, text) = block.split_once('\n').unwrap();
            if language == "console" {
                for (command, shown) in format!("\n{text}")
                    .split("\n$ ")
                    .skip(1)
                    .map(|part| part.split_once('\n').unwrap_or((part, "")))
                {
                    assert_eq!(
                        folder.shell(&format!("{command} 2>&1"), "").output.trim(),
                        shown.trim(),
                        "{}",
                        page.display()
                    );
                    checked += 1;
                }
            } else if language == "prolog" && text.starts_with("?- ") {
                let text = format!("\n{text}");
                let (queries, shown): (Vec<&str>, Vec<&str>) =
                    text.split("\n?- ").skip(1).map(|part| part.split_once(".\n").unwrap()).unzip();
                let printed = folder.shell("vennlog page.pl 2>&1", &(queries.join(".\n") + ".\n")).output;
                assert_eq!(
                    printed.trim(),
                    shown.iter().map(|answers| answers.trim()).collect::<Vec<_>>().join("\n"),
                    "{}",
                    page.display()
                );
                checked += queries.len();
            } else if language == "prolog" {
                let program = folder.read("page.pl") + text;
                folder = folder.with("page.pl", program);
            }
        }
    }
    assert!(checked > 30, "only {checked} examples were found");
}

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let paths = [files_in("docs", "md"), files_in("tests/documents", "md")]
        .concat()
        .into_iter()
        .chain([project("README.md").into()]);
    paths.map(|page| (page.clone(), std::fs::read_to_string(page).unwrap()))
}

fn quoted(text: &str) -> impl Iterator<Item = &str> {
    text.split('`').skip(1).step_by(2)
}

#[test]
fn links_and_paths_lead_somewhere() {
    for (page, text) in pages() {
        let prose: String = text.split("```").step_by(2).collect();
        for link in prose.split("](").skip(1).map(|rest| rest.split_once(')').unwrap().0) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_anchor = || {
                let headings = std::fs::read_to_string(&target)
                    .unwrap()
                    .to_lowercase()
                    .replace([',', '`', '\'', '(', ')'], "");
                headings
                    .lines()
                    .filter_map(|line| line.split_once("# "))
                    .any(|line| line.1.replace(' ', "-") == anchor)
            };
            let is_found = link.contains("://") || target.exists() && (anchor.is_empty() || has_anchor());
            assert!(is_found, "{} links to {link}", page.display());
        }
        let is_path = |word: &&str| {
            ["src/", "stdlib/", "tests/", "benches/", "examples/"]
                .iter()
                .any(|folder| word.starts_with(folder))
                && !word.contains('*')
        };
        for path in quoted(&prose).filter(is_path) {
            assert!(Path::new(&project(path)).exists(), "{} names {path}", page.display());
        }
    }
}

#[test]
fn the_manual_lists_exactly_the_libraries() {
    let page = std::fs::read_to_string(project("docs/prolog.md")).unwrap();
    let section = page.split("\n## ").find(|section| section.starts_with("Libraries")).unwrap();
    let in_table = section.lines().filter_map(|line| line.split('|').nth(1)).flat_map(quoted);
    let others = section.split("\n\n").find(|part| part.starts_with("These names")).unwrap();
    let mut listed: Vec<&str> = in_table.chain(quoted(others)).collect();
    listed.sort();
    let goal = "'$libraries'(Names), msort(Names, Sorted), maplist(writeln, Sorted)";
    vennlog(&["-g", goal]).gives(0, &(listed.join("\n") + "\n"));
    for name in listed {
        vennlog(&["-g", &format!("use_module(library({name}))")]).gives(0, "");
    }
}
