//! Data in and out: tables as people save them, JSON for programs, and FlatZinc for other solvers.

use crate::support::{Folder, vennlog};
use std::process::Command;

const COLUMNS: [&str; 3] = ["-g", "csv_columns('t.csv', [name, 'Fee'], Rows), print(Rows)", "-q"];
const ROWS: &str = "[[zoë,12.5],['a, b',3]]";

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let forms = [
        "name,club,fee\nzoë,x,12.5\n\"a, b\",y,3\n".into(),
        "\u{feff}Name ; Club ; FEE\r\n zoë ;x;12,5\r\n;;\r\n\r\na, b;y;3".into(),
        "Members of 2020\r\r\"name\"\t\"club\"\t\"fee\"\rzoë\t\"x\ry\"\t12.5\ra, b\t\t3\r".into(),
        "sep=,\nName,,\nfee, name,\n12.5, zoë,\n3, \"a, b\",\n".into(),
        b"name;fee\r\nzo\xeb;12.5\r\na, b;3\r\n".to_vec(),
        utf16("\u{feff}name\tfee\r\nzoë\t12.5\r\na, b\t3\r\n"),
        utf16("name\tfee\nzoë\t12.5\na, b\t3\n"),
    ];
    for form in forms {
        Folder::new().with("t.csv", form).run(&COLUMNS).gives(0, ROWS);
    }
}

#[test]
fn a_table_that_is_in_doubt_is_an_error_with_its_line() {
    for (text, words) in [
        ("name,price\na,1\n", "the headers in line 1 are: name, price"),
        ("name,fee,Fee\na,1,2\n", "several columns have this header"),
        ("name,fee\n\na,1\n\"b,2\nc,3\n", "line 4: a quote is opened"),
        ("name,fee\n\"b,2\nc,3\n\"d\",4\n", "line 2: a quote is opened"),
        ("name,fee\n\n\na,1,5\n", "line 4: this row has 3 cells"),
        ("name,fee\na,1\nthe end\n", "line 3: this row has 1 cell"),
        ("name;fee\na;1,234\n", "line 2: in the column Fee, the comma of 1,234"),
        ("name;fee\na;1.5\nb;2,5\n", "line 3: in the column Fee, 2,5 has a decimal comma"),
        ("PK\u{3}\u{4}\0binary", "line 1 is binary"),
        ("", "the file is empty"),
    ] {
        Folder::new().with("t.csv", text).run(&COLUMNS).complains(2, words);
    }
}

#[test]
fn json_values_are_data() {
    let query = "write(own), set([S = {1, b}, T = ~{a}]), X = f([2.5, \"s\", Y], []), N is 10**20";
    let ran = vennlog(&["--json-values", "-e", query]);
    let expected = r#""bindings":{"S":{"set":[1,"b"]},"T":{"all_but":["a"]},"X":{"functor":"f","arguments":[[2.5,"s",{"variable":"Y"}],[]]},"N":100000000000000000000},"constraints":[]}"#;
    assert!(
        ran.output.starts_with("{\"query\":")
            && ran.output.trim_end().ends_with(expected)
            && ran.errors == "own",
        "{ran:?}"
    );
    let lines =
        |options: &[&str]| vennlog(&[options, &["-e", "between(1, 30, X)"]].concat()).output.lines().count();
    assert_eq!(
        [lines(&["--json-values"]), lines(&["--json-values", "--answers", "2"]), lines(&["--json"])],
        [30, 2, 20]
    );
}

#[test]
fn flatzinc_names_its_variables_and_its_goal() {
    let folder = Folder::new();
    folder
        .run(&[
            "-g",
            "[X, Y] ins 1..9, X*Y #= 12, flatzinc_save('m.fzn', [X, width = Y], max(X - Y)), var(X)",
        ])
        .gives(0, "");
    let text = folder.read("m.fzn");
    assert!(
        ["X :: output_var", "x_width :: output_var", "constraint int_times(", "solve maximize"]
            .iter()
            .all(|part| text.contains(part)),
        "{text}"
    );
    folder.run(&["-g", "X #> 0, flatzinc_save('m.fzn', [X], satisfy)"]).complains(2, "infinitely many");
}

