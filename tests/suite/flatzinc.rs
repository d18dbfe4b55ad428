//! The FlatZinc solver: each predicate against its definition, its flags and its errors; and MiniZinc, if it is there.

use crate::support::{BINARY, Folder, Ran, project};
use fastrand::Rng;
use std::collections::BTreeSet;
use std::process::Command;

fn solved(text: &str, flags: &[&str]) -> Ran {
    Folder::new().with("model.fzn", text).run(&[&["--flatzinc", "model.fzn"], flags].concat())
}

/// Arguments, all flattened. A Boolean is 0 or 1, and a set of 0 to 2 has one bit for each element.
type Meaning = fn(&[i64]) -> bool;

fn list(set: i64) -> Vec<i64> {
    (0..3).filter(|element| set >> element & 1 == 1).collect()
}

fn power(base: i64, exponent: i64) -> Option<i64> {
    let plain = base.pow(exponent.unsigned_abs() as u32);
    if exponent < 0 { 1i64.checked_div(plain) } else { Some(plain) }
}

fn element(v: &[i64]) -> bool {
    (1..=2).contains(&v[0]) && v[v[0] as usize] == v[3]
}

/// `I`, `B` and `S` are an integer, a Boolean and a set, and `#` is a known integer.
const RELATIONS: &[(&str, &str, Meaning)] = &[
    ("int_eq", "I,I", |v| v[0] == v[1]),
    ("int_ne", "I,I", |v| v[0] != v[1]),
    ("int_le", "I,I", |v| v[0] <= v[1]),
    ("int_lt", "I,I", |v| v[0] < v[1]),
    ("int_lin_eq", "[#,#],[I,I],#", |v| v[0] * v[2] + v[1] * v[3] == v[4]),
    ("int_lin_ne", "[#,#],[I,I],#", |v| v[0] * v[2] + v[1] * v[3] != v[4]),
    ("int_lin_le", "[#,#],[I,I],#", |v| v[0] * v[2] + v[1] * v[3] <= v[4]),
    ("bool_lin_eq", "[#,#],[B,B],I", |v| v[0] * v[2] + v[1] * v[3] == v[4]),
    ("bool_lin_le", "[#,#],[B,B],#", |v| v[0] * v[2] + v[1] * v[3] <= v[4]),
    ("bool_eq", "B,B", |v| v[0] == v[1]),
    ("bool_not", "B,B", |v| v[0] != v[1]),
    ("bool_xor", "B,B", |v| v[0] != v[1]),
    ("bool_le", "B,B", |v| v[0] <= v[1]),
    ("bool_lt", "B,B", |v| v[0] < v[1]),
    ("bool_clause", "[B,B],[B]", |v| v[0] + v[1] >= v[2]),
    ("array_bool_xor", "[B,B,B]", |v| v[0] ^ v[1] ^ v[2] == 1),
    ("set_in", "I,S", |v| list(v[1]).contains(&v[0])),
    ("set_eq", "S,S", |v| v[0] == v[1]),
    ("set_ne", "S,S", |v| v[0] != v[1]),
    ("set_subset", "S,S", |v| v[0] & !v[1] == 0),
    ("set_superset", "S,S", |v| v[1] & !v[0] == 0),
    ("set_le", "S,S", |v| list(v[0]) <= list(v[1])),
    ("set_lt", "S,S", |v| list(v[0]) < list(v[1])),
];

