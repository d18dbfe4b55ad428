//! Plain Prolog, beside SWI-Prolog and GNU Prolog.

use crate::runs::{Run, VENNLOG, WORKLOADS, checked, heading, print_mean, run, run_once};

/// A label for a mean, and the names and sizes of its programs.
const GROUPS: &[(&str, &[(&str, u64)])] = &[
    (
        "six small loops",
        &[
            ("reverse", 300),
            ("collatz", 100_000),
            ("search", 11),
            ("trees", 300_000),
            ("facts", 200_000),
            ("interpret", 4000),
        ],
    ),
    (
        "eleven symbolic programs",
        &[
            ("grammar", 6000),
            ("guests", 1000),
            ("rewrite", 20_000),
            ("derive", 400),
            ("sequents", 300),
            ("proofs", 4000),
            ("compiler", 4000),
            ("liveness", 3000),
            ("lodgers", 200),
            ("closures", 60_000),
            ("ledger", 150_000),
        ],
    ),
    (
        "four that were held back",
        &[("types", 6000), ("planner", 20), ("words", 30_000), ("combinators", 300)],
    ),
];

/// The second size of each takes about ten times the work.
const TABLED: [(&str, [u64; 2]); 6] = [
    ("closure", [400, 1200]),
    ("memo", [300, 900]),
    ("doubling", [80, 170]),
    ("mutual", [100_000, 1_000_000]),
    ("cheapest", [40, 120]),
    ("cousins", [1000, 3500]),
];

/// These need libraries or indexes that GNU Prolog lacks.
const NOT_PORTABLE: [&str; 3] = ["facts", "liveness", "closures"];

const MISSING: &str = "writeln(X) :- write(X), nl. numlist(A, B, L) :- findall(X, between(A, B, X), L).";

/// Both runs; their answers must agree. They alternate, so that a slow spell of the machine meets both.
fn beside_swipl(path: &str, goal: &str) -> (Run, Run) {
    let both = |_| {
        let peer = run_once(&["swipl", "--stack-limit=4g", "-O", "-q", "-g", goal, "-t", "halt", path]);
        let own = run_once(&[VENNLOG, "-g", goal, path]);
        assert_eq!(own.output, peer.output, "{path} gave another answer");
        (own, peer)
    };
    let start = std::time::Instant::now();
    let (own, peer): (Vec<Run>, Vec<Run>) =
        (0..7).take_while(|_| start.elapsed().as_secs() < 5).map(both).unzip();
    let quickest = |runs: Vec<Run>| {
        runs.into_iter()
            .min_by(|left, right| left.seconds.total_cmp(&right.seconds))
            .expect("there is a first run")
    };
    (quickest(own), quickest(peer))
}

/// GNU Prolog has no collector, so it gets large stacks.
fn gplc(path: &str, goal: &str, expected: &str) -> Run {
    let [start, binary] =
        ["start.pl", "program"].map(|name| format!("{}/{name}", env!("CARGO_TARGET_TMPDIR")));
    std::fs::write(&start, format!("{MISSING}\n:- initialization(({goal}, halt))."))
        .expect("the file is writable");
    run_once(&[
        "gplc",
        "--no-top-level",
        "--global-size",
        "1000000",
        "--local-size",
        "200000",
        "--trail-size",
        "200000",
        "-o",
        &binary,
        path,
        &start,
    ]);
    checked(&[&binary], expected)
}

fn row(name: &str, own: &Run, peer: &Run, gnu: Option<Run>) -> f64 {
    let (ratio, gnu) = (
        own.seconds / peer.seconds,
        gnu.map_or("n/a".into(), |gnu| format!("{:.2}", gnu.seconds / peer.seconds)),
    );
    println!(
        "| {name} | {:.3} | {:.3} | {ratio:.2} | {gnu} | {:.0} | {:.0} |",
        own.seconds, peer.seconds, own.megabytes, peer.megabytes
    );
    ratio
}

const COLUMNS: &str =
    "workload | vennlog s | swipl -O s | share of its time | gplc's share | vennlog MB | swipl MB";

pub fn section() {
    for (label, programs) in GROUPS {
        heading(COLUMNS);
        let ratio = |&(name, size): &(&str, u64)| {
            let (path, goal) = (format!("{WORKLOADS}/engine/{name}.pl"), format!("run({size})"));
            let (own, peer) = beside_swipl(&path, &goal);
            row(name, &own, &peer, (!NOT_PORTABLE.contains(&name)).then(|| gplc(&path, &goal, &peer.output)))
        };
        print_mean(&format!("the share over {label}"), &programs.iter().map(ratio).collect::<Vec<_>>());
    }
    heading(COLUMNS);
    let row = |name, own: Run, peer: Run| row(name, &own, &peer, None);
    row("start-up", run(&[VENNLOG, "-g", "true"]), run(&["swipl", "-g", "halt"]));
    let facts = format!("{}/facts.pl", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(
        &facts,
        (0..200_000)
            .map(|n| format!("edge({n}, node_{}, {}).\n", n % 1000, n * 7 % 200_000))
            .collect::<String>(),
    )
    .expect("the file is writable");
    row(
        "loading 200,000 facts",
        checked(&[VENNLOG, "-g", "edge(199999, A, _), write(A)", &facts], "node_999"),
        run(&["swipl", "-O", "-g", "halt", &facts]),
    );
    let sato = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/sato.pl");
    let slowest = checked(&[VENNLOG, "-g", "case(prints_when_valid, Goal), Goal", sato], "");
    row(
        "Sato's slowest query, against loading clpb",
        slowest,
        run(&["swipl", "-g", "use_module(library(clpb))", "-t", "halt"]),
    );
}

pub fn tabling() {
    heading(COLUMNS);
    for (name, size) in TABLED.iter().flat_map(|&(name, sizes)| sizes.map(|size| (name, size))) {
        let (own, peer) = beside_swipl(&format!("{WORKLOADS}/tabling/{name}.pl"), &format!("run({size})"));
        row(&format!("{name} {size}"), &own, &peer, None);
    }
}
