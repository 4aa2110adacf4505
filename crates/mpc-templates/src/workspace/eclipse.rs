//! `-for_eclipse`: the two files that let Eclipse CDT run a makefile.

use super::Page;
use crate::project_type::Family;
use xcpp_mpc::text::is_word_character;
use xcpp_source::Result;

const CDT: &str = "org.eclipse.cdt";

impl Page<'_> {
    pub(super) fn write_eclipse_files(&self, targets: &str) -> Result<()> {
        let family = self.generator.family();
        let command = if family == Family::Nmake {
            "nmake"
        } else {
            "make"
        };
        let stops = family == Family::Bmake;
        let target = |name| {
            format!(
                r#"        <target name="{name}" path="" targetID="{CDT}.make.MakeTargetBuilder">
          <buildCommand>{command}</buildCommand>
          <buildTarget>{name}</buildTarget>
          <stopOnError>{stops}</stopOnError>
          <useDefaultCommand>false</useDefaultCommand>
        </target>
"#
            )
        };
        let is_plain = |name: &&str| name.chars().all(|c| is_word_character(c) || c == '-');
        let targets = ["all"]
            .into_iter()
            .chain(targets.split_whitespace().filter(is_plain));
        let targets = String::from_iter(targets.map(target));
        let settings = format!(
            r#"<?xml version="1.0" encoding="UTF-8"?>
<?eclipse-cdt version="2.0"?>
<cdtproject id="{CDT}.make.core.make">
  <data>
    <item id="{CDT}.make.core.buildtargets">
      <buildTargets>
{targets}      </buildTargets>
    </item>
  </data>
</cdtproject>
"#
        );
        let name = self
            .file
            .workspace_name
            .replace('&', "&amp;")
            .replace('<', "&lt;");
        let description = format!(
            r#"<?xml version="1.0" encoding="UTF-8"?>
<projectDescription>
  <name>{name}</name>
  <buildSpec>
    <buildCommand>
      <name>{CDT}.make.core.makeBuilder</name>
      <triggers>clean,full,incremental,</triggers>
    </buildCommand>
  </buildSpec>
  <natures>
    <nature>{CDT}.core.cnature</nature>
    <nature>{CDT}.core.ccnature</nature>
    <nature>{CDT}.make.core.makeNature</nature>
  </natures>
</projectDescription>
"#
        );
        self.write_beside(".cdtproject", &settings)?;
        self.write_beside(".project", &description)
    }
}
