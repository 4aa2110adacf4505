//! The switches of `link.exe`, some of which `lib.exe` takes too.

use crate::Argument::{List, Optional, Required};
use crate::Joint::{ColonAt, Comma};
use crate::gnu::When::{Linux, LinuxGcc, MacOs, NotMacOs, Windows};
use crate::{Role, SwitchDef, Tool};

type Text = &'static str;

const fn link(name: Text) -> SwitchDef {
    SwitchDef::new(Tool::Linker, name)
}

/// A switch whose argument is the value of a property.
const fn text(name: Text, property: Text) -> SwitchDef {
    link(name).takes(Required).fills(property)
}

const fn list(name: Text, property: Text) -> SwitchDef {
    link(name).takes(List).fills(property)
}

/// In a `.vcproj` file these properties have a third value, 0, for the linker's default.
const fn yes(name: Text, property: Text) -> SwitchDef {
    link(name).choice(property, "2", "true")
}

const fn no(name: Text, property: Text) -> SwitchDef {
    link(name).choice(property, "1", "false")
}

const fn machine(name: Text, old: Text, modern: Text) -> SwitchDef {
    link(name).choice("TargetMachine", old, modern).lib_modern()
}

/// A processor that only `.vcproj` files know.
const fn old_machine(name: Text, old: Text) -> SwitchDef {
    link(name).old("TargetMachine", old).lib_option().not_llvm()
}

/// The argument is a version: `/SUBSYSTEM:WINDOWSCE,4.20`.
const fn subsystem(name: Text, modern: Text) -> SwitchDef {
    let row = link(name).takes(Optional).joined(Comma);
    let row = row.modern("SubSystem", modern);
    row.fills_modern("MinimumRequiredVersion").lib_modern()
}

const fn error_report(name: Text, modern: Text) -> SwitchDef {
    let row = link(name).modern("LinkErrorReporting", modern);
    row.lib_sets("ErrorReporting", modern)
}

const LTCG: Text = "LinkTimeCodeGeneration";

