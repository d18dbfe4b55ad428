//! One question asked in two ways, and jobs that should cost in proportion to their size.

use crate::runs::{Run, VENNLOG, WORKLOADS, checked, heading, run};

fn timed(file: &str, goal: &str) -> Run {
    run(&[VENNLOG, "-g", goal, &format!("{WORKLOADS}/{file}.pl")])
}

pub fn compare(name: &str, [first, second]: [Run; 2]) {
    assert_eq!(first.output, second.output, "the two ways of {name} disagree");
    println!(
        "| {name} | {:.3} | {:.3} | {:.1} |",
        first.seconds,
        second.seconds,
        second.seconds / first.seconds
    );
}

pub fn grow(name: &str, size: u64, measure: impl Fn(u64) -> Run) {
    let [small, large] = [size, 10 * size].map(measure);
    let [time, memory] = [large.seconds / small.seconds, large.megabytes / small.megabytes];
    println!("| {name} | {size} | {:.2} | {:.0} | {time:.1} | {memory:.1} |", small.seconds, small.megabytes);
}

pub const GROWTH: &str = "work | N | s | MB | time at 10 N grows by | memory by";

pub fn section() {
    let path = format!("{WORKLOADS}/scaling/twins.pl");
    heading("question | first way s | second way s | ratio");
    for name in ["parity", "largest", "counted", "labeled"] {
        compare(name, [1, 2].map(|way| timed("scaling/twins", &format!("run({name}, {way})"))));
    }
    heading(GROWTH);
    for name in ["one_by_one", "first_fail", "long_sum", "long_chain"] {
        grow(name, 10_000, |size| checked(&[VENNLOG, "-g", &format!("grow({name}, {size})"), &path], "done"));
    }
    heading("question | s");
    for (name, answer) in [
        ("two_sets", "6184016037239812529614764290075156"),
        ("another_element", "valid"),
        ("overfull", "impossible"),
        ("overbooked", "impossible"),
    ] {
        println!(
            "| {name} | {:.3} |",
            checked(&[VENNLOG, "-g", &format!("small({name})"), &path], answer).seconds
        );
    }
}

pub fn structures() {
    heading("model | integers s | function s | ratio");
    for (name, size) in [
        ("queens", 8),
        ("queens", 11),
        ("latin", 12),
        ("latin", 24),
        ("colouring", 1000),
        ("colouring", 10_000),
    ] {
        let way = |way| timed("structures/models", &format!("run({name}, {size}, {way})"));
        compare(&format!("{name} {size}"), ["integers", "function"].map(way));
    }
    heading(GROWTH);
    let facts = format!("{WORKLOADS}/structures/facts.pl");
    grow("facts", 10_000, |size| {
        checked(&[VENNLOG, "-g", &format!("run({size})"), &facts], &(size - 3).to_string())
    });
    let puzzle =
        checked(&[VENNLOG, "-g", "run(99)", &format!("{WORKLOADS}/structures/sum_and_product.pl")], "{4-13}");
    println!("\nThe sum and the product: {:.2} s.", puzzle.seconds);
    let cases = format!("{}/tests/cases", env!("CARGO_MANIFEST_DIR"));
    let slowest =
        "aggregate_all(max(T), (case(_, G), A is cputime, once(G), T is cputime - A), M), format('~2f', M)";
    let slowest =
        run(&[VENNLOG, "-g", slowest, &format!("{cases}/run.pl"), &format!("{cases}/structures.pl")]);
    println!("The slowest case: {} s.", slowest.output);
}
