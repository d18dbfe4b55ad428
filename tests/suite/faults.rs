//! Limits, and faults outside the program.

use crate::support::{Folder, project, vennlog};

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let ran = Folder::new().shell("set -o pipefail; vennlog -g 'repeat, writeln(y), fail' | head -1", "");
    assert_eq!(ran.gives(0, "y\n").errors, "");
}

#[test]
fn a_message_about_a_branching_cyclic_term_is_short() {
    // Written out to the depth of a message, the term would pass the budget, and none of it would show.
    let ran = vennlog(&["--memory", "64M", "-g", "A = f(A, A, A, A), throw(A)"]);
    assert!(ran.complains(2, "unhandled exception: f(f(f(").errors.len() < 2000);
}

#[test]
fn a_full_disk_is_an_error() {
    Folder::new().shell("vennlog -g 'write(a)' > /dev/full", "").complains(2, "cannot write standard output");
    vennlog(&["-g", "open('/dev/full', write, S), write(S, a), close(S)"]).complains(2, "/dev/full");
    vennlog(&["-g", "open('/dev/full', write, S), write(S, a), halt"]).complains(2, "/dev/full");
    vennlog(&["-g", "venn([a = {}], 'no/such/folder.svg')"]).complains(2, "no/such/folder.svg");
}

#[test]
fn buffered_output_is_written_before_any_exit() {
    for ending in ["halt(3)", "throw(x)", "fail"] {
        let folder = Folder::new();
        assert_eq!(
            folder
                .run(&["-g", &format!("open(out, write, S), write(S, kept), write(shown), {ending}")])
                .output,
            "shown"
        );
        assert_eq!(folder.read("out"), "kept");
    }
}

#[test]
fn a_file_is_replaced_whole_or_not_at_all() {
    let folder = Folder::new().with("f.cnf", "old");
    folder
        .shell("ulimit -f 1; vennlog -g \"length(L, 300), sat(card([3], L)), sat_dimacs(L, 'f.cnf')\"", "")
        .complains(2, "cannot write 'f.cnf'");
    assert_eq!((folder.read("f.cnf"), folder.path().read_dir().unwrap().count()), ("old".into(), 1));
}

#[test]
fn the_timeout_stops_loops_and_solvers() {
    vennlog(&["--timeout", "0.2", "-g", "repeat, fail"]).complains(2, "--timeout");
    for engine in ["diagram", "cdcl"] {
        vennlog(&[
            "--timeout",
            "0.3",
            "--engine",
            engine,
            "-g",
            "run(30)",
            &project("benches/workloads/boolean/pigeons.pl"),
        ])
        .complains(2, "--timeout");
    }
}

#[test]
fn limits_hold_under_a_cap_on_memory() {
    let goals = [
        "assertz((p(X) :- p(f(X)), p(X))), p(a)",
        "findall(x, repeat, _)",
        "repeat, assertz(q(\"some text that takes room\")), fail",
        "length(As, 200), length(Bs, 200), append(As, Bs, Vs), sat(card([100], Vs)), reverse(Bs, Rs), maplist([A,B,A*B]>>true, As, Rs, Ps), sat(+Ps)",
    ];
    for goal in goals {
        let script = format!(
            "ulimit -v 700000; vennlog --engine diagram -g 'catch(({goal}), error(resource_error(R), _), write(R))'"
        );
        Folder::new().shell(&script, "").gives(0, "memory");
    }
}

#[test]
fn the_reader_keeps_to_the_memory_budget() {
    let folder =
        Folder::new().with("deep.pl", format!("t({}a{}).", "f(".repeat(1_000_000), ")".repeat(1_000_000)));
    folder.run(&["deep.pl", "-g", "t(f(_))"]).gives(0, "");
    folder.run(&["--memory", "100M", "deep.pl", "-g", "true"]).complains(2, "memory budget of 100 MB");
    folder
        .shell("ulimit -v 1000000; vennlog deep.pl -g true", "")
        .complains(2, "a third of what ulimit allows");
    let goal = "open('deep.pl', read, In), catch(read(In, _), error(resource_error(What), _), write(What))";
    folder.run(&["--memory", "100M", "-g", goal]).gives(0, "memory");
}

#[test]
fn a_budget_above_the_system_limit_is_lowered() {
    Folder::new()
        .shell("ulimit -v 1000000; vennlog --memory 8G -g 'sat_count(X+Y, N), write(N)'", "")
        .gives(0, "3");
}