#[rustfmt::skip]
pub(super) static SWITCHES: &[SwitchDef] = &[
    // Output
    text("/OUT", "OutputFile").acts(Role::Output).lib(),
    text("/IMPLIB", "ImportLibrary").acts(Role::ImportLibrary),
    link("/DLL").modern("LinkDLL", "true"),
    text("/VERSION", "Version"),
    yes("/INCREMENTAL", "LinkIncremental"),
    yes("/INCREMENTAL:YES", "LinkIncremental").not_llvm(),
    no("/INCREMENTAL:NO", "LinkIncremental"),
    link("/RELEASE").on("SetChecksum"),
    link("/Brepro").lib_option(),

    // Input
    list("/LIBPATH", "AdditionalLibraryDirectories").acts(Role::LibraryPath).lib().gnu("-L{}"),
    text("/DEF", "ModuleDefinitionFile").acts(Role::LinkerInput).gnu_if(Windows, "{}"),
    link("/NODEFAULTLIB").on("IgnoreAllDefaultLibraries").lib(),
    link("/NODEFAULTLIB").takes(List).fills_old("IgnoreDefaultLibraryNames").fills_modern("IgnoreSpecificDefaultLibraries").lib_modern(),
    link("/DEFAULTLIB").takes(List),
    link("/WHOLEARCHIVE"),
    link("/WHOLEARCHIVE").takes(List),
    list("/INCLUDE", "ForceSymbolReferences").gnu_if(Linux, "-u {}"),
    link("/EXPORT").takes(List),
    list("/DELAYLOAD", "DelayLoadDLLs"),
    link("/DELAY:UNLOAD").on("SupportUnloadOfDelayLoadedDLL"),
    link("/DELAY:NOBIND").modern("SupportNobindOfDelayLoadedDLL", "true"),
    link("/FORCE").modern("ForceFileOutput", "Enabled"),
    link("/FORCE:MULTIPLE").modern("ForceFileOutput", "MultiplyDefinedSymbolOnly").gnu_if(NotMacOs, "-Wl,--allow-multiple-definition"),
    link("/FORCE:UNRESOLVED").modern("ForceFileOutput", "UndefinedSymbolOnly"),

    // Debugging
    link("/DEBUG").on("GenerateDebugInformation"),
    link("/DEBUG:FULL").modern("GenerateDebugInformation", "DebugFull").since(15),
    link("/DEBUG:FASTLINK").modern("GenerateDebugInformation", "DebugFastLink").since(14).not_llvm(),
    link("/DEBUG:NONE").off("GenerateDebugInformation"),
    text("/PDB", "ProgramDatabaseFile").acts(Role::LinkerOutput),
    text("/PDBSTRIPPED", "StripPrivateSymbols").acts(Role::LinkerOutput).not_llvm(),
    link("/PDBALTPATH").takes(Required),
    link("/NATVIS").takes(List).acts(Role::LinkerInput),
    link("/MAP").takes(Optional).acts(Role::LinkerOutput).on("GenerateMapFile").fills("MapFileName")
        .gnu_if(MacOs, "-Xlinker -map -Xlinker {}").gnu("-Xlinker -Map={}"),
    link("/MAPINFO:EXPORTS").on("MapExports"),
    link("/PROFILE").on("Profile"),

    // Optimization
    yes("/OPT:REF", "OptimizeReferences").gnu_if(MacOs, "-Wl,-dead_strip").gnu("-Wl,--gc-sections"),
    no("/OPT:NOREF", "OptimizeReferences"),
    yes("/OPT:ICF", "EnableCOMDATFolding"),
    no("/OPT:NOICF", "EnableCOMDATFolding"),
    link("/OPT:WIN98").old("OptimizeForWindows98", "2").not_llvm(),
    link("/OPT:NOWIN98").old("OptimizeForWindows98", "1").not_llvm(),
    link("/LTCG").choice(LTCG, "1", "UseLinkTimeCodeGeneration").lib_sets(LTCG, "true")
        .gnu_if(LinuxGcc, "-flto=auto").gnu_if(MacOs, "-flto"),
    link("/LTCG:INCREMENTAL").modern(LTCG, "UseFastLinkTimeCodeGeneration").since(14)
        .gnu_if(LinuxGcc, "-flto=auto").gnu_if(MacOs, "-flto"),
    link("/LTCG:PGINSTRUMENT").choice(LTCG, "2", "PGInstrument"),
    link("/LTCG:PGOPTIMIZE").choice(LTCG, "3", "PGOptimization"),
    link("/LTCG:PGUPDATE").choice(LTCG, "4", "PGUpdate"),
    text("/PGD", "ProfileGuidedDatabase").not_llvm(),
    text("/ORDER", "FunctionOrder").joined(ColonAt).acts(Role::LinkerInput),

    // Processor
    machine("/MACHINE:X86", "1", "MachineX86"),
    machine("/MACHINE:IX86", "1", "MachineX86").not_llvm(),
    machine("/MACHINE:I386", "1", "MachineX86"),
    machine("/MACHINE:X64", "17", "MachineX64"),
    machine("/MACHINE:AMD64", "17", "MachineX64"),
    machine("/MACHINE:ARM", "3", "MachineARM"),
    link("/MACHINE:ARM64").modern("TargetMachine", "MachineARM64").lib_modern().since(15),
    link("/MACHINE:ARM64EC").modern("TargetMachine", "MachineARM64EC").lib_option().since(16),
    link("/MACHINE:ARM64X").modern("TargetMachine", "MachineARM64X").lib_modern().since(17),
    machine("/MACHINE:EBC", "4", "MachineEBC").not_llvm(),
    machine("/MACHINE:IA64", "5", "MachineIA64").not_llvm(),
    machine("/MACHINE:MIPS", "7", "MachineMIPS").not_llvm(),
    machine("/MACHINE:MIPS16", "8", "MachineMIPS16").not_llvm(),
    machine("/MACHINE:MIPSFPU", "9", "MachineMIPSFPU").not_llvm(),
    machine("/MACHINE:MIPSFPU16", "10", "MachineMIPSFPU16").not_llvm(),
    machine("/MACHINE:SH4", "14", "MachineSH4").not_llvm(),
    machine("/MACHINE:THUMB", "16", "MachineTHUMB").not_llvm(),
    old_machine("/MACHINE:AM33", "2"),
    old_machine("/MACHINE:M32R", "6"),
    old_machine("/MACHINE:MIPSR41XX", "11"),
    old_machine("/MACHINE:SH3", "12"),
    old_machine("/MACHINE:SH3DSP", "13"),
    old_machine("/MACHINE:SH5", "15"),
    link("/ARMPADCODE").not_llvm(),

    // System
    subsystem("/SUBSYSTEM:CONSOLE", "Console").old("SubSystem", "1"),
    subsystem("/SUBSYSTEM:WINDOWS", "Windows").old("SubSystem", "2").gnu_if(Windows, "-mwindows"),
    subsystem("/SUBSYSTEM:NATIVE", "Native").old("SubSystem", "3"),
    subsystem("/SUBSYSTEM:EFI_APPLICATION", "EFI Application").old("SubSystem", "4"),
    subsystem("/SUBSYSTEM:EFI_BOOT_SERVICE_DRIVER", "EFI Boot Service Driver").old("SubSystem", "5"),
    subsystem("/SUBSYSTEM:EFI_ROM", "EFI ROM").old("SubSystem", "6"),
    subsystem("/SUBSYSTEM:EFI_RUNTIME_DRIVER", "EFI Runtime").old("SubSystem", "7"),
    // The number 8 means POSIX to Visual Studio 2005, and Windows CE to 2008.
    subsystem("/SUBSYSTEM:POSIX", "POSIX"),
    subsystem("/SUBSYSTEM:WINDOWSCE", "WindowsCE").old("SubSystem", "8").since(9).until(10).not_llvm(),
    text("/STACK", "StackReserveSize").then_fills("StackCommitSize").gnu_if(Windows, "-Wl,--stack,{first}"),
    text("/HEAP", "HeapReserveSize").then_fills("HeapCommitSize").gnu_if(Windows, "-Wl,--heap,{first}"),
    yes("/LARGEADDRESSAWARE", "LargeAddressAware"),
    no("/LARGEADDRESSAWARE:NO", "LargeAddressAware"),
    yes("/TSAWARE", "TerminalServerAware"),
    no("/TSAWARE:NO", "TerminalServerAware"),
    link("/SWAPRUN:CD").on("SwapRunFromCD"),
    link("/SWAPRUN:NET").old("SwapRunFromNet", "true").modern("SwapRunFromNET", "true"),
    link("/DRIVER").choice("Driver", "1", "Driver"),
    link("/DRIVER:UPONLY").choice("Driver", "2", "UpOnly"),
    link("/DRIVER:WDM").choice("Driver", "3", "WDM"),

    // The image
    text("/ENTRY", "EntryPointSymbol"),
    link("/NOENTRY").old("ResourceOnlyDLL", "true").modern("NoEntryPoint", "true"),
    text("/BASE", "BaseAddress"),
    yes("/FIXED", "FixedBaseAddress"),
    no("/FIXED:NO", "FixedBaseAddress"),
    yes("/DYNAMICBASE", "RandomizedBaseAddress").since(9),
    no("/DYNAMICBASE:NO", "RandomizedBaseAddress").since(9),
    yes("/NXCOMPAT", "DataExecutionPrevention").since(9),
    no("/NXCOMPAT:NO", "DataExecutionPrevention").since(9),
    link("/SAFESEH").modern("ImageHasSafeExceptionHandlers", "true"),
    link("/SAFESEH:NO").modern("ImageHasSafeExceptionHandlers", "false"),
    link("/CETCOMPAT").modern("CETCompat", "true").since(17),
    link("/CETCOMPAT:NO").modern("CETCompat", "false").since(17),
    link("/HIGHENTROPYVA").rivals("HighEntropy"),
    link("/HIGHENTROPYVA:NO").rivals("HighEntropy"),
    link("/GUARD:CF"),
    link("/ALIGN").takes(Required).fills_modern("SectionAlignment"),
    link("/MERGE").takes(List),
    link("/SECTION").takes(List),

    // Manifest
    link("/MANIFEST").on("GenerateManifest"),
    link("/MANIFEST:NO").off("GenerateManifest"),
    link("/MANIFEST:EMBED").modern("ManifestEmbed", "true").since(11).rivals("GenerateManifest"),
    text("/MANIFESTFILE", "ManifestFile").acts(Role::LinkerOutput),
    link("/MANIFESTINPUT").takes(List).acts(Role::LinkerInput).fills_modern("ManifestInput").since(11),
    list("/MANIFESTDEPENDENCY", "AdditionalManifestDependencies"),
    link("/MANIFESTUAC:NO").off("EnableUAC").since(9),
    link("/ALLOWISOLATION:NO").off("AllowIsolation"),

    // Messages
    link("/NOLOGO").on("SuppressStartupBanner").lib(),
    link("/VERBOSE").choice("ShowProgress", "1", "LinkVerbose").lib_sets("Verbose", "true"),
    link("/VERBOSE:LIB").choice("ShowProgress", "2", "LinkVerboseLib"),
    link("/WX").modern("TreatLinkerWarningAsErrors", "true").lib_sets("TreatLibWarningAsErrors", "true")
        .gnu_if(NotMacOs, "-Wl,--fatal-warnings"),
    link("/WX:NO").modern("TreatLinkerWarningAsErrors", "false").lib_sets("TreatLibWarningAsErrors", "false"),
    link("/IGNORE").takes(List).lib_option(),
    error_report("/ERRORREPORT:NONE", "NoErrorReport").old("ErrorReporting", "0"),
    error_report("/ERRORREPORT:PROMPT", "PromptImmediately").old("ErrorReporting", "1"),
    error_report("/ERRORREPORT:QUEUE", "QueueForNextLogin").old("ErrorReporting", "2"),
    error_report("/ERRORREPORT:SEND", "SendErrorReport"),

    // Embedded IDL
    text("/MIDL", "MidlCommandFile").joined(ColonAt).acts(Role::LinkerInput).not_llvm(),
    link("/IGNOREIDL").on("IgnoreEmbeddedIDL"),
    text("/IDLOUT", "MergedIDLBaseFileName"),
    text("/TLBOUT", "TypeLibraryFile"),
    text("/TLBID", "TypeLibraryResourceID"),

    // Managed code
    link("/NOASSEMBLY").on("TurnOffAssemblyGeneration").not_llvm(),
    link("/ASSEMBLYDEBUG").choice("AssemblyDebug", "1", "true"),
    link("/ASSEMBLYDEBUG:DISABLE").choice("AssemblyDebug", "2", "false"),
    list("/ASSEMBLYMODULE", "AddModuleNamesToAssembly").not_llvm(),
    list("/ASSEMBLYRESOURCE", "EmbedManagedResourceFile").not_llvm(),
    list("/ASSEMBLYLINKRESOURCE", "AssemblyLinkResource").not_llvm(),
    link("/CLRTHREADATTRIBUTE:MTA").choice("CLRThreadAttribute", "1", "MTAThreadingAttribute").not_llvm(),
    link("/CLRTHREADATTRIBUTE:STA").choice("CLRThreadAttribute", "2", "STAThreadingAttribute").not_llvm(),
    link("/CLRIMAGETYPE:IJW").choice("CLRImageType", "1", "ForceIJWImage").not_llvm(),
    link("/CLRIMAGETYPE:PURE").choice("CLRImageType", "2", "ForcePureILImage").not_llvm(),
    link("/CLRIMAGETYPE:SAFE").choice("CLRImageType", "3", "ForceSafeILImage").not_llvm(),
    link("/CLRUNMANAGEDCODECHECK").on("CLRUnmanagedCodeCheck").not_llvm(),
    link("/DELAYSIGN").old("DelaySign", "true").modern("LinkDelaySign", "true").not_llvm(),
    text("/KEYFILE", "KeyFile").fills_modern("LinkKeyFile").not_llvm(),
    text("/KEYCONTAINER", "KeyContainer").not_llvm(),
];
