//! The files of the graph and of the log under one numbering, with their stamps cached.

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
}

impl<'g> Files<'g> {
    pub fn new(graph: &'g Graph) -> Self {
        Self {
            graph,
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

    pub fn forget_stamps(&mut self) {
        self.epoch += 1;
    }

    /// Takes many stamps at once, which is most of the time of a build with nothing to do.
    pub fn prefetch(&mut self, wanted: impl Iterator<Item = FileId>) {
        let mut is_wanted = vec![false; self.len()];
        wanted.for_each(|id| is_wanted[id.0 as usize] = true);
        let ids = (0..self.len() as u32).map(FileId);
        let ids: Vec<_> = ids.filter(|id| is_wanted[id.0 as usize]).collect();
        let paths: Vec<_> = ids.iter().map(|&id| self.path(id)).collect();
        let stamps = Stamp::of_many(&self.graph.directory, &paths);
        for (id, stamp) in ids.into_iter().zip(stamps) {
            self.set_stamp(id, stamp);
        }
    }
}
