//! The files of the graph and of the log under one numbering, with their stamps and digests.

use crate::digest::{Aspect, Digest, Kind, Seen};
use camino::Utf8PathBuf;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use xcpp_graph::{FileId, Graph};
use xcpp_tree::Stamp;

pub struct Files<'g> {
    graph: &'g Graph,
    /// Numbered after the graph's own.
    others: IndexSet<Box<str>, FxBuildHasher>,
    /// A stamp counts while its epoch is the current one.
    stamps: Vec<(u32, Stamp)>,
    epoch: u32,
    /// Of the graph's own files.
    pub kinds: Vec<Kind>,
    /// The last that is known of each file.
    seen: Vec<Seen>,
    /// Those whose digests are newer than the log's.
    pub unrecorded: Vec<FileId>,
}

impl<'g> Files<'g> {
    pub fn new(graph: &'g Graph) -> Self {
        let mut kinds = vec![Kind::Source; graph.files.len()];
        graph
            .programs
            .iter()
            .for_each(|file| kinds[file.0 as usize] = Kind::Program);
        graph
            .steps
            .iter()
            .flat_map(|step| &step.outputs)
            .for_each(|file| kinds[file.0 as usize] = Kind::Output);
        Self {
            graph,
            kinds,
            seen: vec![Seen::UNTRUSTED; graph.files.len()],
            unrecorded: Vec::new(),
            others: IndexSet::default(),
            stamps: vec![(0, Stamp::MISSING); graph.files.len()],
            epoch: 1,
        }
    }

    pub fn id(&mut self, path: &str) -> FileId {
        let own = &self.graph.files;
        let other = || Some(own.len() + self.others.get_index_of(path)?);
        let index = own.get_index_of(path).or_else(other).unwrap_or_else(|| {
            self.others.insert(path.into());
            self.stamps.push((0, Stamp::MISSING));
            self.seen.push(Seen::UNTRUSTED);
            self.stamps.len() - 1
        });
        FileId(index as u32)
    }

    pub fn len(&self) -> usize {
        self.stamps.len()
    }

    /// As commands spell it.
    pub fn path(&self, id: FileId) -> &str {
        match (id.0 as usize).checked_sub(self.graph.files.len()) {
            Some(index) => &self.others[index],
            None => &self.graph[id],
        }
    }

    pub fn absolute(&self, id: FileId) -> Utf8PathBuf {
        self.graph.directory.join(self.path(id))
    }

    pub fn stamp(&mut self, id: FileId) -> Stamp {
        if self.stamps[id.0 as usize].0 != self.epoch {
            self.set_stamp(id, Stamp::of(self.absolute(id)));
        }
        self.stamps[id.0 as usize].1
    }

    pub fn set_stamp(&mut self, id: FileId, stamp: Stamp) {
        self.stamps[id.0 as usize] = (self.epoch, stamp);
    }

    pub fn kind(&self, id: FileId) -> Kind {
        self.kinds
            .get(id.0 as usize)
            .copied()
            .unwrap_or(Kind::Source)
    }

    pub fn last_seen(&self, id: FileId) -> Seen {
        self.seen[id.0 as usize]
    }

    /// Takes over what the log says.
    pub fn recall(&mut self, id: FileId, seen: Seen) {
        self.seen[id.0 as usize] = if seen.is_settled {
            seen
        } else {
            Seen::UNTRUSTED
        };
    }

    pub fn learn(&mut self, id: FileId, seen: Seen) {
        if std::mem::replace(&mut self.seen[id.0 as usize], seen) != seen {
            self.unrecorded.push(id);
        }
    }

    /// The file is read only if its stamp is new.
    pub fn digest(&mut self, id: FileId, aspect: Aspect) -> Digest {
        if self.stamp(id) != self.last_seen(id).stamp {
            self.take(id, Seen::read(&self.absolute(id), self.kind(id)));
        }
        self.last_seen(id).digest(aspect)
    }

    fn take(&mut self, id: FileId, seen: Seen) {
        self.set_stamp(id, seen.stamp);
        self.learn(id, seen);
    }

    pub fn forget_stamps(&mut self) {
        self.epoch += 1;
    }

    /// Takes many stamps at once, which is most of the time of a small build. Then reads the
    /// files whose stamps are new.
    pub fn prefetch(&mut self, files: &[FileId]) {
        let ids = Vec::from_iter(
            files
                .iter()
                .copied()
                .filter(|id| self.stamps[id.0 as usize].0 != self.epoch),
        );
        let paths = Vec::from_iter(ids.iter().map(|&id| self.path(id)));
        let stamps = Stamp::of_many(&self.graph.directory, &paths);
        let mut changed = Vec::new();
        for (id, stamp) in ids.into_iter().zip(stamps) {
            self.set_stamp(id, stamp);
            changed.extend((stamp != self.last_seen(id).stamp).then_some((id, Seen::UNTRUSTED)));
        }
        xcpp_tree::in_parallel(changed.chunks_mut(16), |batch| {
            batch
                .iter_mut()
                .for_each(|(id, seen)| *seen = Seen::read(&self.absolute(*id), self.kind(*id)));
        });
        changed
            .into_iter()
            .for_each(|(id, seen)| self.take(id, seen));
    }
}
