//! Decides whether a project is a program or a library, and what that is called.

use crate::language::SOURCES;
use crate::text::{base_name, fill_stars, split_extension};
use crate::{Language, Project};
use memchr::memmem;

impl Project<'_> {
    pub(crate) fn add_default_output_names(&mut self, project_name: &str) {
        if self.is_set("custom_only") {
            return;
        }
        if self.variable("exename").is_none() {
            self.name_program_or_library(project_name);
        }
        if self.options().is_static && self.variable("sharedname").is_some() {
            self.unset("sharedname");
        }
        for keyword in ["exename", "sharedname", "staticname"] {
            if let Some(name) = self.variable(keyword).filter(|name| name.contains('*')) {
                self.set(keyword, &fill_stars(name, project_name));
            }
        }
    }

    fn name_program_or_library(&mut self, project_name: &str) {
        let owned = |keyword| self.variable(keyword).map(str::to_owned);
        let (shared, archive) = (owned("sharedname"), owned("staticname"));
        let is_static_only = shared.as_deref() == Some("");
        match (&shared, &archive) {
            _ if is_static_only => self.unset("sharedname"),
            (Some(name), None) => self.set("staticname", name),
            (None, Some(name)) => self.set("sharedname", name),
            _ => {}
        }
        if self.variable("staticname").is_some() {
            return;
        }
        if let Some(program) = self.source_with_entry_point() {
            return self.set("exename", &program);
        }
        let has = |tag| {
            self.component(tag)
                .is_some_and(|list| list.files().next().is_some())
        };
        let resources = self.options().language.resource_tag();
        if has(SOURCES) || has(resources) || self.target().tracks_custom_outputs {
            if !is_static_only {
                self.set("sharedname", project_name);
            }
            self.set("staticname", project_name);
        }
    }

    /// The first source file that defines `main` or its like, without directory and extension.
    pub fn source_with_entry_point(&self) -> Option<String> {
        let (session, language) = (self.session(), self.options().language);
        let functions = session.installation().entry_points(language);
        let has_entry_point = |file: &String| {
            let path = session.tree().find_file(&self.locate(file));
            // A source that is missing or unreadable may be generated later.
            let text = path.and_then(|path| session.tree().disk().read_bytes(&path).ok());
            text.is_some_and(|text| defines_any(&text, &functions, language == Language::Cplusplus))
        };
        let sources = self.ordered_files(self.component(SOURCES)?);
        let file = sources.into_iter().find(has_entry_point)?;
        Some(split_extension(base_name(&file)).0.to_owned())
    }
}

/// Looks for `name(` after white space, line by line, outside comments and `#if 0`.
fn defines_any(text: &[u8], functions: &[&str], has_preprocessor: bool) -> bool {
    if !functions
        .iter()
        .any(|name| memmem::find(text, name.as_bytes()).is_some())
    {
        return false;
    }
    let (mut in_comment, mut disabled_depth) = (false, 0_usize);
    for mut line in String::from_utf8_lossy(text).lines() {
        if !line.contains(['/', '#', '(']) {
            continue;
        }
        if !in_comment {
            line = line.split("//").next().unwrap_or(line);
        }
        let line = match line
            .split_once("/*")
            .and_then(|(a, b)| Some((a, b.rsplit_once("*/")?.1)))
        {
            Some((before, after)) => &[before, after].concat(),
            None => line,
        };
        let directive = line
            .split_once('#')
            .map_or("", |(_, rest)| rest.trim_start());
        let condition = directive.strip_prefix("if").filter(|_| has_preprocessor);
        if in_comment {
            in_comment = !line.contains("*/");
        } else if line.contains("/*") {
            in_comment = true;
        } else if let Some(condition) = condition {
            let is_zero =
                condition.starts_with([' ', '\t']) && condition.trim_start().starts_with('0');
            disabled_depth += usize::from(is_zero || disabled_depth > 0);
        } else if directive.starts_with("endif") {
            disabled_depth = disabled_depth.saturating_sub(1);
        }
        if !in_comment && disabled_depth == 0 && functions.iter().any(|name| calls(line, name)) {
            return true;
        }
    }
    false
}

fn calls(line: &str, name: &str) -> bool {
    line.match_indices(name).any(|(at, _)| {
        line[..at]
            .chars()
            .next_back()
            .is_none_or(char::is_whitespace)
            && line[at + name.len()..].trim_start().starts_with('(')
    })
}

#[cfg(test)]
mod tests {
    use super::defines_any;

    #[test]
    fn comments_and_disabled_code_have_no_entry_point() {
        for (text, expected) in [
            ("int\nmain (void)", true),
            ("int /* c */ main()", true),
            ("#if 0\n#ifdef A\n#endif\n#endif\nint main()", true),
            ("#if 0\n#ifdef A\n#endif\nint main()\n#endif", false),
            ("/*\nint main()\n*/\n// main()", false),
            ("int domain(); int main;", false),
        ] {
            assert_eq!(
                defines_any(text.as_bytes(), &["main"], true),
                expected,
                "{text}"
            );
        }
    }
}