const OTHERS: &[(&str, &str, Meaning)] = &[
    ("int_abs", "I,I", |v| v[0].abs() == v[1]),
    ("int_plus", "I,I,I", |v| v[0] + v[1] == v[2]),
    ("int_times", "I,I,I", |v| v[0] * v[1] == v[2]),
    ("int_div", "I,I,I", |v| v[0].checked_div(v[1]) == Some(v[2])),
    ("int_mod", "I,I,I", |v| v[0].checked_rem(v[1]) == Some(v[2])),
    ("int_min", "I,I,I", |v| v[0].min(v[1]) == v[2]),
    ("int_max", "I,I,I", |v| v[0].max(v[1]) == v[2]),
    ("int_pow", "I,I,I", |v| power(v[0], v[1]) == Some(v[2])),
    ("bool2int", "B,I", |v| v[0] == v[1]),
    ("bool_and", "B,B,B", |v| v[0] & v[1] == v[2]),
    ("bool_or", "B,B,B", |v| v[0] | v[1] == v[2]),
    ("bool_xor", "B,B,B", |v| v[0] ^ v[1] == v[2]),
    ("array_bool_and", "[B,B,B],B", |v| v[0] & v[1] & v[2] == v[3]),
    ("array_bool_or", "[B,B,B],B", |v| v[0] | v[1] | v[2] == v[3]),
    ("array_bool_and", "[],B", |v| v[0] == 1),
    ("array_int_maximum", "I,[I,I,I]", |v| v[0] == v[1].max(v[2]).max(v[3])),
    ("array_int_minimum", "I,[I,I,I]", |v| v[0] == v[1].min(v[2]).min(v[3])),
    ("array_int_element", "I,[#,#],I", element),
    ("array_var_int_element", "I,[I,I],I", element),
    ("array_var_bool_element", "I,[B,B],B", element),
    ("array_var_set_element", "I,[S,S],S", element),
    ("set_card", "S,I", |v| i64::from(v[0].count_ones()) == v[1]),
    ("set_union", "S,S,S", |v| v[0] | v[1] == v[2]),
    ("set_intersect", "S,S,S", |v| v[0] & v[1] == v[2]),
    ("set_diff", "S,S,S", |v| v[0] & !v[1] == v[2]),
    ("set_symdiff", "S,S,S", |v| v[0] ^ v[1] == v[2]),
    ("fzn_all_different_int", "[I,I,I]", |v| v[0] != v[1] && v[1] != v[2] && v[0] != v[2]),
    ("fzn_all_disjoint", "[S,S,S]", |v| v[0] + v[1] + v[2] == v[0] | v[1] | v[2]),
    ("fzn_partition_set", "[S,S],S", |v| v[0] & v[1] == 0 && v[0] | v[1] == v[2]),
    ("vennlog_circuit", "[I,I,I]", |v| v == [2, 3, 1] || v == [3, 1, 2]),
    ("vennlog_inverse", "[I,I],[I,I]", |v| v == [1, 2, 1, 2] || v == [2, 1, 2, 1]),
    ("vennlog_table", "[I,I],[#,#,#,#]", |v| v[..2] == v[2..4] || v[..2] == v[4..]),
    ("vennlog_disjunctive", "[I,I],[2,0]", |v| v[0] + 2 <= v[1] || v[1] <= v[0]),
    ("vennlog_cumulative", "[I,I],[I,2],[I,1],2", |v| {
        let usage = |time| {
            i64::from((v[0]..v[0] + v[2]).contains(&time)) * v[3]
                + i64::from((v[1]..v[1] + 2).contains(&time))
        };
        v[2] >= 0 && v[3] >= 0 && (-3..7).all(|time| usage(time) <= 2)
    }),
];

fn text(kind: char, value: i64) -> String {
    match kind {
        'B' => (value == 1).to_string(),
        'S' => format!("{{{}}}", list(value).iter().map(i64::to_string).collect::<Vec<_>>().join(", ")),
        _ => value.to_string(),
    }
}

