//! The search against a naive matcher, split roots against their merged copy, and random text.

use crate::{project, read_for};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::collections::BTreeSet;
use xcpp_model::Compiler;
use xcpp_testkit::Sandbox;
use xcpp_tree::{LogicalPath, VirtualTree};

fn glob(sandbox: &Sandbox, roots: &[&str], pattern: &str) -> Vec<String> {
    let tree = VirtualTree::new(roots.iter().map(|root| sandbox.path(root)).collect());
    xcpp_build2::glob(&tree, &LogicalPath::root().into(), pattern).unwrap()
}

/// Tries every way to share the name among the stars.
fn name_matches(pattern: &str, name: &str) -> bool {
    let one_of = |set: &dyn Fn(char) -> bool, rest| {
        name.strip_prefix(set)
            .is_some_and(|name| name_matches(rest, name))
    };
    match pattern.split_at_checked(1) {
        None => name.is_empty(),
        Some(("*", rest)) => (0..=name.len()).any(|taken| name_matches(rest, &name[taken..])),
        Some(("?", rest)) => one_of(&|_| true, rest),
        Some(("[", rest)) => {
            let (set, rest) = rest.split_once(']').unwrap();
            one_of(&|c| set.contains(c) != set.starts_with('!'), rest)
        }
        Some((letter, rest)) => one_of(&|c| letter.starts_with(c), rest),
    }
}

/// Tries every way to share the directories among the recursive components. `current` is the
/// directory reached so far.
fn path_matches(pattern: &[&str], current: &str, path: &[&str]) -> bool {
    let Some((component, rest)) = pattern.split_first() else {
        return path.is_empty();
    };
    let reach = if component.contains("**") {
        path.len()
    } else {
        path.len().min(1)
    };
    let ends_at = |at: usize| {
        name_matches(component, path[at]) && path_matches(rest, path[at], &path[at + 1..])
    };
    let stays = component.contains("***") && !rest.is_empty() && name_matches(component, current);
    (0..reach).any(ends_at) || (stays && path_matches(rest, current, path))
}

fn naive(pattern: &str, path: &str) -> bool {
    let (pattern, path) = (
        Vec::from_iter(pattern.split('/')),
        Vec::from_iter(path.split('/')),
    );
    path_matches(&pattern, "", &path)
}

/// Only the names of files end in `c`, so no path is both a file and a directory.
const FILE: &str = "([ab]{1,2}/){0,3}[ab]{0,2}c";
const COMPONENT: &str = r"(a|b|\?|\*|\*\*|\*\*\*|\[ab\]|\[!a\]){1,2}";

fn pattern() -> impl Strategy<Value = String> {
    let directories = proptest::collection::vec(COMPONENT, 0..3);
    (directories, COMPONENT, "c?").prop_map(|(directories, last, end)| {
        directories
            .iter()
            .map(|d| format!("{d}/"))
            .collect::<String>()
            + &last
            + &end
    })
}

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2017),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn searching_and_excluding_agree_with_a_naive_matcher(
        files in proptest::collection::btree_set(FILE, 1..16),
        patterns in proptest::collection::vec(pattern(), 20),
    ) {
        let sandbox = Sandbox::new("");
        files.iter().for_each(|file| _ = sandbox.write(file, ""));
        for pattern in patterns {
            let (matching, others): (Vec<_>, Vec<_>) =
                files.iter().cloned().partition(|file| naive(&pattern, file));
            prop_assert_eq!(glob(&sandbox, &["."], &format!("{{+{pattern}}}")), matching, "{}", pattern);
            prop_assert_eq!(glob(&sandbox, &["."], &format!("{{** -{pattern}}}")), others, "{}", pattern);
        }
    }

    #[test]
    fn split_roots_match_as_their_merged_copy_does(
        files in proptest::collection::vec((r"(\.?[ab]/){0,3}(\.?[ab]{0,2}c|\.buildignore)", 0..3usize), 1..20),
        patterns in proptest::collection::vec((pattern(), "/?"), 15),
    ) {
        let (sandbox, roots) = (Sandbox::new(""), ["one", "two", "three"]);
        for (file, root) in &files {
            sandbox.write(&format!("{}/{file}", roots[*root]), "");
            sandbox.write(&format!("merged/{file}"), "");
        }
        let everything = BTreeSet::from_iter(glob(&sandbox, &["merged"], "**"));
        prop_assert!(everything.iter().all(|path| files.iter().any(|(file, _)| file == path)));
        for (pattern, slash) in patterns {
            let pattern = format!("{{+{pattern}{slash}}}");
            prop_assert_eq!(glob(&sandbox, &roots, &pattern), glob(&sandbox, &["merged"], &pattern));
        }
    }

    #[test]
    fn a_regex_that_puts_back_what_it_matched_changes_nothing(text in "[abé.]{1,8}", pattern in r"(\(?[abé.]\)?[*+?|]?|\[[ab&\[^]{1,3}\]|[$^]|\\[wb1]){1,4}") {
        let buildfile = format!("print $regex.replace('{text}', '{pattern}', '$&') $regex.merge($regex.split('{text}', '{pattern}', '$&'), x, '')");
        match read_for(project("").write("buildfile", buildfile), Compiler::Gcc, &[]) {
            (Some(loaded), _) => prop_assert_eq!(loaded.printed, format!("{text} {text}\n")),
            (None, messages) => prop_assert!(messages.contains("is no regular expression"), "{messages}"),
        }
    }

    #[test]
    fn any_constraint_is_used_or_refused_with_its_place(depends in r"(dep|é|\$|1\.2\.3|0\.0\.1|-a\.1|\.z|[ -]|[=<>~^\[\](){}|?;*]){0,10}") {
        let sandbox = project("--- buildfile\nusing version\nh{v}: in{v} manifest\n--- v.h.in\n$dep.check(V, S)$");
        sandbox.write("manifest", format!(": 1\nversion: 1.0.0\ndepends: dep {depends}\n"));
        let (loaded, messages) = read_for(&sandbox, Compiler::Gcc, &[]);
        prop_assert!(loaded.is_some() || messages.contains("/ROOT/"), "{messages}");
    }

    #[test]
    fn any_text_is_read_or_refused_with_its_place(
        texts in proptest::collection::vec(
            r#"(if |else|for |switch |case |import |exe|lib|cxx|x|é|true|\./|\.\.|[ \n]{1,2}|[-+=:{}()$*?@%'"\\#,|!/.\[\]]){0,24}"#,
            8,
        ),
    ) {
        let sandbox = project("--- x.cxx");
        for text in texts {
            let (loaded, messages) = read_for(sandbox.write("buildfile", &text), Compiler::Gcc, &[]);
            prop_assert!(loaded.is_some() || messages.contains("/ROOT/buildfile:"), "{text:?}: {messages}");
        }
    }
}

/// A matcher that backtracks would not finish these in a lifetime.
#[test]
fn many_wildcards_take_polynomial_time() {
    let sandbox = Sandbox::new("");
    let deep = format!("{}c", "a/".repeat(40));
    sandbox.write(&"a".repeat(200), "").write(&deep, "");
    let (stars, levels) = ("*a".repeat(60), "**/".repeat(20));
    assert_eq!(glob(&sandbox, &["."], &format!("{stars}*b")), [""; 0]);
    assert_eq!(
        glob(&sandbox, &["."], &format!("{stars}*")),
        ["a".repeat(200)]
    );
    assert_eq!(
        glob(&sandbox, &["."], &format!("{{{levels}c -{levels}b}}")),
        [deep]
    );
}
