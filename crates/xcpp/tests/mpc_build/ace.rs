//! The examples of ACE, as Debian installs them.

use std::net::TcpListener;
use xcpp_testkit::sandbox;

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

    let free = TcpListener::bind("127.0.0.1:0").unwrap().local_addr();
    let port = free.unwrap().port();
    // Each side waits for the other to close, so the client has to be stopped.
    let talk = format!(
        "cd out/export/IPC_SAP/SOCK_SAP
         timeout 60 ./C-inserver {port} >heard &
         for try in $(seq 50); do
           echo greetings | timeout 1 ./C-inclient 127.0.0.1 {port} || sleep 0.1
           grep -q greetings heard && break
         done
         wait
         cat heard"
    );
    sandbox.shell(&talk).succeeds().says("greetings");
}
