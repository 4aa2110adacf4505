//! Measures xcpp beside its peers. `scripts/benchmark` builds and runs this, and
//! `docs/performance.md` explains each row.

mod build_files;
mod caches;
mod cases;
mod configuring;
mod measure;
mod rebuilding;
mod report;
mod workload;

use anyhow::{Context, Result};
use camino::Utf8PathBuf;
use cases::Bench;
use clap::{Parser, ValueEnum};

#[derive(Parser)]
struct Arguments {
    /// Which parts to run [default: all]
    parts: Vec<Part>,

    /// The binary to measure
    #[arg(long)]
    xcpp: Utf8PathBuf,

    /// The number of libraries, of 20 sources each
    #[arg(long, default_value_t = 1000)]
    libraries: usize,

    /// How often each quick command runs
    #[arg(long, default_value_t = 11)]
    runs: usize,

    /// A Remote Execution API server
    #[arg(long, default_value = "target/test-tools/buildbox/buildbox-casd")]
    casd: Utf8PathBuf,
    /// Work here and keep the files, in place of a temporary directory
    #[arg(long)]
    directory: Option<Utf8PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// Against GN and CMake
    Generate,
    /// Against Meson and Perl MPC, which take much longer
    SlowPeers,
    /// Builds with nothing to do
    NoOp,
    /// A full build and an edit, with the real compiler
    Build,
    /// Unchanged bytes, an unchanged interface, and a long chain
    Rebuilds,
    /// Checks from cold, against CMake and Meson
    Checks,
    /// Trivial tests, against CTest and Meson
    Tests,
    /// Clean builds from a cache, against ccache, and from a distant server
    Caches,
    /// Ten times the size
    Scale,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let temporary = tempfile::tempdir()?;
    let directory = match arguments.directory {
        Some(named) => camino::absolute_utf8(named)?,
        None => temporary.path().to_owned().try_into()?,
    };
    let xcpp = arguments.xcpp.canonicalize_utf8().context("--xcpp")?;
    let bench = Bench::new(xcpp, directory, arguments.libraries, arguments.runs)?;
    report::header();
    for part in Part::value_variants() {
        if arguments.parts.is_empty() || arguments.parts.contains(part) {
            match part {
                Part::Generate => bench.generate()?,
                Part::SlowPeers => bench.slow_peers()?,
                Part::NoOp => bench.no_op()?,
                Part::Build => bench.build()?,
                Part::Rebuilds => bench.rebuilds()?,
                Part::Checks => bench.checks()?,
                Part::Tests => bench.tests()?,
                Part::Caches => bench.caches(&arguments.casd)?,
                Part::Scale => bench.scale()?,
            }
        }
    }
    Ok(())
}