#[test]
#[ignore = "needs the command minizinc"]
fn peer_gecode_counts_the_solutions_of_flatzinc_files() {
    let problems = [
        "Vs = [X, Y, Z], [X, Y] ins -5..5, Z #= X div Y + X mod Y",
        "Vs = [X, Y, Z], [X, Y] ins -5..5, Z #= X // Y - X rem Y + abs(X) + min(X, Y)",
        "Vs = [X, Y, Z], X in -3..3, Y in -1..4, Z #= X^Y",
        "length(Vs, 5), circuit(Vs)",
        "Vs = [A, B, C], Vs ins 0..4, cumulative([task(A, 2, _, 1, _), task(B, 3, _, 2, _), task(C, 1, _, 2, _)], [limit(3)])",
        "Vs = [I, X, Y, B], element(I, [3, X, 7], Y), X in 1\\/4..6, Y in 4\\/7 #<==> B",
        "Vs = [X, Y, Z], tuples_in([[X, Y]], [[1, 2], [2, 2], [3, 1]]), Z in 1..3, all_different(Vs), X #< Y #==> Z #\\= 1",
        "Vs = [A, B, C, D], sat(card([1, 3], Vs) * (A # B + C*D))",
        "Vs = [S, T], set([S subset T, T subset {a, b, 1..3}, card(T - S) = 2])",
    ];
    for problem in problems {
        let (folder, labeling) =
            (Folder::new(), if problem.contains("set(") { "set_labeling" } else { "label" });
        let ran = folder.run(&["-g", &format!("{problem}, flatzinc_save('m.fzn', Vs, satisfy), aggregate_all(count, {labeling}(Vs), N), write(N)")]);
        let peer = folder.execute(Command::new("minizinc").args(["--solver", "gecode", "-a", "m.fzn"]), "");
        let solutions: std::collections::BTreeSet<&str> =
            peer.output.split("----------\n").filter(|part| part.contains(';')).collect();
        assert_eq!(ran.output, solutions.len().to_string(), "{problem}: {}{}", ran.errors, peer.errors);
    }
    let folder = Folder::new();
    folder
        .run(&["-g", "set([S subset {1..9}, sum(S) = 20]), flatzinc_save('m.fzn', [S], max(card(S)))"])
        .gives(0, "");
    assert!(
        folder
            .execute(Command::new("minizinc").args(["--solver", "gecode", "m.fzn"]), "")
            .output
            .contains("Objective = 5;")
    );
}

#[test]
fn a_stray_byte_spoils_no_other_accent() {
    let table = ["name,fee\nzoë,1\n".as_bytes(), b"ren\xe9,2\n", "bjørn,3\n".as_bytes()].concat();
    let ran = Folder::new().with("t.csv", table).run(&COLUMNS);
    ran.gives(0, "[[zoë,1],[rené,2],[bjørn,3]]").complains(0, "t.csv, line 3: this file is partly UTF-8");
}

#[test]
fn only_a_program_names_its_encoding() {
    let table = "name,fee\n:- encoding(iso_latin_1),1\nzoë,2\n";
    Folder::new().with("t.csv", table).run(&COLUMNS).gives(0, "[[':- encoding(iso_latin_1)',1],[zoë,2]]");
    let program = b":- encoding(iso_latin_1).\nmain :- atom_codes('\x80\xe9', Codes), print(Codes).\n";
    Folder::new().with("p.pl", program).run(&["p.pl", "-g", "main"]).gives(0, "[128,233]");
}

#[test]
fn no_written_cell_becomes_a_formula() {
    let goal =
        "csv_write_stream(user_output, [row('x;=1+1', 'a|b', 'a\\tb', '＝1', 'say \"a\"'), row('')], [])";
    vennlog(&["-g", goal]).gives(0, "\"x;=1+1\",\"a|b\",\"a\tb\",'＝1,\"say \"\"a\"\"\"\r\n\"\"\r\n");
}

#[test]
fn any_json_key_is_a_key() {
    let goal = r#"atom_json_term('[{"$serde_json::private::Number": "1"}, 1.5]', Term, []), print(Term)"#;
    vennlog(&["-g", goal]).gives(0, "[json(['$serde_json::private::Number'='1']),1.5]");
}

#[test]
fn flatzinc_says_what_it_cannot_hold() {
    let saved = |goal: &str| vennlog(&["-g", &format!("{goal}, flatzinc_save('/dev/stdout', [X], satisfy)")]);
    assert!(saved("set(X = {a,b})").output.contains("has: [{a},{b}]"));
    assert!(saved("set(X in {a})").output.contains("has: [{a}]"));
    saved("X in 0..10000000000").complains(0, "past 32 bits");
    saved("Y in 60..70, X #= 2^Y").complains(2, "64 bits");
}
