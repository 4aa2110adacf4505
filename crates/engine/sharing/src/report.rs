//! What became of each step, for `xcpp explain`.

use camino::Utf8Path;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;

const FILE: &str = ".xcpp/sharing";
const HEADER: &[u8] = b"xcpp sharing 1\n";

/// Where a step's result came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Origin {
    #[default]
    Here,
    Cache,
    RemoteCache,
    Worker,
}

/// Why a result was not found, or not kept.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Miss {
    /// The end of a sentence.
    Unshareable(String),
    NeverStored,
    /// The words that the command has and the stored one lacks, and the reverse.
    CommandDiffers(Vec<String>, Vec<String>),
    EnvironmentDiffers,
    Differs(String),
    /// It was not there, or the reverse.
    SearchDiffers(String),
    OtherCheckout,
    Evicted,
    Unsteady(String),
    StoreFailed(String),
}

impl fmt::Display for Miss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unshareable(reason) => f.write_str(reason),
            Self::NeverStored => f.write_str("nothing was stored for this output"),
            Self::CommandDiffers(new, old) => {
                let list = |words: &[String]| {
                    if words.is_empty() {
                        "nothing more".to_owned()
                    } else {
                        format!("`{}`", words.join(" "))
                    }
                };
                write!(
                    f,
                    "its command has {} where the last one stored has {}",
                    list(new),
                    list(old)
                )
            }
            Self::EnvironmentDiffers => {
                f.write_str("its environment is not that of the stored result")
            }
            Self::Differs(path) => write!(f, "`{path}` is not as it was for the stored result"),
            Self::SearchDiffers(path) => write!(
                f,
                "`{path}` has come or gone, and may hide a file that it reads"
            ),
            Self::OtherCheckout => {
                f.write_str("the stored result holds the path of another checkout")
            }
            Self::Evicted => f.write_str("its result has been evicted"),
            Self::Unsteady(path) => write!(f, "`{path}` changed while it ran, or cannot be read"),
            Self::StoreFailed(reason) => write!(f, "the cache failed: {reason}"),
        }
    }
}

/// The last time that a step had to be brought up to date. Each text is the end of a sentence.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Report {
    pub origin: Origin,
    pub missed: Option<String>,
    pub not_sent: Option<String>,
    pub not_stored: Option<String>,
}

/// By the first output of each step.
pub fn reports(build: &Utf8Path) -> BTreeMap<String, Report> {
    let bytes = std::fs::read(build.join(FILE)).unwrap_or_default();
    bytes
        .strip_prefix(HEADER)
        .and_then(|payload| postcard::from_bytes(payload).ok())
        .unwrap_or_default()
}

/// Whether the last build in this directory shared its work.
pub fn has_reports(build: &Utf8Path) -> bool {
    build.join(FILE).exists()
}

pub fn forget_reports(build: &Utf8Path) {
    _ = std::fs::remove_file(build.join(FILE));
}

/// They serve only `explain`, so a failure is no reason to fail a build.
pub fn add_reports(build: &Utf8Path, new: BTreeMap<String, Report>) {
    let mut all = reports(build);
    all.extend(new);
    _ = xcpp_tree::write_pieces_if_changed(
        &build.join(FILE),
        &[HEADER, &postcard::to_stdvec(&all).expect("plain data")],
    );
}
