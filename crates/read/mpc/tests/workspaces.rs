//! What a workspace says besides its projects, and the bounds on reading it.

use camino::Utf8PathBuf;
use xcpp_mpc::{Installation, Session, Target, Workspace};
use xcpp_tree::VirtualTree;

/// Writes the files and reads `all.mwc`. Gives what `show` makes of it, or the errors.
fn read<T>(
    files: &[(impl AsRef<str>, impl AsRef<str>)],
    show: impl FnOnce(&Workspace) -> T,
) -> Result<T, String> {
    let scratch = tempfile::tempdir().unwrap();
    let top = Utf8PathBuf::try_from(scratch.path().canonicalize().unwrap()).unwrap();
    for (path, text) in files {
        xcpp_tree::write_if_changed(&top.join(path.as_ref()), text.as_ref().as_bytes()).unwrap();
    }
    let tree = VirtualTree::new(vec![top.clone()]);
    let installation = Installation::default();
    let options = installation.options(&tree, top.as_str(), &[]).unwrap();
    let session = Session::new(
        &tree,
        &installation,
        top.as_str(),
        Target::default(),
        options,
    );
    match session.read_workspaces("all.mwc") {
        Ok(workspaces) => Ok(show(&workspaces[0])),
        Err(errors) => Err(errors.to_string().replace(&format!("{top}/"), "")),
    }
}

#[test]
fn the_name_comes_from_the_header_a_base_or_the_file() {
    let name = |header: &str| {
        let text = format!("{header} {{\n}}");
        let files = [("all.mwc", &*text), ("b.mwb", "workspace(base*) {\n}")];
        read(&files, |workspace| workspace.name.clone())
    };
    assert_eq!(name("workspace").unwrap(), "all");
    assert_eq!(name("workspace(*Tests)").unwrap(), "All_Tests");
    assert_eq!(name("workspace : b").unwrap(), "base_all");
    assert_eq!(name("workspace( my-name ) : b").unwrap(), "my-name");
    let error = name("workspace(a/b)").unwrap_err();
    assert!(error.contains("cannot have a slash"), "{error}");
}

#[test]
fn associations_start_in_the_directory_of_the_workspace() {
    let files = [
        (
            "all.mwc",
            "workspace {\nassociate(TWO) {\n\"a\"\n}\nb/in.mwc\n}",
        ),
        (
            "b/in.mwc",
            "workspace {\nassociate(ONE) {\npart {\n[c]\n}\n}\n}",
        ),
        ("b/c/x.cpp", ""),
    ];
    let associations = read(&files, |workspace| workspace.associations.clone());
    let expected = [("TWO", "a"), ("ONE", "b/c")];
    let expected = expected.map(|(name, path)| (name.to_owned(), vec![path.to_owned()]));
    assert_eq!(associations.unwrap(), expected);
}

#[test]
fn without_oversights_a_block_reaches_what_its_pattern_matched() {
    let workspace = "workspace {\npart {\ncmdline += -value_project macros+=P\na?\n}\n}";
    let files = [
        ("all.mwc", workspace),
        ("ab/p.mpc", "project {\n}"),
        ("ab/x.cpp", ""),
    ];
    let macros = read(&files, |w| w.projects[0].words("macros").join(" "));
    assert_eq!(macros.unwrap(), "P");
}

#[test]
fn a_cycle_is_shown() {
    let files = [
        ("all.mwc", "workspace {\na/in.mwc\n}"),
        ("a/in.mwc", "workspace {\n../all.mwc\n}"),
    ];
    let error = read(&files, |_| ()).unwrap_err();
    assert!(error.contains("`all.mwc` contains itself"), "{error}");
    assert!(error.contains("all.mwc -> a/in.mwc -> all.mwc"), "{error}");
}

#[test]
fn nesting_is_bounded() {
    let chain = |length: usize| {
        let (opening, closing) = ("part {\n".repeat(64), "}\n".repeat(64));
        let link = |to| format!("workspace {{\n{opening}{to}.mwc\n{closing}}}");
        let mut files = Vec::from_iter((1..length).map(|n| (format!("{n}.mwc"), link(n + 1))));
        files.push(("all.mwc".to_owned(), link(1)));
        files.push((format!("{length}.mwc"), "workspace {\n}".to_owned()));
        // As much stack as a program's main thread has.
        let thread = std::thread::Builder::new().stack_size(8 << 20);
        thread
            .spawn(move || read(&files, |_| ()))
            .unwrap()
            .join()
            .unwrap()
    };
    assert_eq!(chain(64), Ok(()));
    let error = chain(65).unwrap_err();
    assert!(error.contains("nested more than 64 deep"), "{error}");
}
