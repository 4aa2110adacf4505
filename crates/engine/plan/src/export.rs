//! The steps that fill the export folder with everything but the binaries that are linked there.

use crate::planner::Planner;
use xcpp_export::{Exporter, Manifest};
use xcpp_graph::FileId;

/// A manifest and the text of its file.
pub struct ManifestFile(Manifest, String);

impl ManifestFile {
    pub fn new(manifest: Manifest) -> Self {
        let text = manifest.to_json();
        Self(manifest, text)
    }
}

impl<'a> Planner<'a> {
    pub fn exporter(&self) -> Exporter<'a> {
        Exporter::of_build(self.resolved, self.request.export)
    }

    /// Apart from the export, because generators may need these before public files exist.
    pub fn add_repackaging(&mut self) {
        let manifest = self.exporter().repackaged_binaries();
        if !manifest.is_empty() {
            self.repackaged =
                Some(self.add_manifest("repackage", None, ManifestFile::new(manifest)));
            self.graph.always.extend(self.repackaged);
        }
    }

    /// What has to be built first is exported by the project that builds it, so that asking for
    /// one target does not run every generator.
    pub fn add_export(&mut self, source_files: ManifestFile) {
        let exporter = self.exporter();
        let exported = self.add_manifest("export", None, source_files);
        self.graph.always.push(exported);
        let workspace = self.resolved.workspace;
        for index in 0..self.graph.targets.len() {
            let id = workspace.find(&self.graph.targets[index].name);
            let Some((id, mut manifest)) = id.and_then(|id| Some((id, exporter.built_files(id)?)))
            else {
                continue;
            };
            // Several projects may list one generated file.
            manifest.retain(|path| !self.graph.files.contains(path));
            let record = self.add_manifest(
                "export",
                Some((&workspace[id].name, exported)),
                ManifestFile::new(manifest),
            );
            self.graph.targets[index].files.push(record);
        }
    }

    /// `part` is a project, and the step that this one follows. Returns the first output.
    fn add_manifest(
        &mut self,
        verb: &str,
        part: Option<(&str, FileId)>,
        ManifestFile(manifest, text): ManifestFile,
    ) -> FileId {
        let (project, after) = part.unzip();
        let directory = self.resolved.configuration.directory();
        let path = format!("{directory}/{}/{verb}.json", project.unwrap_or(".xcpp"));
        let mut rule = self.internal_rule(verb, "export", vec![path.as_str().into()]);
        rule.inputs.push(self.add_text(&path, text));
        rule.after.extend(after);
        let inputs = manifest
            .inputs()
            .map(|path| self.graph.file(path))
            .collect();
        let outputs: Vec<_> = manifest
            .outputs()
            .map(|path| self.graph.file(path))
            .collect();
        let (rule, record) = (self.graph.add_rule(rule), outputs[0]);
        let subject = match project {
            Some(project) => format!("what {project} generates"),
            None => self.resolved.workspace.name.clone(),
        };
        self.graph.add_step(rule, subject, inputs, outputs);
        record
    }
}
