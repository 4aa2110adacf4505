//! Every switch of the published grammar is known: it can be added, and removed again.

use crate::support::*;

const COMPILER: &str = r#"/GR /GR- /GL /GL- /GS /GS- /Gy /Gy- /fp:except /fp:except- /nologo /Oi /Op
    /Oy /GT /X /C /GF /Gm /RTCc /Za /J /openmp /Fx /doc /WX /Wp64 /showIncludes /u /FC /Zl /Zc:wchar_t
    /Zc:forScope /QRinterwork /QRfpe /Od /O1 /O2 /Ox /Ob1 /Ob2 /Ot /Os /EHsc /EHa /GX /RTCs /RTCu /RTC1
    /RTCsu /GZ /MT /MTd /MD /MDd /Zp1 /Zp2 /Zp4 /Zp8 /Zp16 /QRarch4 /QRarch5 /QRarch4t /QRarch5t /TC /TP
    /arch:SSE /arch:SSE2 /fp:precise /fp:strict /fp:fast /FA /FAcs /FAc /FAs /FR /Fr /W0 /W1 /W2 /W3 /W4
    /Z7 /Zi /ZI /Gd /Gr /Gz /errorReport:prompt /errorReport:queue /clr /clr:pure /clr:safe
    /clr:noAssembly /clr:oldSyntax /Fd"a" /Fe"a" /Fo"a" /Fp"a" /FR"a" /I"/a" /D"a" /FI"a" /FU"a" /U"a"
    /Yc /Yu /YX /Yc"a" /Yu"a" /YX"a" /FD"#;

const RESOURCE_COMPILER: &str = r#"/x /v /fo"a" /I"/a" /d"a" /u"a""#;

const LINKER: &str = r#"/NOLOGO /NOENTRY /IGNOREIDL /NOASSEMBLY /DELAY:UNLOAD /RELEASE /DEBUG /SWAPRUN:CD
    /SWAPRUN:NET /PROFILE /MAPINFO:EXPORTS /MAP /NODEFAULTLIB /DELAYSIGN /CLRUNMANAGEDCODECHECK /DLL
    /MACHINE:X86 /MACHINE:IX86 /MACHINE:I386 /MACHINE:AM33 /MACHINE:ARM /MACHINE:EBC /MACHINE:IA64
    /MACHINE:M32R /MACHINE:MIPS /MACHINE:MIPS16 /MACHINE:MIPSFPU /MACHINE:MIPSFPU16 /MACHINE:MIPSR41XX
    /MACHINE:SH3 /MACHINE:SH3DSP /MACHINE:SH4 /MACHINE:SH5 /MACHINE:THUMB /MACHINE:X64
    /SUBSYSTEM:CONSOLE /SUBSYSTEM:WINDOWS /SUBSYSTEM:NATIVE /SUBSYSTEM:EFI_APPLICATION
    /SUBSYSTEM:EFI_BOOT_SERVICE_DRIVER /SUBSYSTEM:EFI_ROM /SUBSYSTEM:EFI_RUNTIME_DRIVER /SUBSYSTEM:POSIX
    /SUBSYSTEM:WINDOWSCE /OPT:NOREF /OPT:REF /OPT:NOICF /OPT:ICF /OPT:NOWIN98 /OPT:WIN98 /DRIVER
    /DRIVER:UPONLY /DRIVER:WDM /ASSEMBLYDEBUG /ASSEMBLYDEBUG:DISABLE /INCREMENTAL /INCREMENTAL:NO
    /MANIFEST /MANIFEST:NO /FIXED /FIXED:NO /TSAWARE /TSAWARE:NO /LARGEADDRESSAWARE
    /LARGEADDRESSAWARE:NO /LTCG /LTCG:PGINSTRUMENT /LTCG:PGOPTIMIZE /LTCG:PGUPDATE /VERBOSE /VERBOSE:LIB
    /ALLOWISOLATION:NO /CLRTHREADATTRIBUTE:MTA /CLRTHREADATTRIBUTE:STA /CLRIMAGETYPE:IJW
    /CLRIMAGETYPE:PURE /CLRIMAGETYPE:SAFE /ERRORREPORT:NONE /ERRORREPORT:PROMPT /ERRORREPORT:QUEUE
    /DEF:"a" /BASE:"a" /ENTRY:"a" /IDLOUT:"a" /TLBOUT:"a" /TLBID:"1" /PGD:"a" /ORDER:"@a" /MANIFESTFILE:"a"
    /OUT:"a" /VERSION:"1.2" /IMPLIB:"a" /PDB:"a" /PDBSTRIPPED:"a" /MIDL:"a" /KEYFILE:"a" /KEYCONTAINER:"a"
    /MAP:"a" /MANIFESTDEPENDENCY:"a" /ASSEMBLYMODULE:"a" /ASSEMBLYRESOURCE:"a" /ASSEMBLYLINKRESOURCE:"a"
    /INCLUDE:"a" /DELAYLOAD:"a" /NODEFAULTLIB:"a" /LIBPATH:"a" /HEAP:1 /HEAP:1,2 /STACK:1 /STACK:1,2"#;

const TOOLS: [(&str, &str); 3] = [
    ("cpp", COMPILER),
    ("rc", RESOURCE_COMPILER),
    ("link", LINKER),
];

#[test]
fn each_is_in_the_table() {
    use xcpp_switches::Tool::*;
    for ((_, switches), tool) in TOOLS.into_iter().zip([Compiler, ResourceCompiler, Linker]) {
        for switch in switches.split_whitespace() {
            assert!(
                xcpp_switches::lookup(tool, &switch.replace('"', "")).is_some(),
                "{switch}"
            );
        }
    }
}

#[test]
fn each_is_removed_by_its_own_spelling_with_or_without_a_space_before_its_argument() {
    for (tool, switches) in TOOLS {
        let pair = |switch: &str| {
            let spaced = switch.replacen('"', " \"", 1);
            format!("+{tool} {{ {switch} }} -{tool} {{ {spaced} }}\n")
        };
        let pairs: String = switches.split_whitespace().map(pair).collect();
        // A removal that found nothing would be a warning.
        assert_eq!(Tree::with_directives(&pairs).switches(tool, ""), "");
    }
}

#[test]
fn numbers_and_names_may_stand_apart_from_their_linker_switch() {
    let tree =
        Tree::with_directives("+link { /MACHINE: X64 /HEAP: 1, 2 /STACK : 3 , 4 /OPT : REF }");
    assert_eq!(
        tree.switches("link", ""),
        r#"/MACHINE:X64 /HEAP:"1,2" /STACK:"3,4" /OPT:REF"#
    );
}

#[test]
fn every_general_setting_is_accepted() {
    let keys = "OutputDirectory IntermediateDirectory DeleteExtensionsOnClean BuildLogFile \
        InheritedPropertySheets ConfigurationType UseOfMFC UseOfATL ATLMinimizesCRunTimeLibraryUsage \
        CharacterSet ManagedExtensions WholeProgramOptimization";
    let settings: String = keys
        .split(' ')
        .map(|key| format!("{key} = \"1\"\n"))
        .collect();
    let tree = Tree::with_directives(&format!("general {{ {settings} }}"));
    tree.run("gen Acme/Audio/mixer -G vc8").succeeds();
    let project = tree.0.read("out/build/mixer.vcproj");
    for key in keys.split(' ') {
        assert!(
            project.contains(&format!("{key}=\"1")),
            "{key} in {project}"
        );
    }
}
