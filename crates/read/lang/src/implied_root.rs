//! Finds the root of a physical tree from a file in it, when nothing else names one.

use camino::{Utf8Path, Utf8PathBuf};
use xcpp_tree::{Disk, EntryKind};

/// The directory from which the logical paths in a project or workspace file lead somewhere.
/// The file cannot be preprocessed before its tree is known, so this goes by its plain strings.
pub fn implied_root(disk: &Disk, file: &Utf8Path) -> Utf8PathBuf {
    let directory = file.parent().unwrap_or(file);
    let source = disk.read(file).ok();
    let code = source.iter().flat_map(|source| source.text.lines());
    let code: Vec<_> = code.flat_map(|line| line.split("//").next()).collect();
    let code = code.join("\n");
    let root = match file.extension() {
        Some("xcpj") => root_of_project(directory, &code),
        _ => root_of_workspace(disk, directory, &code),
    };
    root.unwrap_or(directory).to_owned()
}

fn strings(code: &str) -> impl Iterator<Item = &str> {
    code.split('"').skip(1).step_by(2)
}

fn root_of_project<'d>(directory: &'d Utf8Path, code: &str) -> Option<&'d Utf8Path> {
    let logical = Utf8Path::new(strings(code.split_once("$ROOT_TO_PROJDIR")?.1).next()?);
    let usual = directory.parent().filter(|_| directory.ends_with("src"));
    let usual = usual.unwrap_or(directory);
    // If the path fits nowhere, take a root from which the reader can say what is wrong with it.
    let mut candidates = usual.ancestors().chain([directory]);
    let project = candidates.find(|above| above.ends_with(logical));
    (project.unwrap_or(usual).ancestors()).nth(logical.components().count())
}

fn root_of_workspace<'d>(disk: &Disk, directory: &'d Utf8Path, code: &str) -> Option<&'d Utf8Path> {
    const MEMBERS_TRIED: usize = 8;
    let members: Vec<_> = strings(code).skip(1).take(MEMBERS_TRIED).collect();
    let holds = |root: &Utf8Path, member: &str| {
        let path = root.join(member);
        let file = format!("{}.xcpj", path.file_name().unwrap_or(""));
        let files = [
            path.join("src").join(&file),
            path.join(file),
            path.join("buildfile"),
            path,
        ];
        files
            .iter()
            .any(|file| disk.probe(file) == Some(EntryKind::File))
    };
    let mut ancestors = directory.ancestors();
    ancestors.find(|root| members.iter().any(|member| holds(root, member)))
}
