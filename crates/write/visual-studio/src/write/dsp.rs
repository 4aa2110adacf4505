//! `.dsp`: a project of Visual C++ 6. Its settings are command lines.

use super::Lines;
use super::folders::Folder;
use crate::outline::{FileSettings, Item, ItemKind, Project, Script, Settings, Step, Word};
use crate::text::command_word;
use xcpp_model::ide_macros::{Piece, pieces};
use xcpp_model::{GeneralKey, Role, TargetKind, Tool};

struct Writer<'a> {
    project: &'a Project<'a>,
    lines: Lines,
}

pub fn text(project: &Project) -> String {
    let mut writer = Writer {
        project,
        lines: Lines::default(),
    };
    writer.header();
    writer.for_each_configuration(|writer, _, settings| writer.configuration(settings));
    writer.lines.add_all(&["# Begin Target", ""]);
    for settings in &project.settings {
        writer
            .lines
            .add(format!("# Name \"{}\"", writer.name(settings)));
    }
    writer.folder(&Folder::top(&project.items));
    writer.lines.add_all(&["# End Target", "# End Project"]);
    writer.lines.0
}

impl Writer<'_> {
    /// The IDE has one platform, so any other becomes part of the configuration's name.
    fn name(&self, settings: &Settings) -> String {
        let (project, configuration) = (self.project.member.name, settings.configuration);
        match configuration.platform.as_str() {
            "Win32" => format!("{project} - Win32 {}", configuration.name),
            other => format!("{project} - Win32 {} {other}", configuration.name),
        }
    }

    fn header(&mut self) {
        let member = self.project.member;
        let (kind, code) = match member.kind {
            TargetKind::Utility => ("Generic Project", "0x010a"),
            TargetKind::Application => (member.kind.name(), "0x0101"),
            TargetKind::SharedLibrary => (member.kind.name(), "0x0102"),
            TargetKind::ConsoleApplication => (member.kind.name(), "0x0103"),
            TargetKind::StaticLibrary => (member.kind.name(), "0x0104"),
        };
        let names: Vec<_> = self.project.settings.iter().map(|s| self.name(s)).collect();
        let (name, first) = (member.name, &names[0]);
        // The IDE reads the list of configurations from this message, by its position.
        self.lines.add_all(&[
            &format!(
                "# Microsoft Developer Studio Project File - Name=\"{name}\" - Package Owner=<4>"
            ),
            "# Microsoft Developer Studio Generated Build File, Format Version 6.00",
            "# ** DO NOT EDIT **",
            "",
            &format!("# TARGTYPE \"Win32 (x86) {kind}\" {code}"),
            "",
            &format!("CFG={first}"),
            "!MESSAGE This is not a valid makefile. To build this project using NMAKE,",
            "!MESSAGE use the Export Makefile command and run",
            "!MESSAGE ",
            &format!("!MESSAGE NMAKE /f \"{name}.mak\"."),
            "!MESSAGE ",
            "!MESSAGE You can specify a configuration when running NMAKE",
            "!MESSAGE by defining the macro CFG on the command line. For example:",
            "!MESSAGE ",
            &format!("!MESSAGE NMAKE /f \"{name}.mak\" CFG=\"{first}\""),
            "!MESSAGE ",
            "!MESSAGE Possible choices for configuration are:",
            "!MESSAGE ",
        ]);
        for name in &names {
            self.lines.add(format!(
                "!MESSAGE \"{name}\" (based on \"Win32 (x86) {kind}\")"
            ));
        }
        self.lines.add_all(&[
            "!MESSAGE ",
            "",
            "# Begin Project",
            "# PROP AllowPerConfigDependencies 0",
        ]);
        self.lines
            .add_all(&["# PROP Scc_ProjName \"\"", "# PROP Scc_LocalPath \"\""]);
        self.lines
            .add_all(&["CPP=cl.exe", "MTL=midl.exe", "RSC=rc.exe"]);
    }

    fn for_each_configuration(&mut self, body: impl Fn(&mut Self, usize, &Settings)) {
        for (index, settings) in self.project.settings.iter().enumerate() {
            let keyword = if index == 0 { "!IF" } else { "!ELSEIF" };
            let test = format!("{keyword}  \"$(CFG)\" == \"{}\"", self.name(settings));
            self.lines.add_all(&["", &test, ""]);
            body(self, index, settings);
        }
        self.lines.add_all(&["", "!ENDIF ", ""]);
    }

    fn configuration(&mut self, settings: &Settings) {
        let general = |key| settings.general.get(&key).map_or("0", String::as_str);
        self.lines
            .add(format!("# PROP Use_MFC {}", general(GeneralKey::UseOfMfc)));
        self.lines.add(format!(
            "# PROP Use_Debug_Libraries {}",
            u8::from(settings.uses_debug_libraries())
        ));
        self.directory("Output_Dir", general(GeneralKey::OutputDirectory), settings);
        self.directory(
            "Intermediate_Dir",
            general(GeneralKey::IntermediateDirectory),
            settings,
        );
        self.lines.add("# PROP Target_Dir \"\"");
        if settings.target.is_some() {
            // Later releases define these themselves.
            let character_set: &[&str] = match general(GeneralKey::CharacterSet) {
                "1" => &["_UNICODE", "UNICODE"],
                "2" => &["_MBCS"],
                _ => &[],
            };
            let defines = character_set
                .iter()
                .map(|&name| Word::with_role(Tool::Compiler, Role::Define, name.to_owned()));
            let more: Vec<_> = defines.chain([Word::Unknown("/c".to_owned())]).collect();
            self.switches("ADD CPP", settings.compiler.iter().chain(&more), settings);
            self.switches("ADD RSC", &settings.resource_compiler, settings);
            self.lines
                .add_all(&["BSC32=bscmake.exe", "# ADD BSC32 /nologo"]);
            self.linker(settings);
        }
        self.events(settings);
    }

    fn linker(&mut self, settings: &Settings) {
        let kind = self.project.member.kind;
        let (line, tool) = match kind {
            TargetKind::StaticLibrary => ("LIB32=link.exe -lib", "ADD LIB32"),
            _ => ("LINK32=link.exe", "ADD LINK32"),
        };
        let lacks_dll = kind == TargetKind::SharedLibrary
            && settings.linker.iter().all(|word| word.name() != "/DLL");
        let dll = lacks_dll.then(|| Word::Unknown("/dll".to_owned()));
        let (libraries, others): (Vec<_>, Vec<_>) = settings
            .linker
            .iter()
            .partition(|word| matches!(word, Word::Library(_)));
        self.lines.add(line);
        self.switches(
            tool,
            libraries.into_iter().chain(others).chain(&dll),
            settings,
        );
    }

    fn events(&mut self, settings: &Settings) {
        let mut pre_link = settings.pre_build.clone();
        pre_link.append(settings.pre_link.clone());
        let mut post_build = Script::default();
        if settings.target.is_none() {
            post_build = std::mem::take(&mut pre_link);
        }
        post_build.append(settings.post_build.clone());
        if pre_link.lines.is_empty() && post_build.lines.is_empty() {
            return;
        }
        self.lines
            .add_all(&["# Begin Special Build Tool", "SOURCE=\"$(InputPath)\""]);
        for (stage, script) in [("PreLink", pre_link), ("PostBuild", post_build)] {
            if !script.lines.is_empty() {
                self.lines.add(format!(
                    "{stage}_Desc={}",
                    script.description.replace('\n', " ")
                ));
                self.lines.add(format!(
                    "{stage}_Cmds={}",
                    self.expand(&script.lines.join("\t"), settings)
                ));
            }
        }
        self.lines.add("# End Special Build Tool");
    }

    fn directory(&mut self, property: &str, path: &str, settings: &Settings) {
        let path = self.expand(path, settings);
        self.lines.add(format!(
            "# PROP {property} \"{}\"",
            path.trim_end_matches('\\')
        ));
    }

    /// Writes nothing for no words.
    fn switches<'w>(
        &mut self,
        directive: &str,
        words: impl IntoIterator<Item = &'w Word>,
        settings: &Settings,
    ) {
        let words: Vec<_> = words.into_iter().map(old_spelling).collect();
        if !words.is_empty() {
            self.lines.add(format!(
                "# {directive} {}",
                self.expand(&words.join(" "), settings)
            ));
        }
    }

    /// This IDE has fewer macros than the later ones, and none in a tool's switches.
    fn expand(&self, text: &str, settings: &Settings) -> String {
        let general = |key| settings.general[&key].clone();
        let target = settings.target.as_deref().unwrap_or("");
        let (stem, extension) = target.split_at(target.rfind('.').unwrap_or(target.len()));
        let value = |piece| match piece {
            Piece::Text(text) => text.to_owned(),
            Piece::Macro("Configuration" | "ConfigurationName") => {
                settings.configuration.name.clone()
            }
            Piece::Macro("Platform" | "PlatformName") => settings.configuration.platform.clone(),
            Piece::Macro("ProjectName") => self.project.member.name.to_owned(),
            Piece::Macro("ProjectDir" | "SolutionDir") => "$(ProjDir)\\".to_owned(),
            Piece::Macro("SolutionName") => "$(WkspName)".to_owned(),
            Piece::Macro("OutDir" | "TargetDir") => general(GeneralKey::OutputDirectory),
            Piece::Macro("IntDir") => general(GeneralKey::IntermediateDirectory),
            Piece::Macro("TargetPath") => general(GeneralKey::OutputDirectory) + target,
            Piece::Macro("TargetFileName") => target.to_owned(),
            Piece::Macro("TargetName") => stem.to_owned(),
            Piece::Macro("TargetExt") => extension.to_owned(),
            Piece::Macro(name) => format!("$({name})"),
        };
        pieces(text).into_iter().map(value).collect()
    }

    fn folder(&mut self, folder: &Folder) {
        for (name, inner) in &folder.folders {
            self.lines
                .add(format!("# Begin Group \"{}\"", name.replace('"', "'")));
            self.lines.add_all(&["", "# PROP Default_Filter \"\""]);
            self.folder(inner);
            self.lines.add("# End Group");
        }
        folder.items.iter().for_each(|item| self.item(item));
    }

    fn item(&mut self, item: &Item) {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "._\\:".contains(c);
        let quote = if item.path.chars().all(is_plain) {
            ""
        } else {
            "\""
        };
        self.lines.add_all(&[
            "# Begin Source File",
            "",
            &format!("SOURCE={quote}{}{quote}", item.path),
        ]);
        match &item.kind {
            ItemKind::Compiled(tool, files)
                if files.iter().any(|f| f.excluded || f.words.is_some()) =>
            {
                self.for_each_configuration(|writer, index, settings| {
                    writer.file(*tool, &files[index], settings)
                });
            }
            ItemKind::Custom(steps) => {
                self.for_each_configuration(|writer, index, settings| {
                    writer.step(item, &steps[index], settings)
                });
            }
            ItemKind::Shown { is_source: true } => self.lines.add("# PROP Exclude_From_Build 1"),
            _ => {}
        }
        self.lines.add("# End Source File");
    }

    fn file(&mut self, tool: Tool, file: &FileSettings, settings: &Settings) {
        if file.excluded {
            self.lines.add("# PROP Exclude_From_Build 1");
        }
        let Some(words) = &file.words else { return };
        let inherited = settings.words(tool);
        let mut added: Vec<_> = words
            .iter()
            .filter(|word| !inherited.contains(word))
            .collect();
        let is_object = |word: &mut &Word| word.name().eq_ignore_ascii_case("/Fo");
        for word in added.extract_if(.., is_object).collect::<Vec<_>>() {
            if let Word::Known(_, Some(path)) = word {
                let directory = path
                    .rsplit_once('\\')
                    .map_or(".", |(directory, _)| directory);
                self.directory("Intermediate_Dir", directory, settings);
            }
        }
        let name = if tool == Tool::Compiler { "CPP" } else { "RSC" };
        self.switches(&format!("ADD {name}"), added, settings);
        let removed = inherited.iter().filter(|word| !words.contains(word));
        self.switches(&format!("SUBTRACT {name}"), removed, settings);
    }

    fn step(&mut self, item: &Item, step: &Step, settings: &Settings) {
        let in_quotes =
            |paths: &[String]| Vec::from_iter(paths.iter().map(|path| format!("\"{path}\"")));
        if !step.inputs.is_empty() {
            let name = item.path.rsplit('\\').next().unwrap_or("");
            let key: String = name
                .chars()
                .filter(char::is_ascii_alphanumeric)
                .take(5)
                .collect();
            self.lines.add(format!(
                "USERDEP__{}={}",
                key.to_uppercase(),
                in_quotes(&step.inputs).join("\t")
            ));
        }
        self.lines.add(format!(
            "# Begin Custom Build - {}",
            step.script.description.replace('\n', " ")
        ));
        self.lines.add_all(&[
            "ProjDir=.",
            &format!("InputPath=\"{}\"", item.path),
            "",
            "BuildCmds= \\",
        ]);
        for line in &step.script.lines {
            self.lines
                .add(format!("\t{} \\", self.expand(line, settings)));
        }
        self.lines.add_all(&["\t", ""]);
        for output in in_quotes(&step.outputs) {
            self.lines
                .add(format!("{output} : $(SOURCE) \"$(INTDIR)\" \"$(OUTDIR)\""));
            self.lines.add_all(&["   $(BuildCmds)", ""]);
        }
        self.lines.add("# End Custom Build");
    }
}

/// The IDE recognizes a switch only in the spelling of its own time.
fn old_spelling(word: &Word) -> String {
    let text = command_word(word);
    match (word, word.name()) {
        (_, "/EHsc") => "/GX".to_owned(),
        (_, "/RTC1" | "/RTCsu" | "/RTCs") => "/GZ".to_owned(),
        (_, "/MACHINE:X86") => "/machine:I386".to_owned(),
        (_, "/INCREMENTAL") => "/incremental:yes".to_owned(),
        (Word::Known(def, _), name) if def.tool == Tool::Linker => {
            name.to_lowercase() + &text[name.len()..]
        }
        _ => text,
    }
}
