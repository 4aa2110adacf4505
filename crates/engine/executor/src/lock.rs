//! Makes builds in one folder take turns.

use camino::{Utf8Path, Utf8PathBuf};
use std::fs::{self, File, TryLockError};
use xcpp_source::{Diagnostic, Result};

/// Tells the commands of a build which lock it holds.
pub(crate) const HELD_LOCK: &str = "XCPP_HELD_LOCK";

/// Held until it is dropped or the process ends, however it ends.
pub struct BuildLock {
    #[cfg_attr(not(unix), expect(dead_code, reason = "held only for its lock"))]
    pub(crate) file: File,
    pub(crate) path: Utf8PathBuf,
}

impl BuildLock {
    /// Calls `waiting` first if another process holds the lock of this state directory.
    pub fn acquire(state: &Utf8Path, waiting: impl FnOnce()) -> Result<Self> {
        let path = state.join("lock");
        let failed = |error| Diagnostic::io("lock", &path, &error);
        // Windows locks no file that is open only for appending.
        let open = || {
            File::options()
                .read(true)
                .write(true)
                .create(true)
                .truncate(false)
                .open(&path)
        };
        let file = open().or_else(|_| fs::create_dir_all(state).and_then(|()| open()));
        let file = file.map_err(failed)?;
        // On a file system without locks, the best that can be done is to go on.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            if std::env::var(HELD_LOCK).is_ok_and(|held| held == path) {
                let message = "a command of this build ran xcpp on the same build directory";
                return Err(Diagnostic::error(message).help("give the inner one its own `-o`"));
            }
            waiting();
            file.lock().map_err(failed)?;
        }
        Ok(Self { file, path })
    }
}
