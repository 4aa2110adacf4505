//! The server's cache of results.

use crate::api::action_cache_client::ActionCacheClient;
use crate::{Server, api};
use std::io::Write;
use tonic::Code;
use xcpp_cache::{Blob, Digest, Entry, Error, Input, Key, Output, Store};

/// The most that a command may have printed.
const LONGEST_TEXT: u64 = 64 << 20;

impl Server {
    /// Fetches the text, if the result has only its digest. A link or a directory is never ours.
    pub(crate) fn entry_of(&self, result: api::ActionResult) -> Result<Entry, Error> {
        if !result.output_symlinks.is_empty() || !result.output_directories.is_empty() {
            return Err(Error::Damaged);
        }
        let outputs = result.output_files.into_iter().map(|file| {
            let digest = Digest::from_message(file.digest.as_ref()?)?;
            Some(Output {
                path: file.path,
                file: Input {
                    digest,
                    is_executable: file.is_executable,
                },
            })
        });
        let mut entry = Entry {
            outputs: outputs.collect::<Option<_>>().ok_or(Error::Damaged)?,
            text: Vec::new(),
        };
        for (inline, digest) in [
            (result.stdout_raw, result.stdout_digest),
            (result.stderr_raw, result.stderr_digest),
        ] {
            let digest = digest
                .filter(|digest| digest.size_bytes != 0)
                .map(|digest| {
                    Digest::from_message(&digest)
                        .filter(|digest| digest.size <= LONGEST_TEXT)
                        .ok_or(Error::Damaged)
                });
            match digest.transpose()? {
                Some(digest) if Digest::of(&inline) != digest => {
                    self.fetch(digest, &mut entry.text)?
                }
                _ => entry.text.extend(inline),
            }
        }
        Ok(entry)
    }

    /// Whether it says that this client may store results.
    pub fn takes_results(&self) -> Result<bool, Error> {
        self.wait_for(async |link| Ok(link.takes_results))
    }
}

impl Store for Server {
    fn find(&self, key: &Key) -> Result<Option<Entry>, Error> {
        let request = api::GetActionResultRequest {
            instance_name: self.access.instance.clone(),
            action_digest: Some(key.digest.to_message()),
            inline_stdout: true,
            ..Default::default()
        };
        let found = self.wait_for(async |link| {
            let ask = async || {
                ActionCacheClient::new(link.channel.clone())
                    .get_action_result(self.request(request.clone()))
                    .await
            };
            match self.call(0, ask).await {
                Err(status) if status.code() == Code::NotFound => Ok(None),
                answer => answer.map(Some).map_err(|status| self.fail(&status)),
            }
        })?;
        found
            .filter(|result| result.exit_code == 0)
            .map(|result| self.entry_of(result))
            .transpose()
    }

    fn put(&self, key: &Key, entry: &Entry, blobs: &[Blob]) -> Result<(), Error> {
        let text = Blob::of_bytes(&entry.text[..]);
        let files = entry.outputs.iter().map(|output| api::OutputFile {
            path: output.path.clone(),
            digest: Some(output.file.digest.to_message()),
            is_executable: output.file.is_executable,
            ..Default::default()
        });
        let result = api::ActionResult {
            output_files: files.collect(),
            stdout_digest: (!entry.text.is_empty()).then(|| text.digest.to_message()),
            ..Default::default()
        };
        let request = api::UpdateActionResultRequest {
            instance_name: self.access.instance.clone(),
            action_digest: Some(key.digest.to_message()),
            action_result: Some(result),
            ..Default::default()
        };
        self.wait_for(async |link| {
            self.upload(link, key.messages.iter().chain(blobs).chain([&text]))
                .await?;
            let send = async || {
                ActionCacheClient::new(link.channel.clone())
                    .update_action_result(self.request(request.clone()))
                    .await
            };
            self.call(0, send)
                .await
                .map(drop)
                .map_err(|status| self.refusal(&status))
        })
    }

    fn read(&self, digest: Digest, writer: &mut dyn Write) -> Result<(), Error> {
        self.wait_for(async |link| self.download(link, digest, writer).await)
    }
}
