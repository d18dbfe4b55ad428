//! Random programs give the same answers here and on SWI-Prolog. `VENNLOG_ROUNDS` asks for more of them.

use crate::support::{Folder, project, vennlog};
use std::process::Command;

fn agrees_with_swi_prolog(generator: &str) {
    let rounds = std::env::var("VENNLOG_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    for seed in 1..=10 * rounds {
        let program = vennlog(&[&project("tests/peer/generate.pl"), "-g", &format!("{generator}({seed})")]);
        assert_eq!(program.status, 0, "{}", program.errors);
        let folder = Folder::new().with("random.pl", program.output);
        let load = "consult(random), main";
        let (own, peer) = (
            folder.run(&["--timeout", "60", "random.pl", "-g", "main"]),
            folder.execute(Command::new("timeout").args(["60", "swipl", "-q", "-g", load, "-t", "halt"]), ""),
        );
        assert!(own.status == 0 && own.output.lines().count() > 50, "seed {seed}: {}", own.errors);
        let difference = own.output.lines().zip(peer.output.lines()).position(|(own, peer)| own != peer);
        let around = |text: &str| {
            text.lines()
                .skip(difference.unwrap_or(0).saturating_sub(6))
                .take(9)
                .collect::<Vec<_>>()
                .join("\n")
        };
        assert!(
            own.output == peer.output,
            "{generator}({seed}):\n{}\n-- but SWI-Prolog:\n{}",
            around(&own.output),
            around(&peer.output)
        );
    }
}

#[test]
#[ignore = "needs the command swipl"]
fn prolog_programs() {
    agrees_with_swi_prolog("prolog_program");
}

#[test]
#[ignore = "needs the command swipl"]
fn clpb_programs() {
    agrees_with_swi_prolog("clpb_program");
}

#[test]
#[ignore = "needs the command swipl"]
fn clpfd_programs() {
    agrees_with_swi_prolog("clpfd_program");
}
