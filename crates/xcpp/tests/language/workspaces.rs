//! Workspace files.

use crate::support::*;

fn tree(workspaces: &str) -> Tree {
    let plain = [
        "Acme/base",
        "Acme/Tools/gen",
        "Acme/Tools/pack",
        "Acme/unused",
    ];
    let tree = plain
        .iter()
        .fold(Tree::empty(), |tree, path| tree.library(path, ""));
    let uses_base = "subproj { \"Acme/base\" }";
    tree.library("Acme/net", uses_base)
        .library("Acme/app", uses_base)
        .add(workspaces)
}

#[test]
fn a_workspace_has_its_members_their_subprojects_and_those_of_its_children_once_each() {
    let tree = tree(
        r#"
        --- upper/anywhere/ws.xcws
        "Studio" { "Acme/Left.xcws" "Acme/Right.xcws" "Acme/app" "Acme/app" }
        --- lower/Acme/Left.xcws
        "Left" { "Acme/Shared.xcws" }
        --- lower/Acme/Right.xcws
        "Right" { "Acme/Shared.xcws" @for (t in [gen, pack]) @str(Acme/Tools/t) }
        --- lower/Acme/Shared.xcws
        "Shared" { "Acme/net" }
        "#,
    );
    let description = tree.run("describe anywhere/ws.xcws --json").json();
    assert_eq!(description["workspace"], "Studio");
    assert_eq!(names(&description), ["app", "base", "gen", "net", "pack"]);
    tree.run("gen anywhere/ws.xcws -G vc9").succeeds();
    assert_eq!(
        tree.0
            .read("out/build/Studio.sln")
            .matches(".vcproj")
            .count(),
        5
    );
}

#[test]
fn nesting_orders_the_build_and_is_inherited() {
    let tree = tree(
        r#"
        --- upper/ws.xcws
        "Studio" { "Acme/app" { "Acme/net" { "Acme/Tools/pack" } "Tools.xcws" } }
        --- lower/Tools.xcws
        "Tools" { "Acme/Tools/gen" { "Acme/unused" } }
        "#,
    );
    let description = tree.run("describe ws.xcws --json").json();
    let list = |project, key: &str| strings(&named(&description, project)[key]);
    assert_eq!(list("app", "depends"), ["base", "net", "gen", "unused"]);
    assert_eq!(list("app", "after"), ["net", "gen", "unused"]);
    assert_eq!(list("net", "after"), ["pack"]);
    assert_eq!(list("gen", "after"), ["unused"]);
}

#[test]
fn a_workspace_sees_the_variables_of_the_configuration() {
    let tree = tree(
        r#"
        --- upper/ws.xcws
        "Studio-$(Edition)" { "Acme/base" @if (_Edition_ == "full") "Acme/net" }
        "#,
    );
    for (edition, projects) in [("lite", &["base"][..]), ("full", &["base", "net"])] {
        let description = tree
            .run(&format!("describe ws.xcws --json -D Edition={edition}"))
            .json();
        assert_eq!(description["workspace"], format!("Studio-{edition}"));
        assert_eq!(names(&description), projects);
    }
}

#[test]
fn the_nearest_marker_above_a_workspace_is_the_root() {
    let tree = tree("--- lower/.xcwsroot\n--- lower/Acme/deep/ws.xcws\n\"W\" { \"Acme/net\" }");
    let description = tree
        .0
        .run("xcpp describe lower/Acme/deep/ws.xcws --json")
        .json();
    assert_eq!(
        strings(&description["roots"]),
        [tree.0.path("lower").as_str()]
    );
    assert_eq!(names(&description), ["base", "net"]);
}
