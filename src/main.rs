//! The `vennlog` command.

fn main() {
    // oxidd gives its worker thread, which does no work here, a stack of 1 GB unless this says otherwise.
    // That alone is more than a cap such as `ulimit -v 1000000` allows.
    // SAFETY: no other thread exists yet, so none can be reading the environment.
    unsafe { std::env::set_var("OXIDD_STACK_SIZE", "1048576") };
    // Leaving like this spares freeing a large program piece by piece.
    std::process::exit(vennlog::run_command().into());
}
