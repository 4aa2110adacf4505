//! What each construct of project, workspace and configuration files means, and how each
//! mistake in them is reported.

mod configuration_files;
mod configurations;
mod files;
mod grammar;
mod mistakes;
mod paper;
mod projects;
mod support;
mod switches;
mod warnings;
mod workspaces;
