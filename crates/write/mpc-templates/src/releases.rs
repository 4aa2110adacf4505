//! Where releases of ACE and MPC differ without a version that says so. Their modules do.

use crate::project_type::{Family, ProjectType};
use std::sync::Arc;
use xcpp_mpc::{Edition, Session};
use xcpp_source::SourceFile;

/// One of the installation's Perl modules, which may be missing.
struct Module(Option<Arc<SourceFile>>);

impl Module {
    fn named(session: &Session, name: &str) -> Self {
        let directories = session.installation().module_directories();
        let candidates = directories.map(|directory| session.locate(&directory, name));
        let mut found = candidates.filter(|module| session.tree().entry(module).is_some());
        Self(found.find_map(|module| session.tree().read(&module).ok()))
    }

    fn mentions(&self, text: &str) -> Option<bool> {
        self.0.as_ref().map(|module| module.text.contains(text))
    }

    /// The first of the texts that it mentions, else the first of all.
    fn choose(&self, texts: &[&'static str]) -> Option<&'static str> {
        let mentioned = texts.iter().find(|text| self.mentions(text) == Some(true));
        mentioned.or(texts.first()).copied()
    }

    /// The `$Id...$` that it has outside its own comments.
    fn revision(&self) -> Option<String> {
        let lines = self.0.as_ref()?.text.lines();
        let mut code = lines.filter(|line| !line.trim_start().starts_with('#'));
        let (details, _) = code.find_map(|line| line.split_once("$Id")?.1.split_once('$'))?;
        Some(format!("$Id{details}$"))
    }
}

/// What matters for project files.
pub(crate) struct Releases {
    /// Whether `gnuace` sets a template's `tao`, `ciao` and `dance` from a project's search paths.
    pub detects_frameworks: bool,
    /// Whether the pattern of `contains` can be the name of a variable.
    pub looks_up_patterns: bool,
}

impl Releases {
    /// Where a module is missing, the latest release counts.
    pub fn of(session: &Session) -> Self {
        let mentions = |name, text| Module::named(session, name).mentions(text);
        Self {
            detects_frameworks: mentions("GNUACEProjectCreator.pm", "'tao'").unwrap_or(false),
            looks_up_patterns: mentions("TemplateParser.pm", "get_match_pattern").unwrap_or(true),
        }
    }
}

/// What matters for the workspace files of one type.
pub(crate) struct WorkspaceRelease {
    /// The `$Id$` that their comment quotes.
    pub revision: Option<String>,
    /// Whether the comment of a makefile starts with a line for Emacs.
    pub has_mode_line: bool,
    /// Whether a makefile has `$(MAKE)` in quotes.
    pub quotes_make: bool,
    /// Whether a makefile has a `NAME-depend` rule for each project.
    pub has_depend_rules: bool,
    /// Whether `gnuace` hands `depend` on like any other target.
    pub ace_hands_on_depend: bool,
    /// Whether `gnuace` declares the targets that it hands on as `.PHONY`.
    pub ace_has_phony_goals: bool,
    /// The version of the format of a solution.
    pub solution_format: &'static str,
    /// The comment by which the version selector picks a Visual Studio for a solution.
    pub solution_product: Option<&'static str>,
}

impl WorkspaceRelease {
    /// Where a module is missing, the latest release of the installed edition counts.
    pub fn of(session: &Session, project_type: ProjectType) -> Self {
        let family = project_type.family;
        let prefix = match family {
            Family::Make => "Make",
            Family::Nmake => "NMake",
            Family::Bmake => "BMake",
            Family::Automake => "Automake",
            Family::Cmake => "CMake",
            _ => &project_type.name.to_ascii_uppercase(),
        };
        let own = Module::named(session, &format!("{prefix}WorkspaceCreator.pm"));
        let make = Module::named(session, "MakeWorkspaceBase.pm");
        let is_five = session.installation().edition() == Edition::Five;
        let (formats, products) = match family {
            Family::VisualStudio(year) => solution_headers(year),
            _ => Default::default(),
        };
        Self {
            revision: own.revision(),
            has_mode_line: make.mentions("-*-Makefile-*-").unwrap_or(is_five),
            quotes_make: family == Family::Make && own.mentions("\"$(MAKE)\"").unwrap_or(is_five),
            has_depend_rules: make.mentions("-depend").unwrap_or(true),
            ace_hands_on_depend: own.mentions("filter-out all,").unwrap_or(false),
            ace_has_phony_goals: own
                .mentions(r".PHONY: \$(REMAINING_TARGETS)")
                .unwrap_or(true),
            solution_format: own.choose(formats).unwrap_or_default(),
            solution_product: own.choose(products),
        }
    }
}

/// The formats and the products that releases name for the Visual Studio of a year, latest first.
fn solution_headers(year: u16) -> (&'static [&'static str], &'static [&'static str]) {
    match year {
        ..=2002 => (&["Version 7.00"], &[]),
        2003 => (&["Version 8.00"], &[]),
        2005 => (&["Version 9.00"], &["# Visual Studio 2005"]),
        2008 => (&["Version 10.00"], &["# Visual Studio 2008"]),
        2010 => (&["Version 11.00"], &["# Visual Studio 2010"]),
        2012 => (
            &["Version 11.00"],
            &["# Visual Studio 2012", "# Visual Studio 2011"],
        ),
        2013 => (
            &["Version 12.00"],
            &[
                "# Visual Studio 2013",
                "# Visual Studio 2012",
                "# Visual Studio 2011",
            ],
        ),
        2015 => (
            &["Version 12.00", "Version 14.00"],
            &[
                "# Visual Studio 14",
                "# Visual Studio 2015",
                "# Visual Studio 2014",
            ],
        ),
        2017 => (&["Version 12.00"], &["# Visual Studio 15"]),
        2019 => (
            &["Version 12.00"],
            &["# Visual Studio Version 16", "# Visual Studio 16"],
        ),
        _ => (
            &["Version 12.00"],
            &["# Visual Studio Version 17", "# Visual Studio 17"],
        ),
    }
}
