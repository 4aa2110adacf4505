//! All that the program prints. Colour follows the stream, and a closed pipe is no error.

use std::io::{IsTerminal, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};
use xcpp_source::Diagnostic;

static IS_DIVERTED: AtomicBool = AtomicBool::new(false);

/// From now on [`print`] writes to standard error, because standard output is another's.
pub fn divert_output() {
    IS_DIVERTED.store(true, Ordering::Relaxed);
}

/// Whether what [`print`] writes is seen on a terminal.
pub fn is_terminal() -> bool {
    if IS_DIVERTED.load(Ordering::Relaxed) {
        std::io::stderr().is_terminal()
    } else {
        std::io::stdout().is_terminal()
    }
}

/// Writes data as it is.
pub fn print(text: &str) {
    if IS_DIVERTED.load(Ordering::Relaxed) {
        _ = std::io::stderr().write_all(text.as_bytes());
        return;
    }
    let mut stdout = std::io::stdout().lock();
    let written = stdout
        .write_all(text.as_bytes())
        .and_then(|()| stdout.flush());
    if let Some(error) = written
        .err()
        .filter(|e| e.kind() != std::io::ErrorKind::BrokenPipe)
    {
        show(&Diagnostic::error(format!(
            "cannot write the output: {error}"
        )));
        std::process::exit(1);
    }
}

/// Writes to standard error, without the colours if it is no terminal.
pub fn print_error(text: &str) {
    _ = anstream::stderr().lock().write_all(text.as_bytes());
}

pub fn show(diagnostic: &Diagnostic) {
    print_error(&(diagnostic.render_styled() + "\n"));
}

/// The streams of this process.
pub struct Terminal;

impl xcpp_driver::Console for Terminal {
    fn print(&self, text: &str) {
        print(text);
    }

    fn print_error(&self, text: &str) {
        print_error(text);
    }
}

pub fn usage_error(message: &str) -> ExitCode {
    show(&Diagnostic::error(message));
    ExitCode::from(2)
}

pub fn wants_color() -> bool {
    anstream::AutoStream::choice(&std::io::stderr()) != anstream::ColorChoice::Never
}
