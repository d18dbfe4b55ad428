//! The cases and the property tests, which are Prolog programs, under each engine and under the collector.

use crate::support::{project, vennlog};

const AUTO: &[&str] = &[];
const DIAGRAM: &[&str] = &["--engine", "diagram"];
const CDCL: &[&str] = &["--engine", "cdcl"];
const COMPONENTS: &[&str] = &["--engine", "components"];
const REGIONS: &[&str] = &["--engine", "regions"];
const PROPAGATION: &[&str] = &["-g", "set_prolog_flag(integer_engine, propagation)"];
const LEARNING: &[&str] = &["-g", "set_prolog_flag(integer_engine, learning)"];
const RELAXATION: &[&str] = &["-g", "set_prolog_flag(integer_engine, relaxation)"];
const COLLECTING: &[&str] = &["--collect-every", "3"];

fn passes(runner: &str, file: &str, options: &[&str]) {
    // The posts that are kept for the check would count as a leak, or against the memory budget.
    let measures_memory = ["/store.pl", "/large.pl"].iter().any(|name| file.ends_with(name));
    let check = if measures_memory { &[][..] } else { &["--check-solutions"] };
    let ran = vennlog(&[check, options, &[&project(runner), &project(file), "-g", "main"]].concat());
    let passed = ran.output.strip_suffix(" passed, 0 failed\n").and_then(|count| count.parse::<usize>().ok());
    // A case may run a unit of tests, which reports there.
    let is_quiet =
        ran.errors.lines().all(|line| line.starts_with("% Tests: ") && line.ends_with(" 0 failed"));
    assert!(
        ran.status == 0 && passed > Some(0) && is_quiet,
        "{file} with {options:?}:\n{}{}",
        ran.output,
        ran.errors
    );
}

macro_rules! tests {
    ($folder:ident, $runner:literal: $($name:ident $modes:expr),* $(,)?) => {
        mod $folder {
            use super::*;
            $(#[test]
            fn $name() {
                let file = concat!("tests/", stringify!($folder), "/", stringify!($name), ".pl");
                $modes.iter().for_each(|options| passes($runner, file, options));
            })*
        }
    };
}

const ALL: [&[&str]; 4] = [AUTO, DIAGRAM, CDCL, COLLECTING];
const ALL_FOR_INTEGERS: [&[&str]; 5] = [AUTO, PROPAGATION, LEARNING, RELAXATION, COLLECTING];
const ALL_FOR_SETS: [&[&str]; 5] = [AUTO, DIAGRAM, CDCL, REGIONS, COLLECTING];

tests!(cases, "tests/cases/run.pl":
    prolog [AUTO, COLLECTING], iso [AUTO, COLLECTING], libraries ALL_FOR_SETS, clpb ALL, ring ALL,
    sets ALL_FOR_SETS, set_formulas ALL_FOR_SETS, surveys [AUTO, COLLECTING],
    waiting_goals ALL_FOR_SETS, text [AUTO, COLLECTING], structures [AUTO, CDCL, LEARNING, COLLECTING],
    set_unifiers ALL_FOR_SETS, reading [AUTO, CDCL, LEARNING, COLLECTING], types [AUTO, COLLECTING],
    definitions [AUTO, COLLECTING], course [AUTO, LEARNING], large_formulas [AUTO],
    store [AUTO], clpfd ALL_FOR_INTEGERS, one_store ALL_FOR_INTEGERS,
    integers_and_sets ALL_FOR_INTEGERS, dead_ends [AUTO, LEARNING, COLLECTING], deferred_search [AUTO, CDCL], puzzles [AUTO, CDCL, LEARNING, COLLECTING],
    extensions [AUTO, COLLECTING], small_predicates [AUTO, COLLECTING], imported_libraries [AUTO, COLLECTING],
    unification ALL, sato ALL_FOR_SETS,
    verdicts [AUTO, LEARNING], searching [AUTO, COLLECTING], clues [AUTO, CDCL, LEARNING, COLLECTING], ordinary [AUTO, COLLECTING],
    large [&["--memory", "800M"][..]],
);

