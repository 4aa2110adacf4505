//! Workspace files for people: an HTML index, and a graph for Graphviz.

use super::{Page, put};

impl Page<'_> {
    pub(super) fn html(&mut self) {
        put!(
            self,
            "<!DOCTYPE HTML PUBLIC \"-//W3C//DTD HTML 4.01 Transitional//EN\">\n<html>"
        );
        if let Some(revision) = &self.generator.release.revision {
            self.comment(&format!("<!-- {revision} -->\n"));
        }
        self.comment(&format!(
            "<!-- MPC Command: -->\n<!-- {} -->\n",
            self.generator.command
        ));
        put!(
            self,
            "<head>\n<title>{}</title>\n  <style type=\"text/css\">",
            self.file.workspace_name
        );
        for (selector, font, background) in [
            ("a", "12pt bold verdana, lucida", ""),
            (
                "td",
                "12pt bold verdana, lucida",
                " background-color: cadetblue;",
            ),
            (
                "thead tr td",
                "18pt \"trebuchet ms\", helvetica",
                " background-color: teal;",
            ),
        ] {
            put!(
                self,
                "    {selector} {{font: {font}; color: white; padding: 3px;{background}}}"
            );
        }
        put!(self, "  </style>\n</head>\n<body>");
        put!(
            self,
            "<table style=\"table-layout:fixed\" width=\"400\" summary=\"MPC Projects\">"
        );
        put!(self, "<col style=\"background-color: darkcyan;\">");
        put!(
            self,
            "<thead>\n<tr><td>Projects In Build Order</td></tr>\n</thead>\n<tbody>"
        );
        for position in self.listing.build_order() {
            let entry = &self.listing.entries[position];
            put!(
                self,
                "<tr><td><a href='{}'>{}</a></td></tr>",
                entry.path,
                entry.summary.name
            );
        }
        put!(self, "</tbody></table></body></html>");
    }

    pub(super) fn graph(&self) -> String {
        let node = |position: usize| {
            self.listing.entries[position]
                .summary
                .name
                .replace('.', "__")
        };
        let prerequisites = self.listing.prerequisites(&self.listing.build_order());
        let mut text = format!(
            "digraph {} {{\n",
            self.file.workspace_name.replace('.', "__")
        );
        let mut as_read = Vec::from_iter(prerequisites.iter().enumerate());
        as_read.sort_by_key(|&(position, _)| self.listing.entries[position].index);
        for (position, needed) in as_read {
            text.extend(
                needed
                    .iter()
                    .map(|&other| format!("  {} -> {};\n", node(position), node(other))),
            );
        }
        text + "}\n"
    }
}
