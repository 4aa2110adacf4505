//! The reader on small trees, without a compiler.

mod control;
mod functions;
mod language;
mod lowering;
mod patterns;
mod properties;
mod recipes;
mod refusals;

use xcpp_build2::{Loaded, Options};
use xcpp_model::Compiler;
use xcpp_model::{Answer, Asker, Check, Lookup, PackageQuery, Probe};
use xcpp_source::Diagnostics;
use xcpp_source::{Diagnostic, Result};
use xcpp_testkit::Sandbox;
use xcpp_tree::{LogicalPath, VirtualTree};

/// A project called `demo`, with these further files.
fn project(files: &str) -> Sandbox {
    let sandbox = Sandbox::new("");
    sandbox.write("build/bootstrap.build", "project = demo\n");
    sandbox.write("build/root.build", "using c cxx\n");
    sandbox.files(files);
    sandbox
}

/// The result and the diagnostics, in which the sandbox is `/ROOT`.
fn read_for(
    sandbox: &Sandbox,
    compiler: Compiler,
    overrides: &[(&str, &str)],
) -> (Option<Loaded>, String) {
    let tree = VirtualTree::new(vec![sandbox.root().to_owned()]);
    let overrides: Vec<_> = (overrides.iter())
        .map(|(name, value)| (name.to_string(), value.to_string()))
        .collect();
    let options = Options {
        target: None,
        compiler,
        overrides: &overrides,
    };
    let mut diagnostics = Diagnostics::default();
    let mut loaded = xcpp_build2::read(&tree, &[LogicalPath::root()], &options, &mut diagnostics);
    if let Some(loaded) = &mut loaded {
        for import in &loaded.imports {
            diagnostics.keep(import.link_installed(
                &mut loaded.projects[import.user],
                tree.disk(),
                &NoPackages,
            ));
        }
        loaded.printed = loaded.printed.replace(sandbox.root().as_str(), "/ROOT");
    }
    let messages = diagnostics.to_string();
    (
        loaded.filter(|_| !diagnostics.has_errors()),
        messages.replace(sandbox.root().as_str(), "/ROOT"),
    )
}

#[track_caller]
fn read(sandbox: &Sandbox) -> Loaded {
    let (loaded, messages) = read_for(sandbox, Compiler::Gcc, &[]);
    loaded.unwrap_or_else(|| panic!("{messages}"))
}

#[track_caller]
fn error_of(sandbox: &Sandbox) -> String {
    let (loaded, messages) = read_for(sandbox, Compiler::Gcc, &[]);
    assert!(loaded.is_none(), "it was accepted");
    messages
}

/// What a top buildfile prints, with ` | ` between the lines.
#[track_caller]
fn printed(sandbox: &Sandbox, buildfile: &str) -> String {
    let printed = read(sandbox.write("buildfile", buildfile)).printed;
    printed.lines().collect::<Vec<_>>().join(" | ")
}

/// A machine on which no `.pc` file is installed.
struct NoPackages;

impl Probe for NoPackages {
    fn missing_compiler(&self, _: Asker) -> Option<Diagnostic> {
        None
    }

    fn check(&self, _: Asker, _: &[&Check]) -> Result<Vec<Answer>> {
        unreachable!("buildfiles have no checks")
    }

    fn find_package(&self, _: Asker, _: &PackageQuery) -> Result<Lookup> {
        Ok(Lookup::Missing(Vec::new()))
    }
}
