//! What messages advise, in the words of the language that a project is written in.

/// Each text says how to do one thing. A reader gives its own to every project that it makes.
#[derive(Debug)]
pub struct Advice {
    /// Have a project that compiles nothing.
    pub compile_nothing: &'static str,
    /// Keep one file from being compiled.
    pub leave_file_out: &'static str,
    /// Give a switch to some compilers only.
    pub limit_switch: &'static str,
    /// Put a binary in the export, in a place of its own for each configuration.
    pub place_binary: &'static str,
}
