//! Where the releases of ACE differ in their `gnuace` type. Nothing but their modules says so.

use xcpp_mpc::Session;

pub(crate) struct AceRelease {
    /// Whether a template's `tao`, `ciao` and `dance` follow from a project's search paths.
    pub detects_frameworks: bool,
    /// Whether a workspace has no `depend` rule of its own.
    pub hands_on_depend: bool,
    /// The `$Id$` that a workspace's comment quotes, if there is one.
    pub revision: String,
}

impl AceRelease {
    pub fn of(session: &Session) -> Self {
        let read = |name| {
            let mut directories = session.installation().module_directories();
            let module = directories.find_map(|directory| {
                let location = session.locate(&directory, name);
                session.tree().entry(&location)?;
                session.tree().read(&location).ok()
            });
            module.map_or(String::new(), |module| module.text.clone())
        };
        let workspace = read("GNUACEWorkspaceCreator.pm");
        let revision = workspace.split('\'').find(|text| text.starts_with("$Id"));
        Self {
            detects_frameworks: read("GNUACEProjectCreator.pm").contains("'tao'"),
            hands_on_depend: workspace.contains("filter-out all,"),
            revision: revision
                .and_then(|text| text.lines().next())
                .unwrap_or("")
                .to_owned(),
        }
    }
}
