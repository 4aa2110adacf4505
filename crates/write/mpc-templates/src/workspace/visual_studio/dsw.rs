//! The `.dsw` file of Visual C++ 6.

use super::Row;
use crate::workspace::{Page, put};

impl Page<'_> {
    pub(in crate::workspace) fn vc6_workspace(&mut self) {
        put!(
            self,
            "Microsoft Developer Studio Workspace File, Format Version 6.00"
        );
        self.comment(&(self.header_comment() + "\n"));
        let rule = "#".repeat(79);
        let mut rows = self.rows();
        rows.sort_by(|a, b| {
            self.generator
                .session
                .target()
                .compare_files(a.path, b.path)
        });
        for Row {
            summary,
            path,
            awaited,
        } in rows
        {
            let (name, path) = (&summary.name, path.replace('/', "\\"));
            put!(
                self,
                "{rule}\n\nProject: \"{name}\"={path} - Package Owner=<4>\n"
            );
            self.text
                .push_str("Package=<5>\n{{{\n}}}\n\nPackage=<4>\n{{{\n");
            for other in awaited {
                put!(
                    self,
                    "    Begin Project Dependency\n    Project_Dep_Name {}\n    End Project Dependency",
                    other.name
                );
            }
            self.text.push_str("}}}\n\n");
        }
        let packages = "Package=<5>\n{{{\n}}}\n\nPackage=<3>\n{{{\n}}}";
        put!(self, "{rule}\n\nGlobal:\n\n{packages}\n\n{rule}\n");
    }
}
