//! Warnings on formulas, and definitions as parts of a program.

use crate::support::Folder;

const PETS: &str = "\
pets(Pet) :-
    set(bijection(Pet, {ann,bob}, {cat,dog})),
    set(Pet@ann \\= catt).
";

#[test]
fn a_place_gets_one_warning_unless_the_flag_says_otherwise() {
    let folder = Folder::new().with("p.pl", PETS);
    let ran = folder.run(&["p.pl", "-g", "pets(_), pets(_)"]);
    ran.complains(0, "p.pl:3:20").complains(0, "did you mean cat?");
    assert_eq!(ran.errors.matches("Warning").count(), 1);
    let with =
        |value| folder.run(&["p.pl", "-g", &format!("set_prolog_flag(set_warnings, {value}), pets(_)")]);
    assert_eq!(with("silent").gives(0, "").errors, "");
    with("error").complains(2, "set_warning(unknown_value)");
}

#[test]
fn the_check_warns_without_running() {
    let program = format!(
        "{PETS}mixed(A, B, C) :- set(A \\/ B /\\ C = {{}}).
        clear(A, B, C, X) :- set([(A \\/ B) /\\ C = A \\/ C, X = 1, all([Y in A, odd(Y), symmetric(B)], true)]).
        odd(X) := X mod 2 = 1.\n"
    );
    let errors = Folder::new().with("p.pl", program).run(&["--check", "p.pl"]).errors;
    assert!(errors.contains("catt is none") && errors.contains("p.pl:4:30"), "{errors}");
    assert_eq!((errors.matches("Warning").count(), errors.matches("Error").count()), (2, 0), "{errors}");
}

#[test]
fn a_word_wins_over_a_predicate_with_a_warning() {
    let folder = Folder::new().with("p.pl", "connected(a, b).\nsymmetric(a).\n");
    folder.run(&["p.pl", "-g", "set(all(connected({}, {}), true))"]).complains(0, "wrap it in call/1");
    folder.run(&["p.pl", "-g", "set(S = {X | symmetric(X)}), print(S)"]).gives(0, "{a}");
}

#[test]
fn a_file_replaces_only_the_heads_that_it_defines() {
    let folder = Folder::new()
        .with("a.pl", "% The first.\none := 1.\nfact.\ntwo := 2.\n")
        .with("b.pl", "two := 20.\n")
        .with("m.pl", ":- module(m, [own/1]).\none := 100.\nown(N) :- set(one #= N).\n");
    let goal = "set(one + two #= N), own(M), print(N-M)";
    folder.run(&["a.pl", "b.pl", "m.pl", "-g", goal]).gives(0, "21-100").complains(0, "two/0 from a.pl:4");
    let ran = folder.run(&["a.pl", "-g", "help(one)"]);
    assert_eq!(ran.gives(0, "one/0, a definition, at a.pl:2\n    The first.\n").errors, "");
}

#[test]
fn a_clash_has_the_posts_that_gave_its_bounds() {
    let folder = Folder::new().with("p.pl", "large(X) := X > 5.\n");
    for (query, cited) in [
        (
            "set(S subset {1,2}), set(all(X in S, large(X))), set(card(S) >= 1)",
            "  set(S subset {1,2})\n  set(all(X in S, large(X)))\n  set(card(S) >= 1)\n",
        ),
        (
            "set([function(P, {a,b}, {x,y}), P@a = x, P@a = P@b, P@b = y])",
            "  set(P@a = x)\n  set(P@a = P@b)\n  set(P@b = y)\n",
        ),
        (
            "set([function(G, {a,b}, {a,b}), G@a = G@b]), set(clue(inverse, injection({Y-X | X-Y in G}, {a,b}, {a,b})))",
            "  set(function(G, {a,b}, {a,b}))\n  set(G@a = G@b)\n  clue inverse\n",
        ),
    ] {
        let expected = format!("false.\nThese constraints cannot hold together:\n{cited}true.\n");
        assert_eq!(folder.pipe(&["p.pl"], &format!("{query}.\nwhy.\n")).output, expected);
    }
}
