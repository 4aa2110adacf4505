//! Joins what the command line and the configuration file say about caches and servers.

use camino::Utf8Path;
use std::sync::Arc;
use xcpp_lang::{Literal, Settings};
use xcpp_sharing::{Options, Sharing};
use xcpp_source::Result;
use xcpp_tree::paths;

/// What a command line says about how steps are run.
#[derive(Clone, Default)]
pub struct Means {
    /// A command to run each compiler through.
    pub launcher: Option<String>,
    pub sharing: Options,
}

/// A path starts at the file that holds it.
pub(crate) fn of_settings(settings: &Settings, build: &Utf8Path) -> Result<Options> {
    let written = &settings.sharing;
    let text = |setting: &Option<Literal>| setting.as_ref().map(|literal| literal.text.clone());
    let path = |setting: &Option<Literal>| {
        let Literal { text, place } = setting.as_ref()?;
        let directory = Utf8Path::new(&place.file().name)
            .parent()
            .filter(|directory| paths::is_absolute(directory.as_str()));
        Some(if text.is_empty() {
            text.into()
        } else {
            paths::resolve(directory.unwrap_or(build), text)
        })
    };
    let options = Options {
        cache: path(&written.cache),
        cache_size: text(&written.cache_size),
        remote_cache: text(&written.remote_cache),
        remote_exec: text(&written.remote_exec),
        is_read_only: settings.flags.remote_read_only,
        instance: text(&written.instance),
        platform: written
            .platform
            .iter()
            .map(|property| property.text.clone())
            .collect(),
        headers: Vec::new(),
        header_file: path(&written.header_file),
        authority: path(&written.authority),
        certificate: path(&written.certificate),
        key: path(&written.key),
        timeout: text(&written.timeout),
        is_pretence: false,
    };
    // The place of a URL is not shown, because that would show a password in it.
    let only = |field: fn(&mut Options, &Literal), literal: &Literal| {
        let mut alone = Options::default();
        field(&mut alone, literal);
        alone.check().map_err(|error| error.at(&literal.place))
    };
    written.cache_size.iter().try_for_each(|literal| {
        only(
            |options, size| options.cache_size = Some(size.text.clone()),
            literal,
        )
    })?;
    written.timeout.iter().try_for_each(|literal| {
        only(
            |options, time| options.timeout = Some(time.text.clone()),
            literal,
        )
    })?;
    written.platform.iter().try_for_each(|literal| {
        only(
            |options, property| options.platform.push(property.text.clone()),
            literal,
        )
    })?;
    options
        .check()
        .map_err(|error| error.note("it is a setting of the configuration file"))
        .map(|()| options)
}

/// Lets checks use the caches.
pub(crate) struct SharedAnswers(pub Arc<Sharing>);

impl xcpp_configure::Shelf for SharedAnswers {
    fn take(&self, name: &str) -> Option<Vec<xcpp_model::Answer>> {
        crate::stored::decode(&self.0.answers(name)?)
    }

    fn put(&self, name: &str, answers: &[xcpp_model::Answer]) {
        self.0
            .put_answers(name, crate::stored::with_header(&answers));
    }

    fn programs_behind(&self, program: &Utf8Path) -> Vec<camino::Utf8PathBuf> {
        xcpp_sharing::programs_behind(program.as_str(), &|name| std::env::var(name).ok())
            .into_iter()
            .map(Into::into)
            .collect()
    }
}
