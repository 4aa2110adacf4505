//! The pool of threads that readers and writers share.
use xcpp_tree::cores;

/// The deepest nesting that the readers allow fits in this, also in a debug build.
const STACK_SIZE: usize = 16 << 20;
/// More threads than this cost more to start than they save.
const MAX_THREADS: usize = 16;

/// Must come before any project is read. It is not done at start-up, because a build with
/// nothing to do would spend a good part of its time on it.
pub fn start() {
    // Zero leaves the number to the variable.
    let count = std::env::var_os("RAYON_NUM_THREADS").map_or(cores().min(MAX_THREADS), |_| 0);
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_SIZE);
    // The only error is that it was started before.
    _ = pool.num_threads(count).build_global();
}
