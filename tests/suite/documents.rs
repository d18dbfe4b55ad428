//! The examples, and every query and command in the README and the manual.

use crate::support::{Folder, assert_snapshot, files_in, project, vennlog};

#[test]
fn examples_print_their_snapshots() {
    for example in [files_in("examples", "pl"), files_in("examples/papers", "pl")].concat() {
        let ran = vennlog(&[example.to_str().unwrap()]);
        assert_eq!((ran.status, &ran.errors[..]), (0, ""), "{}", example.display());
        assert_snapshot(&format!("examples/{}.txt", example.file_stem().unwrap().display()), &ran.output);
    }
}

/// A `prolog` block is part of the page's program, or else queries that are each followed by their
/// answers. A `console` block is commands after `$ `, each followed by its output.
#[test]
fn documents_show_what_happens() {
    let mut checked = 0;
    for page in files_in("docs", "md").into_iter().chain([project("README.md").into()]) {
        let mut folder = Folder::new().with("page.pl", "");
        std::os::unix::fs::symlink(project("examples"), folder.path().join("examples")).unwrap();
        for block in std::fs::read_to_string(&page).unwrap().split("```").skip(1).step_by(2) {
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
