//! The steps that fill the export folder with everything but the binaries that are linked there.

use crate::planner::Planner;
use xcpp_export::{Exporter, Manifest};
use xcpp_graph::FileId;

impl<'a> Planner<'a> {
    fn exporter(&self) -> Exporter<'a> {
        Exporter {
            tree: self.request.tree,
            workspace: self.request.workspace,
            layout: self.request.layout,
            options: self.request.export,
            view: self.view,
            target: Some((self.request.configuration, self.request.toolchain.os)),
        }
    }

    /// Apart from the export, because generators may need these before public files exist.
    pub fn add_repackaging(&mut self) {
        let manifest = self.exporter().repackaged_binaries();
        self.repackaged = (!manifest.is_empty()).then(|| self.add_manifest("repackage", &manifest));
    }

    pub fn add_export(&mut self) {
        let manifest = self.exporter().public_files();
        self.add_manifest("export", &manifest);
    }

    fn add_manifest(&mut self, verb: &str, manifest: &Manifest) -> FileId {
        let path = format!("{}/{verb}.json", self.request.configuration.directory());
        let mut rule = self.internal_rule(verb, "export", vec![path.as_str().into()]);
        rule.inputs.push(self.add_text(&path, manifest.to_json()));
        let inputs = manifest
            .inputs()
            .map(|path| self.graph.file(path))
            .collect();
        let outputs: Vec<_> = manifest
            .outputs()
            .map(|path| self.graph.file(path))
            .collect();
        let (rule, record) = (self.graph.add_rule(rule), outputs[0]);
        self.graph
            .add_step(rule, &self.request.workspace.name, inputs, outputs);
        self.graph.always.push(record);
        record
    }
}
