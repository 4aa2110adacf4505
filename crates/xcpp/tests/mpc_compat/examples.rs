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
        let line = format!("PERL_HASH_SEED={seed} {variables} mwc-ace -type gnuace");
        written_by(&sandbox, "examples", &line).unwrap()
    };
    let sorted = perl(1, &sorted_hashes());
    assert_eq!(sorted, perl(2, &sorted_hashes()));
    let plain = Vec::from_iter((1..=4).map(|seed| perl(seed, "")));
    let (steady, varying): (Vec<_>, Vec<_>) = plain[0]
        .iter()
        .partition(|(path, text)| plain.iter().all(|run: &Files| run[*path] == **text));
    assert!(steady.len() > 30 && !varying.is_empty());
    assert!(sorted.keys().eq(plain[0].keys()));
    for (path, text) in steady {
        assert_eq!(sorted[path], *text, "{path}");
    }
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
