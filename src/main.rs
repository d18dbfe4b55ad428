//! The `vennlog` command.

fn main() {
    // Leaving like this spares freeing a large program piece by piece.
    std::process::exit(vennlog::run_command().into());
}
