//! Debug and Release for a project whose language has no configurations.

use xcpp_model::{Compiler, Configuration, Os, Setting, Switch, Tool, Variant};
use xcpp_source::Place;

/// The standard configurations that `compiler` can build, with the switches that tell Debug from
/// Release and those without which Microsoft's compiler is not a standard one.
pub fn standard_variants(compiler: Compiler, place: &Place) -> Vec<Variant> {
    let os = compiler.target_os();
    let mut configurations = Configuration::standard();
    configurations.retain(|configuration| configuration.os() == Some(os));
    let variants = configurations.into_iter().map(|configuration| {
        let (for_compiler, for_linker) = match (configuration.name.as_str(), os) {
            ("Debug", Os::Windows) if !compiler.is_msvc_style() => {
                ("/nologo /EHsc /Od /Zi", "/NOLOGO /DEBUG")
            }
            ("Debug", Os::Windows) => ("/nologo /EHsc /MDd /Od /Zi", "/NOLOGO /DEBUG"),
            ("Debug", _) => ("/Zi", ""),
            (_, Os::Windows) => ("/nologo /EHsc /MD /O2", "/NOLOGO"),
            _ => ("/O2", ""),
        };
        let mut variant = Variant::new(configuration);
        for (tool, words) in [(Tool::Compiler, for_compiler), (Tool::Linker, for_linker)] {
            let known = words.split_whitespace();
            for (switch, _) in known.filter_map(|word| xcpp_switches::lookup(tool, word)) {
                let setting = Setting::new(Switch::Known(switch, None), place);
                variant.switches_mut(tool).add(setting);
            }
        }
        variant
    });
    variants.collect()
}
