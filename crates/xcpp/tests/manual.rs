//! The manual is true: its commands print what it shows, and its links lead somewhere.
#![cfg(unix)]

use xcpp_testkit::{Sandbox, page, repository, sandbox};

#[test]
fn the_readme_shows_what_happens() {
    let (sandbox, readme) = (sandbox!(), page("README.md"));
    for example in ["examples/overlay", "examples/shapes"] {
        sandbox.copy_directory(repository().join(example), example);
    }
    assert_eq!(sandbox.follow(&readme, Sandbox::shell), 3);
    let through_cargo = readme
        .lines()
        .find_map(|line| line.strip_prefix("cargo run --release --"));
    sandbox
        .shell(&format!("xcpp {}", through_cargo.unwrap()))
        .succeeds()
        .says("has area 6");
}

#[test]
fn the_tutorial_shows_what_happens() {
    assert!(sandbox!().follow(&page("docs/tutorial.md"), Sandbox::shell) > 10);
}

#[test]
fn every_link_leads_somewhere_and_the_readme_lists_every_page() {
    let names = repository().join("docs").read_dir_utf8().unwrap();
    let mut pages: Vec<_> = names
        .map(|entry| format!("docs/{}", entry.unwrap().file_name()))
        .collect();
    for path in &pages {
        assert!(
            page("README.md").contains(&format!("({path})")),
            "the README lacks {path}"
        );
    }
    pages.push("README.md".to_owned());
    for path in pages {
        let text = page(&path);
        let prose: String = text.split('`').step_by(2).collect();
        let targets = prose
            .split("](")
            .skip(1)
            .flat_map(|rest| rest.split(')').next());
        for target in targets.filter(|target| !target.contains("://")) {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let here = repository().join(&path);
            let file = if file.is_empty() {
                here
            } else {
                here.with_file_name(file)
            };
            assert!(file.exists(), "{path} links to {target}");
            let is_anchor = |line: &str| {
                let title = line
                    .trim_start_matches('#')
                    .trim()
                    .to_lowercase()
                    .replace(' ', "-");
                line.starts_with('#')
                    && title.replace(|c: char| !c.is_alphanumeric() && c != '-', "") == anchor
            };
            assert!(
                anchor.is_empty() || page(file.as_str()).lines().any(is_anchor),
                "{path} links to {target}"
            );
        }
    }
}
