//! The switches of `cl.exe`.

use crate::Argument::{List, Optional, Required};
use crate::Joint::Digits;
use crate::gnu::When::*;
use crate::{Language, Role, SwitchDef, Tool};

const fn cl(name: &'static str) -> SwitchDef {
    SwitchDef::new(Tool::Compiler, name)
}

const fn intermediate(name: &'static str) -> SwitchDef {
    cl(name).takes(Required).role(Role::Intermediate)
}

const fn warning_numbers(name: &'static str) -> SwitchDef {
    cl(name).takes(List).joined(Digits)
}

const fn precompiled(name: &'static str, vcproj: &'static str, vcxproj: &'static str) -> SwitchDef {
    let row = cl(name).vcproj("UsePrecompiledHeader", vcproj);
    row.vcxproj("PrecompiledHeader", vcxproj)
}

const INSTRUCTION_SET: &str = "EnableEnhancedInstructionSet";
const PACKS_SYSTEM_HEADERS: &str = "it also packs the structures in the system's headers, such as \
    `struct stat` and `std::map`, which then no longer match the system's libraries";

#[rustfmt::skip]
pub(super) static SWITCHES: &[SwitchDef] = &[
    // Preprocessor
    cl("/I").takes(List).role(Role::Include).argument_property("AdditionalIncludeDirectories").gnu("-I{}"),
    cl("/external:I").takes(List).role(Role::Include).gnu("-isystem{}"),
    cl("/D").takes(List).role(Role::Define).argument_property("PreprocessorDefinitions").gnu("-D{}"),
    cl("/U").takes(List).argument_property("UndefinePreprocessorDefinitions").gnu("-U{}"),
    cl("/FI").takes(List).role(Role::ForcedInclude).argument_property("ForcedIncludeFiles").gnu("-include {}"),
    cl("/u").sets_true("UndefineAllPreprocessorDefinitions").llvm_refuses().matters(Always),
    cl("/X").sets_true("IgnoreStandardIncludePath").gnu("-nostdinc"),
    cl("/C").vcproj("KeepComments", "true").vcxproj("PreprocessKeepComments", "true").llvm_refuses(),
    cl("/showIncludes").sets_true("ShowIncludes"),

    // Precompiled headers
    precompiled("/Yc", "1", "Create").takes(Optional).role(Role::CreatePch)
        .vcproj_argument("PrecompiledHeaderThrough").vcxproj_argument("PrecompiledHeaderFile"),
    precompiled("/Yu", "2", "Use").takes(Optional).role(Role::UsePch)
        .vcproj_argument("PrecompiledHeaderThrough").vcxproj_argument("PrecompiledHeaderFile"),
    precompiled("/Y-", "0", "NotUsing"),
    cl("/YX").takes(Optional).group("PrecompiledHeader").llvm_refuses(),
    cl("/Zm").takes(Required).joined(Digits),

    // Language
    cl("/TC").role(Role::CompileAs(Language::C)).property("CompileAs", "1", "CompileAsC"),
    cl("/TP").role(Role::CompileAs(Language::Cxx)).property("CompileAs", "2", "CompileAsCpp"),
    cl("/std:c++14").vcxproj("LanguageStandard", "stdcpp14").since(15).gnu_if(Cxx, "-std=c++14"),
    cl("/std:c++17").vcxproj("LanguageStandard", "stdcpp17").since(15).gnu_if(Cxx, "-std=c++17"),
    cl("/std:c++20").vcxproj("LanguageStandard", "stdcpp20").since(16).gnu_if(Cxx, "-std=c++20"),
    cl("/std:c++23preview").vcxproj("LanguageStandard", "stdcpp23").since(17).gnu_if(Cxx, "-std=c++2b").llvm_refuses(),
    cl("/std:c++latest").vcxproj("LanguageStandard", "stdcpplatest").since(15).gnu_if(Cxx, "-std=c++2b"),
    // The strict C modes hide functions such as `strdup`, which MSVC still declares.
    cl("/std:c11").vcxproj("LanguageStandard_C", "stdc11").since(16).gnu_if(C, "-std=gnu11"),
    cl("/std:c17").vcxproj("LanguageStandard_C", "stdc17").since(16).gnu_if(C, "-std=gnu17"),
    cl("/std:clatest").vcxproj("LanguageStandard_C", "stdclatest").since(17).gnu_if(C, "-std=gnu2x").llvm_refuses(),
    cl("/permissive").vcxproj("ConformanceMode", "false").since(15),
    cl("/permissive-").vcxproj("ConformanceMode", "true").since(15),
    cl("/Za").sets_true("DisableLanguageExtensions").llvm_refuses(),
    cl("/J").vcproj("DefaultCharIsUnsigned", "true").gnu("-funsigned-char"),
    cl("/utf-8"),
    cl("/source-charset:").takes(Required).gnu_if(Gcc, "-finput-charset={charset}").matters(Always),
    cl("/execution-charset:").takes(Required).gnu_if(Gcc, "-fexec-charset={charset}").matters(Always),
    cl("/GR").sets_true("RuntimeTypeInfo"),
    cl("/GR-").sets_false("RuntimeTypeInfo").gnu_if(Cxx, "-fno-rtti"),
    cl("/EHsc").property("ExceptionHandling", "1", "Sync"),
    cl("/GX").property("ExceptionHandling", "1", "Sync"),
    cl("/EHa").property("ExceptionHandling", "2", "Async").matters(Always),
    cl("/EHs").vcxproj("ExceptionHandling", "SyncCThrow"),
    cl("/EHs-c-").property("ExceptionHandling", "0", "false").gnu_if(Cxx, "-fno-exceptions"),
    cl("/openmp").vcproj("OpenMP", "true").vcxproj("OpenMPSupport", "true").gnu("-fopenmp").also_links(),
    cl("/openmp-").vcproj("OpenMP", "false").vcxproj("OpenMPSupport", "false"),
    cl("/Zc:wchar_t").sets_true("TreatWChar_tAsBuiltInType"),
    cl("/Zc:wchar_t-").sets_false("TreatWChar_tAsBuiltInType").matters(Always),
    cl("/Zc:forScope").sets_true("ForceConformanceInForLoopScope"),
    cl("/Zc:forScope-").sets_false("ForceConformanceInForLoopScope").llvm_refuses().matters(Always),
    cl("/Zc:inline").vcxproj("RemoveUnreferencedCodeData", "true").since(14),
    cl("/Zc:inline-").vcxproj("RemoveUnreferencedCodeData", "false").since(14).llvm_refuses(),
    cl("/Zc:rvalueCast").vcxproj("EnforceTypeConversionRules", "true").since(14),
    cl("/Zc:rvalueCast-").vcxproj("EnforceTypeConversionRules", "false").since(14).llvm_refuses(),
    cl("/Zc:preprocessor").vcxproj("UseStandardPreprocessor", "true").since(16).llvm_refuses(),
    cl("/Zc:preprocessor-").vcxproj("UseStandardPreprocessor", "false").since(16).llvm_refuses(),
    cl("/Zc:__cplusplus").group("CplusplusMacro"),
    cl("/Zc:__cplusplus-").group("CplusplusMacro").llvm_refuses(),
    cl("/Zc:char8_t").group("Char8").gnu_if(Cxx, "-fchar8_t"),
    cl("/Zc:char8_t-").group("Char8").gnu_if(Cxx, "-fno-char8_t"),
    cl("/Zc:threadSafeInit").group("ThreadSafeInit"),
    cl("/Zc:threadSafeInit-").group("ThreadSafeInit").gnu_if(Cxx, "-fno-threadsafe-statics"),
    cl("/Zc:strictStrings").group("StrictStrings"),
    cl("/Zc:strictStrings-").group("StrictStrings").llvm_refuses(),
    cl("/Zc:twoPhase-"),
    cl("/Zc:throwingNew").llvm_refuses(),
    cl("/Zc:externConstexpr").llvm_refuses(),
    cl("/Zc:referenceBinding").llvm_refuses(),
    cl("/Zc:lambda").llvm_refuses(),

    // Optimization
    cl("/Od").property("Optimization", "0", "Disabled").gnu("-O0"),
    cl("/O1").property("Optimization", "1", "MinSpace").gnu("-Os"),
    cl("/O2").property("Optimization", "2", "MaxSpeed").gnu("-O2"),
    cl("/Ox").property("Optimization", "3", "Full").gnu("-O2"),
    cl("/Ob0").vcxproj("InlineFunctionExpansion", "Disabled").gnu("-fno-inline"),
    cl("/Ob1").property("InlineFunctionExpansion", "1", "OnlyExplicitInline"),
    cl("/Ob2").property("InlineFunctionExpansion", "2", "AnySuitable"),
    cl("/Ob3").group("InlineFunctionExpansion"),
    cl("/Ot").property("FavorSizeOrSpeed", "1", "Speed"),
    cl("/Os").property("FavorSizeOrSpeed", "2", "Size"),
    cl("/Oi").vcproj("EnableIntrinsicFunctions", "true").vcxproj("IntrinsicFunctions", "true"),
    cl("/Oi-").vcproj("EnableIntrinsicFunctions", "false").vcxproj("IntrinsicFunctions", "false"),
    cl("/Oy").sets_true("OmitFramePointers").gnu("-fomit-frame-pointer"),
    cl("/Oy-").sets_false("OmitFramePointers").gnu("-fno-omit-frame-pointer"),
    cl("/Op").llvm_refuses(),
    cl("/GT").sets_true("EnableFiberSafeOptimizations").llvm_refuses(),
    // Fat objects work with any archiver. Elsewhere LTO needs a plug-in that may be missing.
    cl("/GL").sets_true("WholeProgramOptimization").llvm_refuses()
        .gnu_if(LinuxGcc, "-flto=auto -ffat-lto-objects").gnu_if(MacOs, "-flto").also_links(),
    cl("/GL-").sets_false("WholeProgramOptimization").llvm_refuses(),

    // Code generation
    cl("/MT").property("RuntimeLibrary", "0", "MultiThreaded"),
    cl("/MTd").property("RuntimeLibrary", "1", "MultiThreadedDebug").role(Role::DebugRuntime).gnu("-D_DEBUG"),
    cl("/MD").property("RuntimeLibrary", "2", "MultiThreadedDLL"),
    cl("/MDd").property("RuntimeLibrary", "3", "MultiThreadedDebugDLL").role(Role::DebugRuntime).gnu("-D_DEBUG"),
    cl("/Zl").sets_true("OmitDefaultLibName"),
    cl("/GF").sets_true("StringPooling"),
    cl("/GF-").sets_false("StringPooling"),
    cl("/Gy").vcproj("EnableFunctionLevelLinking", "true").vcxproj("FunctionLevelLinking", "true").gnu("-ffunction-sections"),
    cl("/Gy-").vcproj("EnableFunctionLevelLinking", "false").vcxproj("FunctionLevelLinking", "false"),
    cl("/Gw").group("DataSections").gnu("-fdata-sections"),
    cl("/Gw-").group("DataSections"),
    cl("/Gd").property("CallingConvention", "0", "Cdecl"),
    cl("/Gr").property("CallingConvention", "1", "FastCall").matters(Windows32),
    cl("/Gz").property("CallingConvention", "2", "StdCall").matters(Windows32),
    cl("/Gv").vcxproj("CallingConvention", "VectorCall").since(12).matters(Windows),
    cl("/Zp1").property("StructMemberAlignment", "1", "1Byte").gnu("-fpack-struct=1").caution(PACKS_SYSTEM_HEADERS),
    cl("/Zp2").property("StructMemberAlignment", "2", "2Bytes").gnu("-fpack-struct=2").caution(PACKS_SYSTEM_HEADERS),
    cl("/Zp4").property("StructMemberAlignment", "3", "4Bytes").gnu("-fpack-struct=4").caution(PACKS_SYSTEM_HEADERS),
    cl("/Zp8").property("StructMemberAlignment", "4", "8Bytes"),
    cl("/Zp16").property("StructMemberAlignment", "5", "16Bytes"),
    cl("/fp:precise").property("FloatingPointModel", "0", "Precise"),
    cl("/fp:strict").property("FloatingPointModel", "1", "Strict").gnu("-frounding-math -ffp-contract=off"),
    cl("/fp:fast").property("FloatingPointModel", "2", "Fast").gnu("-ffast-math"),
    cl("/fp:except").sets_true("FloatingPointExceptions").gnu("-ftrapping-math"),
    cl("/fp:except-").sets_false("FloatingPointExceptions"),
    cl("/arch:IA32").vcxproj(INSTRUCTION_SET, "NoExtensions").since(11).llvm_refuses(),
    cl("/arch:SSE").property(INSTRUCTION_SET, "1", "StreamingSIMDExtensions").gnu_if(X86, "-msse").matters(NotX86).llvm_refuses(),
    cl("/arch:SSE2").property(INSTRUCTION_SET, "2", "StreamingSIMDExtensions2").gnu_if(X86, "-msse2").matters(NotX86).llvm_refuses(),
    cl("/arch:AVX").vcxproj(INSTRUCTION_SET, "AdvancedVectorExtensions").since(11).gnu_if(X86, "-mavx").matters(NotX86),
    cl("/arch:AVX2").vcxproj(INSTRUCTION_SET, "AdvancedVectorExtensions2").since(12).gnu_if(X86, "-mavx2 -mfma -mbmi -mbmi2").matters(NotX86),
    cl("/arch:AVX512").vcxproj(INSTRUCTION_SET, "AdvancedVectorExtensions512").since(16)
        .gnu_if(X86, "-mavx512f -mavx512cd -mavx512bw -mavx512dq -mavx512vl -mfma -mbmi -mbmi2").matters(NotX86),
    cl("/Qpar").vcxproj("EnableParallelCodeGeneration", "true").since(11).llvm_refuses(),
    cl("/hotpatch").vcxproj("CreateHotpatchableImage", "true"),
    cl("/bigobj").gnu_if(WindowsGcc, "-Wa,-mbig-obj"),

    // Windows CE on ARM
    cl("/QRarch4").vcproj("CompileForArchitecture", "0").llvm_refuses(),
    cl("/QRarch5").vcproj("CompileForArchitecture", "1").llvm_refuses(),
    cl("/QRarch4t").vcproj("CompileForArchitecture", "2").llvm_refuses(),
    cl("/QRarch5t").vcproj("CompileForArchitecture", "3").llvm_refuses(),
    cl("/QRinterwork").vcproj("InterworkCalls", "true").llvm_refuses(),
    cl("/QRfpe").vcproj("EnableFloatingPointEmulation", "true").llvm_refuses(),

    // Checks and debugging
    cl("/Z7").property("DebugInformationFormat", "1", "OldStyle").gnu("-g"),
    cl("/Zi").property("DebugInformationFormat", "3", "ProgramDatabase").gnu("-g"),
    cl("/ZI").property("DebugInformationFormat", "4", "EditAndContinue").gnu("-g").llvm_refuses(),
    cl("/JMC").vcxproj("SupportJustMyCode", "true").since(15),
    cl("/JMC-").vcxproj("SupportJustMyCode", "false").since(15),
    cl("/RTCs").property("BasicRuntimeChecks", "1", "StackFrameRuntimeCheck"),
    cl("/RTCu").property("BasicRuntimeChecks", "2", "UninitializedLocalUsageCheck"),
    cl("/RTC1").property("BasicRuntimeChecks", "3", "EnableFastChecks"),
    cl("/RTCsu").property("BasicRuntimeChecks", "3", "EnableFastChecks"),
    cl("/GZ").property("BasicRuntimeChecks", "3", "EnableFastChecks").llvm_refuses(),
    cl("/RTCc").sets_true("SmallerTypeCheck"),
    cl("/GS").sets_true("BufferSecurityCheck").gnu_if(NotWindows, "-fstack-protector-strong"),
    cl("/GS-").sets_false("BufferSecurityCheck").gnu("-fno-stack-protector"),
    cl("/sdl").vcxproj("SDLCheck", "true").since(11),
    cl("/sdl-").vcxproj("SDLCheck", "false").since(11),
    cl("/guard:cf").vcxproj("ControlFlowGuard", "Guard").since(14).gnu_if(LinuxX86, "-fcf-protection").matters(Always),
    cl("/Qspectre").vcxproj("SpectreMitigation", "Spectre").since(15).llvm_refuses().matters(Always),
    cl("/fsanitize=address").vcxproj("EnableASAN", "true").since(16)
        .gnu_if(NotWindows, "-fsanitize=address").also_links().matters(Always),
    cl("/analyze").sets_true("EnablePREfast").llvm_refuses(),
    cl("/analyze-").sets_false("EnablePREfast"),

    // Warnings and messages
    cl("/nologo").sets_true("SuppressStartupBanner"),
    cl("/W0").property("WarningLevel", "0", "TurnOffAllWarnings").gnu("-w"),
    cl("/w").property("WarningLevel", "0", "TurnOffAllWarnings").gnu("-w"),
    cl("/W1").property("WarningLevel", "1", "Level1"),
    cl("/W2").property("WarningLevel", "2", "Level2"),
    cl("/W3").property("WarningLevel", "3", "Level3").gnu("-Wall"),
    cl("/W4").property("WarningLevel", "4", "Level4").gnu("-Wall -Wextra"),
    cl("/Wall").vcxproj("WarningLevel", "EnableAllWarnings").gnu("-Wall -Wextra -Wpedantic"),
    cl("/WX").vcproj("WarnAsError", "true").vcxproj("TreatWarningAsError", "true").gnu("-Werror"),
    cl("/WX-").vcproj("WarnAsError", "false").vcxproj("TreatWarningAsError", "false"),
    warning_numbers("/wd").argument_property("DisableSpecificWarnings"),
    warning_numbers("/we").vcxproj_argument("TreatSpecificWarningsAsErrors"),
    warning_numbers("/wo"),
    warning_numbers("/w1"),
    warning_numbers("/w2"),
    warning_numbers("/w3"),
    warning_numbers("/w4"),
    cl("/Wp64").vcproj("Detect64BitPortabilityProblems", "true").llvm_refuses(),
    cl("/external:W0").vcxproj("ExternalWarningLevel", "TurnOffAllWarnings").since(16),
    cl("/external:W1").vcxproj("ExternalWarningLevel", "Level1").since(16),
    cl("/external:W2").vcxproj("ExternalWarningLevel", "Level2").since(16),
    cl("/external:W3").vcxproj("ExternalWarningLevel", "Level3").since(16),
    cl("/external:W4").vcxproj("ExternalWarningLevel", "Level4").since(16),
    cl("/external:anglebrackets").vcxproj("TreatAngleIncludeAsExternal", "true").since(16).llvm_refuses(),
    cl("/diagnostics:classic").vcxproj("DiagnosticsFormat", "Classic").since(15),
    cl("/diagnostics:column").vcxproj("DiagnosticsFormat", "Column").since(15),
    cl("/diagnostics:caret").vcxproj("DiagnosticsFormat", "Caret").since(15),
    cl("/FC").sets_true("UseFullPaths"),
    cl("/errorReport:none").property("ErrorReporting", "0", "None"),
    cl("/errorReport:prompt").property("ErrorReporting", "1", "Prompt"),
    cl("/errorReport:queue").property("ErrorReporting", "2", "Queue"),
    cl("/errorReport:send").vcxproj("ErrorReporting", "Send"),

    // Output files
    intermediate("/Fo").vcproj_argument("ObjectFile").vcxproj_argument("ObjectFileName"),
    intermediate("/Fd").argument_property("ProgramDataBaseFileName"),
    intermediate("/Fp").vcproj_argument("PrecompiledHeaderFile").vcxproj_argument("PrecompiledHeaderOutputFile"),
    intermediate("/Fa").argument_property("AssemblerListingLocation"),
    intermediate("/Fe").llvm_refuses(),
    cl("/FA").property("AssemblerOutput", "1", "AssemblyCode"),
    cl("/FAcs").property("AssemblerOutput", "2", "All"),
    cl("/FAc").property("AssemblerOutput", "3", "AssemblyAndMachineCode"),
    cl("/FAs").property("AssemblerOutput", "4", "AssemblyAndSourceCode"),
    cl("/FR").takes(Optional).property("BrowseInformation", "1", "true").argument_property("BrowseInformationFile").llvm_refuses(),
    cl("/Fr").takes(Optional).vcproj("BrowseInformation", "2").vcproj_argument("BrowseInformationFile").llvm_refuses(),
    cl("/Fx").sets_true("ExpandAttributedSource").llvm_refuses(),
    cl("/doc").takes(Optional).sets_true("GenerateXMLDocumentationFiles").argument_property("XMLDocumentationFileName").llvm_refuses(),

    // The compiler's own work
    cl("/MP").takes(Optional).joined(Digits).vcxproj("MultiProcessorCompilation", "true").vcxproj_argument("ProcessorNumber").llvm_refuses(),
    cl("/Gm").sets_true("MinimalRebuild").llvm_refuses(),
    cl("/Gm-").sets_false("MinimalRebuild").llvm_refuses(),
    cl("/FD").llvm_refuses(),
    cl("/FS"),
    cl("/Brepro"),

    // Managed code
    cl("/clr").vcproj("ManagedExtensions", "1").vcxproj("CompileAsManaged", "true").llvm_refuses().matters(Always),
    cl("/clr:pure").vcproj("ManagedExtensions", "2").vcxproj("CompileAsManaged", "Pure").llvm_refuses().matters(Always),
    cl("/clr:safe").vcproj("ManagedExtensions", "3").vcxproj("CompileAsManaged", "Safe").llvm_refuses().matters(Always),
    cl("/clr:oldSyntax").vcproj("ManagedExtensions", "4").vcxproj("CompileAsManaged", "OldSyntax").until(12).llvm_refuses().matters(Always),
    cl("/clr:noAssembly").group("CompileAsManaged").llvm_refuses().matters(Always),
    cl("/FU").takes(List).argument_property("ForcedUsingFiles").llvm_refuses(),
    cl("/AI").takes(List).argument_property("AdditionalUsingDirectories").llvm_refuses(),
];
