//! What it costs to read and post a formula.

use crate::runs::{VENNLOG, WORKLOADS, checked, heading, run, run_once};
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
        let facts =
            run_once(&["python3", &format!("{WORKLOADS}/plans/facts.py"), name, &size.to_string(), "1"]);
        let mut file = tempfile::NamedTempFile::with_suffix(".pl").expect("a file can be made");
        writeln!(file, "{}", facts.output).expect("the file can be written");
        let (plans, data) = (format!("{WORKLOADS}/plans/plans.pl"), file.path().to_string_lossy());
        let posted = run(&[VENNLOG, "-g", &format!("post({name})"), &plans, &data]);
        assert_eq!(posted.output, if name == "short_rota" { "impossible" } else { "posted" });
        println!("| {name} | {size} | {:.2} | {:.0} |", posted.seconds, posted.megabytes);
    }
}
