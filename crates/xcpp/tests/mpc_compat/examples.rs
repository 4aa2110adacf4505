//! ACE's 208 example projects, for each type that Debian's MPC has.

use crate::compare::assert_same;
use xcpp_testkit::sandbox;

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
