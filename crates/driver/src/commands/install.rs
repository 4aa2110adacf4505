//! `xcpp install`, once the build is done.

use crate::session::Wanted;
use crate::{Console, Outcome, Selection, Session, ledger, planning};
use camino::{Utf8Path, Utf8PathBuf};
use xcpp_export::{Installer, Prefix};
use xcpp_model::InstallPath;
use xcpp_resolve::Resolved;
use xcpp_source::{Diagnostic, Diagnostics, Result};
use xcpp_tree::paths;

/// In the build directory. It has one path a line, as the files will be used: without `DESTDIR`.
const LIST: &str = "install_manifest.txt";

/// What the command line says about an installation.
#[derive(Default)]
pub struct Request {
    /// Absolute. `None` leaves it to the settings.
    pub prefix: Option<Utf8PathBuf>,
    /// What to use if they have none either. Absolute.
    pub default_prefix: Option<Utf8PathBuf>,
    pub libdir: Option<String>,
    /// `DESTDIR`. Absolute.
    pub staging: Option<Utf8PathBuf>,
    pub strip: bool,
}

/// Links are kept, because a prefix may not be what it is on this machine.
pub fn absolute(path: &Utf8Path) -> Result<Utf8PathBuf> {
    Ok(paths::normalize(
        &camino::absolute_utf8(path).map_err(|error| Diagnostic::io("use", path, &error))?,
    ))
}

/// An installation whose options have been checked.
pub struct Installation {
    session: Session,
    prefix: Prefix,
    strip: bool,
}

impl Installation {
    /// Writes nothing, so that a mistake is found before the build.
    pub fn new(selection: &Selection, request: Request) -> Result<Self> {
        let session = Session::open(selection)?;
        let settings = &session.settings;
        let of_settings = settings
            .prefix
            .as_ref()
            .map(|prefix| absolute(prefix.text.as_ref()))
            .transpose()?;
        let directory = request.prefix.or(of_settings).or(request.default_prefix);
        let directory = directory.ok_or_else(|| {
            Diagnostic::error("say where to install with `--prefix DIR`")
                .help("a configuration file can set `prefix`")
        })?;
        let libdir = request
            .libdir
            .as_deref()
            .or(settings.libdir.as_ref().map(|libdir| libdir.text.as_str()))
            .unwrap_or("lib");
        let below = paths::relative(&directory, &paths::resolve(&directory, libdir));
        let libdir = InstallPath::new(below.as_str()).ok_or_else(|| {
            Diagnostic::error(format!(
                "the library directory `{libdir}` is outside the prefix `{directory}`"
            ))
            .help("name one below it, such as `lib64`")
        })?;
        let without_drive = directory
            .as_str()
            .split_once('/')
            .map_or("", |(_, rest)| rest);
        let staged = request.staging.map_or(directory.clone(), |staging| {
            paths::resolve(&staging, without_drive)
        });
        Ok(Self {
            session,
            prefix: Prefix {
                directory,
                libdir,
                staged,
                strip: None,
            },
            strip: request.strip,
        })
    }

    /// Installs what has been built.
    pub fn run(self, console: &dyn Console) -> Outcome {
        let Self {
            session,
            mut prefix,
            strip,
        } = self;
        let workspace = session.load(Wanted::ToBuild)?.workspace;
        let configuration = session.configuration_to_build(&workspace)?;
        let toolchain = planning::find_toolchain(&session, &configuration)?;
        if strip {
            prefix.strip =
                toolchain.strip(&configuration, &session.search_paths(), session.tree.disk())?;
        }
        let view = planning::view_for(&session, &workspace, &configuration, &toolchain);
        let resolved = Resolved::new(&workspace, &view, toolchain.dialect, session.releases())?;
        let installed = Installer::new(&resolved, &prefix).install()?;
        let (build, lines) = (
            &session.layout.build,
            installed
                .files
                .iter()
                .map(|path| format!("{}\n", prefix.directory.join(path))),
        );
        ledger::add(build, [LIST.to_owned()])?;
        xcpp_tree::write_if_changed(&build.join(LIST), String::from_iter(lines).as_bytes())?;
        let mut warnings = Diagnostics::default();
        warnings.extend(installed.warnings);
        console.show_all(&warnings);
        console.print(&format!(
            "installed {} files of {configuration} in {}\nthey are listed in {}\n",
            installed.files.len(),
            prefix.staged,
            build.join(LIST)
        ));
        Ok(())
    }
}
