//! The first things that a new user does: install xcpp, set up an editor, start a project.
#![cfg(unix)]

mod editor;
mod init;
mod packages;
