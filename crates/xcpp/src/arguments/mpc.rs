//! The options of MPC that change what a project means, for the commands that build one.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use xcpp_source::nearest;

/// Each name, what its value is (nothing for a flag), and its help.
#[rustfmt::skip]
const OPTIONS: [(&str, &str, &str); 17] = [
    ("static", "", "Make static libraries"),
    ("features", "NAME=0|1,...", "Turn features off or on"),
    ("feature_file", "FILE", "Read features from this file"),
    ("gfeature_file", "FILE", "Read this instead of global.features"),
    ("include", "DIR", "Look for base projects here too"),
    ("base", "NAME", "Give every project this base"),
    ("global", "FILE", "Read this instead of global.mpb"),
    ("relative", "NAME=PATH", "Say what $(NAME) stands for"),
    ("relative_file", "FILE", "Read this instead of default.rel"),
    ("noreldefs", "", "Do not take $(*_ROOT) from the environment"),
    ("use_env", "", "Take every $(NAME) from the environment"),
    ("expand_vars", "", "Replace $(NAME) by absolute paths"),
    ("value_project", "NAME=VALUE", "Set a keyword in every project; also += and -="),
    ("value_template", "NAME=VALUE", "Set a template variable in every project; also += and -="),
    ("exclude", "PATH,...", "Leave these out of the workspace"),
    ("name_modifier", "PATTERN", "Rename projects; * is the old name"),
    ("apply_project", "", "Apply the name modifier to project names too"),
];

/// As MPC spells them.
#[derive(Default)]
pub struct MpcOptions(pub Vec<String>);

/// MPC's options have one dash, which would make them clusters of letters. This gives them two.
pub fn with_long_mpc_options(mut words: Vec<String>) -> Vec<String> {
    // In `xcpp FILE.xcpp WORDS...` the words are a configuration file's.
    let is_paper_form = words.first().is_some_and(|first| first.ends_with(".xcpp"));
    for word in words
        .iter_mut()
        .take_while(|word| *word != "--" && !is_paper_form)
    {
        let name = word
            .strip_prefix('-')
            .filter(|name| name.len() > 3)
            .unwrap_or("");
        let alike = OPTIONS
            .iter()
            .map(|(known, ..)| *known)
            .filter(|known| known.get(..2) == name.get(..2));
        // A slip gets two dashes as well, so that the error offers the right name.
        if alike.clone().any(|known| known == name) || nearest(name, alike).is_some() {
            word.insert(0, '-');
        }
    }
    words
}

impl Args for MpcOptions {
    fn augment_args(command: Command) -> Command {
        command.args(OPTIONS.map(|(name, value, help)| {
            let argument = Arg::new(name).long(name).help(help).hide_short_help(true);
            let argument = argument.help_heading("MPC options (with one dash or two)");
            match value {
                "" => argument.action(ArgAction::SetTrue),
                _ => argument.action(ArgAction::Append).value_name(value),
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for MpcOptions {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut options = Self::default();
        options.update_from_arg_matches(matches).map(|()| options)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for (name, value, _) in OPTIONS {
            let option = format!("-{name}");
            if value.is_empty() {
                self.0.extend(matches.get_flag(name).then_some(option));
            } else {
                let values = matches.get_many::<String>(name).into_iter().flatten();
                self.0
                    .extend(values.flat_map(|value| [option.clone(), value.clone()]));
            }
        }
        Ok(())
    }
}
