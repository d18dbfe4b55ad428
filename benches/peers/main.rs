//! Runs every workload beside its peer, checks the answers, and prints Markdown tables.
//!
//! Needs GNU `time`, `swipl` and `minizinc`. Words after `--` pick sections: boolean, engine, sets, integers,
//! puzzles, scaling. The puzzles need `python3` with `ortools`.

use std::process::{Command, Stdio};
use std::time::Instant;

const VENNLOG: &str = env!("CARGO_BIN_EXE_vennlog");
const WORKLOADS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/workloads");
const GECODE_SECONDS: f64 = 15.0;
const KERNELS_1000: &str = "132868931340606743531841660195968328786671571417270282290475384294333707916597496057995813009306073093686467272648435293125-793";

/// A size, and what the workload prints for it.
type Size = (u64, &'static str);

/// A name, the usual size and the large size.
type Workload = (&'static str, Size, Size);

const BOOLEAN: &[Workload] = &[
    ("queens", (8, "92"), (10, "724")),
    ("pigeons", (10, "impossible"), (13, "impossible")),
    ("dominoes", (8, "12988816"), (10, "258584046368")),
    ("kernels", (300, "4335378630537543049354272038183845749-242"), (1000, KERNELS_1000)),
    ("adders", (8, "equivalent"), (256, "equivalent")),
    ("parity", (40, "32"), (1000, "1267650600228229401496703205376")),
    ("clauses", (30, "solved"), (250, "solved")),
    ("enumerate", (24, "150050"), (30, "2692538")),
];

const MORE_BOOLEAN: &[Workload] = &[
    ("langford", (7, "52"), (8, "300")),
    ("multiplier", (4, "[11,13]"), (14, "[16369,16381]")),
    ("trominoes", (6, "162"), (10, "13242")),
    ("words", (12, "523250"), (64, "3433683820255618996510429986050")),
];

const ENGINE: &[(&str, Size)] = &[
    ("reverse", (300, "400")),
    ("collatz", (100_000, "77031-350")),
    ("search", (11, "2680")),
    ("trees", (300_000, "49874")),
    ("facts", (200_000, "200000")),
    ("interpret", (4000, "300")),
];

const SETS: &[Workload] = &[
    ("steiner", (9, "36"), (15, "105")),
    ("golfers", (6, "144"), (8, "192")),
    ("schur", (40, "40"), (44, "44")),
    ("sudoku", (4, "solved"), (5, "solved")),
    ("covers", (8, "87570"), (40, "1908417793590147558738278078820")),
    ("taxonomy", (1000, "51"), (5000, "296")),
    ("colouring", (100, "solved"), (300, "solved")),
    ("survey", (100, "10"), (100_000, "10000")),
];

const INTEGERS: &[Workload] = &[
    ("queens", (10, "724"), (12, "14200")),
    ("ruler", (9, "44"), (10, "55")),
    ("series", (60, "56"), (150, "146")),
    ("shop", (5, "75"), (10, "153")),
    ("tour", (16, "256"), (24, "576")),
    ("arithmetic", (100_000, "350"), (300_000, "442")),
];

const MORE_INTEGERS: &[Workload] = &[
    ("magic", (3, "1"), (4, "880")),
    ("crew", (8, "16"), (20, "30")),
    ("triples", (300, "209"), (1000, "881")),
    ("intervals", (9, "120"), (11, "648")),
];

const PUZZLES: &[Workload] = &[
    ("knapsack", (30, "920"), (300, "10954")),
    ("bins", (12, "35"), (40, "125")),
    ("clique", (80, "9"), (150, "10")),
    ("stations", (60, "101"), (600, "?")),
    ("design", (7, "3"), (15, "7")),
    ("rota", (14, "22"), (140, "?")),
    ("party", (3, "solved"), (4, "solved")),
    ("halves", (24, "296"), (32, "17444")),
    ("orders", (5, "154303"), (6, "9415189")),
    ("majorities", (100, "40"), (1000, "400")),
];

/// The workloads that count their solutions, and those that have no model for CP-SAT.
const COUNTING: [&str; 6] = ["covers", "queens", "magic", "triples", "intervals", "halves"];
const WITHOUT_CPSAT: [&str; 3] = ["halves", "orders", "majorities"];

struct Run {
    seconds: f64,
    megabytes: f64,
    output: String,
}

fn run_once(command: &[&str]) -> Run {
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

/// The quickest of up to five runs; no run starts after two seconds.
fn run(command: &[&str]) -> Run {
    let start = Instant::now();
    let runs =
        (0..5).take_while(|&done| done == 0 || start.elapsed().as_secs() < 2).map(|_| run_once(command));
    runs.min_by(|left, right| left.seconds.total_cmp(&right.seconds)).expect("there is a first run")
}

fn checked(command: &[&str], expected: &str) -> Run {
    let run = run(command);
    assert_eq!(run.output, expected, "{command:?} gave a wrong answer");
    run
}

fn vennlog(file: &str, (size, expected): Size) -> Run {
    checked(&[VENNLOG, "-g", &format!("run({size})"), &format!("{WORKLOADS}/{file}.pl")], expected)
}

fn swipl(file: &str, (size, expected): Size) -> Run {
    let (goal, path) = (format!("run({size})"), format!("{WORKLOADS}/{file}.pl"));
    checked(&["swipl", "--stack-limit=4g", "-O", "-q", "-g", &goal, "-t", "halt", &path], expected)
}

/// Gecode's time, if it has a model and finishes.
fn gecode(file: &str, (size, expected): Size) -> Option<f64> {
    let (model, data, limit) =
        (format!("{WORKLOADS}/{file}.mzn"), format!("n={size}"), format!("{}", GECODE_SECONDS * 1e3));
    let counts = COUNTING.iter().any(|name| file.ends_with(name));
    if !std::path::Path::new(&model).exists() || counts && expected.len() > 6 {
        return None;
    }
    let run = run(&[
        &["minizinc", "--solver", "gecode", "-t", &limit, "-D", &data, &model][..],
        if counts { &["-a"] } else { &[] },
    ]
    .concat());
    let solutions = run.output.matches("----------").count();
    let optimises = std::fs::read_to_string(&model).is_ok_and(|text| text.contains("imize"));
    let has_finished = if counts || optimises { run.output.ends_with("==========") } else { solutions > 0 };
    assert!(!has_finished || !counts || solutions.to_string() == expected, "Gecode counted {solutions}");
    Some(if has_finished { run.seconds } else { f64::INFINITY })
}

fn heading(columns: &str) {
    println!("\n| {columns} |\n|{}", "---|".repeat(columns.split(" | ").count()));
}

fn print_mean(label: &str, ratios: &[f64]) {
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    println!("\nGeometric mean of {label}: {mean:.2}.");
}

fn boolean() {
    for workloads in [BOOLEAN, MORE_BOOLEAN] {
        heading("workload | N | vennlog s | clpb s | times faster | large N | vennlog s | peak MB");
        let row = |&(name, usual, large): &Workload| {
            let file = format!("boolean/{name}");
            let (own, peer, big) = (vennlog(&file, usual), swipl(&file, usual), vennlog(&file, large));
            let ratio = peer.seconds / own.seconds;
            println!(
                "| {name} | {} | {:.3} | {:.1} | {ratio:.0} | {} | {:.2} | {:.0} |",
                usual.0, own.seconds, peer.seconds, large.0, big.seconds, big.megabytes
            );
            ratio
        };
        print_mean("times faster", &workloads.iter().map(row).collect::<Vec<_>>());
    }
}

fn engine() {
    heading("workload | vennlog s | swipl -O s | share of its time | vennlog MB | swipl MB");
    let row = |name: &str, own: Run, peer: Run| {
        let ratio = own.seconds / peer.seconds;
        println!(
            "| {name} | {:.3} | {:.3} | {ratio:.2} | {:.0} | {:.0} |",
            own.seconds, peer.seconds, own.megabytes, peer.megabytes
        );
        ratio
    };
    let ratios: Vec<f64> = ENGINE
        .iter()
        .map(|&(name, size)| {
            row(name, vennlog(&format!("engine/{name}"), size), swipl(&format!("engine/{name}"), size))
        })
        .collect();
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
    print_mean("the share over the six programs", &ratios);
}

fn shown(seconds: Option<f64>) -> String {
    match seconds {
        None => "n/a".into(),
        Some(f64::INFINITY) => format!("over {GECODE_SECONDS}"),
        Some(seconds) => format!("{seconds:.2}"),
    }
}

fn integers() {
    for workloads in [INTEGERS, MORE_INTEGERS] {
        heading(
            "workload | N | vennlog s | clpfd s | times faster | large N | vennlog s | Gecode s | peak MB",
        );
        let row = |&(name, usual, large): &Workload| {
            let file = format!("integers/{name}");
            let (own, peer, big, big_peer) =
                (vennlog(&file, usual), swipl(&file, usual), vennlog(&file, large), gecode(&file, large));
            let ratio = peer.seconds / own.seconds;
            println!(
                "| {name} | {} | {:.3} | {:.1} | {ratio:.1} | {} | {:.2} | {} | {:.0} |",
                usual.0,
                own.seconds,
                peer.seconds,
                large.0,
                big.seconds,
                shown(big_peer),
                big.megabytes
            );
            ratio
        };
        print_mean("times faster", &workloads.iter().map(row).collect::<Vec<_>>());
    }
}

/// CP-SAT's own time, without starting Python and building the model.
fn cpsat(name: &str, (size, expected): Size) -> Option<f64> {
    let run = (!WITHOUT_CPSAT.contains(&name))
        .then(|| run_once(&["python3", &format!("{WORKLOADS}/sets/cpsat.py"), name, &size.to_string()]))?;
    let (answer, seconds) = run.output.split_once(' ').expect("it prints two words");
    assert!([expected, "unknown"].contains(&answer), "CP-SAT gave {answer} for {name}");
    if answer == expected { seconds.parse().ok() } else { Some(f64::INFINITY) }
}

fn puzzles() {
    heading("workload | N | vennlog s | CP-SAT s | Gecode s | large N | vennlog s | CP-SAT s | peak MB");
    for &(name, usual, large) in PUZZLES {
        let file = format!("sets/{name}");
        let (own, big) = (vennlog(&file, usual), vennlog(&file, large));
        println!(
            "| {name} | {} | {:.3} | {} | {} | {} | {:.2} | {} | {:.0} |",
            usual.0,
            own.seconds,
            shown(cpsat(name, usual)),
            shown(gecode(&file, usual)),
            large.0,
            big.seconds,
            shown(cpsat(name, large)),
            big.megabytes
        );
    }
}

fn sets() {
    heading("workload | N | vennlog s | Gecode s | times faster | large N | vennlog s | Gecode s | peak MB");

    let row = |&(name, usual, large): &Workload| {
        let file = format!("sets/{name}");
        let (own, peer, big, big_peer) =
            (vennlog(&file, usual), gecode(&file, usual), vennlog(&file, large), gecode(&file, large));
        let ratio = peer.map(|peer| peer / own.seconds);
        let faster =
            ratio.filter(|ratio| ratio.is_finite()).map_or("n/a".into(), |ratio| format!("{ratio:.1}"));
        println!(
            "| {name} | {} | {:.3} | {} | {faster} | {} | {:.2} | {} | {:.0} |",
            usual.0,
            own.seconds,
            shown(peer),
            large.0,
            big.seconds,
            shown(big_peer),
            big.megabytes
        );
        ratio
    };
    let ratios: Vec<f64> = SETS.iter().filter_map(row).collect();
    print_mean("times faster over the first four", &ratios[..4]);
}

fn scaling() {
    heading("work | N | s | MB | s at 10 N | MB at 10 N | time grows by");
    for (name, size) in [
        ("booleans", 20_000),
        ("sets", 5_000),
        ("facts", 100_000),
        ("cells", 1_000_000),
        ("posts", 100_000),
        ("steps", 10_000_000),
        ("choices", 10_000),
        ("names", 400),
        ("inclusions", 5_000),
        ("spent", 20_000),
        ("chain", 3_000),
    ] {
        let [small, large] = [size, 10 * size].map(|size| {
            let (goal, file, expected) = match name {
                "chain" => (format!("run({size})"), "sets/chain", (size + 1).to_string()),
                "choices" | "names" | "inclusions" | "spent" => {
                    (format!("run({name}, {size})"), "scaling/posts", "done".into())
                }
                _ => (format!("{name}({size})"), "scaling/growth", "done".into()),
            };
            checked(&[VENNLOG, "-g", &goal, &format!("{WORKLOADS}/{file}.pl")], &expected)
        });
        println!(
            "| {name} | {size} | {:.2} | {:.0} | {:.2} | {:.0} | {:.1} |",
            small.seconds,
            small.megabytes,
            large.seconds,
            large.megabytes,
            large.seconds / small.seconds
        );
    }
}

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, section) in [
        ("boolean", boolean as fn()),
        ("engine", engine),
        ("sets", sets),
        ("integers", integers),
        ("puzzles", puzzles),
        ("scaling", scaling),
    ] {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            section();
        }
    }
}
