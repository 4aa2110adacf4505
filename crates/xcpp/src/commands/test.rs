//! `xcpp test`.

use super::build::{self, Execution};
use crate::arguments::SelectionArguments;
use crate::console::{self, Terminal};
use crate::progress::Tasks;
use camino::Utf8PathBuf;
use clap::Args;
use std::process::ExitCode;
use std::sync::OnceLock;
use std::time::Duration;
use xcpp_driver::stored_plan::{self, Purpose, StoredPlan};
use xcpp_driver::{Selection, testing};
use xcpp_executor::BuildLock;
use xcpp_graph::{StepId, Test};
use xcpp_model::Layout;
use xcpp_tester::{Outcome, Runner, Tester, Verdict, junit};

/// Build the tests and run them, each as soon as it is ready
#[derive(Args)]
#[command(after_help = "Examples:
  xcpp test
  xcpp test -t parser --filter unicode --junit report.xml
  xcpp test --compiler mingw --runner wine")]
pub struct Arguments {
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    execution: Execution,
    #[command(flatten)]
    selection: SelectionArguments,
}

#[derive(Args, Default)]
struct Options {
    /// Run only the tests of this project; may be repeated
    #[arg(short = 't', value_name = "PROJECT")]
    targets: Vec<String>,
    /// Run only the tests whose names hold this text
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// Print the names of the tests, and build nothing
    #[arg(long)]
    list: bool,
    /// Write a report that CI services read
    #[arg(long, value_name = "FILE")]
    junit: Option<Utf8PathBuf>,
    /// The time limit of every test [default: each test's own, else 600]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Start each program through this: wine, qemu-aarch64, valgrind
    #[arg(long, value_name = "CMD")]
    runner: Option<String>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let limit = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit
        .filter(|limit| !limit.is_zero())
        .ok_or("write a number of seconds")
}

pub fn run(
    Arguments {
        options,
        execution,
        selection,
    }: Arguments,
) -> xcpp_driver::Outcome<ExitCode> {
    let purpose = if options.list {
        Purpose::Forecast
    } else {
        Purpose::Build
    };
    let (plan, lock) =
        stored_plan::prepare(&selection.into(), &execution.means()?, purpose, &Terminal)?;
    plan.introduce(&Terminal);
    run_plan(plan, lock.filter(|_| !options.list), &options, &execution)
}

/// For the `test` target of a generated build, which has built all that the tests need.
pub fn run_built(selection: &Selection) -> xcpp_driver::Outcome<ExitCode> {
    let mut plan = stored_plan::of_generated_build(selection)?;
    testing::forget_build(&mut plan.graph);
    // What the direct build has recorded is none of this run's business.
    plan.owner.push_str(" tests");
    let lock = BuildLock::acquire(&plan.graph.directory.join(Layout::STATE), || {})?;
    let options = Options {
        runner: std::env::var("RUNNER").ok(),
        ..Options::default()
    };
    run_plan(plan, Some(lock), &options, &Execution::default())
}

/// Without a lock, the tests are only listed.
fn run_plan(
    mut plan: StoredPlan,
    lock: Option<BuildLock>,
    options: &Options,
    execution: &Execution,
) -> xcpp_driver::Outcome<ExitCode> {
    let tests = testing::choose(&plan, &options.targets, options.filter.as_deref())?;
    if tests.is_empty() {
        console::print(&format!("there are no tests in `{}`\n", plan.name));
    }
    let Some(lock) = lock else {
        console::print(&String::from_iter(
            tests.iter().flat_map(|test| [&test.title, "\n"]),
        ));
        return Ok(ExitCode::SUCCESS);
    };
    let (first, wanted) = testing::add_tasks(&mut plan.graph, &tests);
    let runner = Runner {
        words: plan.runner(options.runner.as_deref())?,
        dll_directories: plan.graph.dll_directories.clone(),
    };
    let scratch = plan.graph.directory.join(Layout::STATE);
    let run = Run {
        tester: Tester::new(&runner, options.timeout, &scratch),
        tests: &tests,
        first,
        outcomes: vec![OnceLock::new(); tests.len()],
    };
    let built = build::execute_with(
        &plan,
        &lock,
        wanted,
        execution,
        super::build::Extra::Tasks(&run),
    );
    let not_built = Outcome::without_running(Verdict::NotBuilt);
    let cases = Vec::from_iter(
        tests.iter().zip(
            run.outcomes
                .iter()
                .map(|outcome| outcome.get().unwrap_or(&not_built)),
        ),
    );
    console::print(&summary(&cases));
    if let Some(path) = &options.junit {
        xcpp_tree::write_if_changed(path, &junit::report(&plan.name, &cases))?;
    }
    built?;
    let has_failure = cases
        .iter()
        .any(|(_, outcome)| matches!(outcome.verdict, Verdict::Failed(_)));
    Ok(if has_failure {
        ExitCode::FAILURE
    } else {
        ExitCode::SUCCESS
    })
}

struct Run<'a> {
    tester: Tester<'a>,
    tests: &'a [Test],
    /// The step of the first test.
    first: StepId,
    outcomes: Vec<OnceLock<Outcome>>,
}

impl Tasks for Run<'_> {
    fn run(&self, step: StepId) {
        self.outcomes[step - self.first]
            .get_or_init(|| self.tester.run(&self.tests[step - self.first]));
    }

    fn report(&self, step: StepId) -> (String, String) {
        let Some(Outcome {
            verdict,
            output,
            duration,
        }) = self.outcomes[step - self.first].get()
        else {
            return Default::default();
        };
        let line = format!("{} ({:.2} s)", word_for(verdict), duration.as_secs_f64());
        match verdict {
            Verdict::Failed(reason) if output.is_empty() || output.ends_with('\n') => {
                (line, format!("{output}{reason}\n\n"))
            }
            Verdict::Failed(reason) => (line, format!("{output}\n{reason}\n\n")),
            _ => (line, String::new()),
        }
    }
}

fn word_for(verdict: &Verdict) -> &'static str {
    match verdict {
        Verdict::Passed => "passed",
        Verdict::Failed(_) => "failed",
        Verdict::Skipped => "skipped",
        Verdict::NotRun(_) => "not run",
        Verdict::NotBuilt => "not built",
    }
}

/// A line for each test that needs attention, and then the counts. Nothing if there is no test.
fn summary(cases: &[(&Test, &Outcome)]) -> String {
    let remarks = cases
        .iter()
        .filter_map(|(test, Outcome { verdict, .. })| match verdict {
            Verdict::Failed(reason) | Verdict::NotRun(reason) => {
                Some(format!("{}: {}: {reason}\n", word_for(verdict), test.title))
            }
            _ => None,
        });
    let counts = ["passed", "failed", "skipped", "not run", "not built"]
        .into_iter()
        .filter_map(|word| {
            let count = cases
                .iter()
                .filter(|(_, outcome)| word_for(&outcome.verdict) == word)
                .count();
            (count > 0).then(|| format!("{count} {word}"))
        });
    let total =
        (!cases.is_empty()).then(|| format!("tests: {}\n", Vec::from_iter(counts).join(", ")));
    remarks.chain(total).collect()
}
