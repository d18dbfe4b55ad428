//! Options, exit statuses, answers and diagnostics.

use crate::support::{Folder, assert_snapshot, project, vennlog};

#[test]
fn exit_statuses() {
    vennlog(&["-q", "-g", "X = 1", "-t", "halt"]).gives(0, "");
    vennlog(&["-g", "fail"]).gives(1, "");
    vennlog(&["-e", "fail"]).gives(1, "false.\n");
    vennlog(&["-g", "write(a), halt(7)"]).gives(7, "a");
    vennlog(&["-g", "write(a), throw(b)"]).gives(2, "a").complains(2, "unhandled exception: b");
    vennlog(&["--no-such-option"]).complains(2, "--no-such-option");
    vennlog(&["missing.pl"]).complains(2, "missing.pl");
    Folder::new().with("bad.pl", "a(.\nb.\n").run(&["bad.pl", "-g", "b, write(loaded)"]).gives(2, "loaded");
    Folder::new()
        .with("odd.pl", ":- fail.\n:- unheard_of(1).\nb.\n")
        .run(&["odd.pl", "-g", "b"])
        .complains(0, "Warning: unknown procedure");
}

#[test]
fn style_check_mutes_warnings_for_one_file() {
    let sloppy = "a(X).\nb.\na(Y).\n";
    let folder = Folder::new()
        .with("muted.pl", format!(":- style_check([-singleton, -discontiguous]).\n{sloppy}"))
        .with("next.pl", "c(Z).\n");
    let errors = folder.run(&["muted", "next", "-g", "true"]).errors;
    assert!(errors.matches("Warning").count() == 1 && errors.contains("singleton variable: Z"), "{errors}");
}

#[test]
fn the_number_of_answers_is_limited() {
    let notice = "% Stopped after 2 answers; there may be more. Use --answers 0 for all.\n";
    vennlog(&["--answers", "2", "-e", "between(1, inf, X)"]).gives(0, &format!("X = 1 ;\nX = 2.\n{notice}"));
    assert_eq!(vennlog(&["--answers", "0", "-e", "between(1, 30, X)"]).output.lines().count(), 30);
}

#[test]
fn json_has_an_object_for_each_answer_and_error() {
    let ran = vennlog(&["--json", "-e", "member(X, [1, a]), sat(Y+Z), _ is X"]);
    let objects: Vec<serde_json::Value> =
        ran.output.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((ran.status, objects.len()), (2, 2));
    assert_eq!(
        (&objects[0]["bindings"], &objects[0]["constraints"]),
        (&serde_json::json!({"X": "1"}), &serde_json::json!(["sat(Y+Z)"]))
    );
    assert_eq!(objects[1]["error"]["kind"], "type_error");
}

#[test]
fn scripts_get_their_arguments() {
    let folder = Folder::new().with(
        "script",
        "#!/usr/bin/env vennlog\n:- initialization(main, main).\nmain(Arguments) :- print(Arguments).\n",
    );
    folder.shell("chmod +x script && ./script a -b", "").gives(0, "[a,'-b']");
    vennlog(&["-g", "current_prolog_flag(argv, A), print(A)", "--", "x", "y z"]).gives(0, "[x,'y z']");
}

#[test]
fn version_help_and_completions() {
    vennlog(&["--version"]).gives(0, concat!("vennlog ", env!("CARGO_PKG_VERSION"), "\n"));
    assert!(vennlog(&["--help"]).output.contains("Exit status"));
    assert!(vennlog(&["--completions", "bash"]).output.contains("--answers"));
}

#[test]
fn the_top_level_survives_errors() {
    let input = "assertz(kept(1)).\nfoo(.\nassertz((loop :- loop, kept(_))), loop.\n[user].\ntyped(2).\nend_of_file.\nkept(X), typed(Y).\n";
    Folder::new()
        .pipe(&["--memory", "100M"], input)
        .gives(2, "true.\ntrue.\nX = 1,\nY = 2.\n")
        .complains(2, "--memory");
}

#[test]
fn modules_keep_their_predicates_apart() {
    let library = ":- module(shapes, [twice/1, area/1]).\n:- meta_predicate(twice(0)).\ntwice(G) :- G, G.\narea(X) :- size(X).\nsize(module).\n";
    let program = ":- use_module(shapes).\nsize(user).\nset(mine).\nmain :- twice((size(S), write(S))), area(A), shapes:size(A), set(M), write(A-M).\n";
    Folder::new()
        .with("shapes.pl", library)
        .with("main.pl", program)
        .run(&["main", "-g", "main"])
        .gives(0, "userusermodule-mine");
}

