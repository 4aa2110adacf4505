//! The dots in the name of a target.
//!
//! The last single dot starts the extension, unless it comes first. Three dots start it wherever
//! they stand, and at the end ask for the default one. Two dots are one literal dot.

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FileName {
    pub stem: String,
    /// `None` for the default of the target's type; empty for no extension.
    pub extension: Option<String>,
}

impl FileName {
    /// `leaf` has no directory.
    pub fn parse(leaf: &str) -> Self {
        let mut text = String::with_capacity(leaf.len());
        let (mut single, mut triple) = (None, None);
        let mut rest = leaf;
        while let Some(start) = rest.find('.') {
            text.push_str(&rest[..start]);
            let after = rest[start..].trim_start_matches('.');
            let run = rest.len() - start - after.len();
            match run {
                1 if text.is_empty() => {}
                1 => single = Some(text.len()),
                _ if run % 2 == 1 => triple = Some(text.len() + run / 2 - 1),
                _ => {}
            }
            text.extend(std::iter::repeat_n('.', (run / 2).max(1)));
            rest = after;
        }
        text.push_str(rest);
        let Some(dot) = triple.or(single) else {
            return Self {
                stem: text,
                extension: None,
            };
        };
        let extension = &text[dot + 1..];
        Self {
            stem: text[..dot].to_owned(),
            extension: (triple.is_none() || !extension.is_empty()).then(|| extension.to_owned()),
        }
    }

    /// The name on the disk.
    pub fn on_disk(&self, default_extension: &str) -> String {
        match self.extension.as_deref().unwrap_or(default_extension) {
            "" => self.stem.clone(),
            extension => format!("{}.{extension}", self.stem),
        }
    }

    /// The text that [`parse`](Self::parse) reads as this.
    pub fn spelling(&self) -> String {
        let needs_doubling = self.stem.contains("..") || self.stem.ends_with('.');
        let stem = match needs_doubling {
            true => self.stem.replace('.', ".."),
            false => self.stem.clone(),
        };
        match self.extension.as_deref() {
            None if needs_doubling || !has_extension(&stem) => stem,
            None => format!("{stem}..."),
            Some(extension) if stem.ends_with('.') || extension.contains('.') => {
                format!("{stem}...{extension}")
            }
            Some(extension) => format!("{stem}.{extension}"),
        }
    }
}

/// Whether a name on the disk has a dot other than a leading one.
pub fn has_extension(leaf: &str) -> bool {
    leaf.rfind('.').is_some_and(|dot| dot > 0)
}

/// The directory with its final `/`, and the rest.
pub fn split_leaf(path: &str) -> (&str, &str) {
    path.split_at(path.rfind('/').map_or(0, |slash| slash + 1))
}

#[cfg(test)]
mod tests {
    use super::FileName;
    use proptest::prelude::*;

    #[test]
    fn dots() {
        for (written, on_disk) in [
            ("a", "a.cxx"),
            ("a.b", "a.b"),
            ("a.b...", "a.b.cxx"),
            ("a.", "a"),
            ("a..b", "a.b.cxx"),
            ("a...tar.gz", "a.tar.gz"),
            (".a", ".a.cxx"),
        ] {
            assert_eq!(FileName::parse(written).on_disk("cxx"), on_disk);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..Default::default()
        })]

        #[test]
        fn any_name_can_be_spelled(stem in "[a.]{1,6}", extension in proptest::option::of("[a-c]{1,2}")) {
            let name = FileName { stem, extension };
            prop_assert_eq!(FileName::parse(&name.spelling()), name);
        }
    }
}
