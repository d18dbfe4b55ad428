//! What it costs to read and post a large formula, and to ask many questions about it.

use crate::runs::{Run, VENNLOG, WORKLOADS, checked, heading, run, run_once};
use crate::twins::{GROWTH, compare, grow};
use std::io::Write;

const PLANS: [(&str, u64); 7] = [
    ("reviewers", 400),
    ("students", 600),
    ("rota", 30),
    ("short_rota", 30),
    ("tests", 20_000),
    ("roles", 2000),
    ("options", 5000),
];

fn plan(name: &str, size: u64, goal: &str) -> Run {
    let facts = run_once(&["python3", &format!("{WORKLOADS}/plans/facts.py"), name, &size.to_string(), "1"]);
    let mut file = tempfile::NamedTempFile::with_suffix(".pl").expect("a file can be made");
    writeln!(file, "{}", facts.output).expect("the file can be written");
    run(&[VENNLOG, "-g", goal, &format!("{WORKLOADS}/plans/plans.pl"), &file.path().to_string_lossy()])
}

pub fn questions() {
    heading("work | vennlog s | clingo s | ratio");
    let peer = run_once(&["python3", "-B", &format!("{WORKLOADS}/plans/choose.py"), "5000", "1", "20"]);
    let (sizes, seconds) = peer.output.rsplit_once(' ').expect("it prints three words");
    let (own, seconds) = (plan("options", 5000, "choose(20)"), seconds.parse::<f64>().expect("it is a time"));
    assert_eq!(own.output, sizes, "clingo finds other bounds");
    println!(
        "| 20 choices among 5,000 options | {:.2} | {seconds:.1} | {:.3} |",
        own.seconds,
        own.seconds / seconds
    );
    heading(GROWTH);
    let program = format!("{WORKLOADS}/explanations/many_clues.pl");
    for name in ["needed", "wishes", "conflict"] {
        grow(name, 200, |size| checked(&[VENNLOG, "-g", &format!("ask({name}, {size})"), &program], "done"));
    }
}

pub fn section() {
    let program = format!("{WORKLOADS}/scaling/grounding.pl");
    let timed = |goal: String| checked(&[VENNLOG, "-g", &goal, &program], "done");
    heading(GROWTH);
    for name in ["lookup", "image", "backwards", "equation", "two_steps", "application"] {
        grow(name, 30_000, |size| timed(format!("grow({name}, {size})")));
    }
    heading("a function | into integers s | into names s | ratio");
    for size in [3000, 30_000] {
        compare(
            &size.to_string(),
            ["integers", "names"].map(|kind| timed(format!("values({kind}, {size})"))),
        );
    }
    heading("plan | size | s to load and post | MB");
    for (name, size) in PLANS {
        let posted = plan(name, size, &format!("post({name})"));
        assert_eq!(posted.output, if name == "short_rota" { "impossible" } else { "posted" });
        println!("| {name} | {size} | {:.2} | {:.0} |", posted.seconds, posted.megabytes);
    }
}