fn faulty_programs() -> Folder {
    let copy = |folder: Folder, name| {
        folder.with(name, std::fs::read(project(&format!("tests/snapshots/{name}"))).unwrap())
    };
    ["faulty.pl", "deep.pl"].into_iter().fold(Folder::new(), copy)
}

/// Pipes the queries of a file to the top-level, each after a line that shows it.
fn transcript(name: &str) {
    let queries = std::fs::read_to_string(project(&format!("tests/snapshots/{name}.queries"))).unwrap();
    let folder = faulty_programs();
    let session = |queries: &str| format!("?- {queries}\n{}\n", folder.shell("vennlog 2>&1", queries).output);
    assert_snapshot(&format!("{name}.txt"), &queries.lines().map(session).collect::<String>());
}

#[test]
fn answers_read_well() {
    transcript("answers");
}

#[test]
fn diagnostics_teach() {
    transcript("diagnostics");
}

#[test]
fn check_reports_and_runs_nothing() {
    let ran = faulty_programs().run(&["--check", "faulty.pl"]);
    assert_snapshot("check.txt", &ran.gives(2, "").errors);
    for example in crate::support::files_in("examples", "pl") {
        assert_eq!(vennlog(&["--check", example.to_str().unwrap()]).gives(0, "").errors, "");
    }
}

#[test]
fn why_gives_each_post_its_own_line() {
    let folder = Folder::new().with("p.pl", "go :-\n sat(X =< Y),\n sat(_+X),\n sat(X),\n sat(~Y).\n");
    let output = folder.pipe(&["p.pl"], "go.\nwhy.\n").output;
    let lines: Vec<&str> = output.split("p.pl:").skip(1).map(|rest| &rest[..1]).collect();
    assert_eq!(lines, ["2", "4", "5"], "{output}");
}

#[test]
fn a_diagram_names_every_item_of_a_shared_node() {
    let folder = Folder::new();
    folder.run(&["-g", "sat(A+B), sat(B=:=C), sat_diagram([a=A, b=B, c=C], 'd.dot')"]).gives(0, "");
    assert!(folder.read("d.dot").contains(r#"label="b = c""#), "{}", folder.read("d.dot"));
}

#[test]
fn pictures_show_what_is_known() {
    let folder = Folder::new();
    folder.run(&["-g", "set([A subset B, ann in A, B - A \\= {}]), venn(['<A&>' = A, b = B], 'v.svg'), sat(X+Y), sat_diagram(['\"' = X, Y], 'd.dot')"]).gives(0, "");
    folder.run(&["-g", "set([partition([A, B, C, D, E], {1..9}), card(A) = 4]), venn([a = A, b = B, c = C, d = D, fifth = E], 'u.svg')"]).gives(0, "");
    assert!([">fifth</text>", ">4</text>"].iter().all(|part| folder.read("u.svg").contains(part)));
    let (svg, dot) = (folder.read("v.svg"), folder.read("d.dot"));
    assert_eq!((svg.matches("class=\"empty\"").count(), svg.matches("class=\"inhabited\"").count()), (1, 2));
    assert!(svg.contains(">&lt;A&amp;&gt;</text>") && svg.contains(">ann</text>"), "{svg}");
    assert!(
        dot.contains(r#"label="\"""#) && dot.contains(r#"label="Y""#) && dot.matches("->").count() == 4,
        "{dot}"
    );
}

#[test]
fn answers_and_their_order_do_not_depend_on_the_threads() {
    let query = "shares(40, 10, S, H), minimize(H, _), set_labeling(S)";
    let [one, four] = ["1", "4"].map(|count| {
        vennlog(&["--threads", count, "--answers", "3", &project("tests/cases/searching.pl"), "-e", query])
    });
    assert_eq!(one.output.matches("S = ").count(), 3, "{one:?}");
    four.gives(0, &one.output);
}

#[test]
fn limits_reach_every_thread() {
    let (file, goal) = (project("tests/cases/searching.pl"), "ruler(_, L), minimize(L, _)");
    vennlog(&["--threads", "4", "--timeout", "0.5", &file, "-g", goal]).complains(2, "--timeout");
    vennlog(&["--threads", "4", "--memory", "24M", &file, "-g", goal]).complains(2, "--memory");
}
