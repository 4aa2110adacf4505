//! `config` blocks and selectors.

use crate::support::*;

const CONFIGURATIONS: &str = r#"
    config
    {
        "Debug|Win32" ["MBCS"]
        "Release|Win32" ["MBCS"]
        "Debug Wide|Win32" ["Debug" "Unicode"]
    }
    config { "Release|Handheld 2005 (ARMV4)" ["WinCE"] }"#;
const NAMES: [&str; 4] = [
    "Debug|Win32",
    "Release|Win32",
    "Debug Wide|Win32",
    "Release|Handheld 2005 (ARMV4)",
];

#[test]
fn blocks_add_up_and_a_switch_reaches_those_below_it() {
    let tree = Tree::new(&format!(
        "+cpp {{ /D \"$(CONFIG)+$(PLATFORM)\" }} {CONFIGURATIONS} {{}}"
    ));
    assert_eq!(strings(&tree.describe("").json()["configurations"]), NAMES);
    for name in NAMES {
        let expected = format!("/D\"{}\"", name.replace('|', "+"));
        assert_eq!(tree.switches("cpp", &format!("-c '{name}'")), expected);
    }
}

#[test]
fn a_bar_means_and_and_a_comma_means_or() {
    // For each selector, whether it holds in each of the configurations.
    let selectors = [
        ("", "yyyy"),
        (r#""Release""#, "-y-y"),
        (r#""Debug""#, "y-y-"),
        (r#""Debug Wide""#, "--y-"),
        (r#""Win32""#, "yyy-"),
        (r#""Handheld 2005 (ARMV4)""#, "---y"),
        (r#""Release|Win32""#, "-y--"),
        (r#""Win32|Release""#, "-y--"),
        (r#""Release|WinCE""#, "---y"),
        (r#""Unicode", "WinCE""#, "--yy"),
        (r#""Console Application""#, "yyyy"),
        (r#""Application", "Static Library""#, "----"),
        (r#""VC9""#, "yyyy"),
        (r#""vc8", "gcc""#, "----"),
        (
            r#""WinCE|Console Application|vc9", "Debug|MBCS|Application", "Unicode""#,
            "--yy",
        ),
    ];
    let blocks = selectors.iter().enumerate();
    let blocks = blocks.map(|(n, (selector, _))| format!("+cpp({selector}) {{ /D \"S{n}\" }}\n"));
    let tree = Tree::new(&format!(
        "{CONFIGURATIONS} {} {{}}",
        blocks.collect::<String>()
    ));
    for (index, name) in NAMES.iter().enumerate() {
        let switches = tree.switches("cpp", &format!("--compiler vc9 -c '{name}'"));
        for (n, (selector, holds)) in selectors.iter().enumerate() {
            let expected = holds.as_bytes()[index] == b'y';
            assert_eq!(
                switches.contains(&format!("\"S{n}\"")),
                expected,
                "{selector} in {name}"
            );
        }
    }
}

#[test]
fn a_configuration_that_was_never_declared_cannot_be_chosen() {
    let tree = Tree::new(&format!("{CONFIGURATIONS} {{}}"));
    let outcome = tree.describe("-c 'Debug Wide|Handheld 2005 (ARMV4)'");
    outcome.fails().says("Debug Wide|Win32");
}
