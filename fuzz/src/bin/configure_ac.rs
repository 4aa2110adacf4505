#![no_main]

use xcpp_fuzz::{show, tree_with};
use xcpp_mpc::{Installation, Session};
use xcpp_mpc_templates::{Generator, ProjectType};

// The `automake` type rewrites the lists of makefiles in the user's `configure.ac`.
libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    tree_with("app/app.mpc", b"project {\n}\n");
    tree_with("fuzz.mpd", b"\n");
    tree_with("fuzz.mpt", b"");
    tree_with(
        "all.mwc",
        b"workspace {\n associate(ssl) {\n app\n }\n app\n}\n",
    );
    let tree = tree_with("configure.ac", data);
    let (installation, start) = (Installation::default(), tree.roots()[0].as_str());
    let arguments = ["-include", start, "-template", "fuzz", "-ti", "fuzz"].map(String::from);
    let options = installation.options(&tree, start, &arguments).unwrap();
    let kind = ProjectType::named("automake").unwrap();
    let session = Session::new(
        &tree,
        &installation,
        start,
        kind.target(tree.disk()),
        options,
    );
    let mut generator = Generator::new(&session, kind, String::new());
    for mut workspace in session.read_workspaces("all.mwc").unwrap() {
        let written = generator.write_workspace(&mut workspace);
        written.err().unwrap_or_default().distinct().for_each(show);
    }
});
