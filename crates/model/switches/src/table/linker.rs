//! The switches of `link.exe`, some of which `lib.exe` takes too.

use crate::Argument::{List, Optional, Required};
use crate::Joint::{ColonAt, Comma};
use crate::gnu::When::*;
use crate::{Role, SwitchDef, Tool};

type Text = &'static str;

const fn link(name: Text) -> SwitchDef {
    SwitchDef::new(Tool::Linker, name)
}

/// A switch whose argument is the value of a property.
const fn text(name: Text, property: Text) -> SwitchDef {
    link(name).takes(Required).argument_property(property)
}

const fn list(name: Text, property: Text) -> SwitchDef {
    link(name).takes(List).argument_property(property)
}

/// In a `.vcproj` file these properties have a third value, 0, for the linker's default.
const fn yes(name: Text, property: Text) -> SwitchDef {
    link(name).property(property, "2", "true")
}

const fn no(name: Text, property: Text) -> SwitchDef {
    link(name).property(property, "1", "false")
}

const fn machine(name: Text, vcproj: Text, vcxproj: Text) -> SwitchDef {
    link(name)
        .property("TargetMachine", vcproj, vcxproj)
        .librarian_vcxproj()
}

/// A processor that only `.vcproj` files know.
const fn vcproj_machine(name: Text, vcproj: Text) -> SwitchDef {
    link(name)
        .vcproj("TargetMachine", vcproj)
        .librarian_option()
        .llvm_refuses()
}

/// The argument is a version: `/SUBSYSTEM:WINDOWSCE,4.20`.
const fn subsystem(name: Text, vcxproj: Text) -> SwitchDef {
    let row = link(name).takes(Optional).joined(Comma);
    let row = row.vcxproj("SubSystem", vcxproj);
    row.vcxproj_argument("MinimumRequiredVersion")
        .librarian_vcxproj()
}

const fn error_report(name: Text, vcxproj: Text) -> SwitchDef {
    let row = link(name).vcxproj("LinkErrorReporting", vcxproj);
    row.librarian_property("ErrorReporting", vcxproj)
}

const LTCG: Text = "LinkTimeCodeGeneration";

