//! `release`, and the rules `install` and `private`.

use super::Evaluator;
use crate::syntax::Literal;
use crate::syntax::facts::ReleaseKey;
use crate::variables::{MAX_NAME, Variables};
use std::sync::Arc;
use xcpp_model::{
    FileKind, InstallPath, Installation, LibraryVersion, ProjectFile, Release, Setting, Switch,
};
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Location, LogicalPath};

/// The keys of a `release`, with their variables substituted.
pub(super) struct Keys(Vec<(ReleaseKey, String)>);

impl Keys {
    fn get(&self, key: ReleaseKey) -> Option<&str> {
        self.0
            .iter()
            .find(|(known, _)| *known == key)
            .map(|(_, text)| text.as_str())
    }
}

/// Checks the keys, and makes variables of them.
pub(super) fn read_release(
    variables: &mut Variables,
    settings: &[(ReleaseKey, Literal)],
) -> Result<Keys> {
    let mut keys = Keys(Vec::new());
    for (key, value) in settings {
        let text = variables.expand_fully(value)?.into_owned();
        let error = |message: &str| Err(Diagnostic::error(message).at(&value.place));
        let is_prose = matches!(key, ReleaseKey::Description | ReleaseKey::Url);
        let may_be_empty = matches!(key, ReleaseKey::LibraryVersion | ReleaseKey::LibrarySuffix);
        let is_name = text.len() <= MAX_NAME
            && (may_be_empty || text.starts_with(char::is_alphanumeric))
            && text
                .chars()
                .all(|c| c.is_alphanumeric() || "._+~-".contains(c));
        if keys.get(*key).is_some() {
            return error("this key has a value already");
        } else if !is_prose && !is_name {
            return error(
                "this becomes part of the name of a file, so it can have only letters, digits and `._+~-`",
            );
        }
        keys.0.push((*key, text));
    }
    let mut define = |name: &str, value: &str| {
        if !variables.own.contains_key(name) {
            variables.set(name, value);
        }
    };
    let named = [
        (ReleaseKey::Version, "VERSION"),
        (ReleaseKey::Abi, "ABI"),
        (ReleaseKey::Description, "DESCRIPTION"),
        (ReleaseKey::Url, "URL"),
    ];
    for (key, name) in named {
        keys.get(key)
            .into_iter()
            .for_each(|value| define(name, value));
    }
    if let Some(version) = keys.get(ReleaseKey::Version) {
        let mut numbers = version
            .split(['-', '+', '~'])
            .next()
            .unwrap_or("")
            .split('.');
        for name in [
            "VERSION_MAJOR",
            "VERSION_MINOR",
            "VERSION_PATCH",
            "VERSION_TWEAK",
        ] {
            define(name, numbers.next().unwrap_or("0"));
        }
    }
    Ok(keys)
}

impl Evaluator<'_> {
    pub(super) fn set_release(&mut self, settings: &[(ReleaseKey, Literal)]) -> Result<()> {
        // Each part of an export repeats it.
        if self.project.release.is_some() && self.only.is_none() {
            let place = settings
                .first()
                .map_or(&self.project.place, |(_, value)| &value.place);
            return Err(Diagnostic::error("a project has only one `release`").at(place));
        }
        let keys = read_release(&mut self.variables, settings)?;
        let text = |key| keys.get(key).unwrap_or("").to_owned();
        self.project.installation = Installation::Wanted;
        self.project.release = Some(Arc::new(Release {
            version: text(ReleaseKey::Version),
            description: text(ReleaseKey::Description),
            url: text(ReleaseKey::Url),
            alias: text(ReleaseKey::Alias),
        }));
        let number = keys
            .get(ReleaseKey::LibraryVersion)
            .or(keys.get(ReleaseKey::Version))
            .filter(|number| !number.is_empty());
        let version = LibraryVersion {
            suffix: text(ReleaseKey::LibrarySuffix),
            abi: keys
                .get(ReleaseKey::Abi)
                .or(number.and_then(|number| number.split('.').next()))
                .map(str::to_owned),
            number: number.map(str::to_owned),
        };
        for index in self.select(&Vec::new())? {
            let output = &mut self.project.variants[index].output;
            output.version =
                Some(version.clone()).filter(|version| *version != LibraryVersion::default());
            output.stem = keys.get(ReleaseKey::Binary).map(str::to_owned);
        }
        Ok(())
    }

    /// `base` is the directory of the pattern that matched the file.
    pub(super) fn install(
        &mut self,
        file: &mut ProjectFile,
        base: &Location,
        directory: &Literal,
    ) -> Result<()> {
        let text = self.variables.expand_fully(directory)?;
        let below = file.path.as_str()[base.as_str().len()..].trim_start_matches('/');
        let path = InstallPath::new(&text)
            .and_then(|directory| directory.join(below))
            .ok_or_else(|| {
                Diagnostic::error(format!("`{text}/{below}` would not be inside the prefix"))
                .at(&directory.place)
                .help("name a directory from the prefix down, such as \"include\" or \"share/doc\"")
            })?;
        self.project.places_its_files = true;
        if file.kind == FileKind::Header && !self.project.kind.is_program() {
            self.spell_as_installed(file, &path, base, directory);
        }
        if !file.installed_as.contains(&path) {
            file.installed_as.push(path);
        }
        Ok(())
    }

    /// Lets the project and its users name a header as they would once it is installed. Otherwise
    /// such an `#include` would silently find an installed copy.
    fn spell_as_installed(
        &mut self,
        file: &ProjectFile,
        path: &InstallPath,
        base: &Location,
        rule: &Literal,
    ) {
        let (Some(spelling), Some(logical)) =
            (path.as_str().strip_prefix("include/"), file.path.logical())
        else {
            return;
        };
        let above = logical
            .as_str()
            .strip_suffix(spelling)
            .filter(|above| above.is_empty() || above.ends_with('/'));
        let directory = above
            .and_then(LogicalPath::new)
            .map_or(base.clone(), Location::from);
        let setting = Setting::new(Switch::include(directory), &rule.place);
        for variant in &mut self.project.variants {
            variant.compiler.add(setting.clone());
            variant.public_compiler.add(setting.clone());
        }
    }
}
