//! `version`, and the variables by which ACE's base projects say what is installed.

use crate::project::Lowering;
use std::sync::Arc;
use xcpp_model::{FileKind, InstallPath, Installation, Project, Release};
use xcpp_source::Diagnostic;

impl Lowering<'_> {
    fn install_setting(&self, name: &str) -> Option<String> {
        let words = self.source.template_words(name).join(" ");
        self.text(name).or((!words.is_empty()).then_some(words))
    }

    pub fn add_installation(&self, project: &mut Project) {
        project.release = self.text("version").map(|version| {
            Arc::new(Release {
                version,
                ..Release::default()
            })
        });
        project.installation = match self.install_setting("install_this_target").as_deref() {
            None => return,
            Some("0") => Installation::Never,
            Some(_) => Installation::Wanted,
        };
        project.places_its_files = true;
        let has_headers = !project.kind.is_program()
            && self
                .install_setting("install_headers")
                .is_some_and(|value| value != "0");
        let below = self
            .install_setting("install_dir")
            .unwrap_or_else(|| self.source.locate(".").name().to_owned());
        let data = self
            .source
            .component("installdata_files")
            .into_iter()
            .flat_map(|list| list.files());
        let data = Vec::from_iter(data.map(|name| self.locate(name)));
        for file in &mut project.files {
            let top = match file.kind {
                _ if data.contains(&file.path) => "share",
                FileKind::Header if has_headers => "include",
                _ => continue,
            };
            let rest = file
                .path
                .logical()
                .and_then(|path| path.strip_prefix(&project.directory))
                .unwrap_or(file.path.name());
            match InstallPath::new(&format!("{top}/{below}/{rest}")) {
                Some(path) => file.installed_as.push(path),
                None => self.warn(Diagnostic::warning(format!("`install_dir = {below}` leads out of the prefix, so no file is installed there")).at(self.source.place())),
            }
        }
    }
}
