//! What a command helper can ask about the project, under the names of MPC's methods.

use crate::Project;
use crate::project::is_true;

/// `call` is a method and its arguments. No value stands for Perl's `undef`, or for an empty list.
pub(super) fn call(
    project: &Project,
    call: &[String],
    may_name_outputs: bool,
) -> Result<Vec<String>, String> {
    let word = |index: usize| call.get(index).map_or("", String::as_str);
    let text = |value: Option<&str>| Vec::from_iter(value.map(str::to_owned));
    let flag = |is_set: bool| vec![u8::from(is_set).to_string()];
    let has = |keyword| project.variable(keyword).is_some();
    Ok(match word(0) {
        "get_assignment" => text(project.variable(word(1))),
        "project_name" => text(Some(project.name())),
        "exe_target" => flag(has("exename")),
        "lib_target" => flag(has("sharedname") || has("staticname")),
        "get_static" => flag(project.options().is_static),
        "get_language" => text(Some(project.options().language.name())),
        "convert_slashes" => flag(project.target().windows_paths),
        "relative" => text(Some(&project.expand(word(1)))),
        "get_component_list" => match project.component(word(1)) {
            Some(list) if is_true(Some(word(2))) => project.ordered_files(list),
            _ => project.files(word(1)),
        },
        "get_first_custom_output" if may_name_outputs => {
            let rule = project.component(word(2));
            let output = rule.and_then(|rule| project.first_listed_output(rule, word(1)));
            vec![output.unwrap_or_default()]
        }
        method => {
            return Err(format!(
                "it calls `{method}` on the project, which xcpp does not offer there"
            ));
        }
    })
}
