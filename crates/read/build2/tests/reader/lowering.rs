//! The projects that targets become.

use crate::{project, read, read_for};
use xcpp_build2::Loaded;
use xcpp_model::{Compiler, Language, Project, StepAction, SwitchList};

fn find<'a>(loaded: &'a Loaded, name: &str) -> &'a Project {
    let found = loaded.projects.iter().find(|project| project.name == name);
    found.unwrap_or_else(|| panic!("no `{name}` in {:?}", outline(loaded)))
}

/// Each project with its compiled files, then what it depends on.
fn outline(loaded: &Loaded) -> Vec<String> {
    let line = |project: &Project| {
        let files = project
            .files
            .iter()
            .filter(|file| project.compiles(file, 0));
        let files = files.map(|file| format!(" {}", file.path));
        let dependencies = project.dependencies.iter();
        let dependencies = dependencies.map(|d| format!(" {:?}({})", d.kind, d.project));
        format!(
            "{}:{}",
            project.name,
            files.chain(dependencies).collect::<String>()
        )
    };
    loaded.projects.iter().map(line).collect()
}

fn words(list: &SwitchList, language: Language) -> String {
    let settings = list.iter().filter(|setting| setting.applies_to(language));
    let words: Vec<_> = settings.map(|setting| setting.switch.to_string()).collect();
    words.join(" ").replace('"', "")
}

fn options_of(project: &Project, path: &str) -> String {
    let file = project.files.iter().find(|file| file.path.as_str() == path);
    let language = if path.ends_with(".c") {
        Language::C
    } else {
        Language::Cxx
    };
    words(&project.switches_for(file.unwrap(), 0), language)
}

const CHAIN: &str = "
    --- buildfile
    ./: exe{app} lib{b}
    exe{app}: cxx{app} lib{b} lib{headers}
    lib{b}: cxx{b} lib{a}
    lib{a}: cxx{a}
    lib{headers}: hxx{h}
    exe{unwanted}: cxx{app}
    --- app.cxx
    --- a.cxx
    --- b.cxx
    --- h.hxx";

#[test]
fn a_library_is_two_projects_and_each_links_its_own_kind() {
    assert_eq!(
        outline(&read(&project(CHAIN))),
        [
            "app: app.cxx Link(libb) Link(libheaders)",
            "libb: b.cxx Link(liba)",
            "liba: a.cxx",
            "libheaders:",
            "libb-static: b.cxx Link(liba-static)",
            "liba-static: a.cxx",
        ]
    );
}

#[test]
fn only_static_libraries_can_be_asked_for() {
    let (loaded, _) = read_for(
        &project(CHAIN),
        Compiler::Gcc,
        &[("config.bin.lib", "static")],
    );
    let outline = outline(&loaded.unwrap());
    assert_eq!(
        outline[0],
        "app: app.cxx Link(libb-static) Link(libheaders-static)"
    );
    assert_eq!(outline.len(), 4);
}

#[test]
fn a_buildfile_may_choose_members_and_decorate_names() {
    let sandbox = project(
        "--- buildfile
         exe{app}: cxx{a} lib{x}
         lib{x}: cxx{a}
         lib{x}: bin.lib = static
         bin.exe.prefix = my-
         bin.lib.suffix = _d
         --- a.cxx",
    );
    let loaded = read(&sandbox);
    assert_eq!(
        outline(&loaded),
        ["app: a.cxx Link(libx-static)", "libx-static: a.cxx"]
    );
    let stems = loaded
        .projects
        .iter()
        .flat_map(|p| &p.variants[0].output.stem);
    assert_eq!(stems.collect::<Vec<_>>(), ["my-app", "x_d"]);
}

#[test]
fn without_a_directory_target_only_the_first_is_built() {
    let sandbox = project("--- buildfile\nexe{a}: cxx{a}\nexe{b}: cxx{a}\n--- a.cxx");
    assert_eq!(outline(&read(&sandbox)), ["a: a.cxx"]);
}

#[test]
fn targets_of_one_name_get_their_directories() {
    let sandbox = project(
        "--- buildfile
         ./: exe{driver} exe{x/driver x/y/Driver x-driver}: cxx{a}
         --- a.cxx",
    );
    assert_eq!(
        outline(&read(&sandbox)),
        [
            "driver: a.cxx",
            "x-driver-2: a.cxx",
            "x-y-Driver: a.cxx",
            "x-driver: a.cxx"
        ]
    );
}

#[test]
fn prerequisites_may_be_left_out_or_only_listed() {
    let sandbox = project(
        "--- buildfile
         exe{a}: cxx{a a.cxx ./a}
         exe{a}: cxx{absent}: include = false
         exe{a}: cxx{part}:
         {
           include = adhoc
         }
         --- a.cxx
         --- part.cxx",
    );
    let loaded = read(&sandbox);
    assert_eq!(outline(&loaded), ["a: a.cxx"]);
    assert_eq!(loaded.projects[0].files.len(), 2);
}

