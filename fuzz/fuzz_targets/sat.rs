//! Any terms for `sat/1` raise an error, or leave a store whose count, labeling and answer agree.
#![no_main]

const GRAMMAR: &vennlog_fuzz::Grammar = &[
    (
        'e',
        &["A", "B", "C", "D", "_H", "0", "1", "a", "z", "2", "[]"],
        &[
            "$e+$e",
            "$e*$e",
            "$e#$e",
            "~ $e",
            "$e=:=$e",
            "$e=<$e",
            "$e>$e",
            "A^$e",
            "d($e)",
            "d([a,z],$e)",
            "+[$e,$e,$e]",
            "card([1,3-9],[$e,$e,$e])",
            "card([0-1],[$e,$e,$e])",
            "card($e,$e)",
        ],
    ),
    (
        'g',
        &["sat($e)", "sat($e)", "ring(A*C=0)", "A=$e", "B=C", "ignore(taut($e,_))", "copy_term(A-B,C-D)"],
        &["$g,$g", "$g,$g,$g"],
    ),
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let engine = ["auto", "cdcl"][bytes.len() % 2];
    let goal = vennlog_fuzz::generate(GRAMMAR, 'g', 5, &mut bytes.iter().copied());
    vennlog_fuzz::check(&format!(
        "set_prolog_flag(boolean_engine, {engine}), ({goal}), term_variables([A,B,C,D], _Vs), sat_count(+[1|_Vs], _N), \
         copy_term(_Vs, _Ws, _Gs), \
         (aggregate_all(count, labeling(_Vs), _N), maplist(call, _Gs), sat_count(+[1|_Ws], _N) -> true ; throw(wrong))"
    ));
});