#[rustfmt::skip]
pub(super) static SWITCHES: &[SwitchDef] = &[
    // Output
    text("/OUT", "OutputFile").role(Role::Output).librarian(),
    text("/IMPLIB", "ImportLibrary").role(Role::ImportLibrary),
    link("/DLL").vcxproj("LinkDLL", "true"),
    text("/VERSION", "Version"),
    yes("/INCREMENTAL", "LinkIncremental"),
    yes("/INCREMENTAL:YES", "LinkIncremental").llvm_refuses(),
    no("/INCREMENTAL:NO", "LinkIncremental"),
    link("/RELEASE").sets_true("SetChecksum"),
    link("/Brepro").librarian_option(),

    // Input
    list("/LIBPATH", "AdditionalLibraryDirectories").role(Role::LibraryPath).librarian().gnu("-L{}"),
    text("/DEF", "ModuleDefinitionFile").role(Role::LinkerInput).gnu_if(Windows, "{}").matters(Always),
    link("/NODEFAULTLIB").sets_true("IgnoreAllDefaultLibraries").librarian().matters(Always),
    link("/NODEFAULTLIB").takes(List).vcproj_argument("IgnoreDefaultLibraryNames").vcxproj_argument("IgnoreSpecificDefaultLibraries").librarian_vcxproj(),
    link("/DEFAULTLIB").takes(List).role(Role::DefaultLibrary).matters(Always),
    link("/WHOLEARCHIVE").role(Role::WholeArchive),
    link("/WHOLEARCHIVE").takes(List).role(Role::WholeArchive),
    list("/INCLUDE", "ForceSymbolReferences").role(Role::RequiredSymbol).gnu_if(MacOs, "-u _{}").gnu("-u {}"),
    link("/EXPORT").takes(List).gnu_if(Linux, "-Wl,--export-dynamic-symbol={first}").matters(Always),
    list("/DELAYLOAD", "DelayLoadDLLs").matters(Windows),
    link("/DELAY:UNLOAD").sets_true("SupportUnloadOfDelayLoadedDLL"),
    link("/DELAY:NOBIND").vcxproj("SupportNobindOfDelayLoadedDLL", "true"),
    link("/FORCE").vcxproj("ForceFileOutput", "Enabled"),
    link("/FORCE:MULTIPLE").vcxproj("ForceFileOutput", "MultiplyDefinedSymbolOnly").gnu_if(NotMacOs, "-Wl,--allow-multiple-definition"),
    link("/FORCE:UNRESOLVED").vcxproj("ForceFileOutput", "UndefinedSymbolOnly"),

    // Debugging
    link("/DEBUG").sets_true("GenerateDebugInformation"),
    link("/DEBUG:FULL").vcxproj("GenerateDebugInformation", "DebugFull").since(15),
    link("/DEBUG:FASTLINK").vcxproj("GenerateDebugInformation", "DebugFastLink").since(14).llvm_refuses(),
    link("/DEBUG:NONE").sets_false("GenerateDebugInformation"),
    text("/PDB", "ProgramDatabaseFile").role(Role::LinkerOutput),
    text("/PDBSTRIPPED", "StripPrivateSymbols").role(Role::LinkerOutput).llvm_refuses(),
    link("/PDBALTPATH").takes(Required),
    link("/NATVIS").takes(List).role(Role::LinkerInput),
    link("/MAP").takes(Optional).role(Role::LinkerOutput).sets_true("GenerateMapFile").argument_property("MapFileName")
        .gnu_if(MacOs, "-Xlinker -map -Xlinker {}").gnu("-Xlinker -Map={}"),
    link("/MAPINFO:EXPORTS").sets_true("MapExports"),
    link("/PROFILE").sets_true("Profile"),

    // Optimization
    yes("/OPT:REF", "OptimizeReferences").gnu_if(MacOs, "-Wl,-dead_strip").gnu("-Wl,--gc-sections"),
    no("/OPT:NOREF", "OptimizeReferences"),
    yes("/OPT:ICF", "EnableCOMDATFolding"),
    no("/OPT:NOICF", "EnableCOMDATFolding"),
    link("/OPT:WIN98").vcproj("OptimizeForWindows98", "2").llvm_refuses(),
    link("/OPT:NOWIN98").vcproj("OptimizeForWindows98", "1").llvm_refuses(),
    link("/LTCG").property(LTCG, "1", "UseLinkTimeCodeGeneration").librarian_property(LTCG, "true")
        .gnu_if(LinuxGcc, "-flto=auto").gnu_if(MacOs, "-flto"),
    link("/LTCG:INCREMENTAL").vcxproj(LTCG, "UseFastLinkTimeCodeGeneration").since(14)
        .gnu_if(LinuxGcc, "-flto=auto").gnu_if(MacOs, "-flto"),
    link("/LTCG:PGINSTRUMENT").property(LTCG, "2", "PGInstrument"),
    link("/LTCG:PGOPTIMIZE").property(LTCG, "3", "PGOptimization"),
    link("/LTCG:PGUPDATE").property(LTCG, "4", "PGUpdate"),
    text("/PGD", "ProfileGuidedDatabase").llvm_refuses(),
    text("/ORDER", "FunctionOrder").joined(ColonAt).role(Role::LinkerInput),

    // Processor
    machine("/MACHINE:X86", "1", "MachineX86"),
    machine("/MACHINE:IX86", "1", "MachineX86").llvm_refuses(),
    machine("/MACHINE:I386", "1", "MachineX86"),
    machine("/MACHINE:X64", "17", "MachineX64"),
    machine("/MACHINE:AMD64", "17", "MachineX64"),
    machine("/MACHINE:ARM", "3", "MachineARM"),
    link("/MACHINE:ARM64").vcxproj("TargetMachine", "MachineARM64").librarian_vcxproj().since(15),
    link("/MACHINE:ARM64EC").vcxproj("TargetMachine", "MachineARM64EC").librarian_option().since(16),
    link("/MACHINE:ARM64X").vcxproj("TargetMachine", "MachineARM64X").librarian_vcxproj().since(17),
    machine("/MACHINE:EBC", "4", "MachineEBC").llvm_refuses(),
    machine("/MACHINE:IA64", "5", "MachineIA64").llvm_refuses(),
    machine("/MACHINE:MIPS", "7", "MachineMIPS").llvm_refuses(),
    machine("/MACHINE:MIPS16", "8", "MachineMIPS16").llvm_refuses(),
    machine("/MACHINE:MIPSFPU", "9", "MachineMIPSFPU").llvm_refuses(),
    machine("/MACHINE:MIPSFPU16", "10", "MachineMIPSFPU16").llvm_refuses(),
    machine("/MACHINE:SH4", "14", "MachineSH4").llvm_refuses(),
    machine("/MACHINE:THUMB", "16", "MachineTHUMB").llvm_refuses(),
    vcproj_machine("/MACHINE:AM33", "2"),
    vcproj_machine("/MACHINE:M32R", "6"),
    vcproj_machine("/MACHINE:MIPSR41XX", "11"),
    vcproj_machine("/MACHINE:SH3", "12"),
    vcproj_machine("/MACHINE:SH3DSP", "13"),
    vcproj_machine("/MACHINE:SH5", "15"),
    link("/ARMPADCODE").llvm_refuses(),

    // System
    subsystem("/SUBSYSTEM:CONSOLE", "Console").vcproj("SubSystem", "1"),
    subsystem("/SUBSYSTEM:WINDOWS", "Windows").vcproj("SubSystem", "2").gnu_if(Windows, "-mwindows"),
    subsystem("/SUBSYSTEM:NATIVE", "Native").vcproj("SubSystem", "3").matters(Windows),
    subsystem("/SUBSYSTEM:EFI_APPLICATION", "EFI Application").vcproj("SubSystem", "4").matters(Windows),
    subsystem("/SUBSYSTEM:EFI_BOOT_SERVICE_DRIVER", "EFI Boot Service Driver").vcproj("SubSystem", "5").matters(Windows),
    subsystem("/SUBSYSTEM:EFI_ROM", "EFI ROM").vcproj("SubSystem", "6").matters(Windows),
    subsystem("/SUBSYSTEM:EFI_RUNTIME_DRIVER", "EFI Runtime").vcproj("SubSystem", "7").matters(Windows),
    // The number 8 means POSIX to Visual Studio 2005, and Windows CE to 2008.
    subsystem("/SUBSYSTEM:POSIX", "POSIX").matters(Windows),
    subsystem("/SUBSYSTEM:WINDOWSCE", "WindowsCE").vcproj("SubSystem", "8").since(9).until(10).llvm_refuses().matters(Windows),
    text("/STACK", "StackReserveSize").after_comma("StackCommitSize").gnu_if(Windows, "-Wl,--stack,{first}").matters(Always),
    text("/HEAP", "HeapReserveSize").after_comma("HeapCommitSize").gnu_if(Windows, "-Wl,--heap,{first}"),
    yes("/LARGEADDRESSAWARE", "LargeAddressAware").gnu_if(Windows32, "-Wl,--large-address-aware"),
    no("/LARGEADDRESSAWARE:NO", "LargeAddressAware").matters(Windows),
    yes("/TSAWARE", "TerminalServerAware"),
    no("/TSAWARE:NO", "TerminalServerAware"),
    link("/SWAPRUN:CD").sets_true("SwapRunFromCD"),
    link("/SWAPRUN:NET").vcproj("SwapRunFromNet", "true").vcxproj("SwapRunFromNET", "true"),
    link("/DRIVER").property("Driver", "1", "Driver").matters(Windows),
    link("/DRIVER:UPONLY").property("Driver", "2", "UpOnly").matters(Windows),
    link("/DRIVER:WDM").property("Driver", "3", "WDM").matters(Windows),

    // The image
    text("/ENTRY", "EntryPointSymbol").matters(Always),
    link("/NOENTRY").vcproj("ResourceOnlyDLL", "true").vcxproj("NoEntryPoint", "true").matters(Windows),
    text("/BASE", "BaseAddress").gnu_if(Windows, "-Wl,--image-base,{first}"),
    yes("/FIXED", "FixedBaseAddress").matters(Windows),
    no("/FIXED:NO", "FixedBaseAddress"),
    yes("/DYNAMICBASE", "RandomizedBaseAddress").since(9),
    no("/DYNAMICBASE:NO", "RandomizedBaseAddress").since(9).gnu_if(Windows, "-Wl,--disable-dynamicbase"),
    yes("/NXCOMPAT", "DataExecutionPrevention").since(9),
    no("/NXCOMPAT:NO", "DataExecutionPrevention").since(9).gnu_if(Windows, "-Wl,--disable-nxcompat"),
    link("/SAFESEH").vcxproj("ImageHasSafeExceptionHandlers", "true"),
    link("/SAFESEH:NO").vcxproj("ImageHasSafeExceptionHandlers", "false"),
    link("/CETCOMPAT").vcxproj("CETCompat", "true").since(17).matters(Windows),
    link("/CETCOMPAT:NO").vcxproj("CETCompat", "false").since(17),
    link("/HIGHENTROPYVA").group("HighEntropy"),
    link("/HIGHENTROPYVA:NO").group("HighEntropy"),
    link("/GUARD:CF").matters(Windows),
    link("/ALIGN").takes(Required).vcxproj_argument("SectionAlignment").matters(Always),
    link("/MERGE").takes(List).matters(Always),
    link("/SECTION").takes(List).matters(Always),

    // Manifest
    link("/MANIFEST").sets_true("GenerateManifest"),
    link("/MANIFEST:NO").sets_false("GenerateManifest"),
    link("/MANIFEST:EMBED").vcxproj("ManifestEmbed", "true").since(11).group("GenerateManifest"),
    text("/MANIFESTFILE", "ManifestFile").role(Role::LinkerOutput),
    link("/MANIFESTINPUT").takes(List).role(Role::LinkerInput).vcxproj_argument("ManifestInput").since(11).matters(Windows),
    list("/MANIFESTDEPENDENCY", "AdditionalManifestDependencies").matters(Windows),
    link("/MANIFESTUAC:NO").sets_false("EnableUAC").since(9),
    link("/ALLOWISOLATION:NO").sets_false("AllowIsolation"),

    // Messages
    link("/NOLOGO").sets_true("SuppressStartupBanner").librarian(),
    link("/VERBOSE").property("ShowProgress", "1", "LinkVerbose").librarian_property("Verbose", "true"),
    link("/VERBOSE:LIB").property("ShowProgress", "2", "LinkVerboseLib"),
    link("/WX").vcxproj("TreatLinkerWarningAsErrors", "true").librarian_property("TreatLibWarningAsErrors", "true")
        .gnu_if(NotMacOs, "-Wl,--fatal-warnings"),
    link("/WX:NO").vcxproj("TreatLinkerWarningAsErrors", "false").librarian_property("TreatLibWarningAsErrors", "false"),
    link("/IGNORE").takes(List).librarian_option(),
    error_report("/ERRORREPORT:NONE", "NoErrorReport").vcproj("ErrorReporting", "0"),
    error_report("/ERRORREPORT:PROMPT", "PromptImmediately").vcproj("ErrorReporting", "1"),
    error_report("/ERRORREPORT:QUEUE", "QueueForNextLogin").vcproj("ErrorReporting", "2"),
    error_report("/ERRORREPORT:SEND", "SendErrorReport"),

    // Embedded IDL
    text("/MIDL", "MidlCommandFile").joined(ColonAt).role(Role::LinkerInput).llvm_refuses(),
    link("/IGNOREIDL").sets_true("IgnoreEmbeddedIDL"),
    text("/IDLOUT", "MergedIDLBaseFileName"),
    text("/TLBOUT", "TypeLibraryFile"),
    text("/TLBID", "TypeLibraryResourceID"),

    // Managed code
    link("/NOASSEMBLY").sets_true("TurnOffAssemblyGeneration").llvm_refuses(),
    link("/ASSEMBLYDEBUG").property("AssemblyDebug", "1", "true"),
    link("/ASSEMBLYDEBUG:DISABLE").property("AssemblyDebug", "2", "false"),
    list("/ASSEMBLYMODULE", "AddModuleNamesToAssembly").llvm_refuses(),
    list("/ASSEMBLYRESOURCE", "EmbedManagedResourceFile").llvm_refuses(),
    list("/ASSEMBLYLINKRESOURCE", "AssemblyLinkResource").llvm_refuses(),
    link("/CLRTHREADATTRIBUTE:MTA").property("CLRThreadAttribute", "1", "MTAThreadingAttribute").llvm_refuses(),
    link("/CLRTHREADATTRIBUTE:STA").property("CLRThreadAttribute", "2", "STAThreadingAttribute").llvm_refuses(),
    link("/CLRIMAGETYPE:IJW").property("CLRImageType", "1", "ForceIJWImage").llvm_refuses(),
    link("/CLRIMAGETYPE:PURE").property("CLRImageType", "2", "ForcePureILImage").llvm_refuses(),
    link("/CLRIMAGETYPE:SAFE").property("CLRImageType", "3", "ForceSafeILImage").llvm_refuses(),
    link("/CLRUNMANAGEDCODECHECK").sets_true("CLRUnmanagedCodeCheck").llvm_refuses(),
    link("/DELAYSIGN").vcproj("DelaySign", "true").vcxproj("LinkDelaySign", "true").llvm_refuses(),
    text("/KEYFILE", "KeyFile").vcxproj_argument("LinkKeyFile").llvm_refuses(),
    text("/KEYCONTAINER", "KeyContainer").llvm_refuses(),
];
