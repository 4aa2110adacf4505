//! The options that result from each `cmdline` of a workspace.

use super::scopes::{ScopeId, Scopes, Setting};
use crate::relative::with_environment;
use crate::text::words;
use crate::{Options, Session, Setup};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use xcpp_source::{Diagnostic, Result};

/// The options that only the real command line can give.
const IGNORED: [&str; 8] = [
    "exclude",
    "for_eclipse",
    "gendot",
    "gfeature_file",
    "into",
    "make_coexistence",
    "noreldefs",
    "recurse",
];

/// Makes one [`Setup`] for each different `cmdline` that some project has.
pub(super) struct Setups<'a> {
    session: &'a Session<'a>,
    directory: &'a str,
    scopes: &'a Scopes,
    whole: Arc<Setup>,
    by_scope: FxHashMap<ScopeId, Arc<Setup>>,
    by_cmdline: FxHashMap<&'a str, Arc<Setup>>,
}

impl<'a> Setups<'a> {
    pub fn new(session: &'a Session<'a>, directory: &'a str, scopes: &'a Scopes) -> Result<Self> {
        let cmdline = scopes.cmdline(ScopeId::WHOLE);
        let options = match cmdline {
            Some(cmdline) => options_with(session, cmdline, directory),
            None => project_options(session),
        };
        let whole = Arc::new(Setup::new(session, options, directory)?);
        let known = cmdline.map(|cmdline| (cmdline.text.as_str(), whole.clone()));
        Ok(Self {
            session,
            directory,
            scopes,
            by_scope: FxHashMap::from_iter([(ScopeId::WHOLE, whole.clone())]),
            by_cmdline: known.into_iter().collect(),
            whole,
        })
    }

    pub fn whole(&self) -> Arc<Setup> {
        self.whole.clone()
    }

    pub fn of(&mut self, scope: ScopeId) -> Result<Arc<Setup>> {
        if let Some(setup) = self.by_scope.get(&scope) {
            return Ok(setup.clone());
        }
        let setup = match self.scopes.cmdline(scope) {
            Some(cmdline) => self.of_part(cmdline)?,
            None => self.whole(),
        };
        self.by_scope.insert(scope, setup.clone());
        Ok(setup)
    }

    fn of_part(&mut self, cmdline: &'a Setting) -> Result<Arc<Setup>> {
        // This comes first so that each block gets its own warnings.
        let mut options = options_with(self.session, cmdline, self.directory);
        let whole = &self.whole.options;
        if options.genins && !whole.genins {
            let warning = Diagnostic::warning("`-genins` is ignored in a part of a workspace");
            self.session.report(warning.at(&cmdline.place));
        }
        if let Some(setup) = self.by_cmdline.get(cmdline.text.as_str()) {
            return Ok(setup.clone());
        }
        options.genins = whole.genins;
        let has_same_features =
            options.features == whole.features && options.feature_file == whole.feature_file;
        let mut setup = Setup::new(self.session, options, self.directory)?;
        // A block's `-static` alone does not change `static_libs_only`.
        if has_same_features {
            setup.features = self.whole.features.clone();
        }
        let setup = Arc::new(setup);
        self.by_cmdline.insert(&cmdline.text, setup.clone());
        Ok(setup)
    }
}

/// The options of the command line, whose `-notoplevel` is about the workspace and not its projects.
fn project_options(session: &Session) -> Options {
    Options {
        notoplevel: false,
        ..session.options().clone()
    }
}

/// Adds a `cmdline` to the options of the command line, and reports what has no effect.
fn options_with(session: &Session, cmdline: &Setting, directory: &str) -> Options {
    let warn = |message: Diagnostic| session.report(message.into_warning().at(&cmdline.place));
    let expand = |word: &str| with_environment(word, directory, session.tree().disk()).0;
    let arguments = Vec::from_iter(words(&cmdline.text).iter().map(|word| expand(word)));

    let given = project_options(session);
    let mut options = given.clone();
    (options.apply_valid(&arguments, directory).into_iter()).for_each(warn);
    for name in IGNORED {
        if arguments.iter().any(|word| option_name(word) == Some(name)) {
            let message = format!("`-{name}` is ignored in a workspace");
            warn(Diagnostic::warning(message));
        }
    }
    if let Some(word) = options.inputs.get(given.inputs.len()) {
        let message = format!("`{word}` is ignored, because `cmdline` takes only options");
        warn(Diagnostic::warning(message));
    }
    Options {
        inputs: given.inputs,
        exclude: given.exclude,
        for_eclipse: given.for_eclipse,
        gendot: given.gendot,
        gfeature_file: given.gfeature_file,
        into: given.into,
        make_coexistence: given.make_coexistence,
        noreldefs: given.noreldefs,
        recurse: given.recurse,
        ..options
    }
}

/// `recurse` for `-recurse`, `--recurse` and `-recurse=a,b`.
fn option_name(argument: &str) -> Option<&str> {
    let name = argument.strip_prefix('-')?;
    name.strip_prefix('-').unwrap_or(name).split('=').next()
}
