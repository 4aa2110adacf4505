use camino::{Utf8Path, Utf8PathBuf};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::fs;
use xcpp_tree::{ARTEFACTS_MARKER, Location, LogicalPath, VirtualTree, paths, wildcard_match};

/// Files under `upper/` and `lower/`, each holding its own path.
struct Fixture {
    base: Utf8PathBuf,
    _guard: tempfile::TempDir,
}

impl Fixture {
    fn new(files: &[&str]) -> Self {
        let guard = tempfile::tempdir().unwrap();
        let base = paths::canonical(Utf8Path::from_path(guard.path()).unwrap()).unwrap();
        let fixture = Self {
            base,
            _guard: guard,
        };
        files.iter().for_each(|file| fixture.add(file));
        fixture
    }

    fn add(&self, file: &str) {
        xcpp_tree::write_if_changed(&self.base.join(file), file.as_bytes()).unwrap();
    }

    fn tree(&self) -> VirtualTree {
        VirtualTree::new(vec![self.base.join("upper"), self.base.join("lower")])
    }

    fn files_under(&self, start: &str) -> Vec<String> {
        let mut found = Vec::new();
        self.tree()
            .walk(&at(start), &|_| true, &mut |dir, entries| {
                let files = entries.iter().filter(|entry| entry.is_file());
                found.extend(files.map(|entry| dir.child(&entry.name).to_string()));
            });
        found
    }
}

fn at(path: &str) -> Location {
    LogicalPath::new(path).unwrap().into()
}

#[test]
fn the_first_root_wins_and_directories_merge() {
    let fixture = Fixture::new(&["upper/a/x.h", "lower/a/x.h", "lower/a/y.h"]);
    let tree = fixture.tree();
    assert_eq!(tree.read(&at("a/x.h")).unwrap().text, "upper/a/x.h");
    assert_eq!(tree.read(&at("a/y.h")).unwrap().text, "lower/a/y.h");
    assert_eq!(tree.entry(&at("a/x.h")).unwrap().also_in, [1]);
    assert_eq!(fixture.files_under(""), ["a/x.h", "a/y.h"]);
}

#[test]
fn a_file_hides_a_directory_of_a_later_root() {
    let fixture = Fixture::new(&["upper/a", "lower/a/x.h"]);
    assert_eq!(fixture.files_under(""), ["a"]);
    assert!(!fixture.tree().is_file(&at("a/x.h")));
}

#[test]
fn hidden_directories_and_artefacts_are_left_out_of_recursion() {
    let marker = format!("upper/out/{ARTEFACTS_MARKER}");
    let fixture = Fixture::new(&["upper/.git/x", "upper/out/y", &marker, "lower/out/z"]);
    assert_eq!(fixture.files_under(""), ["out/z"]);
    assert!(fixture.tree().is_file(&at(".git/x")));
}

#[cfg(unix)]
#[test]
fn links_are_followed_once() {
    let fixture = Fixture::new(&["upper/src/a.c", "upper/vendor/v.c", "lower/src/b.c"]);
    for (link, target) in [("ext", "../vendor"), ("loop", "."), ("gone", "nowhere")] {
        std::os::unix::fs::symlink(target, fixture.base.join("upper/src").join(link)).unwrap();
    }
    let through_link = ["src/a.c", "src/b.c", "src/ext/v.c"];
    assert_eq!(fixture.files_under("src"), through_link);
    let by_own_name = ["src/a.c", "src/b.c", "vendor/v.c"];
    assert_eq!(fixture.files_under(""), by_own_name);
}

#[test]
fn the_builtin_defaults_lose_to_any_root() {
    let path = at(xcpp_tree::BUILTIN_DEFAULTS);
    let fixture = Fixture::new(&[]);
    assert!(fixture.tree().read(&path).unwrap().text.contains("config"));
    fixture.add("lower/xcpp/Defaults.xcpjh");
    let text = &fixture.tree().read(&path).unwrap().text;
    assert_eq!(text, "lower/xcpp/Defaults.xcpjh");
}

#[test]
fn a_missing_file_gets_the_real_spelling() {
    let tree_with = Fixture::new(&["lower/Acme/foo.cpp"]);
    let help = |path| tree_with.tree().read(&at(path)).unwrap_err().help.join("");
    assert_eq!(
        help("acme/Foo.cpp"),
        "letter case matters: it is spelled `Acme/foo.cpp`"
    );
    assert_eq!(help("Acme/fooo.cpp"), "did you mean `Acme/foo.cpp`?");
}

#[test]
fn the_record_notices_a_new_winner_and_an_edit() {
    let fixture = Fixture::new(&["upper/a/other", "lower/a/x.h"]);
    // A record distrusts files that were changed within the last clock tick.
    let settled_record = || {
        let records = (0..300).map(|_| {
            std::thread::sleep(std::time::Duration::from_millis(10));
            let tree = fixture.tree();
            tree.read(&at("a/x.h")).unwrap();
            tree.disk().record()
        });
        { records }.find(|record| record.is_current()).unwrap()
    };
    let record = settled_record();
    // As an editor saves a file: the directory changes, but its entries do not.
    fixture.add("upper/a/other~");
    fs::rename(
        fixture.base.join("upper/a/other~"),
        fixture.base.join("upper/a/other"),
    )
    .unwrap();
    assert!(record.is_current());
    fixture.add("upper/a/x.h");
    assert!(!record.is_current());
    let record = settled_record();
    fs::write(fixture.base.join("upper/a/x.h"), "same length").unwrap();
    assert!(!record.is_current());
}

fn naive_match(pattern: &[char], name: &[char]) -> bool {
    match (pattern, name) {
        ([], _) => name.is_empty(),
        (['*', rest @ ..], _) => (0..=name.len()).any(|skip| naive_match(rest, &name[skip..])),
        ([p, rest @ ..], [n, tail @ ..]) => (*p == '?' || p == n) && naive_match(rest, tail),
        _ => false,
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1), cases: 2000, failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn wildcards_agree_with_the_definition(pattern in "[aé*?]{0,6}", name in "[aéb]{0,6}") {
        let chars = |text: &str| text.chars().collect::<Vec<_>>();
        prop_assert_eq!(wildcard_match(&pattern, &name), naive_match(&chars(&pattern), &chars(&name)));
    }
}