/// Each argument is a constant, a new variable or an earlier one.
fn check(random: &mut Rng, name: &str, pattern: &str, meaning: &dyn Fn(&[i64]) -> bool) {
    let (mut variables, mut arguments) = (Vec::<(char, Vec<i64>)>::new(), Vec::<Result<usize, i64>>::new());
    let (mut model, mut call) = (String::new(), String::new());
    for kind in pattern.chars() {
        let (values, declared): (Vec<i64>, String) = match kind {
            'B' => (vec![0, 1], "bool".into()),
            'I' | '#' => ((-2..=3).collect(), "-2..3".into()),
            'S' => {
                let most = random.i64(0..8) | random.i64(0..8);
                ((0..8).filter(|own| own & !most == 0).collect(), format!("set of {}", text('S', most)))
            }
            _ => {
                call.push(kind);
                continue;
            }
        };
        if kind == '#' || random.u8(..5) == 0 {
            let value = values[random.usize(..values.len())];
            call += &text(kind, value);
            arguments.push(Err(value));
            continue;
        }
        let at =
            variables.iter().position(|own| own.0 == kind).filter(|_| random.u8(..6) == 0).unwrap_or_else(
                || {
                    model += &format!("var {declared}: x{} :: output_var;\n", variables.len());
                    variables.push((kind, values));
                    variables.len() - 1
                },
            );
        call += &format!("x{at}");
        arguments.push(Ok(at));
    }
    let extended = |rows: Vec<Vec<i64>>, own: &(char, Vec<i64>)| {
        rows.iter().flat_map(|row| own.1.iter().map(move |&value| [&row[..], &[value]].concat())).collect()
    };
    let mut rows = variables.iter().fold(vec![Vec::new()], extended);
    rows.retain(|row| {
        meaning(&Vec::from_iter(arguments.iter().map(|own| own.map_or_else(|value| value, |at| row[at]))))
    });
    let printed = |row: &Vec<i64>| {
        row.iter()
            .enumerate()
            .map(|(at, &own)| format!("x{at} = {};\n", text(variables[at].0, own)))
            .collect()
    };
    let mut expected: Vec<String> = rows.iter().map(printed).collect();
    expected.push(if rows.is_empty() { "=====UNSATISFIABLE=====\n" } else { "==========\n" }.into());
    model += &format!("constraint {name}({call});\nsolve satisfy;\n");
    let ran = solved(&model, &["-a"]);
    let mut found = Vec::from_iter(ran.output.split("----------\n"));
    found.sort();
    expected.sort();
    assert!(found == expected, "{model}{ran:?}");
}

#[test]
fn each_predicate_has_the_solutions_of_its_definition() {
    let rounds = std::env::var("VENNLOG_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    for random in &mut Vec::from_iter((0..12 * rounds).map(Rng::with_seed)) {
        RELATIONS
            .iter()
            .chain(OTHERS)
            .for_each(|(name, pattern, meaning)| check(random, name, pattern, meaning));
        for (name, pattern, meaning) in RELATIONS {
            check(random, &format!("{name}_reif"), &format!("{pattern},B"), &|v| {
                meaning(v) == (v[v.len() - 1] == 1)
            });
            check(random, &format!("{name}_imp"), &format!("{pattern},B"), &|v| {
                meaning(v) || v[v.len() - 1] == 0
            });
        }
    }
}

