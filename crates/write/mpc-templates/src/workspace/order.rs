//! The projects of one workspace file, and the order to build them in.

use super::sorting;
use crate::Generator;
use crate::summary::Summary;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use xcpp_mpc::Session;
use xcpp_mpc::text::directory_name;
use xcpp_source::Diagnostic;

pub(super) struct Entry<'a> {
    /// Its position among all the projects of the workspace.
    pub index: usize,
    pub summary: &'a Summary<'a>,
    /// From the workspace file's directory.
    pub path: &'a str,
    /// The positions in the listing of what it is built after, as it names them.
    pub after: Vec<usize>,
}

impl<'a> Entry<'a> {
    /// The subdirectory that it is under, or `.`. Empty for an absolute path.
    pub fn top_directory(&self) -> &'a str {
        self.path.split_once('/').map_or(".", |(top, _)| top)
    }

    /// The directory in its path, if there is one, and the name of its file.
    pub fn split_path(&self) -> (Option<&'a str>, &'a str) {
        match self.path.rsplit_once('/') {
            Some((_, name)) => (Some(directory_name(self.path)), name),
            None => (None, self.path),
        }
    }
}

/// Sorted by path, with the projects of the directory itself first.
pub(super) struct Listing<'a> {
    pub entries: Vec<Entry<'a>>,
    unknown: Vec<(&'a Summary<'a>, &'a str)>,
}

impl<'a> Listing<'a> {
    pub fn new(
        generator: &Generator,
        all: &'a [Summary<'a>],
        members: &'a [(usize, String)],
    ) -> Self {
        let by_name = generator.library.project_type.refers_by_name();
        let key = |index: usize| {
            if by_name {
                &all[index].name
            } else {
                &all[index].file_name
            }
        };
        let positions: FxHashMap<_, _> = members
            .iter()
            .enumerate()
            .map(|(at, m)| (key(m.0), at))
            .collect();
        let mut unknown = Vec::new();
        let mut entries = Vec::new();
        for (own, (index, path)) in members.iter().enumerate() {
            let summary = &all[*index];
            let mut after = Vec::new();
            for name in &summary.after {
                match positions.get(name) {
                    Some(&position) => after.extend((position != own).then_some(position)),
                    None => unknown.push((summary, name.as_str())),
                }
            }
            entries.push(Entry {
                index: *index,
                summary,
                path,
                after,
            });
        }
        Self { entries, unknown }
    }

    /// Each project comes after those that it waits for, as far as cycles allow.
    pub fn build_order(&self) -> Vec<usize> {
        sorting::depth_first(&sorting::break_cycles(&self.waits()).acyclic)
    }

    /// Like [`build_order`](Self::build_order), but each subdirectory stays in one piece.
    pub fn order_by_directory(&self) -> Vec<usize> {
        let mut directories = IndexSet::new();
        let group = |entry: &Entry<'a>| directories.insert_full(entry.top_directory()).0;
        let groups = Vec::from_iter(self.entries.iter().map(group));
        sorting::by_group(&self.waits(), &groups)
    }

    fn waits(&self) -> Vec<&[usize]> {
        self.entries.iter().map(|entry| &entry.after[..]).collect()
    }

    /// For each entry, what it waits for among those before it in `order`, in that order.
    pub fn prerequisites(&self, order: &[usize]) -> Vec<Vec<usize>> {
        let rank = sorting::ranks(order);
        let earlier = |(own, entry): (usize, &Entry)| {
            let mut earlier = entry.after.clone();
            earlier.retain(|&other| rank[other] < rank[own]);
            earlier.sort_unstable_by_key(|&other| rank[other]);
            earlier.dedup();
            earlier
        };
        self.entries.iter().enumerate().map(earlier).collect()
    }

    pub fn report_problems(&self, session: &Session) {
        for cycle in sorting::break_cycles(&self.waits()).cycles {
            let names = Vec::from_iter(
                cycle
                    .iter()
                    .map(|&entry| self.entries[entry].summary.name.as_str()),
            );
            let place = self.entries[cycle[0]]
                .summary
                .project
                .place_of("after", names[1]);
            let message = format!("projects wait for each other: {}", names.join(" -> "));
            session.report(Diagnostic::warning(message).at(place));
        }
        if session.installation().setting("verbose_ordering").is_some() {
            for (summary, name) in &self.unknown {
                let message = format!(
                    "`{}` is after `{name}`, which is not in the workspace",
                    summary.name
                );
                session.report(
                    Diagnostic::warning(message).at(summary.project.place_of("after", name)),
                );
            }
        }
    }
}
