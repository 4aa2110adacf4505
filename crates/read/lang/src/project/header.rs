//! The variables at the top of a project, which give its type, directory and name.

use super::Context;
use crate::Literal;
use crate::syntax::project::Directive;
use crate::variables::{LATE, MAX_NAME, OF_PROJECT, Variables};
use xcpp_model::{Project, TargetKind};
use xcpp_source::{Diagnostic, Place, Result};
use xcpp_tree::LogicalPath;

const ADVICE: xcpp_model::Advice = xcpp_model::Advice {
    compile_nothing: "list its sources, or make it a \"Utility Project\"",
    leave_file_out: "leave it out with `: exclude`, or for some compilers with `: exclude(\"msvc\")`",
    limit_switch: "give it a selector, as in `+cpp(\"msvc\")`",
    place_binary: "start the path with `$(EXPORT)/$(PLATFORM)/$(CONFIG)`",
};

type Directives<'d> = &'d [(Directive, Place)];

/// The type of a console program that is built only for testing.
const TEST: &str = "Test";

pub struct Header<'d> {
    pub project: Project,
    /// Whether its type is `"Library"`.
    pub has_either_kind: bool,
    pub rest: Directives<'d>,
}

/// Evaluates the leading assignments, and returns the directives that follow them. The project is
/// of the kind `instead`, if that is given.
pub fn read<'d>(
    context: &Context,
    path: &LogicalPath,
    directives: Directives<'d>,
    start_of_file: &Place,
    instead: Option<TargetKind>,
    variables: &mut Variables,
) -> Result<Header<'d>> {
    let (mut kind, mut directory) = (None, None);
    let mut written_type = String::new();
    let mut rest = directives;
    while let [(Directive::Variable { name, value }, _), after @ ..] = rest {
        match name.text.as_str() {
            "TARGET_TYPE" => {
                written_type = variables.expand_fully(value)?.into_owned();
                let found = instead.unwrap_or(target_kind(context, &written_type, &value.place)?);
                variables.set("TARGET_TYPE", found.name());
                variables.set("TGT_EXTENSION", found.extension());
                kind = Some(found);
            }
            "ROOT_TO_PROJDIR" => {
                let found = variables.logical_path(value)?;
                check_directory(&found, path, &value.place)?;
                set_directory(variables, &found, path);
                directory = Some((found, &value.place));
            }
            "PROJNAME" if directory.is_some() => {
                let name = variables.expand_fully(value)?;
                if matches!(&*name, "" | "." | "..")
                    || name.contains(['/', '\\'])
                    || name.len() > MAX_NAME
                {
                    let error =
                        Diagnostic::error(format!("`{name}` cannot be the name of a project"));
                    return Err(error
                        .at(&value.place)
                        .note("the name becomes the name of a file"));
                }
                set_name(variables, &name);
            }
            _ => assign(variables, name, value)?,
        }
        rest = after;
    }
    let missing = |name: &str, example: &str| {
        Diagnostic::error(format!("a project must begin by setting `${name}`"))
            .at(rest.first().map_or(start_of_file, |(_, place)| place))
            .help(format!("add `${name} = \"{example}\"` above this"))
    };
    let misspelt = |name: &str| {
        directives
            .iter()
            .find_map(|(directive, _)| match directive {
                Directive::Variable { name: written, .. } => {
                    xcpp_source::nearest(&written.text, [name])?;
                    let error = Diagnostic::error(format!("`${name}` is not set"));
                    Some(error.at(&written.place).suggest(&written.text, [name]))
                }
                _ => None,
            })
    };
    let absent = |name, example| misspelt(name).unwrap_or_else(|| missing(name, example));
    let kind = kind.ok_or_else(|| absent("TARGET_TYPE", "Console Application"))?;
    let usual = usual_directory(path);
    let (directory, place) = directory.ok_or_else(|| absent("ROOT_TO_PROJDIR", usual.as_str()))?;
    let name = variables.own["PROJNAME"].clone();
    let mut project = Project::new(name, directory, kind, place.clone(), &ADVICE);
    project.definition = Some(path.clone());
    project.searches_roots = true;
    if written_type == TEST {
        project.purpose = xcpp_model::Purpose::Test;
    }
    Ok(Header {
        project,
        has_either_kind: written_type == "Library",
        rest,
    })
}

/// An assignment anywhere but in the header.
pub fn assign(variables: &mut Variables, name: &Literal, value: &Literal) -> Result<()> {
    let text = name.text.as_str();
    if OF_PROJECT.contains(&text) || LATE.contains(&text) {
        let help = match text {
            "TARGET_TYPE" | "ROOT_TO_PROJDIR" => "set it once, before any directive",
            "PROJNAME" => "to rename the project, set it right after `$ROOT_TO_PROJDIR`",
            _ => "it is predefined",
        };
        let error = Diagnostic::error(format!("`${text}` cannot be set here"));
        return Err(error.at(&name.place).help(help));
    }
    if variables.facts.contains(text) {
        let error = Diagnostic::error(format!(
            "`${text}` cannot be set here, because a fact above has that name"
        ));
        return Err(error
            .at(&name.place)
            .help("to give the fact its value, move this line above it"));
    }
    let value = variables.expand_value(value)?;
    variables.set(text, value);
    Ok(())
}

fn target_kind(context: &Context, name: &str, place: &Place) -> Result<TargetKind> {
    if name == "Library" {
        let is_shared = context.settings.flags.default_to_dll;
        return Ok(if is_shared {
            TargetKind::SharedLibrary
        } else {
            TargetKind::StaticLibrary
        });
    }
    if name == TEST {
        return Ok(TargetKind::ConsoleApplication);
    }
    let mut kinds = TargetKind::ALL.into_iter();
    kinds.find(|kind| kind.name() == name).ok_or_else(|| {
        let names = [
            &TargetKind::ALL.map(TargetKind::name)[..],
            &["Library", TEST],
        ]
        .concat();
        Diagnostic::error(format!("`{name}` is not a target type"))
            .at(place)
            .note(format!("the types are \"{}\"", names.join("\", \"")))
            .suggest(name, names)
    })
}

/// The project directory that goes with a project file at `path`.
pub fn usual_directory(path: &LogicalPath) -> LogicalPath {
    let holder = path.parent().unwrap_or_default();
    match holder.name() {
        "src" => holder.parent().unwrap_or_default(),
        _ => holder,
    }
}

/// A project file that was copied and still names its old directory would build the wrong sources.
fn check_directory(directory: &LogicalPath, path: &LogicalPath, place: &Place) -> Result<()> {
    if path.strip_prefix(directory).is_some() {
        return Ok(());
    }
    let message = format!("the project directory is `{directory}`, but this file is `{path}`");
    Err(Diagnostic::error(message)
        .at(place)
        .help(format!("did you mean `{}`?", usual_directory(path))))
}

fn set_directory(variables: &mut Variables, directory: &LogicalPath, path: &LogicalPath) {
    let up: Vec<_> = directory.segments().map(|_| "..").collect();
    variables.set("ROOT_TO_PROJDIR", directory.as_str());
    if directory.is_root() {
        variables.set("PROJDIR_TO_ROOT", ".");
        set_name(variables, path.name().trim_end_matches(".xcpj"));
    } else {
        variables.set("PROJDIR_TO_ROOT", up.join("/"));
        set_name(variables, directory.name());
    }
}

fn set_name(variables: &mut Variables, name: &str) {
    let mut identifier = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    if identifier.starts_with(|c: char| c.is_ascii_digit()) {
        identifier.insert(0, '_');
    }
    variables.set("PROJNAME", name);
    variables.set("PROJIDENT", identifier);
}