const CHOICE: &str = "predicate unused(array [int] of var int: a);
array [1..2] of int: w = [0x2, -0o3]; % weights
var 1..4: x :: output_var;
var {1,3}: y :: is_defined_var :: name(\"y;\", [1.5, f(2)]);
array [1..2] of var 1..3: both :: output_array([0..0, 1..2]) = [x, y];
constraint int_lin_le(w, both, -1) :: domain;
constraint int_ne(both[1], 2);
";

#[test]
fn flags_say_what_is_printed() {
    let (any, best) = (
        format!("{CHOICE}solve satisfy;"),
        format!("{CHOICE}solve :: int_search(both, input_order) maximize x;"),
    );
    let counts =
        |flags| ["----------", "=========="].map(|line| solved(&any, flags).output.matches(line).count());
    assert_eq!(
        [counts(&[]), counts(&["-n", "2"]), counts(&["-a", "-f", "-p", "2", "-r", "7"])],
        [[1, 0], [2, 0], [3, 1]]
    );
    solved(&best, &[]).gives(0, "x = 3;\nboth = array2d(0..0, 1..2, [3, 3]);\n----------\n==========\n");
    assert!(solved(&best, &["-s"]).output.ends_with("%%%mzn-stat: solutions=1\n%%%mzn-stat-end\n"));
}

#[test]
fn integers_need_no_bounds() {
    let far = "var int: x :: output_var;\nvar int: y;\nconstraint int_lin_eq([1,-3000000000], [x,y], 0);\nconstraint int_ne(y, 0);\n";
    solved(&format!("{far}constraint int_le(0, y);\nsolve minimize x;"), &[])
        .gives(0, "x = 3000000000;\n----------\n==========\n");
    assert!(solved(&format!("{far}solve satisfy;"), &[]).output.ends_with("000;\n----------\n"));
    assert!(solved(&format!("{far}solve minimize x;"), &[]).output.ends_with("=====UNBOUNDED=====\n"));
    solved(&format!("{far}constraint int_lt(x, y);\nconstraint int_lt(y, x);\nsolve satisfy;"), &[])
        .gives(0, "=====UNSATISFIABLE=====\n");
}

#[test]
fn a_set_without_bounds_gets_them_from_its_definition() {
    let sets = "var set of int: a :: output_var;\nvar set of int: b;\nconstraint set_card(a, 3);\n";
    let rules =
        "constraint set_union(b, {7}, a);\nconstraint array_set_element(2, [{1}, 2..3], b);\nsolve satisfy;";
    solved(&[sets, rules].concat(), &["-a"]).gives(0, "a = {2, 3, 7};\n----------\n==========\n");
}

#[test]
fn a_time_limit_leaves_the_search_open() {
    let variables: String = (0..80).map(|at| format!("var bool: x{at} :: output_var;\n")).collect();
    let ran = solved(&format!("{variables}solve satisfy;"), &["-a", "-t", "100"]);
    assert!(ran.status == 0 && (ran.output.ends_with("----------\n") || ran.output == "=====UNKNOWN=====\n"));
}

#[test]
fn a_malformed_file_gets_an_error_with_its_place() {
    let deep = format!("solve :: {}", "f(".repeat(1_000_000));
    for (text, words, place) in [
        ("var 1..3: x;\nconstraint int_eq(x y);", "this cannot stand here", "2:21"),
        ("var 1..3: x;\nconstraint int_eq(x, y);", "y is not declared", "2:22"),
        ("constraint int_eq(1, {1});", "argument 2 of int_eq must be an integer", "1:1"),
        ("constraint bool_not(2, true);", "must be a Boolean", "1:1"),
        ("constraint gecode_own(1);", "no predicate gecode_own", "1:1"),
        ("constraint int_lin_eq([1], [], 0);", "differ in length", "1:1"),
        ("\nvar float: x;", "floats are not supported", "2:1"),
        ("var 0.0..1.0: x;", "floats are not supported", "1:1"),
        ("var set of int: x;\nsolve satisfy;", "finite set", "1:17"),
        ("int: x = 99999999999999999999;", "64 bits", "1:10"),
        ("var bool: x;\nvar bool: x;", "declared twice", "2:11"),
        ("var bool: x;", "without a solve item", "1:13"),
        ("solve satisfy", "without a semicolon", "1:7"),
        ("solve satisfy; é", "no such character", "1:16"),
        (&deep, "nested more than 64 deep", "1:139"),
    ] {
        solved(text, &[]).complains(2, words).complains(2, &format!("model.fzn:{place} "));
    }
    solved("var set of 1..9000000000000: s;\nsolve satisfy;", &[]).complains(2, "memory budget");
    Folder::new().run(&["--flatzinc", "absent.fzn"]).complains(2, "cannot read absent.fzn");
}

/// The solutions, or the best one, and how the search ended.
fn by_minizinc(folder: &Folder, solver: &str, arguments: &[&str]) -> BTreeSet<String> {
    let mut command = Command::new("minizinc");
    let ran = folder.execute(
        command.env("MZN_SOLVER_PATH", folder.path()).args(["--solver", solver]).args(arguments),
        "",
    );
    assert!(ran.status == 0 && ran.output.ends_with("=====\n"), "{solver} {arguments:?}: {}", ran.errors);
    ran.output.split("----------\n").map(String::from).collect()
}

fn agrees_with_gecode(model: &str, arguments: &[&str]) {
    let folder = Folder::new().with("model.mzn", model);
    assert_eq!(folder.execute(Command::new(BINARY).args(["--minizinc-setup", "."]), "").status, 0);
    // Gecode's own library orders sets otherwise, and does not fit every version of MiniZinc.
    let peer = by_minizinc(&folder, "gecode", &[&["-G", "std", "model.mzn"], arguments].concat());
    assert!(by_minizinc(&folder, "vennlog", &[&["model.mzn"], arguments].concat()) == peer, "{model}");
}

#[test]
#[ignore = "needs the command minizinc, with Gecode"]
fn the_workloads_agree_with_gecode() {
    let listed = [
        ("integers/queens", 7),
        ("integers/series", 9),
        ("integers/magic", 3),
        ("integers/intervals", 7),
        ("integers/triples", 40),
    ];
    let of_sets = [("sets/steiner", 3), ("sets/schur", 5), ("sets/covers", 4), ("sets/halves", 12)];
    let best = [
        ("integers/ruler", 6),
        ("integers/shop", 4),
        ("integers/crew", 6),
        ("sets/knapsack", 15),
        ("sets/bins", 8),
        ("sets/clique", 30),
    ];
    for (name, size) in listed.into_iter().chain(of_sets).chain(best) {
        let (model, data) = (
            std::fs::read_to_string(project(&format!("benches/workloads/{name}.mzn"))).unwrap(),
            format!("n={size}"),
        );
        agrees_with_gecode(&model, &["-D", &data, if model.contains("imize") { "-f" } else { "-a" }]);
    }
}

/// `I` is an integer, `S` a set and `#` a number.
const RANDOM_CONSTRAINTS: &[&str] = &[
    "all_different([I, I, I])",
    "circuit(x)",
    "inverse(array1d(1..2, [I, I]), array1d(2..3, [I, I]))",
    "table([I, I], [| #, # | #, # | #, # | #, # |])",
    "cumulative([I, I, I], [#, I, 2], [I, 1, #], I)",
    "disjunctive([I, I, I], [#, #, 1])",
    "disjunctive_strict([I, I], [I, #])",
    "all_disjoint([S, S])",
    "partition_set([S, S], 1..3)",
    "I in S",
    "card(S union S) = I",
    "S subset S symdiff {#}",
    "[S, S, {#}][I] != S",
    "I * I - # <= I div (I + 1) + I mod 3",
    "max([I, I, #]) = x[I]",
    "sum(e in S)(e) != I + #",
];

#[test]
#[ignore = "needs the command minizinc, with Gecode"]
fn random_models_agree_with_gecode() {
    let rounds = std::env::var("VENNLOG_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    for mut random in (0..60 * rounds).map(Rng::with_seed) {
        let mut model =
            "include \"globals.mzn\";\narray [0..3] of var 0..3: x;\narray [1..2] of var set of 1..3: s;\n"
                .to_string();
        for _ in 0..2 {
            let pattern = RANDOM_CONSTRAINTS[random.usize(..RANDOM_CONSTRAINTS.len())];
            let filled = |kind| match kind {
                'I' => format!("x[{}]", random.u8(..4)),
                'S' => format!("s[{}]", random.u8(1..3)),
                '#' => random.u8(..4).to_string(),
                other => other.into(),
            };
            let (text, is_global) = (
                pattern.chars().map(filled).collect::<String>(),
                pattern.ends_with(')') && !pattern.contains(" div "),
            );
            model += &format!(
                "constraint {text}{};\n",
                if is_global || random.bool() { "" } else { " xor x[0] < x[3]" }
            );
        }
        agrees_with_gecode(&(model + "solve satisfy;\n"), &["-a"]);
    }
}
