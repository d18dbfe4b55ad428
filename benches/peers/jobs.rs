//! Everyday jobs at their real size, beside CP-SAT on as many cores, and at ten times that size.

use crate::runs::{Run, VENNLOG, WORKLOADS, heading, run_once};
use std::io::Write;

const SECONDS: &str = "8";

/// A name, the real size, the large size if it has a cost, and the other ways in which it is written.
type Job = (&'static str, u64, Option<u64>, &'static [&'static str]);

const FIRST: &[Job] = &[
    ("loads", 60, Some(600), &["function", "clpfd", "one_by_one"]),
    ("terms", 90, Some(900), &["function"]),
    ("slabs", 30, Some(300), &[]),
    ("squares", 96, None, &[]),
    ("overlaps", 20, Some(200), &[]),
    ("seating", 96, Some(960), &["function", "clpfd"]),
    ("teams", 120, Some(1200), &["clpfd", "one_by_one"]),
    ("depots", 80, Some(800), &["clpfd"]),
    ("golfers", 20, None, &[]),
    ("job_shop", 13, Some(39), &[]),
    ("open_shop", 12, Some(36), &[]),
    ("channels", 120, Some(1200), &[]),
    ("trip", 30, Some(300), &[]),
];

const MORE: &[Job] = &[
    ("routes", 40, Some(400), &[]),
    ("nurses", 30, Some(300), &[]),
    ("project", 60, Some(600), &[]),
    ("knapsack", 100, Some(1000), &[]),
    ("cars", 100, Some(1000), &[]),
];

const HELD_BACK: &[Job] =
    &[("exams", 120, Some(1200), &[]), ("cutting", 10, Some(100), &[]), ("league", 12, Some(36), &[])];

fn python(script: &str, name: &str, size: u64, more: &[&str]) -> String {
    let (script, seed) =
        (format!("{WORKLOADS}/jobs/{script}.py"), std::env::var("SEED").unwrap_or("1".into()));
    run_once(&[&["python3", "-B", &script, name, &size.to_string(), &seed], more].concat()).output
}

fn vennlog(name: &str, size: u64, job: &str) -> Run {
    let mut data =
        tempfile::Builder::new().suffix(".pl").tempfile().expect("there is a folder for temporary files");
    writeln!(data, "{}", python("facts", name, size, &[])).expect("there is room for the facts");
    let [jobs, forms, more] = ["jobs", "forms", "more"].map(|file| format!("{WORKLOADS}/jobs/{file}.pl"));
    let goal = format!("catch(call_with_time_limit(60, run({job}, {SECONDS})), _, writeln(none))");
    run_once(&[VENNLOG, &jobs, &forms, &more, &data.path().to_string_lossy(), "-g", &goal])
}

/// The value, with a star if it is proved.
fn value(output: &str) -> String {
    let mut words = output.split(' ');
    format!("{}{}", words.next().unwrap_or("none"), if words.next() == Some("true") { "\\*" } else { "" })
}

pub fn section() {
    for jobs in [FIRST, MORE, HELD_BACK] {
        heading("job | size | vennlog | its s | CP-SAT | its s | written otherwise");
        for &(name, size, _, forms) in jobs {
            let (own, peer) = (vennlog(name, size, name), python("cpsat", name, size, &[SECONDS]));
            let [ours, theirs] = [&own.output, &peer].map(|output| value(output));
            assert!(
                !(ours.ends_with('*') && theirs.ends_with('*')) || ours == theirs,
                "two optima of {name} differ"
            );
            let other = |form: &&str| {
                format!("{form} {}", value(&vennlog(name, size, &format!("{form}({name})")).output))
            };
            let mut others: Vec<String> = forms.iter().map(other).collect();
            if ["seating", "teams"].contains(&name) {
                others.push(format!("annealing in Python {}", python("anneal", name, size, &[SECONDS])));
            }
            let seconds = peer.rsplit(' ').next().unwrap_or_default();
            println!(
                "| {name} | {size} | {ours} | {:.2} | {theirs} | {seconds} | {} |",
                own.seconds,
                others.join(", ")
            );
        }
    }
}

pub fn large() {
    heading("job | size | value | s | peak MB");
    for (name, size) in [FIRST, MORE, HELD_BACK].concat().into_iter().filter_map(|job| Some((job.0, job.2?)))
    {
        let own = vennlog(name, size, name);
        println!("| {name} | {size} | {} | {:.0} | {:.0} |", value(&own.output), own.seconds, own.megabytes);
    }
}
