//! DIMACS files and `--solver`.

use crate::support::{Folder, Ran};

const HARD: &str = "sat(X+Y), sat(~X + ~Y), sat(X =< Z), sat(Y + ~Z + W), sat(X), write(Y-Z)";

fn with_solver(script: &str) -> Ran {
    Folder::new().with("my solver.sh", script).run(&[
        "--engine",
        "cdcl",
        "--solver",
        "sh 'my solver.sh'",
        "-g",
        HARD,
    ])
}

#[test]
fn a_solver_that_misbehaves_gives_a_clear_error() {
    with_solver("kill -9 $$").complains(2, "died");
    with_solver("echo hello").complains(2, "printed no verdict");
    with_solver("echo s UNSATISFIABLE; exit 10").complains(2, "exit code 10 says the opposite");
    with_solver("echo s SATISFIABLE; exit 20").complains(2, "exit code 20 says the opposite");
    with_solver("echo s MAYBE").complains(2, "s MAYBE");
    with_solver("echo s SATISFIABLE; echo v one 0").complains(2, "`one`");
    with_solver("echo s SATISFIABLE; echo v -2 -3 -4 -5 0").complains(2, "does not satisfy");
    Folder::new()
        .run(&["--engine", "cdcl", "--solver", "no-such-solver", "-g", HARD])
        .complains(2, "could not be run");
}

#[test]
fn the_command_gets_no_shell() {
    let folder = Folder::new();
    folder
        .run(&["--engine", "cdcl", "--solver", "echo $(touch made) ; touch made", "-g", HARD])
        .complains(2, "printed no verdict");
    assert!(!folder.path().join("made").exists());
}

#[test]
#[ignore = "needs the command cadical"]
fn cadical_solves_components_and_dimacs_files() {
    with_solver("exec cadical \"$1\"").gives(0, "0-1");
    let pigeons = crate::support::project("tests/programs/exclusions.pl");
    Folder::new().run(&["--solver", "cadical -q", "-g", "run(8)", &pigeons]).gives(0, "impossible\n");
    let script = "vennlog -g \"sat(card([1], [A,B,C])), sat_dimacs([A,B,C], 'f.cnf')\" && grep -c '^c var' f.cnf && cadical -q f.cnf | head -1";
    Folder::new().shell(script, "").gives(0, "3\ns SATISFIABLE\n");
}

#[test]
fn a_stopped_solver_leaves_nothing_behind() {
    for (option, ending) in [("--timeout 1", ""), ("", "kill $!;")] {
        let folder = Folder::new().with("solver.sh", "sleep 100 & echo $1 > file; echo $! > child; wait");
        let script = format!(
            "vennlog {option} --engine cdcl --solver 'sh solver.sh' -g '{HARD}' & \
             while [ ! -s child ]; do sleep 0.01; done; {ending} wait; ls $(cat file); grep -s '^State:.S' /proc/$(cat child)/status"
        );
        assert_eq!(folder.shell(&script, "").output, "", "{option}{ending}");
    }
}

#[test]
fn the_linked_solvers_go_on_beside_it() {
    let pigeons = crate::support::project("tests/programs/exclusions.pl");
    let folder = Folder::new().with("solver.sh", "sleep 1000");
    folder
        .run(&["--timeout", "100", "--solver", "sh solver.sh", "-g", "run(9)", &pigeons])
        .gives(0, "impossible\n");
}

#[test]
fn a_solver_that_gives_up_leaves_the_answer_to_the_others() {
    with_solver("echo s UNKNOWN").gives(0, "0-1");
}

#[test]
fn a_file_has_as_many_clauses_as_it_says() {
    let load =
        |text| Folder::new().with("f.cnf", text).run(&["-g", "dimacs_load('f.cnf', Values), print(Values)"]);
    load("p cnf 2 2\n1 0 c the first\n-2 0 comment 7 0\n").gives(0, "[1,0]");
    load("p cnf 2 2\n1 0\n-2 0\n0\n").complains(2, "line 4: the header promises only 2 clauses");
}
