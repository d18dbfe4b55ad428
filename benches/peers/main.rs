//! Runs every workload beside its peer, checks the answers, and prints Markdown tables.
//!
//! `docs/benchmarks.md` says which peers it needs. Words after `--` pick sections.

mod engine;
mod everyday;
mod grounding;
mod hard;
mod jobs;
mod runs;
mod twins;

use runs::{Size, VENNLOG, WORKLOADS, checked, heading, print_mean, run, run_once, swipl, vennlog};

const GECODE_SECONDS: f64 = 15.0;
const KERNELS_1000: &str = "132868931340606743531841660195968328786671571417270282290475384294333707916597496057995813009306073093686467272648435293125-793";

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
    ("stations", (60, "101"), (600, "343")),
    ("design", (7, "3"), (15, "7")),
    ("rota", (14, "22"), (140, "215")),
    ("party", (3, "solved"), (4, "solved")),
    ("halves", (24, "296"), (32, "17444")),
    ("orders", (5, "154303"), (6, "9415189")),
    ("majorities", (100, "40"), (1000, "400")),
    ("unions", (5, "4740667346981917242391500"), (8, "44525603736282974020203668973781814345520")),
];

/// The workloads that count their solutions, and those that have no model for CP-SAT.
const COUNTING: [&str; 6] = ["covers", "queens", "magic", "triples", "intervals", "halves"];
const WITHOUT_CPSAT: [&str; 4] = ["halves", "orders", "majorities", "unions"];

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
        if counts { &["-a", "--non-unique"] } else { &[] },
    ]
    .concat());
    let solutions = run.output.matches("----------").count();
    let optimises = std::fs::read_to_string(&model).is_ok_and(|text| text.contains("imize"));
    let has_finished = if counts || optimises { run.output.ends_with("==========") } else { solutions > 0 };
    assert!(!has_finished || !counts || solutions.to_string() == expected, "Gecode counted {solutions}");
    Some(if has_finished { run.seconds } else { f64::INFINITY })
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
        ("engine", engine::section),
        ("tabling", engine::tabling),
        ("sets", sets),
        ("integers", integers),
        ("puzzles", puzzles),
        ("hard", hard::section),
        ("kinds", hard::kinds),
        ("jobs", jobs::section),
        ("large", jobs::large),
        ("scaling", scaling),
        ("twins", twins::section),
        ("structures", twins::structures),
        ("grounding", grounding::section),
        ("questions", grounding::questions),
        ("explanations", everyday::explanations),
        ("builtins", everyday::builtins),
        ("clients", everyday::clients),
    ] {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            section();
        }
    }
}
