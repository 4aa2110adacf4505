//! Command helpers: the user's Perl modules that know what a custom command will write.

mod perl;
mod project_methods;

use crate::session::{Cache, lock};
use crate::text::directory_name;
use crate::{Installation, Project};
use perl::Perl;
use std::sync::{Arc, Mutex, OnceLock};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Disk, Location};

/// All helpers run in one `perl`, which starts when the first is needed.
pub(crate) struct Helpers {
    directories: Vec<String>,
    by_tag: Cache<String, Result<Option<Arc<Helper>>>>,
    perl: Mutex<Option<Perl>>,
    /// The first call on a project that xcpp could not answer, as a clause for a message.
    pub unanswered: OnceLock<String>,
}

pub(crate) struct Helper {
    package: String,
    module: String,
    /// The endings of outputs that may be the inputs of other rules.
    pub output_suffixes: Vec<String>,
    pub orders_inputs: bool,
}

/// What a helper says about one input.
pub(crate) struct Prediction {
    pub outputs: Vec<String>,
    /// A rule's tag, one of its inputs, and a file that this input needs.
    pub needs: Vec<[String; 3]>,
}

impl Helpers {
    pub fn new(installation: &Installation, disk: &Disk) -> Self {
        let mut directories: Vec<_> = installation.module_directories().collect();
        let perl_path = disk.env("PERL5LIB").unwrap_or_default();
        let more = std::env::split_paths(&perl_path).filter(|path| path.is_absolute());
        directories.extend(more.filter_map(|path| path.into_os_string().into_string().ok()));
        Self {
            directories,
            by_tag: Cache::new(),
            perl: Mutex::default(),
            unanswered: OnceLock::new(),
        }
    }

    /// The helper of a file list: `IDLHelper.pm` for `idl_files`.
    pub fn find(&self, tag: &str, project: &Project) -> Result<Option<Arc<Helper>>> {
        self.by_tag.get(tag.to_owned(), |_| {
            let name = tag.strip_suffix("_files").unwrap_or(tag);
            let package = format!("{}Helper", name.to_ascii_uppercase());
            let files = &project.session().files;
            let Some(module) = files.search(&self.directories, &format!("{package}.pm")) else {
                return Ok(None);
            };
            files.tree.disk().depend_on(module.as_str().into());
            let mut helper = Helper {
                package,
                module,
                output_suffixes: Vec::new(),
                orders_inputs: false,
            };
            let mut answer = self.ask(&helper, "load", &[], project)?.into_iter();
            helper.orders_inputs = answer.next().is_some_and(|field| field == "1");
            helper.output_suffixes = answer.map(|suffix| suffix.replace('\\', "")).collect();
            Ok(Some(Arc::new(helper)))
        })
    }

    pub fn predict(
        &self,
        helper: &Helper,
        input: &str,
        flags: &str,
        project: &Project,
    ) -> Result<Prediction> {
        let mut answer = self
            .ask(helper, "outputs", &[input, flags], project)?
            .into_iter();
        let count = answer.next().and_then(|count| count.parse().ok());
        let outputs = answer.by_ref().take(count.unwrap_or(0)).collect();
        let needs = std::iter::from_fn(|| Some([answer.next()?, answer.next()?, answer.next()?]));
        let needs = needs.collect();
        Ok(Prediction { outputs, needs })
    }

    /// The inputs that must wait for `input`, and the tag of the output that they wait for.
    pub fn waiting_for(
        &self,
        helper: &Helper,
        input: &str,
        inputs: &[String],
        project: &Project,
    ) -> Result<(Vec<String>, Option<String>)> {
        let arguments = std::iter::once(input).chain(inputs.iter().map(String::as_str));
        let mut answer = self
            .ask(helper, "ties", &Vec::from_iter(arguments), project)?
            .into_iter();
        let tag = answer.next().filter(|tag| !tag.is_empty());
        Ok((answer.collect(), tag))
    }

    fn ask(
        &self,
        helper: &Helper,
        method: &str,
        arguments: &[&str],
        project: &Project,
    ) -> Result<Vec<String>> {
        let directory = working_directory(helper, arguments.first().copied(), project);
        let project_file = format!("{}/{}", project.directory(), project.file_name());
        let head = [method, &helper.package, &project_file, &directory];
        let question = [&head, arguments].concat();
        // Naming an output can load a helper, and `perl` takes no question in the middle of another.
        let may_name_outputs = method != "load";
        if may_name_outputs {
            project.load_helpers()?;
        }
        let failed = |reason: &str| {
            let message = format!(
                "cannot run the command helper `{}`: {reason}",
                helper.module
            );
            Diagnostic::error(message).at(project.place())
        };
        let mut perl = lock(&self.perl);
        let perl = match &mut *perl {
            Some(perl) => perl,
            idle => idle.insert(Perl::start(&self.directories).map_err(|error| {
                failed(&format!("`perl` does not start: {error}"))
                    .help("the project's custom rules need it; install Perl and put it on PATH")
            })?),
        };
        let mut answer = perl.exchange(&question);
        loop {
            let mut fields = answer.map_err(|error| failed(&error.to_string()))?;
            match fields.remove(0).as_str() {
                "ok" => return Ok(fields),
                "ask" => {
                    let (status, values) =
                        match project_methods::call(project, &fields, may_name_outputs) {
                            Ok(values) => ("ok", values),
                            Err(reason) => {
                                let clause =
                                    format!("xcpp cannot run `{}`: {reason}", helper.module);
                                _ = self.unanswered.set(clause);
                                ("error", vec![reason])
                            }
                        };
                    let values = values.iter().map(String::as_str);
                    answer = perl.exchange(&Vec::from_iter([status].into_iter().chain(values)));
                }
                _ => return Err(failed(fields.concat().trim_end())),
            }
        }
    }
}

/// A helper may read its input, so it runs in the project's directory of the root that has that.
fn working_directory(helper: &Helper, input: Option<&str>, project: &Project) -> String {
    let Some(input) = input else {
        return directory_name(&helper.module).to_owned();
    };
    let (tree, location) = (project.session().tree(), project.locate(input));
    let entry = tree.entry(&location);
    if let Some(entry) = &entry {
        tree.disk().depend_on(&tree.physical(&location, entry.root));
    }
    let Location::Logical(directory) = project.locate(".") else {
        return project.directory().to_owned();
    };
    let candidates = tree.find_directories(&directory);
    let beside_input = entry.map(|entry| tree.in_root(entry.root, &directory));
    let best = beside_input.filter(|path| candidates.contains(path));
    let best = best.or(candidates.into_iter().next());
    best.map_or_else(|| project.directory().to_owned(), String::from)
}
