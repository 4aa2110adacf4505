//! Changes where an ELF file looks for shared libraries.
//!
//! The link has left room for that, so nothing in the file moves, and tools such as `strip` see
//! an ordinary file.

use camino::{Utf8Path, Utf8PathBuf};
use object::elf::{DT_RPATH, DT_RUNPATH, FileHeader32, FileHeader64};
use object::read::elf::{Dyn, FileHeader, SectionHeader};
use object::{Endian, Endianness};
use std::ops::Range;
use xcpp_resolve::ROOM_TO_INSTALL;
use xcpp_source::Diagnostic;

/// What an installed binary has to search, and what it must not.
pub struct RunPaths {
    /// From its own directory to those of the libraries that it loads.
    pub ways: Vec<Utf8PathBuf>,
    pub forbidden: Vec<Utf8PathBuf>,
}

/// The positions of a run path in a file.
struct Found {
    text: Range<usize>,
    /// Of the number that says where in its table the text starts.
    field: Range<usize>,
    offset: u64,
    endian: Endianness,
}

fn find<Elf: FileHeader<Endian = Endianness>>(bytes: &[u8]) -> Option<Found> {
    let header = Elf::parse(bytes).ok()?;
    let endian = header.endian().ok()?;
    let sections = header.sections(endian, bytes).ok()?;
    let (entries, strings) = sections.dynamic(endian, bytes).ok()??;
    let entry = entries
        .iter()
        .find(|entry| matches!(entry.tag32(endian), Some(DT_RUNPATH | DT_RPATH)))?;
    let (offset, (table, _)) = (
        entry.d_val(endian).into(),
        sections.section(strings).ok()?.file_range(endian)?,
    );
    let start = usize::try_from(table.checked_add(offset)?).ok()?;
    let length = bytes.get(start..)?.iter().position(|&byte| byte == 0)?;
    // An entry is a tag and then a number of the same width.
    let (at, size) = (
        std::ptr::from_ref(entry).addr() - bytes.as_ptr().addr(),
        size_of::<Elf::Dyn>(),
    );
    Some(Found {
        text: start..start + length,
        field: at + size / 2..at + size,
        offset,
        endian,
    })
}

impl RunPaths {
    /// The entries that lead to the libraries, given what the loader calls a binary's own directory.
    pub fn own_entries(&self, origin: &str) -> Vec<String> {
        self.ways
            .iter()
            .map(|way| {
                if way == "." {
                    origin.to_owned()
                } else {
                    format!("{origin}/{way}")
                }
            })
            .collect()
    }

    /// Changes the bytes of the file `name`. Returns a warning if it may not find a library then.
    pub fn apply(
        &self,
        bytes: &mut [u8],
        name: &Utf8Path,
    ) -> Result<Option<Diagnostic>, Diagnostic> {
        let found = find::<FileHeader64<Endianness>>(bytes)
            .or_else(|| find::<FileHeader32<Endianness>>(bytes));
        let Some(Found {
            text,
            field,
            offset,
            endian,
        }) = found
        else {
            return Ok(None);
        };
        let (old, own) = (
            String::from_utf8_lossy(&bytes[text.clone()]).into_owned(),
            self.own_entries("$ORIGIN"),
        );
        let Some((ours, users)) = old.split_once(ROOM_TO_INSTALL) else {
            let is_right = own
                .iter()
                .all(|entry| old.split(':').any(|known| known == entry));
            let warning = Diagnostic::warning(format!(
                "`{name}` may not find its libraries, because its run path cannot be changed"
            ));
            return Ok((!is_right).then(|| warning.help("build it again from its sources")));
        };
        let absolute = ours.split(':').filter(|entry| entry.starts_with('/'));
        let (lost, kept): (Vec<_>, Vec<_>) = absolute.partition(|entry| {
            self.forbidden
                .iter()
                .any(|directory| Utf8Path::new(entry).starts_with(directory))
        });
        let entries = own
            .iter()
            .map(String::as_str)
            .chain(kept)
            .chain(users.split(':'))
            .filter(|entry| !entry.is_empty());
        // An empty one would mean the working directory.
        let new = Some(Vec::from_iter(entries).join(":"))
            .filter(|new| !new.is_empty())
            .unwrap_or_else(|| "$ORIGIN".to_owned());
        let Some(spare) = text.len().checked_sub(new.len()) else {
            return Err(Diagnostic::error(format!(
                "`{name}` has no room for the run path `{new}`"
            ))
            .help("choose a shorter `--libdir`"));
        };
        // The linker may have let a symbol's name share the end of the text, so the end stays where it is.
        bytes[text.start..text.start + spare].fill(0);
        bytes[text.start + spare..text.end].copy_from_slice(new.as_bytes());
        let number = endian.write_u64_bytes(offset + spare as u64);
        let number = if endian.is_big_endian() {
            &number[number.len() - field.len()..]
        } else {
            &number[..field.len()]
        };
        bytes[field].copy_from_slice(number);
        Ok(lost.first().map(|entry| {
            Diagnostic::warning(format!(
                "`{name}` no longer looks for libraries in `{entry}`, which is among the sources"
            ))
        }))
    }
}
