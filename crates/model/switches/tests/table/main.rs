//! The switch table against real tools, CMake's tables and its own reference page.

mod flag_tables;
mod lookup;
mod reference;
mod tools;

use xcpp_switches::Tool;

const TOOLS: [Tool; 3] = [Tool::Compiler, Tool::ResourceCompiler, Tool::Linker];

/// What a GCC-style tool is given for a switch.
fn gnu_words(
    def: &xcpp_switches::SwitchDef,
    argument: Option<&str>,
    target: xcpp_switches::GnuTarget,
) -> Vec<String> {
    let Some(template) = def.gnu_template(target) else {
        return Vec::new();
    };
    let mut words = Vec::from_iter(template.words().map(str::to_owned));
    match (template.takes_argument(), argument) {
        (true, Some(argument)) => *words.last_mut().unwrap() += &template.argument(argument),
        (true, None) => words.clear(),
        (false, _) => {}
    }
    words
}
