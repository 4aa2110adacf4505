//! The part of an ELF shared library that can change what is linked with it.

use crate::digest::Digest;
use object::read::elf::{Dyn, FileHeader, SectionHeader, Sym};
use object::{Endianness, ReadCache, ReadRef, elf};
use std::fs::File;
use std::hash::Hash;
use xxhash_rust::xxh3::Xxh3Default;

/// By the first bytes of a file.
pub fn is_shared_object(start: &[u8]) -> bool {
    start.starts_with(&elf::ELFMAG) && matches!(start.get(16..18), Some([3, 0] | [0, 3]))
}

/// `None` if the file is not understood. Then all of it counts.
pub fn digest(file: &File) -> Option<Digest> {
    let data = &ReadCache::new(file);
    match data.read_bytes_at(4, 1).ok()? {
        [elf::ELFCLASS64] => of_class::<elf::FileHeader64<Endianness>>(data),
        _ => of_class::<elf::FileHeader32<Endianness>>(data),
    }
}

fn of_class<'d, Header: FileHeader<Endian = Endianness>>(data: impl ReadRef<'d>) -> Option<Digest> {
    let header = Header::parse(data).ok()?;
    let (endian, mut hasher) = (header.endian().ok()?, Xxh3Default::new());
    (
        header.e_machine(endian),
        header.e_flags(endian),
        header.e_ident().os_abi,
    )
        .hash(&mut hasher);
    let sections = header.sections(endian, data).ok()?;
    let (entries, names) = sections.dynamic(endian, data).ok()??;
    // The soname, the libraries that it needs, and the names of symbols and versions.
    sections
        .section(names)
        .ok()?
        .data(endian, data)
        .ok()?
        .hash(&mut hasher);
    for entry in entries.iter().filter(|entry| entry.is_string(endian)) {
        (entry.d_tag(endian).into(), entry.d_val(endian).into()).hash(&mut hasher);
    }
    for section in sections.iter() {
        if matches!(
            section.sh_type(endian),
            elf::SHT_GNU_VERDEF
                | elf::SHT_GNU_VERNEED
                | elf::SHT_GNU_VERSYM
                | elf::SHT_GNU_ATTRIBUTES
        ) {
            section.data(endian, data).ok()?.hash(&mut hasher);
        }
    }
    for symbol in sections.symbols(endian, data, elf::SHT_DYNSYM).ok()?.iter() {
        (
            symbol.st_name(endian),
            symbol.st_info(),
            symbol.st_other(),
            symbol.is_undefined(endian),
        )
            .hash(&mut hasher);
        if symbol.is_undefined(endian)
            || matches!(symbol.st_type(), elf::STT_FUNC | elf::STT_GNU_IFUNC)
        {
            continue;
        }
        // A program may get a copy of a variable, with its size, its alignment and its other names.
        let home = sections
            .section(object::SectionIndex(symbol.st_shndx(endian).into()))
            .ok();
        let [start, alignment, flags] = home.map_or([0; 3], |home| {
            [
                home.sh_addr(endian),
                home.sh_addralign(endian),
                home.sh_flags(endian),
            ]
            .map(Into::into)
        });
        let (address, size): (u64, u64) = (
            symbol.st_value(endian).into(),
            symbol.st_size(endian).into(),
        );
        let offset = if symbol.st_type() == elf::STT_TLS {
            address
        } else {
            address.wrapping_sub(start)
        };
        (offset, size, alignment, flags, symbol.st_shndx(endian)).hash(&mut hasher);
    }
    Some(Digest::of(&hasher))
}
