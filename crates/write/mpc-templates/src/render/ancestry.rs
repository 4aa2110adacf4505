//! The tree of a project's bases that `html` draws.

use super::paths::before_last_dot;
use std::collections::BTreeSet;
use xcpp_mpc::Project;
use xcpp_mpc::text::base_name;

/// How much green and blue the top level has. Each one below is lighter.
const DARKEST: usize = 100;

/// The project is the top level. There are none if it has no bases.
fn level_count(project: &Project) -> usize {
    let depths = project.ancestors().iter().map(|ancestor| ancestor.depth);
    depths.max().map_or(0, |deepest| deepest + 2)
}

/// A link to the project and to each base. A base's own bases follow it, sorted by path.
pub(super) fn nodes(project: &Project) -> Vec<String> {
    if project.ancestors().is_empty() {
        return Vec::new();
    }
    let in_project = |name| format!("{}/{name}", project.directory());
    let (mut trail, mut trails) = (Vec::new(), BTreeSet::new());
    for ancestor in project.ancestors() {
        trail.truncate(ancestor.depth);
        trail.push(ancestor.path.as_str());
        trails.insert(trail.clone());
    }
    let mut nodes = vec![(0, project.name(), in_project(project.file_name()))];
    nodes.extend(trails.iter().filter_map(|trail| {
        let (&path, file) = trail.last().map(|path| (path, base_name(path)))?;
        let path = match path.strip_suffix(file) {
            Some("./") => in_project(file),
            _ => path.to_owned(),
        };
        Some((trail.len(), before_last_dot(file), path))
    }));
    let links = nodes.into_iter().map(|(level, name, path)| {
        format!(
            "<a href=\"file://{path}\" onClick=\"return popup(this, 'Project File')\" \
             target=_blank><div class=\"tree{level}\">{name}</div></a>"
        )
    });
    links.collect()
}

/// The CSS rule for each level.
pub(super) fn styles(project: &Project) -> Vec<String> {
    let count = level_count(project);
    let rules = (0..count).map(|level| {
        let shade = DARKEST + (255 - DARKEST) / count * level;
        let margin = match level {
            0 => String::new(),
            _ => format!(" margin-left: {}in;", level as f64 / 2.0),
        };
        format!(".tree{level} {{ background-color: #00{shade:02x}{shade:02x};{margin} }}")
    });
    rules.collect()
}
