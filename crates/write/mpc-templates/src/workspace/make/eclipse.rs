//! The files with which Eclipse runs a makefile.

use super::Dialect;
use crate::workspace::Page;
use xcpp_source::Result;

impl Page<'_> {
    pub(super) fn write_eclipse_files(&self, dialect: Dialect) -> Result<()> {
        let goals = ["all"].into_iter().chain(self.named_goals(dialect));
        let targets = String::from_iter(goals.map(|goal| target(goal, dialect)));
        self.write_beside(".cdtproject", &target_list(&targets))?;
        self.write_beside(".project", &description(&self.file.workspace_name))
    }
}

fn target(goal: &str, dialect: Dialect) -> String {
    let command = if dialect == Dialect::Nmake {
        "nmake"
    } else {
        "make"
    };
    let stops = dialect == Dialect::Bmake;
    format!(
        r#"        <target name="{goal}" path="" targetID="org.eclipse.cdt.make.MakeTargetBuilder">
          <buildCommand>{command}</buildCommand>
          <buildTarget>{goal}</buildTarget>
          <stopOnError>{stops}</stopOnError>
          <useDefaultCommand>false</useDefaultCommand>
        </target>
"#
    )
}

fn target_list(targets: &str) -> String {
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<?eclipse-cdt version="2.0"?>
<cdtproject id="org.eclipse.cdt.make.core.make">
  <data>
    <item id="org.eclipse.cdt.make.core.buildtargets">
      <buildTargets>
{targets}      </buildTargets>
    </item>
  </data>
</cdtproject>
"#
    )
}

fn description(workspace: &str) -> String {
    let name = workspace
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;");
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<projectDescription>
  <name>{name}</name>
  <buildSpec>
    <buildCommand>
      <name>org.eclipse.cdt.make.core.makeBuilder</name>
      <triggers>clean,full,incremental,</triggers>
    </buildCommand>
  </buildSpec>
  <natures>
    <nature>org.eclipse.cdt.core.cnature</nature>
    <nature>org.eclipse.cdt.core.ccnature</nature>
    <nature>org.eclipse.cdt.make.core.makeNature</nature>
  </natures>
</projectDescription>
"#
    )
}
