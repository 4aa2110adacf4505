//! The switches of `cl.exe`.

use crate::Argument::{List, Optional, Required};
use crate::Joint::Digits;
use crate::gnu::When::{C, Cxx, LinuxGcc, MacOs, NotWindows, WindowsGcc};
use crate::{Language, Role, SwitchDef, Tool};

const fn cl(name: &'static str) -> SwitchDef {
    SwitchDef::new(Tool::Compiler, name)
}

const fn intermediate(name: &'static str) -> SwitchDef {
    cl(name).takes(Required).acts(Role::Intermediate)
}

const fn warning_numbers(name: &'static str) -> SwitchDef {
    cl(name).takes(List).joined(Digits)
}

const fn precompiled(name: &'static str, old: &'static str, modern: &'static str) -> SwitchDef {
    let row = cl(name).old("UsePrecompiledHeader", old);
    row.modern("PrecompiledHeader", modern)
}

const INSTRUCTION_SET: &str = "EnableEnhancedInstructionSet";

#[rustfmt::skip]
pub(super) static SWITCHES: &[SwitchDef] = &[
    // Preprocessor
    cl("/I").takes(List).acts(Role::Include).fills("AdditionalIncludeDirectories").gnu("-I{}"),
    cl("/external:I").takes(List).acts(Role::Include).gnu("-isystem{}"),
    cl("/D").takes(List).acts(Role::Define).fills("PreprocessorDefinitions").gnu("-D{}"),
    cl("/U").takes(List).fills("UndefinePreprocessorDefinitions").gnu("-U{}"),
    cl("/FI").takes(List).acts(Role::ForcedInclude).fills("ForcedIncludeFiles").gnu("-include {}"),
    cl("/u").on("UndefineAllPreprocessorDefinitions").not_llvm(),
    cl("/X").on("IgnoreStandardIncludePath").gnu("-nostdinc"),
    cl("/C").old("KeepComments", "true").modern("PreprocessKeepComments", "true").not_llvm(),
    cl("/showIncludes").on("ShowIncludes"),

    // Precompiled headers
    precompiled("/Yc", "1", "Create").takes(Optional).acts(Role::CreatePch)
        .fills_old("PrecompiledHeaderThrough").fills_modern("PrecompiledHeaderFile"),
    precompiled("/Yu", "2", "Use").takes(Optional).acts(Role::UsePch)
        .fills_old("PrecompiledHeaderThrough").fills_modern("PrecompiledHeaderFile"),
    precompiled("/Y-", "0", "NotUsing"),
    cl("/YX").takes(Optional).rivals("PrecompiledHeader").not_llvm(),
    cl("/Zm").takes(Required).joined(Digits),

    // Language
    cl("/TC").acts(Role::CompileAs(Language::C)).choice("CompileAs", "1", "CompileAsC"),
    cl("/TP").acts(Role::CompileAs(Language::Cxx)).choice("CompileAs", "2", "CompileAsCpp"),
    cl("/std:c++14").modern("LanguageStandard", "stdcpp14").since(15).gnu_if(Cxx, "-std=c++14"),
    cl("/std:c++17").modern("LanguageStandard", "stdcpp17").since(15).gnu_if(Cxx, "-std=c++17"),
    cl("/std:c++20").modern("LanguageStandard", "stdcpp20").since(16).gnu_if(Cxx, "-std=c++20"),
    cl("/std:c++23preview").modern("LanguageStandard", "stdcpp23").since(17).gnu_if(Cxx, "-std=c++2b").not_llvm(),
    cl("/std:c++latest").modern("LanguageStandard", "stdcpplatest").since(15).gnu_if(Cxx, "-std=c++2b"),
    // The strict C modes hide functions such as `strdup`, which MSVC still declares.
    cl("/std:c11").modern("LanguageStandard_C", "stdc11").since(16).gnu_if(C, "-std=gnu11"),
    cl("/std:c17").modern("LanguageStandard_C", "stdc17").since(16).gnu_if(C, "-std=gnu17"),
    cl("/std:clatest").modern("LanguageStandard_C", "stdclatest").since(17).gnu_if(C, "-std=gnu2x").not_llvm(),
    cl("/permissive").modern("ConformanceMode", "false").since(15),
    cl("/permissive-").modern("ConformanceMode", "true").since(15),
    cl("/Za").on("DisableLanguageExtensions").not_llvm(),
    cl("/J").old("DefaultCharIsUnsigned", "true").gnu("-funsigned-char"),
    cl("/utf-8"),
    cl("/source-charset:").takes(Required),
    cl("/execution-charset:").takes(Required),
    cl("/GR").on("RuntimeTypeInfo"),
    cl("/GR-").off("RuntimeTypeInfo").gnu_if(Cxx, "-fno-rtti"),
    cl("/EHsc").choice("ExceptionHandling", "1", "Sync"),
    cl("/GX").choice("ExceptionHandling", "1", "Sync"),
    cl("/EHa").choice("ExceptionHandling", "2", "Async"),
    cl("/EHs").modern("ExceptionHandling", "SyncCThrow"),
    cl("/EHs-c-").choice("ExceptionHandling", "0", "false").gnu_if(Cxx, "-fno-exceptions"),
    cl("/openmp").old("OpenMP", "true").modern("OpenMPSupport", "true").gnu("-fopenmp").also_links(),
    cl("/openmp-").old("OpenMP", "false").modern("OpenMPSupport", "false"),
    cl("/Zc:wchar_t").on("TreatWChar_tAsBuiltInType"),
    cl("/Zc:wchar_t-").off("TreatWChar_tAsBuiltInType"),
    cl("/Zc:forScope").on("ForceConformanceInForLoopScope"),
    cl("/Zc:forScope-").off("ForceConformanceInForLoopScope").not_llvm(),
    cl("/Zc:inline").modern("RemoveUnreferencedCodeData", "true").since(14),
    cl("/Zc:inline-").modern("RemoveUnreferencedCodeData", "false").since(14).not_llvm(),
    cl("/Zc:rvalueCast").modern("EnforceTypeConversionRules", "true").since(14),
    cl("/Zc:rvalueCast-").modern("EnforceTypeConversionRules", "false").since(14).not_llvm(),
    cl("/Zc:preprocessor").modern("UseStandardPreprocessor", "true").since(16).not_llvm(),
    cl("/Zc:preprocessor-").modern("UseStandardPreprocessor", "false").since(16).not_llvm(),
    cl("/Zc:__cplusplus").rivals("CplusplusMacro"),
    cl("/Zc:__cplusplus-").rivals("CplusplusMacro").not_llvm(),
    cl("/Zc:char8_t").rivals("Char8").gnu_if(Cxx, "-fchar8_t"),
    cl("/Zc:char8_t-").rivals("Char8").gnu_if(Cxx, "-fno-char8_t"),
    cl("/Zc:threadSafeInit").rivals("ThreadSafeInit"),
    cl("/Zc:threadSafeInit-").rivals("ThreadSafeInit").gnu_if(Cxx, "-fno-threadsafe-statics"),
    cl("/Zc:strictStrings").rivals("StrictStrings"),
    cl("/Zc:strictStrings-").rivals("StrictStrings").not_llvm(),
    cl("/Zc:twoPhase-"),
    cl("/Zc:throwingNew").not_llvm(),
    cl("/Zc:externConstexpr").not_llvm(),
    cl("/Zc:referenceBinding").not_llvm(),
    cl("/Zc:lambda").not_llvm(),

    // Optimization
    cl("/Od").choice("Optimization", "0", "Disabled").gnu("-O0"),
    cl("/O1").choice("Optimization", "1", "MinSpace").gnu("-Os"),
    cl("/O2").choice("Optimization", "2", "MaxSpeed").gnu("-O2"),
    cl("/Ox").choice("Optimization", "3", "Full").gnu("-O2"),
    cl("/Ob0").modern("InlineFunctionExpansion", "Disabled").gnu("-fno-inline"),
    cl("/Ob1").choice("InlineFunctionExpansion", "1", "OnlyExplicitInline"),
    cl("/Ob2").choice("InlineFunctionExpansion", "2", "AnySuitable"),
    cl("/Ob3").rivals("InlineFunctionExpansion"),
    cl("/Ot").choice("FavorSizeOrSpeed", "1", "Speed"),
    cl("/Os").choice("FavorSizeOrSpeed", "2", "Size"),
    cl("/Oi").old("EnableIntrinsicFunctions", "true").modern("IntrinsicFunctions", "true"),
    cl("/Oi-").old("EnableIntrinsicFunctions", "false").modern("IntrinsicFunctions", "false"),
    cl("/Oy").on("OmitFramePointers").gnu("-fomit-frame-pointer"),
    cl("/Oy-").off("OmitFramePointers").gnu("-fno-omit-frame-pointer"),
    cl("/Op").not_llvm(),
    cl("/GT").on("EnableFiberSafeOptimizations").not_llvm(),
    // Fat objects work with any archiver. Elsewhere LTO needs a plug-in that may be missing.
    cl("/GL").on("WholeProgramOptimization").not_llvm()
        .gnu_if(LinuxGcc, "-flto=auto -ffat-lto-objects").gnu_if(MacOs, "-flto").also_links(),
    cl("/GL-").off("WholeProgramOptimization").not_llvm(),

    // Code generation
    cl("/MT").choice("RuntimeLibrary", "0", "MultiThreaded"),
    cl("/MTd").choice("RuntimeLibrary", "1", "MultiThreadedDebug"),
    cl("/MD").choice("RuntimeLibrary", "2", "MultiThreadedDLL"),
    cl("/MDd").choice("RuntimeLibrary", "3", "MultiThreadedDebugDLL"),
    cl("/Zl").on("OmitDefaultLibName"),
    cl("/GF").on("StringPooling"),
    cl("/GF-").off("StringPooling"),
    cl("/Gy").old("EnableFunctionLevelLinking", "true").modern("FunctionLevelLinking", "true").gnu("-ffunction-sections"),
    cl("/Gy-").old("EnableFunctionLevelLinking", "false").modern("FunctionLevelLinking", "false"),
    cl("/Gw").rivals("DataSections").gnu("-fdata-sections"),
    cl("/Gw-").rivals("DataSections"),
    cl("/Gd").choice("CallingConvention", "0", "Cdecl"),
    cl("/Gr").choice("CallingConvention", "1", "FastCall"),
    cl("/Gz").choice("CallingConvention", "2", "StdCall"),
    cl("/Gv").modern("CallingConvention", "VectorCall").since(12),
    cl("/Zp1").choice("StructMemberAlignment", "1", "1Byte").gnu("-fpack-struct=1"),
    cl("/Zp2").choice("StructMemberAlignment", "2", "2Bytes").gnu("-fpack-struct=2"),
    cl("/Zp4").choice("StructMemberAlignment", "3", "4Bytes").gnu("-fpack-struct=4"),
    cl("/Zp8").choice("StructMemberAlignment", "4", "8Bytes"),
    cl("/Zp16").choice("StructMemberAlignment", "5", "16Bytes"),
    cl("/fp:precise").choice("FloatingPointModel", "0", "Precise"),
    cl("/fp:strict").choice("FloatingPointModel", "1", "Strict").gnu("-frounding-math -ffp-contract=off"),
    cl("/fp:fast").choice("FloatingPointModel", "2", "Fast").gnu("-ffast-math"),
    cl("/fp:except").on("FloatingPointExceptions"),
    cl("/fp:except-").off("FloatingPointExceptions"),
    cl("/arch:IA32").modern(INSTRUCTION_SET, "NoExtensions").since(11).not_llvm(),
    cl("/arch:SSE").choice(INSTRUCTION_SET, "1", "StreamingSIMDExtensions").gnu("-msse").not_llvm(),
    cl("/arch:SSE2").choice(INSTRUCTION_SET, "2", "StreamingSIMDExtensions2").gnu("-msse2").not_llvm(),
    cl("/arch:AVX").modern(INSTRUCTION_SET, "AdvancedVectorExtensions").since(11).gnu("-mavx"),
    cl("/arch:AVX2").modern(INSTRUCTION_SET, "AdvancedVectorExtensions2").since(12).gnu("-mavx2 -mfma -mbmi -mbmi2"),
    cl("/arch:AVX512").modern(INSTRUCTION_SET, "AdvancedVectorExtensions512").since(16)
        .gnu("-mavx512f -mavx512cd -mavx512bw -mavx512dq -mavx512vl -mfma -mbmi -mbmi2"),
    cl("/Qpar").modern("EnableParallelCodeGeneration", "true").since(11).not_llvm(),
    cl("/hotpatch").modern("CreateHotpatchableImage", "true"),
    cl("/bigobj").gnu_if(WindowsGcc, "-Wa,-mbig-obj"),

    // Windows CE on ARM
    cl("/QRarch4").old("CompileForArchitecture", "0").not_llvm(),
    cl("/QRarch5").old("CompileForArchitecture", "1").not_llvm(),
    cl("/QRarch4t").old("CompileForArchitecture", "2").not_llvm(),
    cl("/QRarch5t").old("CompileForArchitecture", "3").not_llvm(),
    cl("/QRinterwork").old("InterworkCalls", "true").not_llvm(),
    cl("/QRfpe").old("EnableFloatingPointEmulation", "true").not_llvm(),

    // Checks and debugging
    cl("/Z7").choice("DebugInformationFormat", "1", "OldStyle").gnu("-g"),
    cl("/Zi").choice("DebugInformationFormat", "3", "ProgramDatabase").gnu("-g"),
    cl("/ZI").choice("DebugInformationFormat", "4", "EditAndContinue").gnu("-g").not_llvm(),
    cl("/JMC").modern("SupportJustMyCode", "true").since(15),
    cl("/JMC-").modern("SupportJustMyCode", "false").since(15),
    cl("/RTCs").choice("BasicRuntimeChecks", "1", "StackFrameRuntimeCheck"),
    cl("/RTCu").choice("BasicRuntimeChecks", "2", "UninitializedLocalUsageCheck"),
    cl("/RTC1").choice("BasicRuntimeChecks", "3", "EnableFastChecks"),
    cl("/RTCsu").choice("BasicRuntimeChecks", "3", "EnableFastChecks"),
    cl("/GZ").choice("BasicRuntimeChecks", "3", "EnableFastChecks").not_llvm(),
    cl("/RTCc").on("SmallerTypeCheck"),
    cl("/GS").on("BufferSecurityCheck").gnu_if(NotWindows, "-fstack-protector-strong"),
    cl("/GS-").off("BufferSecurityCheck").gnu("-fno-stack-protector"),
    cl("/sdl").modern("SDLCheck", "true").since(11),
    cl("/sdl-").modern("SDLCheck", "false").since(11),
    cl("/guard:cf").modern("ControlFlowGuard", "Guard").since(14),
    cl("/Qspectre").modern("SpectreMitigation", "Spectre").since(15).not_llvm(),
    cl("/fsanitize=address").modern("EnableASAN", "true").since(16)
        .gnu_if(NotWindows, "-fsanitize=address").also_links(),
    cl("/analyze").on("EnablePREfast").not_llvm(),
    cl("/analyze-").off("EnablePREfast"),

    // Warnings and messages
    cl("/nologo").on("SuppressStartupBanner"),
    cl("/W0").choice("WarningLevel", "0", "TurnOffAllWarnings").gnu("-w"),
    cl("/w").choice("WarningLevel", "0", "TurnOffAllWarnings").gnu("-w"),
    cl("/W1").choice("WarningLevel", "1", "Level1"),
    cl("/W2").choice("WarningLevel", "2", "Level2"),
    cl("/W3").choice("WarningLevel", "3", "Level3").gnu("-Wall"),
    cl("/W4").choice("WarningLevel", "4", "Level4").gnu("-Wall -Wextra"),
    cl("/Wall").modern("WarningLevel", "EnableAllWarnings").gnu("-Wall -Wextra -Wpedantic"),
    cl("/WX").old("WarnAsError", "true").modern("TreatWarningAsError", "true").gnu("-Werror"),
    cl("/WX-").old("WarnAsError", "false").modern("TreatWarningAsError", "false"),
    warning_numbers("/wd").fills("DisableSpecificWarnings"),
    warning_numbers("/we").fills_modern("TreatSpecificWarningsAsErrors"),
    warning_numbers("/wo"),
    warning_numbers("/w1"),
    warning_numbers("/w2"),
    warning_numbers("/w3"),
    warning_numbers("/w4"),
    cl("/Wp64").old("Detect64BitPortabilityProblems", "true").not_llvm(),
    cl("/external:W0").modern("ExternalWarningLevel", "TurnOffAllWarnings").since(16),
    cl("/external:W1").modern("ExternalWarningLevel", "Level1").since(16),
    cl("/external:W2").modern("ExternalWarningLevel", "Level2").since(16),
    cl("/external:W3").modern("ExternalWarningLevel", "Level3").since(16),
    cl("/external:W4").modern("ExternalWarningLevel", "Level4").since(16),
    cl("/external:anglebrackets").modern("TreatAngleIncludeAsExternal", "true").since(16).not_llvm(),
    cl("/diagnostics:classic").modern("DiagnosticsFormat", "Classic").since(15),
    cl("/diagnostics:column").modern("DiagnosticsFormat", "Column").since(15),
    cl("/diagnostics:caret").modern("DiagnosticsFormat", "Caret").since(15),
    cl("/FC").on("UseFullPaths"),
    cl("/errorReport:none").choice("ErrorReporting", "0", "None"),
    cl("/errorReport:prompt").choice("ErrorReporting", "1", "Prompt"),
    cl("/errorReport:queue").choice("ErrorReporting", "2", "Queue"),
    cl("/errorReport:send").modern("ErrorReporting", "Send"),

    // Output files
    intermediate("/Fo").fills_old("ObjectFile").fills_modern("ObjectFileName"),
    intermediate("/Fd").fills("ProgramDataBaseFileName"),
    intermediate("/Fp").fills_old("PrecompiledHeaderFile").fills_modern("PrecompiledHeaderOutputFile"),
    intermediate("/Fa").fills("AssemblerListingLocation"),
    intermediate("/Fe").not_llvm(),
    cl("/FA").choice("AssemblerOutput", "1", "AssemblyCode"),
    cl("/FAcs").choice("AssemblerOutput", "2", "All"),
    cl("/FAc").choice("AssemblerOutput", "3", "AssemblyAndMachineCode"),
    cl("/FAs").choice("AssemblerOutput", "4", "AssemblyAndSourceCode"),
    cl("/FR").takes(Optional).choice("BrowseInformation", "1", "true").fills("BrowseInformationFile").not_llvm(),
    cl("/Fr").takes(Optional).old("BrowseInformation", "2").fills_old("BrowseInformationFile").not_llvm(),
    cl("/Fx").on("ExpandAttributedSource").not_llvm(),
    cl("/doc").takes(Optional).on("GenerateXMLDocumentationFiles").fills("XMLDocumentationFileName").not_llvm(),

    // The compiler's own work
    cl("/MP").takes(Optional).joined(Digits).modern("MultiProcessorCompilation", "true").fills_modern("ProcessorNumber").not_llvm(),
    cl("/Gm").on("MinimalRebuild").not_llvm(),
    cl("/Gm-").off("MinimalRebuild").not_llvm(),
    cl("/FD").not_llvm(),
    cl("/FS"),
    cl("/Brepro"),

    // Managed code
    cl("/clr").old("ManagedExtensions", "1").modern("CompileAsManaged", "true").not_llvm(),
    cl("/clr:pure").old("ManagedExtensions", "2").modern("CompileAsManaged", "Pure").not_llvm(),
    cl("/clr:safe").old("ManagedExtensions", "3").modern("CompileAsManaged", "Safe").not_llvm(),
    cl("/clr:oldSyntax").old("ManagedExtensions", "4").modern("CompileAsManaged", "OldSyntax").until(12).not_llvm(),
    cl("/clr:noAssembly").rivals("CompileAsManaged").not_llvm(),
    cl("/FU").takes(List).fills("ForcedUsingFiles").not_llvm(),
    cl("/AI").takes(List).fills("AdditionalUsingDirectories").not_llvm(),
];
