use xcpp_testkit::{Outcome, repository, sandbox};

#[test]
#[ignore = "needs vscode-tmgrammar-test"]
fn the_grammar_gives_each_construct_its_scope() {
    let runner = "target/test-tools/textmate/node_modules/.bin/vscode-tmgrammar-test";
    let mut command = sandbox!().command(repository().join(runner).as_str());
    command.current_dir(repository().join("editors"));
    command.args(["--config", "vscode/package.json", "grammar-test.xcpj"]);
    Outcome::of(&mut command)
        .succeeds()
        .says("✓ grammar-test.xcpj");
}
