use crate::TOOLS;
use xcpp_switches::Tool::{Compiler, Linker, ResourceCompiler};
use xcpp_switches::{Argument, all, lookup};

#[test]
fn every_row_is_found_by_its_own_word() {
    for def in TOOLS.into_iter().flat_map(all) {
        let argument = (def.argument != Argument::None).then_some("12");
        let word = def.msvc_word(argument);
        let (found, rest) = lookup(def.tool, &word).unwrap();
        assert_eq!(found, def, "{word}");
        assert_eq!(def.bare_argument(rest), argument.unwrap_or(""), "{word}");
    }
}

#[test]
fn words_are_split_into_name_and_argument() {
    for (tool, word, expected) in [
        (Compiler, "/Zm500", Some(("/Zm", "500"))),
        (Compiler, "/GR-", Some(("/GR-", ""))),
        (Compiler, "/w44265", Some(("/w4", "4265"))),
        (Compiler, "/wall", None),
        (Compiler, "/MPx", None),
        (Compiler, "/o2", None),
        (ResourceCompiler, "/DX", Some(("/d", "X"))),
        (Linker, "/stack:8,4", Some(("/STACK", "8,4"))),
        (
            Linker,
            "/SUBSYSTEM:WINDOWSCE,4.20",
            Some(("/SUBSYSTEM:WINDOWSCE", "4.20")),
        ),
        (Linker, "/DEBUG:FUL", None),
    ] {
        let found = lookup(tool, word).map(|(def, rest)| (def.name, rest));
        assert_eq!(found, expected, "{word}");
    }
}

#[test]
fn nodefaultlib_is_one_switch_with_a_library_and_another_without() {
    let argument = |word| lookup(Linker, word).unwrap().0.argument;
    assert_eq!(argument("/NODEFAULTLIB"), Argument::None);
    assert_eq!(argument("/NODEFAULTLIB:"), Argument::List);
}

#[test]
fn switches_that_set_one_property_are_in_one_group() {
    for (tool, version) in TOOLS.into_iter().flat_map(|tool| [(tool, 9), (tool, 17)]) {
        let setters = || all(tool).filter_map(|def| Some((def, def.properties(version)?.fixed?.0)));
        for (def, property) in setters() {
            for (other, _) in setters().filter(|(_, other)| *other == property) {
                assert_eq!(def.group, other.group, "{} and {}", def.name, other.name);
            }
        }
    }
}
