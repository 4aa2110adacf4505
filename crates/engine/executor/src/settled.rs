//! Proof that a build has nothing to do, which is quicker to check than the graph and the log.

use crate::digest::Kind;
use crate::staleness::State;
use camino::Utf8Path;
use serde::{Deserialize, Serialize};
use xcpp_graph::FileId;
use xcpp_tree::Stamp;

/// While each of these paths has its stamp, the same graph has nothing to do for the same targets.
#[derive(Serialize, Deserialize)]
pub struct Settled<'a> {
    /// Each ends with a zero.
    paths: &'a str,
    #[serde(with = "serde_bytes")]
    stamps: &'a [u8],
}

impl Settled<'_> {
    pub fn holds(&self, directory: &Utf8Path) -> bool {
        let paths = Vec::from_iter(self.paths.split_terminator('\0'));
        let stamps = self
            .stamps
            .as_chunks()
            .0
            .iter()
            .map(|bytes| Stamp(u64::from_le_bytes(*bytes)));
        Stamp::all_hold(directory, &paths, &Vec::from_iter(stamps))
    }
}

impl State<'_> {
    /// Gives `keep` the proof, if there is one. `recorded` are the files of the wanted steps.
    pub fn prove_settled(&self, recorded: &[FileId], edited: &[FileId], keep: &dyn Fn(Settled)) {
        // A check ends at the first difference, and what was just edited is likely to be again.
        let of_kind = |is_output| {
            recorded
                .iter()
                .filter(move |&&file| (self.files.kind(file) == Kind::Output) == is_output)
        };
        let edited = edited
            .iter()
            .filter(|file| recorded.binary_search(file).is_ok())
            .take(64);
        let seen = |&file: &FileId| {
            let seen = self.files.last_seen(file);
            (
                self.files.path(file),
                if seen.is_settled {
                    seen.stamp
                } else {
                    Stamp::UNTRUSTED
                },
            )
        };
        let mut listed = Vec::from_iter(
            self.log
                .listings
                .iter()
                .map(|(&directory, listing)| (self.files.path(directory), listing.stamp)),
        );
        listed.sort_unstable_by_key(|(path, _)| *path);
        let log = (self.log.path.as_str(), Stamp::of(&self.log.path));
        let all = [log]
            .into_iter()
            .chain(edited.chain(of_kind(false)).map(seen))
            .chain(listed)
            .chain(of_kind(true).map(seen));
        let (mut paths, mut stamps) = (String::new(), Vec::new());
        for (path, stamp) in all {
            if stamp == Stamp::UNTRUSTED {
                return;
            }
            paths.extend([path, "\0"]);
            stamps.extend(stamp.0.to_le_bytes());
        }
        keep(Settled {
            paths: &paths,
            stamps: &stamps,
        });
    }
}
