//! The options with which GCC and Clang rename files in debug information and in `__FILE__`.

/// The user's own renamings, each an old start of a path and the new one, in order.
#[derive(Clone, Default)]
pub struct PrefixMaps {
    debug: Vec<(String, String)>,
    macros: Vec<(String, String)>,
}

impl PrefixMaps {
    /// Those among the words of a command line.
    pub fn among(words: &[String]) -> Self {
        let mut maps = Self::default();
        for word in words {
            let option = word.trim_start_matches("/clang:").strip_prefix("-f");
            if let Some((kind, pair)) = option.and_then(|rest| rest.split_once("-prefix-map="))
                && let Some((old, new)) = pair.rsplit_once('=')
            {
                let pair = || (old.to_owned(), new.to_owned());
                maps.debug
                    .extend(matches!(kind, "file" | "debug").then(pair));
                maps.macros
                    .extend(matches!(kind, "file" | "macro").then(pair));
            }
        }
        maps
    }

    /// The options that make the file `link` appear as `real` would. A compiler applies only one
    /// renaming to a path, so these include the user's.
    pub fn options_for(&self, link: &str, real: &str) -> Vec<String> {
        let renamed = |maps: &[(String, String)]| {
            let mut fitting = maps.iter().rev();
            let found =
                fitting.find_map(|(old, new)| Some([new, real.strip_prefix(old)?].concat()));
            found.unwrap_or_else(|| real.to_owned())
        };
        let (debug, macros) = (renamed(&self.debug), renamed(&self.macros));
        let option = |kind, name| format!("-f{kind}-prefix-map={link}={name}");
        // Compilers disagree on a second `=`.
        if [link, &debug, &macros]
            .iter()
            .any(|path| path.contains('='))
        {
            Vec::new()
        } else if debug == macros {
            vec![option("file", debug)]
        } else {
            vec![option("debug", debug), option("macro", macros)]
        }
    }
}