#[test]
fn utility_libraries_are_linked_whole_or_folded_into_archives() {
    let sandbox = project(
        "--- buildfile
         ./: lib{x}: libul{x}: cxx{x}
         ./: exe{t}: cxx{t}
         exe{t}: libul{x}: bin.whole = false
         --- x.cxx
         --- t.cxx",
    );
    assert_eq!(
        outline(&read(&sandbox)),
        [
            "libx: LinkWhole(libx-objects)",
            "libx-objects: x.cxx",
            "libx-static: x.cxx",
            "t: t.cxx Link(libx-objects)",
        ]
    );
}

#[test]
fn options_reach_the_objects_that_they_are_set_for() {
    let sandbox = project(
        "--- build/root.build
         cxx.std = 17
         using c cxx
         --- buildfile
         ./: lib{x} exe{e}
         lib{x}: cxx{a b sub/s} c{c}
         cc.poptions =+ \"-I$out_root\" \"-I$src_root\"
         c.coptions += -Wall
         objs{*}: cxx.poptions += -DSHARED
         obj{b}: cxx.coptions += -O0
         sub/ cc.poptions = -DSUB
         exe{e}: cxx{a} obj{b}
         {
           cxx.poptions += -DPROGRAM
         }
         obj{b}: cxx{b}
         --- a.cxx
         --- b.cxx
         --- c.c
         --- sub/s.cxx",
    );
    let loaded = read(&sandbox);
    for (project, file, expected) in [
        ("libx", "a.cxx", "/Zi -std=c++17 /DSHARED /I$(VIRTUAL_TREE)"),
        (
            "libx",
            "b.cxx",
            "/Zi -std=c++17 /DSHARED /I$(VIRTUAL_TREE) -O0",
        ),
        ("libx", "c.c", "/Zi /I$(VIRTUAL_TREE) -Wall"),
        ("libx", "sub/s.cxx", "/Zi -std=c++17 /DSHARED /DSUB"),
        ("libx-static", "a.cxx", "/Zi -std=c++17 /I$(VIRTUAL_TREE)"),
        ("e", "a.cxx", "/Zi -std=c++17 /DPROGRAM /I$(VIRTUAL_TREE)"),
        ("e", "b.cxx", "/Zi -std=c++17 /I$(VIRTUAL_TREE) -O0"),
    ] {
        assert_eq!(
            options_of(find(&loaded, project), file),
            expected,
            "{project} {file}"
        );
    }
}

#[test]
fn a_member_extends_what_its_library_exports() {
    let sandbox = project(
        "--- buildfile
         lib{x}: cxx{x}
         {
           cxx.export.poptions = \"-I$src_base/include\"
           cxx.export.libs = -pthread
         }
         liba{x}: cxx.export.poptions += -DSTATIC
         cxx.loptions += -rdynamic
         cxx.libs += -lm
         --- x.cxx",
    );
    let loaded = read(&sandbox);
    let shown = |name| {
        let variant = &find(&loaded, name).variants[0];
        [
            &variant.public_compiler,
            &variant.public_linker,
            &variant.linker,
        ]
        .map(|l| words(l, Language::Cxx))
    };
    assert_eq!(
        shown("libx"),
        ["/I$(VIRTUAL_TREE)/include", "-pthread", "-rdynamic m"]
    );
    assert_eq!(
        shown("libx-static"),
        ["/I$(VIRTUAL_TREE)/include /DSTATIC", "-pthread", "m"]
    );
}

#[test]
fn templates_substitute_versions_and_variables() {
    let sandbox = project(
        "--- build/bootstrap.build
         project = lib-demo
         using version
         --- manifest
         : 1
         version: 2.5.1
         --- buildfile
         ./: hxx{version} h{config}
         hxx{version}: in{version} $src_root/manifest
         h{config}: in{config}
         {
           in.symbol = '@'
           in.mode = lax
           greeting = hello
         }
         --- version.hxx.in
         $lib_demo.version$ $lib_demo.version.project_number$ $$5
         --- config.h.in
         @greeting@ a@b c@ $x$",
    );
    let loaded = read(&sandbox);
    let steps = find(&loaded, "lib-demo-generated").custom_steps.iter();
    let made: Vec<_> = steps
        .map(|s| (s.outputs[0].as_str(), s.action.clone()))
        .collect();
    let write = |text: &str| StepAction::Write(text.into());
    assert_eq!(
        made,
        [
            ("version.hxx", write("2.5.1 200005000010000 $5\n")),
            ("config.h", write("hello a@b c@ $x$\n"))
        ]
    );
}

#[test]
fn microsoft_options_become_known_switches() {
    let sandbox = project(
        "--- build/root.build
         cxx.std = latest
         using c cxx
         --- buildfile
         exe{a}: cxx{a}
         if ($cxx.class == 'msvc')
         {
           cxx.coptions += /wd4251 -DX
           cxx.libs += ws2_32.lib
         }
         --- a.cxx",
    );
    let loaded = read_for(&sandbox, Compiler::VisualStudio("vs2022"), &[])
        .0
        .unwrap();
    let variant = &loaded.projects[0].variants[0];
    assert_eq!(variant.configuration.to_string(), "Debug|x64");
    assert!(words(&variant.compiler, Language::Cxx).ends_with("/std:c++latest /wd4251 /DX"));
    assert!(words(&variant.linker, Language::Cxx).ends_with("ws2_32.lib"));
}
