//! What a whole project needs besides compiling: configuring, testing and installing.
#![cfg(unix)]

mod checks;
mod example;
mod exports;
mod generating;
mod installing;
mod mistakes;
mod options;
mod other_languages;
mod packages;
mod support;
mod targets;
mod templates;
mod testing;
