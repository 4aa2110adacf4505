//! Every way of building a workspace, and of using its export, gives the same program.
#![cfg(unix)]

mod brackets;
mod configurations;
mod link_needs;
mod packages;
mod random_workspaces;
mod warnings;
mod ways;
mod windows;
mod workspace;
