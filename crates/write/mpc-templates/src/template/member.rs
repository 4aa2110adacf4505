//! What a name with `->` asks for.

use crate::symbol::{Name, Symbols};
use xcpp_mpc::text::split_word;

pub(crate) enum Member {
    /// `custom_type->...`
    Rule(RuleField),
    /// `custom_type->input_file->...`
    Input(InputField),
    /// `custom_type->input_file->command->...`
    Command(CommandField),
    /// `grouped_source_file->...` and the like, with the tag of the file list.
    Group(Name, String, GroupField),
    /// `feature->value`
    FeatureValue(Name),
    /// A setting for the files of a built-in list, or an attribute of a word.
    OfWord {
        word: Name,
        /// The name of the list that the word is from.
        list: String,
        field: String,
    },
}

pub(crate) enum RuleField {
    Inputs,
    InputExtensions,
    Setting(String),
}

#[derive(Clone, Copy)]
pub(crate) enum InputField {
    Outputs,
    SourceOutputs,
    NonSourceOutputs,
    NonTemplateOutputs,
    Dependencies,
    Commands,
}

#[derive(Clone, Copy)]
pub(crate) enum CommandField {
    Flags,
    OutputOption,
    OutputFile,
    OutputDirectory,
    Rule,
}

#[derive(Clone, Copy)]
pub(crate) enum GroupField {
    Files,
    ListName,
}

impl Member {
    /// `name` is in lower case. `None` if only a loop or an assignment can give it a value.
    pub fn parse(name: &str, symbols: &Symbols) -> Option<Self> {
        let (owner, field) = name.rsplit_once("->")?;
        Some(match owner {
            "custom_type" => Self::Rule(match field {
                "input_files" => RuleField::Inputs,
                "inputexts" => RuleField::InputExtensions,
                // MPC's templates try to group conditions, which leaves a `)` after the name.
                _ => RuleField::Setting(split_word(field).0.to_owned()),
            }),
            "custom_type->input_file" => Self::Input(match field {
                "output_files" => InputField::Outputs,
                "source_output_files" => InputField::SourceOutputs,
                "non_source_output_files" => InputField::NonSourceOutputs,
                "non_template_output_files" => InputField::NonTemplateOutputs,
                "dependencies" => InputField::Dependencies,
                "commands" => InputField::Commands,
                _ => return None,
            }),
            "custom_type->input_file->command" => Self::Command(match field {
                "flags" => CommandField::Flags,
                "outopt" => CommandField::OutputOption,
                "outfile" => CommandField::OutputFile,
                "gdir" => CommandField::OutputDirectory,
                "type" => CommandField::Rule,
                _ => return None,
            }),
            _ if owner.contains("->") => return None,
            "feature" if field == "value" => Self::FeatureValue(symbols.name(owner)),
            _ => match owner.strip_prefix("grouped_") {
                Some(kind) => {
                    let field = match field {
                        "files" => GroupField::Files,
                        "component_name" => GroupField::ListName,
                        _ => return None,
                    };
                    Self::Group(symbols.name(owner), format!("{kind}s"), field)
                }
                None => Self::OfWord {
                    word: symbols.name(owner),
                    list: format!("{owner}s"),
                    field: field.to_owned(),
                },
            },
        })
    }
}
