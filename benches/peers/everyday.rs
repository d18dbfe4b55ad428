//! Explanations, library predicates, and the ways in from other programs.

use crate::runs::{Run, VENNLOG, WORKLOADS, checked, heading, print_mean, run, run_once};
use crate::twins::{GROWTH, compare, grow};

pub fn explanations() {
    let path = format!("{WORKLOADS}/explanations/clues.pl");
    let job = |name: &str| run(&[VENNLOG, "-g", &format!("run({name})"), &path]);
    heading("job | s");
    for (name, answer) in [
        ("zebra", "25"),
        ("sudoku(inkala, digits)", "81"),
        ("sudoku(royle, digits)", "81"),
        ("sudoku(royle, rules)", "81"),
        ("sudoku(inkala, rules)", "81"),
        ("patch(32)", "32"),
    ] {
        println!(
            "| {name} | {:.2} |",
            checked(&[VENNLOG, "-g", &format!("run({name})"), &path], answer).seconds
        );
    }
    heading("question | first way s | second way s | ratio");
    compare(
        "Minesweeper 30 by 16: count, chances",
        ["mines(count, 30, 16)", "mines(chances, 30, 16)"].map(job),
    );
    compare("30 people: by hand, wishes", ["wishes(by_hand, 30)", "wishes(wishes, 30)"].map(job));
    heading(GROWTH);
    grow("csv_sets, rows", 10_000, |size| job(&format!("table(sets, {size}, 10)")));
    grow("csv_sets, columns", 10_000, |size| job(&format!("table(sets, 10, {size})")));
    grow("csv_columns, names", 10_000, |size| job(&format!("table(columns, 10, {size})")));
}

/// The least time of each predicate over three runs.
fn seconds(command: &[&str]) -> Vec<(String, f64)> {
    let times = |Run { output, .. }: Run| {
        let row = |line: &str| {
            line.split_once(' ').and_then(|(name, time)| Some((name.to_string(), time.parse::<f64>().ok()?)))
        };
        Vec::from_iter(output.lines().map(|line| row(line).expect("a line has a name and a time")))
    };
    let least = |left: Vec<(String, f64)>, right: Vec<(String, f64)>| {
        left.into_iter().zip(right).map(|(own, other)| (own.0, own.1.min(other.1))).collect()
    };
    (0..3).map(|_| times(run_once(command))).reduce(least).unwrap_or_default()
}

pub fn builtins() {
    heading(GROWTH);
    let path = format!("{WORKLOADS}/scaling/builtins.pl");
    for name in ["accents", "ground", "dif", "witnesses", "stack", "globals", "negations", "long_body"] {
        grow(name, 50_000, |size| checked(&[VENNLOG, "-g", &format!("grow({name}, {size})"), &path], "done"));
    }
    let path = format!("{WORKLOADS}/scaling/library.pl");
    let own = |goal| seconds(&[VENNLOG, "-g", goal, &path]);
    let peer = seconds(&["swipl", "-O", "-g", "seconds(1000, 300)", "-t", "halt", &path]);
    let (usual, small, large) =
        (own("seconds(1000, 300)"), own("seconds(10000, 30)"), own("seconds(100000, 3)"));
    let shares = Vec::from_iter(usual.iter().zip(&peer).map(|(own, peer)| own.1 / peer.1));
    print_mean(&format!("the share of SWI-Prolog's time over {} library predicates", shares.len()), &shares);
    let growth = Vec::from_iter(small.iter().zip(&large).map(|(small, large)| 10.0 * large.1 / small.1));
    for (label, ratios, limit) in [("Shares", &shares, 1.2), ("Growth from 10,000 to 100,000", &growth, 15.0)]
    {
        let beyond = usual
            .iter()
            .zip(ratios)
            .filter(|own| *own.1 > limit)
            .map(|(own, ratio)| format!("`{}` {ratio:.1}", own.0));
        println!("{label} over {limit}: {}.", beyond.collect::<Vec<_>>().join(", "));
    }
}

pub fn clients() {
    heading("work | s");
    println!("{}", run_once(&["python3", "-B", &format!("{WORKLOADS}/clients.py"), VENNLOG]).output);
}
