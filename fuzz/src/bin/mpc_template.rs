#![no_main]

use xcpp_fuzz::{show, tree_with};
use xcpp_mpc::{Installation, Session};
use xcpp_mpc_templates::{Generator, ProjectType};

const PROJECT: &[u8] = b"project(app) : base {
  exename = app
  libs += a b
  Define_Custom(IDL) {
    command = idl
    inputext = .idl
    header_outputext = .h
  }
}";

// The template comes before a line of dashes, and its input file after it.
libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let text = String::from_utf8_lossy(data);
    // `create_aux_file` would let a random template write anywhere.
    if text.to_lowercase().contains("aux_file") {
        return;
    }
    let (template, inputs) = text.split_once("\n---\n").unwrap_or((&text, ""));
    tree_with("app/app.mpc", PROJECT);
    tree_with("app/fuzz.mpd", template.as_bytes());
    let tree = tree_with("app/fuzz.mpt", inputs.as_bytes());
    let (installation, start) = (Installation::default(), tree.roots()[0].join("app"));
    let arguments = "-include . -include .. -template fuzz -ti fuzz".split(' ');
    let arguments: Vec<_> = arguments.map(String::from).collect();
    let options = installation
        .options(&tree, start.as_str(), &arguments)
        .unwrap();
    let kind = ProjectType::named(["make", "vc9"][data.len() % 2]).unwrap();
    let target = kind.target(tree.disk());
    let session = Session::new(&tree, &installation, start.as_str(), target, options);
    let mut workspace = session.read_projects("app.mpc").unwrap();
    let written = Generator::new(&session, kind, String::new()).write_projects(&mut workspace);
    written.err().unwrap_or_default().distinct().for_each(show);
    session.take_messages().distinct().for_each(show);
});
