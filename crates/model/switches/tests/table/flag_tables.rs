//! CMake ships tables of MSBuild's properties, made from Microsoft's own rule files.

use std::collections::BTreeSet;
use xcpp_switches::{Properties, SwitchDef, Tool, all};
use xcpp_testkit::Sandbox;

/// A switch without its `/` and any trailing `:` or `@`, a property and its value.
type Row = (String, String, String);

fn flag_table(name: &str) -> Vec<Row> {
    let sandbox = Sandbox::new("");
    sandbox.write("root.cmake", "message(\"${CMAKE_ROOT}\")");
    let root = sandbox.run("cmake -P root.cmake").succeeds().stderr;
    let path = format!("{}/Templates/MSBuild/FlagTables/{name}.json", root.trim());
    let rows: Vec<serde_json::Value> = serde_json::from_str(&sandbox.read(&path)).unwrap();
    let row = |row: &serde_json::Value| {
        let field = |key: &str| row[key].as_str().unwrap().to_owned();
        let switch = field("switch").trim_end_matches([':', '@']).to_owned();
        (switch, field("name"), field("value"))
    };
    rows.iter().map(row).collect()
}

/// Whether the table has these properties for the switch; `None` if it lacks the switch.
fn agrees(table: &[Row], def: &SwitchDef, ours: Properties) -> Option<bool> {
    let is_def = |switch: &str| match def.tool {
        Tool::Compiler => switch == &def.name[1..],
        _ => switch.eq_ignore_ascii_case(&def.name[1..]),
    };
    let rows = table.iter().filter(|(switch, ..)| is_def(switch));
    let theirs: BTreeSet<_> = rows.map(|(_, name, value)| (&**name, &**value)).collect();
    // The tables have no row for the version after a subsystem.
    let filled = [ours.argument, ours.after_comma].into_iter().flatten();
    let filled = filled.filter(|name| *name != "MinimumRequiredVersion");
    let mut ours = filled.map(|name| (name, "")).chain(ours.fixed);
    (!theirs.is_empty()).then(|| ours.all(|property| theirs.contains(&property)))
}

#[test]
#[ignore = "needs cmake"]
fn vcxproj_properties_agree_with_cmake() {
    for (name, tool, version, at_least) in [
        ("v143_CL", Tool::Compiler, 17, 130),
        ("v143_Link", Tool::Linker, 17, 110),
        ("v142_CL", Tool::Compiler, 16, 130),
        ("v141_CL", Tool::Compiler, 15, 110),
        ("v12_CL", Tool::Compiler, 12, 90),
        ("v10_CL", Tool::Compiler, 10, 90),
        ("v10_Link", Tool::Linker, 10, 100),
        ("v14_RC", Tool::ResourceCompiler, 17, 8),
        ("v14_LIB", Tool::Linker, 17, 30),
    ] {
        let table = flag_table(name);
        let verdicts = all(tool).filter_map(|def| {
            let ours = match name {
                "v14_LIB" => def.librarian_properties(version),
                _ => def.properties(version),
            };
            Some((def.name, agrees(&table, def, ours?)?))
        });
        let (agreed, disputed): (Vec<_>, Vec<_>) = verdicts.partition(|(_, agrees)| *agrees);
        assert_eq!(disputed, [], "{name}");
        assert!(agreed.len() >= at_least, "{name}: {}", agreed.len());
    }
}

#[test]
#[ignore = "needs cmake"]
fn a_wrong_value_is_noticed() {
    let find = |word| xcpp_switches::lookup(Tool::Compiler, word).unwrap().0;
    let (table, of_release) = (flag_table("v143_CL"), find("/MD").properties(17).unwrap());
    assert_eq!(agrees(&table, find("/MD"), of_release), Some(true));
    assert_eq!(agrees(&table, find("/MDd"), of_release), Some(false));
}
