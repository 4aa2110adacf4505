//! Builds of Xcpp projects with real compilers: directly, and through Ninja and Make.
#![cfg(unix)]

#[macro_use]
mod support;

mod commands;
mod configuration_files;
mod events;
mod executor;
mod exports;
mod generated_builds;
mod googletest;
mod hidden_inputs;
mod job_control;
mod launchers;
mod linking;
mod microsoft;
mod names;
mod needless_work;
mod overlay;
mod packages;
mod precompiled;
mod random_edits;
mod rebuilds;
mod translation;
mod windows;
