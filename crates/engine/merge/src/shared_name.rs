//! `build/source`, which is the merged tree while all configurations can share one, and otherwise
//! a link to the tree that was last used.

use crate::{MARKER, MARKER_VERSION};
use std::fs;
use xcpp_resolve::View;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{paths, point_link};

/// Makes that name right for `view`, before its tree is brought up to date.
pub fn prepare(view: &View) -> Result<()> {
    let shared = view.layout.shared_tree();
    let failed = |action, error| Diagnostic::io(action, &shared, &error);
    if view.directory == shared {
        return if shared.is_symlink() {
            fs::remove_file(&shared).map_err(|error| failed("remove", error))
        } else {
            Ok(())
        };
    }
    let own = &view.directory;
    fs::create_dir_all(own).map_err(|error| Diagnostic::io("create", own, &error))?;
    if shared.is_dir() && !shared.is_symlink() {
        let Ok(marker) = fs::read_to_string(shared.join(MARKER)) else {
            return Ok(());
        };
        // Only a solution puts generated files there now, and its projects still name them.
        if marker.lines().next() == Some(MARKER_VERSION) && marker.lines().count() > 1 {
            return Ok(());
        }
        // Moving it keeps the files that tools wrote without declaring them.
        let moved = fs::remove_dir(own).and_then(|()| fs::rename(&shared, own));
        moved
            .or_else(|_| xcpp_tree::remove_directory(&shared))
            .map_err(|error| failed("replace", error))?;
    }
    if cfg!(unix) {
        point_link(&shared, &paths::relative(&view.layout.build, own))?;
    }
    Ok(())
}