tests!(properties, "tests/properties/check.pl": booleans ALL, sets ALL_FOR_SETS, regions [AUTO], goals [AUTO, CDCL], integers [AUTO, LEARNING, RELAXATION], puzzles [AUTO, LEARNING], compiler [AUTO, COLLECTING], methods [AUTO], tabling [AUTO, COLLECTING], syntax [AUTO], explanations [AUTO, CDCL, COMPONENTS], structures [AUTO, DIAGRAM, CDCL, REGIONS, PROPAGATION, LEARNING, RELAXATION]);

#[test]
fn tracing_changes_no_result() {
    for file in ["tests/cases/iso.pl", "tests/cases/libraries.pl"] {
        let ran = vennlog(&[&project("tests/cases/run.pl"), &project(file), "-g", "trace, main"]);
        assert!(
            ran.output.ends_with(" passed, 0 failed\n") && ran.errors.contains("Redo:"),
            "{file}: {}",
            ran.output
        );
    }
}

#[test]
fn workloads_print_their_answers() {
    let workloads = [
        ("boolean/queens", 8, "92"),
        ("boolean/pigeons", 10, "impossible"),
        ("boolean/dominoes", 8, "12988816"),
        ("boolean/kernels", 300, "4335378630537543049354272038183845749-242"),
        ("boolean/adders", 64, "equivalent"),
        ("boolean/parity", 40, "32"),
        ("boolean/clauses", 250, "solved"),
        ("boolean/enumerate", 24, "150050"),
        ("boolean/langford", 7, "52"),
        ("boolean/multiplier", 8, "[241,251]"),
        ("engine/search", 8, "92"),
        ("engine/facts", 2000, "2000"),
        ("engine/interpret", 40, "300"),
        ("sets/steiner", 9, "36"),
        ("sets/golfers", 6, "144"),
        ("sets/schur", 40, "40"),
        ("sets/sudoku", 4, "solved"),
        ("sets/covers", 8, "87570"),
        ("sets/taxonomy", 1000, "51"),
        ("sets/survey", 100, "10"),
        ("sets/chain", 300, "301"),
        ("sets/knapsack", 30, "920"),
        ("sets/bins", 12, "35"),
        ("sets/halves", 24, "296"),
        ("sets/orders", 4, "3994"),
        ("sets/clique", 80, "9"),
        ("sets/majorities", 100, "40"),
        ("sets/unions", 8, "44525603736282974020203668973781814345520"),
        ("hard/heaviest", 60, "716"),
        ("hard/models", 50, "995549762"),
        ("hard/independent", 100, "9126946887747074080"),
        ("hard/mixed", 100, "solved"),
        ("hard/factors", 1022117, "[1009,1013]"),
        ("integers/queens", 8, "92"),
        ("integers/ruler", 7, "25"),
        ("integers/series", 60, "56"),
        ("integers/shop", 5, "75"),
        ("integers/tour", 8, "64"),
        ("integers/arithmetic", 1000, "178"),
    ];
    for (name, size, answer) in workloads {
        vennlog(&["-g", &format!("run({size})"), &project(&format!("benches/workloads/{name}.pl"))])
            .gives(0, &format!("{answer}\n"));
    }
}

#[test]
fn every_library_predicate_loads_and_has_help() {
    for library in ["stdlib", "stdlib/dcg", "stdlib/http"]
        .into_iter()
        .flat_map(|folder| crate::support::files_in(folder, "pl"))
        .filter(|path| !path.ends_with("system.pl"))
    {
        let goal = format!(
            "open('{}', read, S), read(S, (:- module(_, Exports))), forall(((member(N/A, Exports) ; member(N//V, Exports), A is V + 2), \\+ sub_atom(N, 0, 1, _, $)), \
             (functor(H, N, A), predicate_property(H, defined), with_output_to(atom(T), help(N)), \\+ sub_atom(T, 0, _, _, 'No help') -> true ; writeq(N/A)))",
            library.display()
        );
        vennlog(&["-g", &goal]).gives(0, "");
    }
}
