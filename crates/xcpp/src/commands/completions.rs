//! `xcpp completions`.

use super::Cli;
use crate::console;
use clap::{Args, CommandFactory};
use clap_complete::Shell;
use xcpp_driver::Outcome;

/// Print a completion script for a shell, or the manual page
#[derive(Args)]
#[command(after_help = "Examples:
  xcpp completions bash > ~/.local/share/bash-completion/completions/xcpp
  xcpp completions --man | man -l -")]
pub struct Arguments {
    #[arg(required_unless_present = "man")]
    shell: Option<Shell>,

    /// Print the manual page instead
    #[arg(long, conflicts_with = "shell")]
    man: bool,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut bytes = Vec::new();
    match arguments.shell {
        Some(shell) => clap_complete::generate(shell, &mut Cli::command(), "xcpp", &mut bytes),
        None => manual(&mut bytes).expect("writing to memory cannot fail"),
    }
    console::print(&String::from_utf8_lossy(&bytes));
    Ok(())
}

/// One page, with a section for each command.
fn manual(bytes: &mut Vec<u8>) -> std::io::Result<()> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let page = clap_mangen::Man::new(command.clone());
    page.render_title(bytes)?;
    page.render_name_section(bytes)?;
    page.render_synopsis_section(bytes)?;
    page.render_extra_section(bytes)?;
    for subcommand in command.get_subcommands_mut().filter(|c| !c.is_hide_set()) {
        let help = subcommand.render_long_help().to_string();
        bytes.extend(
            format!(
                ".SH \"XCPP {}\"\n.nf\n",
                subcommand.get_name().to_uppercase()
            )
            .as_bytes(),
        );
        for line in help.lines() {
            bytes.extend(
                format!("\\&{}\n", line.replace('\\', "\\e").replace('-', "\\-")).as_bytes(),
            );
        }
        bytes.extend(b".fi\n");
    }
    Ok(())
}
