//! Any terms for `set/1` raise an error, or leave a store whose count, labeling and answer agree.
#![no_main]

const GRAMMAR: &vennlog_fuzz::Grammar = &[
    (
        's',
        &["S", "T", "_H", "{}", "1", "{a}", "{a,b}", "{1..3}", "{2..200}", "{X}", "{X,Y,b}", "a"],
        &["$s/\\ $s", "$s\\/ $s", "$s-$s", "$s#$s", "~ $s", "union([$s,$s])"],
    ),
    ('n', &["0", "1", "2", "3", "12", "150", "-1", "inf", "0.5"], &[]),
    (
        'f',
        &[
            "$s=$s",
            "$s\\=$s",
            "$s subset $s",
            "X in $s",
            "a in $s",
            "2 notin $s",
            "card($s)=$n",
            "card($s)<$n",
            "card($s)>=$n",
            "partition([$s,$s],$s)",
        ],
        &["$f;$f", "\\+ $f", "[$f,$f]", "iff($f,$f)"],
    ),
    ('g', &["set($f)", "set($f)", "S=$s", "X=c", "X=Y", "ignore(set_valid($f))"], &["$g,$g", "$g,$g,$g"]),
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let goal = vennlog_fuzz::generate(GRAMMAR, 'g', 3, &mut bytes.iter().copied());
    vennlog_fuzz::check(&format!(
        "\\+ \\+ (({goal}), set_count([S,X], _N), copy_term([S,X], _Ws, _Gs), \
         (maplist(call, _Gs), set_count(_Ws, _N) -> true ; throw(wrong)), \
         (_N @> 50 -> true ; aggregate_all(count, set_labeling([S,X]), _N) -> true ; throw(wrong)))"
    ));
});
