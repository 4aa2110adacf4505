//! Commands and the terminal.

use crate::support::*;
use xcpp_testkit::{Sandbox, sandbox};

fn with_event(command: &str) -> Sandbox {
    let sandbox = sandbox!("--- r/app/main.c\nint main(void) {}");
    project(
        &sandbox,
        "r/app",
        PROGRAM,
        &format!("prebuildevent {{ \"event\" \"{command}\" }}"),
    );
    sandbox
}

#[test]
#[cfg(target_os = "linux")]
fn commands_stop_and_go_on_with_xcpp() {
    let sandbox = with_event("echo $PPID $$ > numbers; mv numbers started; read line < ../../pipe");
    sandbox.run("mkfifo pipe").succeeds();
    let mut build = sandbox.start(&mut sandbox.command_line("xcpp build app --root r"), "log");
    wait_until("the event", || sandbox.exists("out/build/started"));
    let numbers = sandbox.read("out/build/started");
    let (xcpp, event) = numbers.trim().split_once(' ').unwrap();
    for (signal, is_stopped) in [("TSTP", true), ("CONT", false)] {
        sandbox
            .shell(&format!("kill -s {signal} {xcpp}"))
            .succeeds();
        wait_until(signal, || {
            [xcpp, event].iter().all(|number| {
                sandbox
                    .read(&format!("/proc/{number}/stat"))
                    .contains(") T")
                    == is_stopped
            })
        });
    }
    sandbox.write("pipe", "\n");
    wait_until("the end", || build.has_ended());
    assert!(sandbox.read("log").contains("done:"));
}

#[test]
#[ignore = "needs script"]
fn a_command_that_wants_the_terminal_fails_at_once() {
    let outcome = with_event("stty -echo < /dev/tty")
        .shell("script -qec 'xcpp build app --root r' /dev/null");
    outcome.fails().says("/dev/tty");
}
