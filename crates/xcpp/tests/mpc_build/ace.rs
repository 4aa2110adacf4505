//! The examples of ACE, as Debian installs them.

use xcpp_testkit::{sandbox, wait_until};

const EXAMPLES: &str = "/usr/share/doc/libace-dev/examples";
const SERVER: &str = "IPC_SAP/SOCK_SAP/C-inserver.cpp";

#[test]
#[ignore = "needs libace-dev, libace-doc and mpc-ace"]
fn a_client_talks_to_its_server_on_loopback() {
    let sandbox = sandbox!();
    let before = sandbox.snapshot(EXAMPLES);
    // As shipped, the server listens on every interface.
    let patched = format!("patch/{SERVER}");
    sandbox.write(&patched, &before[SERVER]);
    sandbox.edit(&patched, "INADDR_ANY", "ACE_HTONL (INADDR_LOOPBACK)");
    let targets = "-t Sock_Sap_C_Inserver -t Sock_Sap_C_Inclient -t DLL_Today";
    let build = format!("xcpp build --root patch --root {EXAMPLES} examples.mwc {targets}");
    sandbox.run(&build).succeeds();
    assert!(sandbox.exists("out/export/DLL/libDLL_Today.so"));
    sandbox.run(&build).is_idle();
    assert!(sandbox.snapshot(EXAMPLES) == before);

    let programs = "out/export/IPC_SAP/SOCK_SAP";
    let server = |port| sandbox.command_line(&format!("{programs}/C-inserver {port}"));
    let (_server, port) = sandbox.serve(server, "heard");
    // Each side waits for the other to close, so neither ends by itself.
    let talk = format!("echo greetings | {programs}/C-inclient 127.0.0.1 {port}");
    let _client = sandbox.start(sandbox.command("sh").args(["-c", &talk]), "client.log");
    wait_until("the greeting", || {
        sandbox.read("heard").contains("greetings")
    });
}
