use xcpp_testkit::{Outcome, repository, sandbox};

#[test]
#[ignore = "needs dpkg-dev and man"]
fn each_package_holds_a_binary_that_works_away_from_the_checkout() {
    let sandbox = sandbox!();
    let mut package = sandbox.command(repository().join("scripts/package").as_str());
    Outcome::of(package.args(["packages", env!("CARGO_BIN_EXE_xcpp")])).succeeds();
    let unpack = "mkdir archive
        tar -xzf packages/xcpp-*.tar.gz -C archive --strip-components=1
        dpkg-deb --extract packages/xcpp_*.deb debian
        dpkg-deb --field packages/xcpp_*.deb Version Depends";
    let fields = sandbox.shell(unpack).succeeds();
    fields.says(env!("CARGO_PKG_VERSION")).says("libc6");
    sandbox.copy_directory(repository().join("examples/shapes"), "shapes");
    for (prefix, out) in [("archive", "one"), ("debian/usr", "two")] {
        let outcome = sandbox.run(&format!("{prefix}/bin/xcpp run shapes -o {out}"));
        outcome.succeeds().says("area");
        let manual = sandbox.run(&format!("man --warnings -M {prefix}/share/man xcpp"));
        manual.succeeds().says("XCPP INIT").never_says("troff:");
        let complete = format!(
            "bash -c '. {prefix}/share/bash-completion/completions/xcpp
            COMP_WORDS=(xcpp desc) COMP_CWORD=1; _xcpp xcpp desc xcpp; echo $COMPREPLY'"
        );
        sandbox.shell(&complete).prints("describe");
        for file in ["doc/xcpp/LICENSE-MIT", "xcpp/vscode/xcpp.tmLanguage.json"] {
            assert!(sandbox.exists(&format!("{prefix}/share/{file}")), "{file}");
        }
    }
}
