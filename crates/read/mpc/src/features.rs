//! Which features are on, and who said so.

use crate::files::Files;
use crate::options::argument_place;
use crate::syntax::Lines;
use crate::text::{directory_name, is_word};
use crate::{Options, Target};
use std::collections::BTreeMap;
use xcpp_source::{Diagnostic, Place, Result};

/// Follows `-static`, unless a feature file sets it.
const STATIC_FEATURE: &str = "static_libs_only";

/// The features that feature files and `-features` mention. Any other is on.
#[derive(Clone, Default)]
pub struct Features(BTreeMap<String, (bool, Place)>);

impl Features {
    pub(crate) fn read(
        options: &Options,
        target: &Target,
        files: &Files,
        directory: &str,
        warn: &dyn Fn(Diagnostic),
    ) -> Result<Self> {
        let mut features = Self::default();
        let source = if options.is_static {
            "-static"
        } else {
            "(no -static)"
        };
        let value = format!("{STATIC_FEATURE}={}", u8::from(options.is_static));
        features.define(
            &value,
            argument_place("features", &format!("{value} {source}")),
        );

        let mut sources = Vec::from_iter(options.gfeature_file.clone());
        if let Some(global) = &options.gfeature_file {
            let beside = [directory_name(global)];
            sources.extend(files.search(&beside, &format!("{}.features", target.name())));
        }
        if let Some(name) = &options.feature_file {
            let found = files.search(&[directory], name);
            let found = found.or_else(|| files.search(&options.include, name));
            sources.push(found.unwrap_or_else(|| name.clone()));
        }
        let malformed =
            |place| Diagnostic::warning("expected `FEATURE = 0` or `FEATURE = 1`").at(&place);
        for source in sources {
            let location = files.locate(directory, &source);
            if files.tree.find_file(&location).is_none() {
                let missing = files.tree.not_found("feature file", &location);
                warn(missing.into_warning());
                continue;
            }
            let file = files.tree.read(&location)?;
            for line in Lines::new(&file) {
                if features.define(&line.text, line.place.clone()) {
                    continue;
                }
                if target.keeps_oversights {
                    warn(malformed(line.place).note("the rest of the file is not read"));
                    break;
                }
                warn(malformed(line.place));
            }
        }
        for text in &options.features {
            let place = argument_place("features", text);
            if !features.define(text, place.clone()) {
                warn(malformed(place));
            }
        }
        Ok(features)
    }

    fn define(&mut self, text: &str, place: Place) -> bool {
        let Some((name, value)) = text.split_once('=') else {
            return false;
        };
        let (name, value) = (name.trim(), value.trim().parse::<u64>());
        let (true, Ok(value)) = (is_word(name), value) else {
            return false;
        };
        self.0
            .insert(name.to_ascii_lowercase(), (value != 0, place));
        true
    }

    pub fn is_on(&self, name: &str) -> bool {
        let setting = self.0.get(&name.to_ascii_lowercase());
        setting.is_none_or(|(is_on, _)| *is_on)
    }

    /// Where the feature got its value; `None` if it is on only because nothing mentions it.
    pub fn place(&self, name: &str) -> Option<&Place> {
        let setting = self.0.get(&name.to_ascii_lowercase());
        setting.map(|(_, place)| place)
    }

    /// In lower case, sorted.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }
}
