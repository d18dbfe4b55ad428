//! Counting, optimising and parity, beside the specialists.

use crate::runs::{VENNLOG, WORKLOADS, checked, heading, run_once};

/// A name, the specialist, and some sizes.
type Workload = (&'static str, &'static str, &'static [u64]);

const HARD: &[Workload] = &[
    ("heaviest", "RC2", &[60, 100, 120]),
    ("models", "Ganak", &[50, 60, 70]),
    ("independent", "Ganak", &[100, 120, 130]),
    ("mixed", "CryptoMiniSat", &[100, 200, 300]),
    ("factors", "CaDiCaL", &[1_022_117, 16_850_989, 100_160_063]),
];

const KINDS: &[Workload] = &[
    ("colourings", "Ganak", &[90]),
    ("reliability", "Ganak", &[250]),
    ("exact_cover", "Ganak", &[60]),
    ("matchings", "Ganak", &[50]),
    ("vertex_cover", "RC2", &[180]),
    ("hitting_set", "RC2", &[60, 75]),
    ("dominating_set", "RC2", &[85]),
    ("largest_cut", "RC2", &[90]),
    ("decoding", "RC2", &[90]),
    ("equivalence", "CaDiCaL", &[9]),
    ("cipher", "CaDiCaL", &[72]),
    ("interleaved", "CaDiCaL", &[150]),
];

/// A specialist prints its answer and its own seconds, without those of starting Python.
fn table(workloads: &[Workload], commands: impl Fn(&str, &str) -> [Vec<String>; 2]) {
    heading("workload | N | vennlog s | peak MB | specialist | its s | ratio");
    for &(name, specialist, sizes) in workloads {
        for size in sizes {
            let [own, peer] = commands(name, &size.to_string());
            let peer = run_once(&peer.iter().map(String::as_str).collect::<Vec<_>>());
            let (answer, seconds) = peer
                .output
                .lines()
                .last()
                .and_then(|line| line.split_once(' '))
                .expect("it prints two words");
            let (own, seconds) = (
                checked(&own.iter().map(String::as_str).collect::<Vec<_>>(), answer),
                seconds.parse::<f64>().expect("seconds"),
            );
            println!(
                "| {name} | {size} | {:.2} | {:.0} | {specialist} | {seconds:.2} | {:.1} |",
                own.seconds,
                own.megabytes,
                own.seconds / seconds
            );
        }
    }
}

fn words(words: &[&str]) -> Vec<String> {
    words.iter().map(|word| word.to_string()).collect()
}

pub fn section() {
    table(HARD, |name, size| {
        [
            words(&[VENNLOG, "-g", &format!("run({size})"), &format!("{WORKLOADS}/hard/{name}.pl")]),
            words(&["python3", &format!("{WORKLOADS}/hard/peers.py"), name, size]),
        ]
    });
}

pub fn kinds() {
    table(KINDS, |name, size| {
        [
            words(&[VENNLOG, "-g", &format!("run({name}, {size})"), &format!("{WORKLOADS}/hard/kinds.pl")]),
            words(&["python3", &format!("{WORKLOADS}/hard/kinds.py"), VENNLOG, name, size]),
        ]
    });
}