#[test]
fn completions_may_go_to_a_closed_pipe() {
    Folder::new().shell("set -o pipefail; (sleep 0.2; vennlog --completions bash) | true", "").gives(0, "");
}

#[test]
fn pictures_hold_only_characters_that_xml_allows() {
    let folder = Folder::new();
    folder.run(&["-g", r"venn(['a\xFFFF\' = {'b\xFFFE\\x1\'}], 'v.svg')"]).gives(0, "");
    assert!(!folder.read("v.svg").contains(['\u{ffff}', '\u{fffe}', '\u{1}']));
}

#[test]
fn an_unknown_procedure_can_be_a_warning() {
    vennlog(&["-g", r"set_prolog_flag(unknown, warning), \+ absent(1)"])
        .complains(0, "unknown procedure absent/1");
}

#[test]
fn checking_warns_of_an_unsorted_set() {
    let folder = Folder::new()
        .with("bad.pl", "p(S) :- S = {b,a}.")
        .with("good.pl", "p(S) :- S = {1..3,a,b}, set(S = {b,a}).");
    folder.run(&["--check", "bad.pl"]).complains(0, "{b,a} is not in standard order");
    assert_eq!(folder.run(&["--check", "good.pl"]).errors, "");
}

#[test]
fn huge_goals_end_within_the_limits() {
    let folder = Folder::new().with("wide.csv", ",".repeat(22_000_000));
    folder.shell("mkfifo pipe", "").gives(0, "");
    let goals = [
        "length(L, 20000), circuit(L), label(L)",
        "length(L, 5000), chain(L, #<), L = [A|_], last(L, Z), minimize(Z-A, _)",
        "length(L, 12000), L ins 1..12000, all_different(L), flatzinc_save(out, L, satisfy)",
        "[X,Y,Z] ins 1..1000000, Z #= X^Y, flatzinc_save(out, [X,Y,Z], satisfy)",
        "numlist(1, 40, L), foldl([_,G,(G,G)]>>true, L, true, Body), Body",
        "numlist(1, 40, L), foldl([_,G,(G,G)]>>true, L, true, Body), assertz((p :- Body)), p",
        "csv_read_file('wide.csv', _)",
        "open(pipe, read, In), read(In, _)",
        "open(pipe, write, _)",
        "csv_read_file(pipe, _)",
        "consult(pipe)",
        "repeat, catch((repeat, fail), _, true), fail",
    ];
    for goal in goals {
        let ran = folder.shell(&format!("timeout 60 vennlog --timeout 0.3 --memory 300M -g \"{goal}\""), "");
        assert!(
            ran.status == 0 || ran.status == 2 && ran.errors.contains("resource limit"),
            "{goal}: {ran:?}"
        );
    }
}

#[test]
fn a_huge_body_runs_with_its_cuts() {
    let program = "negated(_, G, \\+ G).\n\
                   main :- numlist(1, 30000, L), foldl(negated, L, true, Deep), \
                   assertz((p(X) :- member(X, [1,2]), Deep, !)), assertz(p(3)), findall(X, p(X), Xs), print(Xs).";
    Folder::new()
        .with("deep.pl", program)
        .run(&["--memory", "300M", "deep.pl", "-g", "main"])
        .gives(0, "[1]");
}

#[test]
fn the_allocator_leaves_room_under_a_cap_on_addresses() {
    let ran =
        Folder::new().shell("ulimit -v 1300000; vennlog -g 'numlist(1, 100000000, L), length(L, _)'", "");
    ran.complains(2, "memory budget");
}

#[test]
fn a_file_that_is_open_already_is_written_to_and_not_replaced() {
    let folder = Folder::new().with("log", "old\n");
    let goal = "write(a), csv_write_file('/dev/stdout', [row(1)]), open('/dev/stdout', write, S), write(S, b), close(S), write(c)";
    folder.shell(&format!("vennlog -g \"{goal}\" >> log; vennlog -g \"{goal}\" > new"), "").gives(0, "");
    assert_eq!((folder.read("log"), folder.read("new")), ("old\na1\r\nbc".into(), "a1\r\nbc".into()));
}

#[test]
fn a_file_keeps_its_mode_and_a_link_its_place() {
    let script = "echo old > t.csv; chmod 666 t.csv; ln -s new.csv link.csv; umask 077; \
                  vennlog -g \"csv_write_file('t.csv', [row(1)]), csv_write_file('link.csv', [row(2)])\"; \
                  stat -c %a t.csv; readlink link.csv; cat t.csv new.csv";
    Folder::new().shell(script, "").gives(0, "666\nnew.csv\n1\r\n2\r\n");
}
