use camino::{Utf8Path, Utf8PathBuf};
use xcpp_preprocessor::{Environment, Expansion, Preprocessor};
use xcpp_source::{Result, SourceFile};
use xcpp_tree::{VirtualTree, paths};

pub fn expand_in(environment: &Environment, input: &str) -> Result<Expansion> {
    let tree = VirtualTree::new(Vec::new());
    Preprocessor::new(&tree).expand(&SourceFile::new("<test>", input), environment)
}

pub fn expand(input: &str) -> Result<Expansion> {
    expand_in(&Environment::default(), input)
}

#[track_caller]
pub fn ok<T>(result: Result<T>) -> T {
    result.unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
pub fn gives(input: &str, output: &str) {
    assert_eq!(ok(expand(input)).text, output, "from {input:?}");
}

#[track_caller]
pub fn unchanged(input: &str) {
    gives(input, input);
}

/// The error has a place, and says each of the parts.
#[track_caller]
pub fn says<T>(result: Result<T>, parts: &[&str]) {
    let Err(error) = result else {
        panic!("expected an error with {parts:?}");
    };
    assert!(error.place.is_some(), "{error}");
    let shown = error.to_string();
    for part in parts {
        assert!(shown.contains(part), "expected {part:?} in\n{shown}");
    }
}

#[track_caller]
pub fn fails(input: &str, message: &str) {
    says(expand(input), &[message]);
}

/// Files in a scratch directory, of which `upper/` and `lower/` are the roots.
pub struct Files {
    pub base: Utf8PathBuf,
    pub tree: VirtualTree,
    _guard: tempfile::TempDir,
}

impl Files {
    pub fn new(files: &[(&str, impl AsRef<[u8]>)]) -> Self {
        let guard = tempfile::tempdir().unwrap();
        let base = paths::canonical(Utf8Path::from_path(guard.path()).unwrap()).unwrap();
        for (path, contents) in files {
            xcpp_tree::write_if_changed(&base.join(path), contents.as_ref()).unwrap();
        }
        Self {
            tree: VirtualTree::new(vec![base.join("upper"), base.join("lower")]),
            base,
            _guard: guard,
        }
    }

    /// Expands `input` as the file `upper/app/main.xcpj`.
    pub fn expand_with(&self, preprocessor: &Preprocessor, input: &str) -> Result<Expansion> {
        let file = SourceFile::new(self.base.join("upper/app/main.xcpj"), input);
        preprocessor.expand(&file, &Environment::default())
    }

    pub fn expand(&self, input: &str) -> Result<Expansion> {
        self.expand_with(&Preprocessor::new(&self.tree), input)
    }

    #[track_caller]
    pub fn gives(&self, input: &str, output: &str) {
        assert_eq!(ok(self.expand(input)).text, output, "from {input:?}");
    }
}

/// The place of the first `needle` in the output, and the chain that led there, on one line.
pub fn trail(expansion: &Expansion, needle: &str) -> String {
    let start = expansion.text.find(needle).unwrap();
    let place = expansion.place(start..start + needle.len());
    let short =
        |place: &xcpp_source::Place| place.to_string().rsplit('/').next().unwrap().to_owned();
    let steps = place
        .chain()
        .map(|(what, at)| format!("; {what} at {}", short(at)));
    short(&place) + &steps.collect::<String>()
}
