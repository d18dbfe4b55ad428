//! `why.` speaks in the words of the person who asked.

use crate::support::Folder;

const PROGRAM: &str = "\
rota(Shifts) :-
    length(Shifts, 5), Aiders = {ann,bob},
    set([all(S in Shifts, S subset {ann,bob,cy,dee,eve,fay,gus,hal,ivy,jo}),
         all(S in Shifts, S /\\ Aiders \\= {}),
         all(P in {ann,bob,cy}, clue(rest(P), count(S in Shifts, P in S) =< 2))]).
apart([]).
apart([X|Xs]) :- maplist(#\\=(X), Xs), apart(Xs).
";

fn why(query: &str) -> String {
    let ran = Folder::new().with("p.pl", PROGRAM).pipe(&["p.pl"], &format!("{query}.\nwhy.\n"));
    ran.output.split_once(".\n").unwrap().1.strip_suffix("true.\n").unwrap().into()
}

#[test]
fn a_failed_search_is_explained() {
    for search in
        ["label([X,Y,Z])", "set_count([X,Y,Z], _)", "maximize(X+Y, _)", "random_labeling(1, [X,Y,Z])"]
    {
        assert_eq!(
            why(&format!("[X,Y,Z] ins 1..2, X #\\= Y, Y #\\= Z, X #\\= Z, {search}")),
            "These constraints cannot hold together:\n  [X, Y, Z] ins 1..2\n  X #\\= Y\n  Y #\\= Z\n  X #\\= Z\n"
        );
    }
}

#[test]
fn instances_of_a_rule_are_cited_together() {
    let text = why("rota(_)");
    assert!(
        text.contains(
            "p.pl:4, in rota/1: all(S in Shifts, S /\\ Aiders \\= {})\n      for S = item 1; S = item 2;"
        ),
        "{text}"
    );
    assert!(
        text.contains("with Aiders = {ann,bob}\n  clue rest(ann), rest(bob)\n") && text.lines().count() == 6,
        "{text}"
    );
    let text = why("length(L, 5), L ins 1..4, apart(L), label(L)");
    assert!(text.contains("p.pl:7, in apart/1: maplist(#\\=(X), Xs)\n      posted 10 times\n"), "{text}");
}

#[test]
fn nothing_internal_is_shown() {
    assert_eq!(why("set(a in {})"), "This constraint cannot hold:\n  set(a in {})\n");
    assert_eq!(
        why("[X,Y] ins 1..5, set(abs(X-Y) #= 1)"),
        "No constraint failed or forced a value in the last query.\n"
    );
    assert_eq!(
        why("set([function(F, {a,b}, {1,2}), F@a > F@b, F@b = 2])"),
        "These constraints cannot hold together:\n  set(function(F, {a,b}, {1,2}))\n  set(F@a > F@b)\n  set(F@b = 2)\n"
    );
}

#[test]
fn a_derivative_by_a_variable_gets_a_hint() {
    Folder::new().run(&["-g", "sat(d(X, X*Y))"]).complains(2, "a derivative is taken by a constant");
}

fn table(content: &[u8], goal: &str) -> crate::support::Ran {
    Folder::new().with("t.csv", content).run(&["-e", goal])
}

#[test]
fn tables_of_members_are_read_however_they_were_saved() {
    let text = "Name ;Chess;Age;Drama;Golf\r\nAnn\u{a0};X;31;yes;\r\n\r\n Bob; \u{a0};7;✓;no\r\n";
    let wide: Vec<u8> = [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    for content in [text.as_bytes(), &wide, text.replace(';', "\t").replace("\r\n", "\r").as_bytes()] {
        table(content, "csv_sets('t.csv', name, S)")
            .gives(0, "S = ['Chess'={'Ann'},'Drama'={'Ann','Bob'},'Golf'={}].\n");
    }
    table(b"who,clubs\nann,\"b, a\"\nbob,a\nann,c\n", "csv_sets('t.csv', who, clubs, S)")
        .gives(0, "S = [a={ann,bob},b={ann},c={ann}].\n");
    table(b"", "csv_write_sets('t.csv', who, [a={1,x}, b={}]), csv_sets('t.csv', who, S), csv_columns('t.csv', H, _)")
        .gives(0, "S = [a={1,x},b={}],\nH = [who,a,b].\n");
}

#[test]
fn a_doubtful_cell_is_an_error() {
    table(b"who,a\nann,x\nbob,maybe\ncy,x\n", "csv_sets('t.csv', who, _)")
        .complains(2, "line 3")
        .complains(2, "column");
    table(b"who,a\nann,x\n,x\n", "csv_sets('t.csv', who, _)").complains(2, "line 3");
}
