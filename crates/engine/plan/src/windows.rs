//! What the IDE and CMake add to a Windows link by themselves.

use crate::planner::Planner;
use xcpp_model::Os;
use xcpp_switches::Processor;
use xcpp_toolchains::Family;
use xcpp_tree::paths;

const USUAL_LIBRARIES: [&str; 10] = [
    "kernel32", "user32", "gdi32", "winspool", "shell32", "ole32", "oleaut32", "uuid", "comdlg32",
    "advapi32",
];

impl Planner<'_> {
    /// One `cl` builds for one processor, whatever the configuration says. With this, its objects
    /// are refused if that is another.
    pub fn name_machine(&self, words: &mut Vec<String>) {
        let machine = match self.resolved.dialect.processor {
            Processor::X86 => "X86",
            Processor::X64 => "X64",
            Processor::Arm64 => "ARM64",
            Processor::Other => return,
        };
        if self.resolved.dialect.family == Family::Msvc
            && !words
                .iter()
                .any(|word| word.to_ascii_uppercase().starts_with("/MACHINE:"))
        {
            words.push(format!("/MACHINE:{machine}"));
        }
    }

    /// For a link with these options. A build without the Windows SDK goes without those that it lacks.
    pub fn usual_libraries(&self, options: &[String]) -> Vec<String> {
        let (dialect, disk) = (self.resolved.dialect, self.resolved.view.tree.disk());
        let mut names = Vec::from_iter(
            USUAL_LIBRARIES
                .into_iter()
                .filter(|_| dialect.os == Os::Windows),
        );
        if !dialect.is_msvc_style() || names.is_empty() {
            return names.iter().map(|name| format!("-l{name}")).collect();
        }
        let of_variable = self
            .graph
            .environment
            .iter()
            .filter(|(name, _)| name == "LIB")
            .flat_map(|(_, list)| list.split(';'));
        let mut directories = Vec::from_iter(of_variable.filter(|directory| !directory.is_empty()));
        // Without `LIB`, LLVM's linker finds the SDK by itself on Windows.
        if !(directories.is_empty() && cfg!(windows)) {
            directories.extend(
                options
                    .iter()
                    .filter_map(|word| word.strip_prefix("/LIBPATH:")),
            );
            let exists = |directory: &&str, name: &str| {
                disk.probe(&paths::resolve(
                    &self.graph.directory,
                    format!("{directory}/{name}.lib"),
                ))
                .is_some()
            };
            names.retain(|name| directories.iter().any(|directory| exists(directory, name)));
        }
        names.iter().map(|name| format!("{name}.lib")).collect()
    }
}
