//! Items in nested folders, for the formats that nest them.

use crate::outline::Item;
use indexmap::IndexMap;

#[derive(Default)]
pub struct Folder<'a> {
    pub folders: IndexMap<&'a str, Folder<'a>>,
    pub items: Vec<&'a Item>,
}

impl<'a> Folder<'a> {
    /// Writers recurse into folders, so anything deeper stays in one folder with a long name.
    const DEEPEST: usize = 128;

    pub fn top(items: &'a [Item]) -> Self {
        let mut top = Self::default();
        for item in items {
            let names = item
                .folder
                .splitn(Self::DEEPEST, '\\')
                .filter(|name| !name.is_empty());
            let folder = names.fold(&mut top, |folder, name| {
                folder.folders.entry(name).or_default()
            });
            folder.items.push(item);
        }
        top
    }
}
