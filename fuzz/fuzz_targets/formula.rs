//! Any formula, well typed or not, raises an error or has the same solutions in either order of its items.
#![no_main]

const GRAMMAR: &vennlog_fuzz::Grammar = &[
    (
        't',
        &["S", "R", "F", "X", "N", "A", "B", "0", "1", "3", "a", "0.5", "{}", "{1..3}", "{1-2,2-1}", "[1-a]"],
        &[
            "$t-$t",
            "$t+$t",
            "$t//$t",
            "$t\\/ $t",
            "$t/\\ $t",
            "~ $t",
            "#($t)",
            "$t@ $t",
            "f($t)",
            "{$t,$t}",
            "{$t|$b}",
            "card($t)",
            "min($t)",
            "sum([$b],$t)",
            "count([$b],$f)",
            "union($t)",
            "cross($t,$t)",
            "image($t,$t)",
            "closure($t)",
            "subsets($t,$t)",
        ],
    ),
    (
        'b',
        &["A in $t", "A-B in $t", "{A,B} in $t", "A subset $t", "B= $t", "member(B,[1,a])", "succ(A,B)"],
        &["$b,$b", "$b,$f", "$b;$b", "\\+ $b"],
    ),
    (
        'f',
        &["$t= $t", "$t\\= $t", "$t< $t", "$t in $t", "$t subset $t", "symmetric($t)", "distinct([$t,$t])"],
        &["$f;$f", "\\+ $f", "all([$b],$f)", "some([$b],$f)", "injection($t,$t,$t)"],
    ),
];

const UNKNOWNS: &str =
    "S subset {0..2}, R subset {1-1,1-2,2-1}, function(F,{1,2},{a,b}), X in {1,a,{1}}, N in {0..2}";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let bytes = &mut bytes.iter().copied();
    let [first, second] = [(); 2].map(|()| vennlog_fuzz::generate(GRAMMAR, 'f', 4, bytes));
    let count = |items: String| format!("findall(_C, (set([{items}]), set_count([S,R,F,X,N], _C), _C > 0), ");
    let (forwards, backwards) = (
        count(format!("{UNKNOWNS}, ({first}), ({second})")),
        count(format!("({second}), ({first}), {UNKNOWNS}")),
    );
    vennlog_fuzz::check(&format!(
        "set_prolog_flag(set_warnings, silent), {forwards}_Counts), ({backwards}_Counts) -> true ; throw(wrong))"
    ));
});
