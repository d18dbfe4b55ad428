//! Files as people save them, and files that load files.

use crate::support::Folder;

const PROGRAM: &str = "% Grüße\nwort(größe,\tÄ) :-\n    Ä = 'é'.\n?- wort(A, B).";
const ANSWER: &str = "?- wort(A, B).\nA = größe,\nB = é.\n\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|character| character as u8).collect()
}

#[test]
fn encodings_and_line_ends_load_alike() {
    let marked = format!("\u{feff}{PROGRAM}");
    let variants = [
        PROGRAM.into(),
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(PROGRAM, u16::to_le_bytes),
        latin1(&format!(":- encoding(iso_latin_1).\n{PROGRAM}")),
        PROGRAM.replace('\n', "\r\n").into(),
        PROGRAM.replace('\n', "\r").into(),
        PROGRAM.replace("    ", "\u{a0}\u{a0}").into(),
    ];
    for bytes in variants {
        assert_eq!(Folder::new().with("my file.pl", bytes).run(&["my file"]).gives(0, ANSWER).errors, "");
    }
    Folder::new()
        .with("old.pl", latin1(PROGRAM))
        .run(&["old.pl"])
        .gives(0, ANSWER)
        .complains(0, "Windows-1252");
}

#[test]
fn any_script_has_atoms_and_variables() {
    Folder::new()
        .with("p.pl", "名前(Имя) :- Имя = नमस्ते.\n")
        .run(&["p", "-e", "名前(Ω)"])
        .gives(0, "Ω = नमस्ते.\n");
}

#[test]
fn files_are_found_beside_the_file_that_names_them() {
    let folder = Folder::new()
        .with("sub/a.pl", ":- consult(b).\n:- include('deep/c').\na.\n")
        .with("sub/b.pl", ":- ensure_loaded(a), consult(a).\nb.\n");
    folder.with("sub/deep/c.pl", "c.\n").run(&["sub/a.pl", "-g", "a, b, c"]).gives(0, "");
    Folder::new()
        .with("a.pl", ":- include(b).\na.\n")
        .with("b.pl", ":- include(a).\n")
        .run(&["a", "-g", "a, write(ends)"])
        .gives(2, "ends")
        .complains(2, "cycle");
}

#[test]
fn loading_again_replaces_clauses() {
    let rewrite = "sleep(0.05), open('p.pl', write, S), write(S, 'p(2).'), close(S), make, findall(X, p(X), L), \\+ catch(gone, _, fail), print(L)";
    let folder = Folder::new().with("p.pl", "p(1).\ngone.\n");
    folder
        .run(&["p", "-g", "[p], consult('./p.pl'), findall(X, p(X), L), print(L)", "-g", rewrite])
        .gives(0, "[1][2]");
}
