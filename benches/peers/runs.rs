//! Timing a command, and printing tables.

use std::process::{Command, Stdio};
use std::time::Instant;

pub const VENNLOG: &str = env!("CARGO_BIN_EXE_vennlog");

pub const WORKLOADS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/workloads");

/// A size, and what the workload prints for it.
pub type Size = (u64, &'static str);

pub struct Run {
    pub seconds: f64,
    pub megabytes: f64,
    pub output: String,
}

pub fn run_once(command: &[&str]) -> Run {
    let start = Instant::now();
    let output = Command::new("time")
        .args(["-f", "%M"])
        .args(command)
        .stdin(Stdio::null())
        .output()
        .expect("GNU time is installed");
    let (seconds, errors) = (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success(), "{command:?} failed: {errors}");
    let kilobytes: f64 =
        errors.lines().last().and_then(|line| line.parse().ok()).expect("time prints the peak memory");
    Run {
        seconds,
        megabytes: kilobytes / 1024.0,
        output: String::from_utf8_lossy(&output.stdout).trim().into(),
    }
}

/// The quickest of up to nine runs; no run starts after two seconds. Only the first pays for measuring the memory.
pub fn run(command: &[&str]) -> Run {
    let (start, first) = (Instant::now(), run_once(command));
    let again = |_| {
        let start = Instant::now();
        let output = Command::new(command[0])
            .args(&command[1..])
            .stdin(Stdio::null())
            .output()
            .expect("it ran before");
        assert!(output.status.success(), "{command:?} failed when it ran again");
        start.elapsed().as_secs_f64()
    };
    let seconds =
        (1..9).take_while(|_| start.elapsed().as_secs() < 2).map(again).fold(first.seconds, f64::min);
    Run { seconds, ..first }
}

pub fn checked(command: &[&str], expected: &str) -> Run {
    let run = run(command);
    assert_eq!(run.output, expected, "{command:?} gave a wrong answer");
    run
}

pub fn vennlog(file: &str, (size, expected): Size) -> Run {
    checked(&[VENNLOG, "-g", &format!("run({size})"), &format!("{WORKLOADS}/{file}.pl")], expected)
}

pub fn swipl(file: &str, (size, expected): Size) -> Run {
    let (goal, path) = (format!("run({size})"), format!("{WORKLOADS}/{file}.pl"));
    checked(&["swipl", "--stack-limit=4g", "-O", "-q", "-g", &goal, "-t", "halt", &path], expected)
}

pub fn heading(columns: &str) {
    println!("\n| {columns} |\n|{}", "---|".repeat(columns.split(" | ").count()));
}

pub fn print_mean(label: &str, ratios: &[f64]) {
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    println!("\nGeometric mean of {label}: {mean:.2}.");
}
