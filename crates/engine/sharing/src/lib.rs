//! Takes the results of steps from caches, puts them there, and runs compiles on other machines.
//!
//! What a tool will read is known only after it has run. So a result is found in two stages. The
//! key of the step's command and declared inputs leads to *traces*: lists of what earlier runs read.
//! That key, with the digests which those files have now, leads to the result. A trace is only a
//! hint: a wrong one gives a key that nothing was stored under.

mod description;
mod farm;
mod files;
mod lookup;
mod options;
mod places;
mod report;
mod rivals;
mod scripts;
mod steps;
mod stores;
mod storing;
mod trace;

pub use farm::Parcel;
pub use options::{HEADERS_VARIABLE, Options};
pub use report::{Origin, Report, forget_reports, has_reports, reports};
pub use scripts::programs_behind;
pub use steps::{Done, SharedSteps};
pub use stores::Sharing;

fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex
        .lock()
        .unwrap_or_else(std::sync::PoisonError::into_inner)
}
