//! The projects of one workspace file, and the order to build them in.

use crate::Generator;
use crate::summary::Summary;
use rustc_hash::FxHashMap;
use xcpp_mpc::Session;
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

impl Entry<'_> {
    /// The subdirectory that it is under, or `.`.
    pub fn top_directory(&self) -> &str {
        self.path.split_once('/').map_or(".", |(top, _)| top)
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
        let mut order = Vec::from_iter(0..self.entries.len());
        pull_forward(&mut order, &self.break_cycles().0);
        order
    }

    /// Like [`build_order`](Self::build_order), but each subdirectory stays in one piece.
    pub fn order_by_directory(&self) -> Vec<usize> {
        let (edges, _) = self.break_cycles();
        let all = Vec::from_iter(0..self.entries.len());
        let is_together = |a: &usize, b: &usize| {
            self.entries[*a].top_directory() == self.entries[*b].top_directory()
        };
        let mut groups = Vec::from_iter(all.chunk_by(is_together).map(<[_]>::to_vec));
        let group_of = Vec::from_iter(
            groups
                .iter()
                .enumerate()
                .flat_map(|(at, g)| g.iter().map(move |_| at)),
        );
        let mut needs = Vec::new();
        for (own, group) in groups.iter_mut().enumerate() {
            pull_forward(group, &edges);
            let awaited = group.iter().flat_map(|&entry| &self.entries[entry].after);
            needs.push(Vec::from_iter(
                awaited.map(|&entry| group_of[entry]).filter(|&g| g != own),
            ));
        }
        // A directory moves to just behind the first later one that it needs, until none does.
        let mut order = Vec::from_iter(0..groups.len());
        let mut at = 0;
        while at < order.len() && !reaches_itself(order[at], &needs) {
            match order[at..]
                .iter()
                .position(|later| needs[order[at]].contains(later))
            {
                Some(distance) => order[at..=at + distance].rotate_left(1),
                None => at += 1,
            }
        }
        order
            .into_iter()
            .flat_map(|group| groups[group].clone())
            .collect()
    }

    /// For each entry, what it waits for among those before it in `order`, in that order.
    pub fn prerequisites(&self, order: &[usize]) -> Vec<Vec<usize>> {
        let mut rank = vec![0; order.len()];
        order
            .iter()
            .enumerate()
            .for_each(|(position, &entry)| rank[entry] = position);
        let earlier = |(own, entry): (usize, &Entry)| {
            let mut earlier = entry.after.clone();
            earlier.retain(|&other| rank[other] < rank[own]);
            earlier.sort_unstable_by_key(|&other| rank[other]);
            earlier.dedup();
            earlier
        };
        self.entries.iter().enumerate().map(earlier).collect()
    }

    /// The dependencies without those that close a cycle, and the cycles.
    fn break_cycles(&self) -> (Vec<Vec<usize>>, Vec<Vec<usize>>) {
        let mut edges = vec![Vec::new(); self.entries.len()];
        let mut cycles = Vec::new();
        let (mut is_seen, mut is_open) = (vec![false; edges.len()], vec![false; edges.len()]);
        for start in 0..edges.len() {
            let mut trail = Vec::from_iter((!is_seen[start]).then_some((start, 0)));
            while let Some((entry, next)) = trail.pop() {
                let awaited = self.entries[entry].after.get(next).copied();
                (is_seen[entry], is_open[entry]) = (true, awaited.is_some());
                let Some(awaited) = awaited else { continue };
                trail.push((entry, next + 1));
                if is_open[awaited] {
                    let cycle = trail
                        .iter()
                        .map(|step| step.0)
                        .skip_while(|&step| step != awaited);
                    cycles.push(cycle.chain([awaited]).collect());
                    continue;
                }
                edges[entry].push(awaited);
                trail.extend((!is_seen[awaited]).then_some((awaited, 0)));
            }
        }
        (edges, cycles)
    }

    pub fn report_problems(&self, session: &Session) {
        for cycle in self.break_cycles().1 {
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

/// Moves what the entry at each position waits for to that position, until it waits for nothing later.
fn pull_forward(order: &mut [usize], edges: &[Vec<usize>]) {
    let mut is_placed = vec![false; edges.len()];
    let mut at = 0;
    while let Some(&entry) = order.get(at) {
        for &awaited in edges[entry].iter().filter(|&&awaited| !is_placed[awaited]) {
            if let Some(distance) = order[at..].iter().position(|&later| later == awaited) {
                order[at..=at + distance].rotate_right(1);
            }
        }
        if order[at] == entry {
            is_placed[entry] = true;
            at += 1;
        }
    }
}

fn reaches_itself(start: usize, edges: &[Vec<usize>]) -> bool {
    let mut is_reached = vec![false; edges.len()];
    let mut pending = vec![start];
    while let Some(node) = pending.pop() {
        pending.extend(
            edges[node]
                .iter()
                .filter(|&&next| !std::mem::replace(&mut is_reached[next], true)),
        );
    }
    is_reached[start]
}
