//! The `vennlog` command.

/// A post makes many small allocations, which this serves faster than the system does.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() {
    // Leaving like this spares freeing a large program piece by piece.
    std::process::exit(vennlog::run_command().into());
}
