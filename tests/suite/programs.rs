//! What ordinary programs meet: unit tests, imports, help on their own predicates, and memory.

use crate::support::{Folder, vennlog};

const TESTS: &str = r#":- begin_tests(sums).
helper(2).
test(plain) :- helper(_).
test(value, true(X == 3)) :- helper(X).
test(fails, [fail]) :- helper(3).
test(raises, error(type_error(_, _))) :- _ is a + 1.
test(throws, throws(ball)) :- helper(_).
test(every, all(X == [1, 2])) :- member(X, [1, 2]).
test(any_order, set(X == [1, 2])) :- member(X, [2, 1, 2]).
test(choice) :- member(_, [1, 2]).
test(meant, nondet) :- member(_, [1, 2]).
test(skipped, condition(fail)) :- fail.
test(later, blocked(slow)) :- fail.
test(each, [forall(member(X, [1, 2])), X == 1]) :- true.
test(around, [setup(X = 1), cleanup(write(cleaned(X)))]) :- X == 1.
:- end_tests(sums).
:- begin_tests(good).
test(plain).
:- end_tests(good).
"#;

#[test]
fn unit_tests_report_the_place_and_both_values() {
    let folder = Folder::new().with("t.plt", TESTS);
    let ran = folder.run(&["t.plt", "-g", "run_tests"]);
    ran.gives(1, "cleaned(1)");
    for words in [
        "t.plt:4: test sums:value:\n    expected: 3\n    found:    2\n",
        "t.plt:7: test sums:throws:\n    expected: raised ball\n    found:    succeeded\n",
        "t.plt:14: test sums:each for [2]:",
        "t.plt:10: test sums:choice: it left a choice point",
        "10 passed, 3 failed, 1 blocked",
    ] {
        ran.complains(1, words);
    }
    assert_eq!(ran.errors.matches("choice point").count(), 1);
    folder
        .run(&["t.plt", "t.plt", "-g", "run_tests([good, sums:every]), \\+ catch(helper(_), _, fail)"])
        .complains(0, "2 passed, 0 failed");
}

#[test]
fn an_absent_library_is_a_warning() {
    let folder = Folder::new()
        .with("other.pl", "p.")
        .with("p.pl", ":- use_module([library(chr), other]).\n:- autoload(library(lists)).\n:- mode(p).");
    folder.run(&["p.pl", "-g", "p"]).complains(0, "Warning: library(chr) is absent");
}

#[test]
fn a_program_keeps_its_own_arrows() {
    let folder = Folder::new().with("p.pl", "rain => wet.\nwet => cold.\nsun.\nsun => 1.\n");
    folder.run(&["p.pl", "-g", "sun, findall(Y, (_ => Y), [wet, cold, 1])"]).gives(0, "");
}

#[test]
fn help_and_listing_show_the_program_as_it_was_written() {
    let folder = Folder::new().with("p.pl", "% The length\n% of a list.\nsize([], 0).\nsize([_|Rest], Size) :- size(Rest, Less), Size is Less + 1.\n");
    folder.run(&["p.pl", "-g", "help(size)"]).gives(0, "size/2, at p.pl:3\n    The length\n    of a list.\n");
    assert!(
        folder
            .run(&["p.pl", "-g", "listing(size)"])
            .output
            .contains("size([_|Rest], Size) :-\n    size(Rest, Less),")
    );
    assert!(vennlog(&["-g", "help(partition)"]).output.contains("partition(+Sets, ?Whole)"));
    assert!(vennlog(&["-g", "apropos(heap)"]).output.contains("add_to_heap("));
    vennlog(&["-g", "p :- q"]).complains(2, "type [user].");
}

#[test]
fn dropped_atoms_are_freed_and_kept_ones_are_not() {
    let program = ":- dynamic kept/1.
        name(I, A) :- atom_concat(a_name_that_takes_some_room_, I, A).
        loop(0) :- !.
        loop(I) :- name(I, A), assertz(kept(A)), retract(kept(A)), J is I - 1, loop(J).
        main :- name(k, K), assertz(kept(K)), name(g, G), nb_setval(g, G), name(s, S), set(S in T), name(f, F), Term =.. [F, 1],
            findall(A, ( between(1, 600000, I), name(I, A), I mod 300000 =:= 0 ), Found), loop(600000),
            kept(K1), nb_getval(g, G1), set_bounds(T, Sure, _), print([K1, G1, Sure, Term|Found]).";
    let expected = "[Nk,Ng,{Ns},Nf(1),N300000,N600000]".replace('N', "a_name_that_takes_some_room_");
    Folder::new().with("p.pl", program).run(&["--memory", "48M", "p.pl", "-g", "main"]).gives(0, &expected);
}
