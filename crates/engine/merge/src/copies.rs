//! A merged tree of copies, for where symbolic links will not do.
//!
//! Hard links would not do either: they cannot cross drives, they keep the old text when an editor
//! saves by renaming, and a write to one reaches the root.

use camino::{Utf8Path, Utf8PathBuf};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::fs;
use std::sync::Mutex;
use xcpp_source::{Diagnostic, Result};
use xcpp_tree::{Stamp, paths, write_if_changed};

/// In the merged tree.
pub(crate) const RECORD: &str = ".xcpp-copies";
const HEADER: &[u8] = b"xcpp copies 1\n";
const UTF8_MARK: &[u8] = "\u{feff}".as_bytes();

/// How a copy relates to its original.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Form {
    Exact,
    /// It starts with `#line`, so that messages and debug information name the original.
    /// Microsoft's compiler skips all up to the `#include` of one of these precompiled headers.
    Attributed {
        precompiled: Vec<String>,
    },
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Copy {
    /// From the top of the tree.
    pub path: String,
    pub original: Utf8PathBuf,
    pub form: Form,
    /// Of the original and of the copy, when they last matched.
    pub stamps: [Stamp; 2],
}

pub(crate) fn load(top: &Utf8Path) -> Option<Vec<Copy>> {
    postcard::from_bytes(fs::read(top.join(RECORD)).ok()?.strip_prefix(HEADER)?).ok()
}

/// `bytes` with `#line` directives that name the original.
fn attributed(bytes: Vec<u8>, original: &Utf8Path, precompiled: &[String]) -> Vec<u8> {
    let is_wide = matches!(bytes[..], [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
    let bytes = if is_wide {
        [UTF8_MARK, xcpp_source::decode(bytes).as_bytes()].concat()
    } else {
        bytes
    };
    let (mark, body) = bytes.split_at(if bytes.starts_with(UTF8_MARK) {
        UTF8_MARK.len()
    } else {
        0
    });
    let name = original.as_str().replace('\\', "\\\\").replace('"', "\\\"");
    let directive = |line: usize| format!("#line {line} \"{name}\"\n").into_bytes();
    let text = String::from_utf8_lossy(if precompiled.is_empty() { &[] } else { body });
    let is_precompiled = |name: &str| {
        precompiled
            .iter()
            .any(|header| header.eq_ignore_ascii_case(name))
    };
    let included = xcpp_resolve::includes(&text)
        .into_iter()
        .find(|include| is_precompiled(&include.name));
    let lines = included.map_or(0, |include| {
        text[..include.range.start].matches('\n').count() + 1
    });
    let skipped: usize = body
        .split_inclusive(|&byte| byte == b'\n')
        .take(lines)
        .map(<[u8]>::len)
        .sum();
    // A comment that starts on that line would swallow the directive.
    let is_repeated = lines > 0
        && skipped < body.len()
        && !text
            .lines()
            .nth(lines - 1)
            .is_some_and(|line| line.contains("/*") && !line.contains("*/"));
    [
        mark,
        &directive(1),
        &body[..skipped],
        &if is_repeated {
            directive(lines + 1)
        } else {
            Vec::new()
        },
        &body[skipped..],
    ]
    .concat()
}

impl Copy {
    fn renew(&mut self, top: &Utf8Path) -> Result<()> {
        let (path, unreadable) = (paths::child(top, &self.path), |error| {
            Diagnostic::io("read", &self.original, &error)
        });
        let metadata = fs::metadata(&self.original).map_err(unreadable)?;
        let bytes = fs::read(&self.original).map_err(unreadable)?;
        let bytes = match &self.form {
            Form::Exact => bytes,
            Form::Attributed { precompiled } => attributed(bytes, &self.original, precompiled),
        };
        write_if_changed(&path, &bytes)?;
        // An edit of the copy would be lost.
        xcpp_tree::set_access(
            &path,
            self.form != Form::Exact,
            xcpp_tree::is_executable(&metadata),
        )?;
        self.stamps = [Stamp::if_settled(&metadata), Stamp::of(&path)];
        Ok(())
    }
}

/// Makes these copies right. `before` says which are known to be.
pub(crate) fn update(top: &Utf8Path, mut copies: Vec<Copy>, before: &[Copy]) -> Result<()> {
    let known = FxHashMap::from_iter(before.iter().map(|copy| (&copy.path, copy)));
    let originals = Stamp::of_many(
        top,
        &Vec::from_iter(copies.iter().map(|copy| copy.original.as_str())),
    );
    let own = Stamp::of_many(
        top,
        &Vec::from_iter(copies.iter().map(|copy| copy.path.as_str())),
    );
    let mut stale = Vec::new();
    for (copy, stamps) in copies.iter_mut().zip(originals.into_iter().zip(own)) {
        copy.stamps = stamps.into();
        if known.get(&copy.path) != Some(&&*copy) {
            stale.push(copy);
        }
    }
    let outcome = Mutex::new(Ok(()));
    xcpp_tree::in_parallel(stale.chunks_mut(16), |batch| {
        if let (Err(error), Ok(mut outcome)) = (
            batch.iter_mut().try_for_each(|copy| copy.renew(top)),
            outcome.lock(),
        ) {
            *outcome = Err(error);
        }
    });
    outcome.into_inner().unwrap_or(Ok(()))?;
    if copies != before {
        xcpp_tree::write_pieces_if_changed(
            &top.join(RECORD),
            &[HEADER, &postcard::to_stdvec(&copies).expect("plain data")],
        )?;
    }
    Ok(())
}

/// Renews the copies whose originals were edited, in a tree whose list of files still holds.
/// Returns false if that takes a whole [`synchronize`](crate::synchronize).
pub fn refresh_copies(top: &Utf8Path) -> bool {
    load(top).is_some_and(|before| update(top, before.clone(), &before).is_ok())
}

#[cfg(test)]
mod tests {
    use super::attributed;

    #[test]
    fn lines_keep_their_numbers() {
        let copy = |text: &[u8]| {
            String::from_utf8(attributed(
                text.to_vec(),
                "C:/a.c".into(),
                &["StdAfx.h".to_owned()],
            ))
            .unwrap()
        };
        assert_eq!(copy(b"int a;"), "#line 1 \"C:/a.c\"\nint a;");
        assert_eq!(copy(b"\xff\xfea\0\n\0"), "\u{feff}#line 1 \"C:/a.c\"\na\n");
        assert_eq!(
            copy(b"//\r\n#include \"stdafx.h\"\r\nb"),
            "#line 1 \"C:/a.c\"\n//\r\n#include \"stdafx.h\"\r\n#line 3 \"C:/a.c\"\nb"
        );
    }
}
