//! Visual Studio files, read back by tools that we did not write, and Windows programs under Wine.

mod configured;
mod demo;
mod document;
mod msbuild;
mod names;
mod paper;
mod readers;
mod releases;
mod settings;
mod trees;
mod wine;

const FORMATS: [&str; 11] = [
    "vc6", "vc8", "vc9", "vc10", "vc11", "vc12", "vc14", "vs2017", "vs2019", "vs2022", "vs2026",
];

/// Something that scripts/setup/visual-studio.sh installs.
fn test_tool(path: &str) -> String {
    let path = xcpp_testkit::repository()
        .join("target/test-tools")
        .join(path);
    assert!(
        path.exists(),
        "{path} is missing; run scripts/setup/visual-studio.sh"
    );
    path.into()
}

/// A root with the one project `p`. `body` follows its first two lines.
fn project(kind: &str, body: &str, files: &[&str]) -> xcpp_testkit::Sandbox {
    let sandbox = xcpp_testkit::sandbox!();
    let text = format!("$TARGET_TYPE = \"{kind}\"\n$ROOT_TO_PROJDIR = \"p\"\n{body}\n");
    sandbox.write("p/src/p.xcpj", text).write(".xcwsroot", "");
    sandbox.write("W.xcws", "\"W\" { \"p\" }");
    for file in files {
        sandbox.write(file, "");
    }
    sandbox
}
