//! A step as an action, with all that is known before it runs.

use crate::report::Miss;
use crate::{SharedSteps, places, scripts};

use std::sync::Arc;
use std::time::SystemTime;
use xcpp_cache::Action;
use xcpp_graph::{Command, Shareable, Step};
use xcpp_reads::Invocation;
use xcpp_tree::paths;

pub struct Description {
    pub action: Action,
    /// The command as it runs here. Empty for a script.
    pub words: Vec<String>,
}

impl SharedSteps<'_> {
    pub(crate) fn invocation<'i>(&'i self, description: &'i Description) -> Invocation<'i> {
        Invocation::new(
            &self.graph.directory,
            &description.words,
            &self.graph.environment,
        )
    }

    pub(crate) fn describe(&self, step: &Step, since: SystemTime) -> Result<Description, Miss> {
        let (graph, rule) = (self.graph, &self.graph[step.rule]);
        let is_link = |path: &&str| {
            rule.commands.iter().any(|command| matches!(command, Command::SymbolicLink { link: other, .. } | Command::Copy { to: other, .. } if other == path))
        };
        let outputs = step
            .outputs
            .iter()
            .map(|&file| &graph[file])
            .filter(|path| !is_link(path));
        let variables = graph.environment.iter().filter(|(name, _)| name != "PATH");
        let action = Action {
            outputs: outputs.map(str::to_owned).collect(),
            environment: variables.cloned().collect(),
            ..Action::default()
        };
        let mut description = Description {
            action,
            words: Vec::new(),
        };
        // What is in a precompiled header counts, as the files that it was made from.
        for file in graph
            .inputs_of(step)
            .filter(|&file| Some(file) != rule.precompiled && graph[file] != graph.xcpp)
        {
            self.add_input(&mut description.action, &graph[file], since)?;
            if graph.programs.contains(&file) {
                self.behind_wrapper(&graph[file])
                    .iter()
                    .try_for_each(|path| self.add_input(&mut description.action, path, since))?;
            }
        }
        match rule
            .commands
            .first()
            .filter(|_| rule.shareable != Shareable::No)
        {
            Some(Command::Run(program)) => {
                description.words = program.words_for(graph, step);
                if let Some((word, effect)) = self.invocation(&description).obstacle_to_sharing() {
                    return Err(Miss::Unshareable(format!("`{word}` {effect}")));
                }
                let (own_place, inputs) =
                    (graph.debug_directory_option(), &description.action.inputs);
                let words = description
                    .words
                    .iter()
                    .filter(|word| Some(*word) != own_place.as_ref())
                    .map(|word| {
                        Some(word)
                            .filter(|word| paths::is_absolute(word))
                            .map(|word| places::portable(graph, word))
                            .filter(|path| inputs.contains_key(path))
                            .unwrap_or_else(|| word.clone())
                    });
                description.action.arguments = words.collect();
            }
            Some(Command::Shell { script, directory }) => self.add_script(
                &mut description.action,
                step,
                (script, directory.as_deref().unwrap_or(".")),
                since,
            )?,
            _ => {
                return Err(Miss::Unshareable(
                    "steps of its kind are never shared".to_owned(),
                ));
            }
        }
        Ok(description)
    }

    fn add_input(&self, action: &mut Action, path: &str, since: SystemTime) -> Result<(), Miss> {
        let input = self
            .files
            .input(path, since)?
            .ok_or_else(|| Miss::Unshareable(format!("its input `{path}` is no file")))?;
        action
            .inputs
            .insert(places::portable(self.graph, path), input);
        Ok(())
    }

    fn behind_wrapper(&self, program: &str) -> Arc<[String]> {
        self.behind_wrappers.get(program.to_owned(), || {
            scripts::programs_behind(program, &|name| self.graph.variable(name)).into()
        })
    }

    /// A generator's command also rests on the programs, files and variables that it names.
    fn add_script(
        &self,
        action: &mut Action,
        step: &Step,
        (script, directory): (&str, &str),
        since: SystemTime,
    ) -> Result<(), Miss> {
        let graph = self.graph;
        if action.inputs.is_empty() {
            return Err(Miss::Unshareable("it declares no input".to_owned()));
        }
        action.arguments = vec![
            format!("cd {directory}"),
            places::without_own_folders(graph, script),
        ];
        let outputs = Vec::from_iter(
            step.outputs
                .iter()
                .map(|&file| paths::resolve(&graph.directory, &graph[file])),
        );
        for name in scripts::names(script) {
            let path = paths::resolve(&graph.directory.join(directory), &name);
            if !outputs.contains(&path)
                && path.is_file()
                && !path.starts_with(graph.directory.join(".xcpp"))
            {
                self.add_input(action, path.as_str(), since)?;
            }
            let program = self.path_of_program(&name);
            if scripts::UNSTEADY_PROGRAMS.contains(&program.rsplit('/').next().unwrap_or(""))
                && paths::is_absolute(&program)
            {
                return Err(Miss::Unshareable(format!(
                    "it may run `{name}`, whose output varies"
                )));
            } else if program != name {
                self.add_input(action, &program, since)?;
            }
        }
        let values = scripts::variables(script)
            .into_iter()
            .map(|name| format!("{name}={:?}", graph.variable(name)));
        action.conditions.extend(values);
        Ok(())
    }
}
