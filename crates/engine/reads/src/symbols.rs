//! The symbols that a Windows library defines, as a module definition file.

use object::read::archive::ArchiveFile;
use object::{Architecture, Object, ObjectSection, ObjectSymbol, SectionKind};
use std::collections::BTreeSet;

/// How the names start that a compiler makes for itself: constants, strings, and the destructors that free.
const PRIVATE: [&str; 9] = [
    "__real@", "__xmm@", "__ymm@", "__imp_", "??_C@", "??_G", "??_E", "??_R", "_CT?",
];

/// The text that exports all that the objects of these archives define.
pub fn module_definition(archives: &[Vec<u8>]) -> object::Result<String> {
    let mut lines = BTreeSet::new();
    for archive in archives {
        for member in ArchiveFile::parse(&**archive)?.members() {
            let file = object::File::parse(member?.data(&**archive)?)?;
            for symbol in file
                .symbols()
                .filter(|symbol| symbol.is_global() && !symbol.is_undefined())
            {
                let name = symbol.name()?;
                if name.contains('.') || PRIVATE.iter().any(|start| name.starts_with(start)) {
                    continue;
                }
                // For x86, the linker puts the underscore before a C name itself.
                let is_decorated = file.architecture() == Architecture::I386 && !name.contains('@');
                let name = name
                    .strip_prefix('_')
                    .filter(|_| is_decorated)
                    .unwrap_or(name);
                let section = symbol
                    .section_index()
                    .map(|index| file.section_by_index(index))
                    .transpose()?;
                let is_code = section.is_some_and(|section| section.kind() == SectionKind::Text);
                lines.insert(format!("  {name}{}\n", if is_code { "" } else { " DATA" }));
            }
        }
    }
    Ok(["EXPORTS\n".to_owned()].into_iter().chain(lines).collect())
}
