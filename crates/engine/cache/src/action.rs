//! The one description of a piece of work. Its digest is the key in every store, and a server can run it.

use crate::{Blob, Digest};
use bazel_remote_apis::build::bazel::remote::execution::v2 as api;
use prost::Message;
use std::collections::{BTreeMap, BTreeSet};

/// Raised whenever an equal description could stand for a different result.
const VERSION: &str = "xcpp action 1";
/// Where the command runs, in the tree of inputs. The export folder is beside it.
const WORKING_DIRECTORY: &str = "build";

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Input {
    pub digest: Digest,
    pub is_executable: bool,
}

/// Relative paths start where the command runs.
#[derive(Clone, Default)]
pub struct Action {
    pub arguments: Vec<String>,
    pub environment: BTreeMap<String, String>,
    /// A file that [`can_send`](Self::can_send) refuses counts only by its name and digest.
    pub inputs: BTreeMap<String, Input>,
    /// Those that must exist even if they hold no input.
    pub directories: BTreeSet<String>,
    pub outputs: BTreeSet<String>,
    /// All else that the result depends on. Only a digest of these leaves the machine.
    pub conditions: BTreeSet<String>,
    /// What a worker must offer.
    pub platform: BTreeSet<(String, String)>,
    /// Whether another run may give another result, so that a server must not keep it.
    pub is_volatile: bool,
}

/// An action in the form that stores and servers take.
#[derive(Clone)]
pub struct Key {
    pub digest: Digest,
    /// The action and its command. A server wants them before it takes a result.
    pub messages: [Blob; 2],
    /// The directories of the inputs.
    pub tree: Vec<Blob>,
}

#[derive(Default)]
struct Directory<'a> {
    files: BTreeMap<&'a str, Input>,
    directories: BTreeMap<&'a str, Directory<'a>>,
}

impl<'a> Directory<'a> {
    /// Also makes each directory that the path passes through, as `a/../b.h` needs `a`.
    fn add(&mut self, path: &'a str, file: Option<Input>) {
        let mut way = vec![WORKING_DIRECTORY];
        let mut segments = path.split('/');
        let leaf = file.and_then(|file| Some((segments.next_back()?, file)));
        for segment in segments {
            match segment {
                "" | "." => {}
                ".." => {
                    self.at(&way);
                    way.pop();
                }
                name => way.push(name),
            }
        }
        self.at(&way).files.extend(leaf);
    }

    fn at(&mut self, way: &[&'a str]) -> &mut Self {
        way.iter().fold(self, |above, name| {
            above.directories.entry(name).or_default()
        })
    }

    fn encode(&self, all: &mut Vec<Blob>) -> Digest {
        let files = self.files.iter().map(|(name, file)| api::FileNode {
            name: (*name).to_owned(),
            digest: Some(file.digest.to_message()),
            is_executable: file.is_executable,
            ..Default::default()
        });
        let directories = self
            .directories
            .iter()
            .map(|(name, directory)| api::DirectoryNode {
                name: (*name).to_owned(),
                digest: Some(directory.encode(all).to_message()),
            });
        let message = api::Directory {
            files: files.collect(),
            directories: directories.collect(),
            ..Default::default()
        };
        let blob = Blob::of_bytes(message.encode_to_vec());
        let digest = blob.digest;
        all.push(blob);
        digest
    }
}

impl Action {
    /// Whether a path has a place in the tree of inputs.
    pub fn can_send(path: &str) -> bool {
        let mut segments = path
            .split('/')
            .filter(|segment| !matches!(*segment, "" | "."));
        let depth = segments.try_fold(1_usize, |depth, segment| {
            if segment == ".." {
                depth.checked_sub(1)
            } else {
                Some(depth + 1)
            }
        });
        !xcpp_tree::paths::is_absolute(path) && depth.is_some()
    }

    pub fn key(&self) -> Key {
        let mut top = Directory::default();
        top.add(".", None);
        self.directories
            .iter()
            .filter(|path| Self::can_send(path))
            .for_each(|path| top.add(path, None));
        let sent = self.inputs.iter().filter(|(path, _)| Self::can_send(path));
        sent.for_each(|(path, file)| top.add(path, Some(*file)));
        let mut tree = Vec::new();
        let root = top.encode(&mut tree);

        let properties = self
            .platform
            .iter()
            .cloned()
            .map(|(name, value)| api::platform::Property { name, value });
        let platform = (!self.platform.is_empty()).then(|| api::Platform {
            properties: properties.collect(),
        });
        let variables = self
            .environment
            .clone()
            .into_iter()
            .map(|(name, value)| api::command::EnvironmentVariable { name, value });
        #[expect(
            deprecated,
            reason = "servers before version 2.2 read the platform here"
        )]
        let command = api::Command {
            arguments: self.arguments.clone(),
            environment_variables: variables.collect(),
            output_paths: self.outputs.iter().cloned().collect(),
            working_directory: WORKING_DIRECTORY.to_owned(),
            platform: platform.clone(),
            ..Default::default()
        };
        let command = Blob::of_bytes(command.encode_to_vec());
        // All inputs are in it, because two spellings with `..` can share a place in the tree.
        let rest =
            postcard::to_stdvec(&(VERSION, &self.inputs, &self.conditions)).expect("plain data");
        let action = api::Action {
            command_digest: Some(command.digest.to_message()),
            input_root_digest: Some(root.to_message()),
            do_not_cache: self.is_volatile,
            salt: Digest::of(&rest).hash.to_vec(),
            platform,
            ..Default::default()
        };
        let action = Blob::of_bytes(action.encode_to_vec());
        Key {
            digest: action.digest,
            messages: [action, command],
            tree,
        }
    }
}
