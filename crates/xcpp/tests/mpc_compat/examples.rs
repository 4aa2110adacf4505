//! ACE's 208 example projects, for each type that Debian's MPC has.

use crate::compare::{Files, assert_same, environment, sorted_hashes, written_by};
use xcpp_testkit::{repository, sandbox};

pub const EXAMPLES: &str = "/usr/share/doc/libace-dev/examples";

macro_rules! types {
    ($($name:ident)*) => {$(
        #[test]
        #[ignore = "needs mpc-ace and libace-doc"]
        fn $name() {
            let sandbox = sandbox!();
            sandbox.copy_directory(EXAMPLES, "examples");
            let line = format!("mwc -type {} examples.mwc", stringify!($name));
            let files = assert_same(&sandbox, "examples", &line);
            assert!(files > 80, "only {files} files");
        }
    )*};
}

types!(automake bmake gnuace html make nmake vc6 vc7 vc71 vc8 vc9 vc10 vc11 vc12 vc14 vs2017 vs2019 vs2022);

/// All other comparisons rest on this.
#[test]
#[ignore = "needs mpc-ace and libace-doc"]
fn sorting_the_hashes_changes_only_what_perl_leaves_to_chance() {
    let sandbox = sandbox!();
    sandbox.copy_directory(format!("{EXAMPLES}/Reactor"), "examples");
    let perl = |seed: u32, variables: &str| {
        // With these, the seed alone decides the order of a hash, and no disk that of the files.
        let fixed = format!("PERL_HASH_SEED={seed} PERL_PERTURB_KEYS=0 MPC_ALWAYS_SORT=1");
        let line = format!("{fixed} {variables} mwc-ace -type gnuace");
        written_by(&sandbox, "examples", &line).unwrap()
    };
    let sorted = perl(1, &sorted_hashes());
    assert_eq!(sorted, perl(2, &sorted_hashes()));
    let first = perl(1, "");
    assert!(sorted.keys().eq(first.keys()));
    // A file that sorting changed must be seen to vary. Which seed shows that is up to Perl's hash
    // function, so they are tried until one has.
    let mut steady = first.clone();
    let changed = |steady: &Files| {
        let paths = steady.keys().filter(|path| sorted[*path] != steady[*path]);
        Vec::from_iter(paths.cloned())
    };
    for seed in 2..=64 {
        let other = perl(seed, "");
        steady.retain(|path, text| other[path] == *text);
        if seed >= 4 && steady.len() < first.len() && changed(&steady).is_empty() {
            break;
        }
    }
    assert_eq!(changed(&steady), [""; 0]);
    assert!(steady.len() > 30 && steady.len() < first.len());
}

#[test]
#[ignore = "needs mpc-ace and libace-doc"]
fn the_script_for_users_tells_same_files_from_different_ones() {
    let sandbox = sandbox!();
    sandbox.copy_directory(format!("{EXAMPLES}/Reactor"), "examples");
    sandbox.write("examples/all.mwc", "workspace {\n}\n");
    let xcpp = env!("CARGO_BIN_EXE_xcpp");
    sandbox.script(
        "other",
        &format!("'{xcpp}' \"$@\" -value_project macros+=OTHER"),
    );
    let before = sandbox.snapshot("examples");
    let compare = |binary: &str| {
        let script = repository().join("scripts/compare-mpc");
        let line = format!("'XCPP={binary}' '{script}' examples/all.mwc -type gnuace");
        sandbox.run(&format!("{} {line}", environment()))
    };
    compare(xcpp).succeeds().says("files; 0 differ");
    compare("other").fails().says("-DOTHER");
    assert_eq!(sandbox.snapshot("examples"), before);
}
