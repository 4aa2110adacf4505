//! `.vcxproj.filters`: the folders of a `.vcxproj` file.

use super::msbuild::{document, include, item_groups};
use crate::outline::Project;
use indexmap::IndexSet;

pub fn text(project: &Project) -> String {
    let mut folders = IndexSet::new();
    for folder in project.items.iter().map(|item| item.folder.as_str()) {
        folders.extend(folder.match_indices('\\').map(|(end, _)| &folder[..end]));
        folders.extend(Some(folder).filter(|folder| !folder.is_empty()));
    }
    document(&[("ToolsVersion", "4.0")], |xml| {
        if !folders.is_empty() {
            xml.element("ItemGroup", &[], |xml| {
                for folder in folders {
                    xml.element("Filter", &[("Include", &include(folder))], |xml| {
                        let guid = project.member.guid.child(folder);
                        xml.leaf("UniqueIdentifier", &[], &guid.to_string());
                    });
                }
            });
        }
        item_groups(xml, &project.items, |xml, item| {
            if !item.folder.is_empty() {
                xml.leaf("Filter", &[], &include(&item.folder));
            }
        });
    })
}
