//! Options with which a tool's result is more than its declared outputs, or rests on more than its files.

const WRITES_MORE: &str = "makes the tool write further files";
const NAMES_PLACE: &str = "ties the result to this directory";
const READS_PROFILE: &str = "reads profiles that the compiler does not list";

/// The starts of options, each with the end of a sentence.
const OBSTACLES: [(&str, &str); 29] = [
    ("--coverage", NAMES_PLACE),
    ("-coverage", NAMES_PLACE),
    ("-ftest-coverage", NAMES_PLACE),
    ("-fprofile-arcs", NAMES_PLACE),
    ("-fprofile-generate", NAMES_PLACE),
    ("-fcoverage-mapping", NAMES_PLACE),
    ("-gsplit-dwarf", NAMES_PLACE),
    ("-fprofile-use", READS_PROFILE),
    ("-fbranch-probabilities", READS_PROFILE),
    (
        "-fmodule",
        "reads or writes modules that the compiler does not list",
    ),
    ("-save-temps", WRITES_MORE),
    ("--save-temps", WRITES_MORE),
    ("-fdump-", WRITES_MORE),
    ("-fstack-usage", WRITES_MORE),
    ("-fcallgraph-info", WRITES_MORE),
    ("-ftime-trace", WRITES_MORE),
    ("-fopt-info", WRITES_MORE),
    ("-fsave-optimization-record", WRITES_MORE),
    ("-foptimization-record-file", WRITES_MORE),
    ("-fdiagnostics-format=sarif-file", WRITES_MORE),
    ("-fdiagnostics-format=json-file", WRITES_MORE),
    ("--serialize-diagnostics", WRITES_MORE),
    ("-aux-info", WRITES_MORE),
    ("-MJ", WRITES_MORE),
    ("-Map", WRITES_MORE),
    ("--Map", WRITES_MORE),
    ("--output-def", WRITES_MORE),
    ("--pdb", WRITES_MORE),
    ("-Wa,-a", WRITES_MORE),
];

/// The first word that keeps a result from being used elsewhere, and what it does.
pub fn obstacle_to_sharing<'w>(
    mut words: impl Iterator<Item = &'w str>,
) -> Option<(&'w str, &'static str)> {
    words.find_map(|word| {
        let is_native = word.starts_with("-m") && word.split('+').next()?.ends_with("=native");
        let listed = OBSTACLES
            .iter()
            .find(|(start, _)| word.starts_with(start))
            .map(|(_, effect)| *effect);
        Some((
            word,
            listed.or(is_native.then_some("depends on this machine's processor"))?,
        ))
    })
}
