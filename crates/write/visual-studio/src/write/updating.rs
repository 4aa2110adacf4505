//! The files with which a build in the IDE first brings the solution up to date.

use super::File;
use super::msbuild::document;
use xcpp_source::Result;

pub const TARGETS_FILE: &str = "xcpp.targets";
pub const PROJECT_FILE: &str = "xcpp.proj";
/// It names this machine's xcpp, so it lies with the state. The two above are the same everywhere.
pub const SCRIPT_FILE: &str = r".xcpp\update.bat";

/// Every project imports the first, which builds the second. MSBuild does that once for a whole solution.
pub fn files() -> Result<[File; 2]> {
    let targets = document(&[("InitialTargets", "XcppUpdate")], |xml| {
        xml.element("PropertyGroup", &[], |xml| {
            // The IDE's own check does not know the project files or the patterns.
            xml.leaf("DisableFastUpToDateCheck", &[], "true");
        });
        xml.element(
            "Target",
            &[
                ("Name", "XcppUpdate"),
                ("Condition", "'$(DesignTimeBuild)'!='true'"),
            ],
            |xml| {
                let project = format!("$(MSBuildThisFileDirectory){PROJECT_FILE}");
                xml.empty(
                    "MSBuild",
                    &[
                        ("Projects", &project),
                        ("RemoveProperties", "Configuration;Platform"),
                    ],
                );
            },
        );
    });
    let project = document(&[], |xml| {
        xml.element("Target", &[("Name", "Build")], |xml| {
            let (exists, command) = (format!("exists('{SCRIPT_FILE}')"), format!("call {SCRIPT_FILE}"));
            let attributes = [("Condition", &*exists), ("Command", &command), ("WorkingDirectory", "$(MSBuildThisFileDirectory)"), ("StandardOutputImportance", "normal")];
            xml.empty("Exec", &attributes);
            let advice = "This solution is a copy that cannot follow its project files. Run xcpp gen in this checkout.";
            xml.empty("Warning", &[("Condition", &format!("!{exists}")), ("Text", advice)]);
        });
    });
    Ok([
        File::utf8(TARGETS_FILE.to_owned(), targets)?,
        File::utf8(PROJECT_FILE.to_owned(), project)?,
    ])
}
