//! Moves blobs: small ones in batches, and large ones as streams.

use crate::api::content_addressable_storage_client::ContentAddressableStorageClient as Storage;
use crate::calls::check;
use crate::server::Link;
use crate::{Server, api};
use bazel_remote_apis::google::bytestream::byte_stream_client::ByteStreamClient;
use bazel_remote_apis::google::bytestream::{ReadRequest, WriteRequest};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::io::{Read, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use tonic::{Code, Response, Status};
use xcpp_cache::{Blob, Digest, Error};

/// What each blob adds to a message besides its bytes.
const OVERHEAD: u64 = 128;
const CHUNK: u64 = 1 << 18;

type Flag = Arc<tokio::sync::Mutex<bool>>;

/// Whether the server is known to have each blob. Whoever uploads one holds its lock, so that no other does.
#[derive(Default)]
pub(crate) struct Present(Mutex<FxHashMap<Digest, Flag>>);

impl Present {
    fn all(&self) -> MutexGuard<'_, FxHashMap<Digest, Flag>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn forget(&self) {
        self.all().clear();
    }
}

impl Server {
    fn resource(&self, kind: &str, digest: Digest) -> String {
        let instance = &self.access.instance;
        format!(
            "{instance}{}{kind}/{}/{}",
            if instance.is_empty() { "" } else { "/" },
            digest.hex(),
            digest.size
        )
    }

    /// Sends those that the server lacks.
    pub(crate) async fn upload(
        &self,
        link: &Link,
        blobs: impl Iterator<Item = &Blob>,
    ) -> Result<(), Error> {
        // All take their locks in one order. Every server has the empty blob.
        let sorted = BTreeMap::from_iter(
            blobs
                .filter(|blob| blob.digest.size > 0)
                .map(|blob| (blob.digest, blob)),
        );
        let (mut claimed, mut locks) = (Vec::new(), Vec::new());
        for (digest, blob) in sorted {
            let flag = self.present.all().entry(digest).or_default().clone();
            let is_present = flag.lock_owned().await;
            if !*is_present {
                claimed.push(blob);
                locks.push(is_present);
            }
        }
        let missing = self.missing(link, &claimed).await?;
        let (mut batch, mut size) = (Vec::new(), 0);
        for blob in claimed
            .into_iter()
            .filter(|blob| missing.contains(&blob.digest))
        {
            let own = blob.digest.size + OVERHEAD;
            if blob.digest.size > link.largest_blob {
                return Err(Error::OwnFile);
            } else if own > link.batch_size {
                self.write_stream(link, blob).await?;
                continue;
            } else if size + own > link.batch_size {
                self.write_batch(link, std::mem::take(&mut batch), std::mem::take(&mut size))
                    .await?;
            }
            let mut data = Vec::new();
            blob.copy_to(&mut data)
                .is_ok_and(|is_same| is_same)
                .then_some(())
                .ok_or(Error::OwnFile)?;
            batch.push(api::batch_update_blobs_request::Request {
                digest: Some(blob.digest.to_message()),
                data,
                ..Default::default()
            });
            size += own;
        }
        self.write_batch(link, batch, size).await?;
        locks.iter_mut().for_each(|is_present| **is_present = true);
        Ok(())
    }

    async fn missing(&self, link: &Link, blobs: &[&Blob]) -> Result<FxHashSet<Digest>, Error> {
        let mut missing = FxHashSet::default();
        for part in blobs.chunks((link.batch_size / OVERHEAD).max(1) as usize) {
            let request = api::FindMissingBlobsRequest {
                instance_name: self.access.instance.clone(),
                blob_digests: part.iter().map(|blob| blob.digest.to_message()).collect(),
                ..Default::default()
            };
            let ask = async || {
                Storage::new(link.channel.clone())
                    .find_missing_blobs(self.request(request.clone()))
                    .await
            };
            let answer = self
                .call(0, ask)
                .await
                .map_err(|status| self.refusal(&status))?;
            missing.extend(
                answer
                    .missing_blob_digests
                    .iter()
                    .filter_map(Digest::from_message),
            );
        }
        Ok(missing)
    }

    async fn write_batch(
        &self,
        link: &Link,
        requests: Vec<api::batch_update_blobs_request::Request>,
        size: u64,
    ) -> Result<(), Error> {
        if requests.is_empty() {
            return Ok(());
        }
        let request = api::BatchUpdateBlobsRequest {
            instance_name: self.access.instance.clone(),
            requests,
            ..Default::default()
        };
        let send = async || {
            let answer = Storage::new(link.channel.clone())
                .batch_update_blobs(self.request(request.clone()))
                .await?;
            answer
                .get_ref()
                .responses
                .iter()
                .try_for_each(|each| check(each.status.as_ref()))
                .map(Response::new)
        };
        self.call(size, send)
            .await
            .map_err(|status| self.refusal(&status))
    }

    async fn write_stream(&self, link: &Link, blob: &Blob) -> Result<(), Error> {
        let size = blob.digest.size;
        let send = async || {
            let mut reader = blob
                .open()
                .map_err(|error| Status::invalid_argument(error.to_string()))?;
            let mut name = self.resource(
                &format!("uploads/{}/blobs", uuid::Uuid::new_v4()),
                blob.digest,
            );
            let chunks = (0..size).step_by(CHUNK as usize).map(move |offset| {
                let mut data = Vec::new();
                // The server refuses a blob that comes out short.
                _ = reader
                    .by_ref()
                    .take(CHUNK.min(size - offset))
                    .read_to_end(&mut data);
                WriteRequest {
                    resource_name: std::mem::take(&mut name),
                    write_offset: offset as i64,
                    finish_write: offset + CHUNK >= size,
                    data,
                }
            });
            let answer = ByteStreamClient::new(link.channel.clone())
                .write(self.request(tokio_stream::iter(chunks)))
                .await?;
            (answer.get_ref().committed_size == size as i64)
                .then_some(answer)
                .ok_or_else(|| Status::aborted("it kept only a part of a file"))
        };
        self.call(size, send).await.map(drop).map_err(|status| {
            let has_changed = || !blob.copy_to(std::io::sink()).unwrap_or(false);
            if status.code() == Code::InvalidArgument && has_changed() {
                Error::OwnFile
            } else {
                self.refusal(&status)
            }
        })
    }

    pub(crate) async fn download(
        &self,
        link: &Link,
        digest: Digest,
        writer: &mut dyn Write,
    ) -> Result<(), Error> {
        let read = if digest.size.saturating_add(OVERHEAD) > link.batch_size {
            self.read_stream(link, digest, writer).await
        } else {
            self.read_small(link, digest)
                .await
                .map(|bytes| writer.write_all(&bytes))
        };
        match read {
            Ok(written) => written.map_err(Error::of_writer),
            Err(status) if status.code() == Code::NotFound => Err(Error::Evicted),
            Err(status) if status.code() == Code::DataLoss => Err(Error::Damaged),
            Err(status) => Err(self.fail(&status)),
        }
    }

    async fn read_small(&self, link: &Link, digest: Digest) -> Result<Vec<u8>, Status> {
        let request = api::BatchReadBlobsRequest {
            instance_name: self.access.instance.clone(),
            digests: vec![digest.to_message()],
            ..Default::default()
        };
        let ask = async || {
            let answer = Storage::new(link.channel.clone())
                .batch_read_blobs(self.request(request.clone()))
                .await?;
            let only = answer.into_inner().responses.pop().unwrap_or_default();
            check(only.status.as_ref()).map(|()| Response::new(only.data))
        };
        self.call(digest.size, ask).await
    }

    /// A stream that breaks is taken up where it ended.
    async fn read_stream(
        &self,
        link: &Link,
        digest: Digest,
        writer: &mut dyn Write,
    ) -> Result<std::io::Result<()>, Status> {
        let mut read_offset = 0;
        let ask = async || {
            let request = ReadRequest {
                resource_name: self.resource("blobs", digest),
                read_offset,
                read_limit: 0,
            };
            let mut client =
                ByteStreamClient::new(link.channel.clone()).max_decoding_message_size(64 << 20);
            let mut stream = client.read(self.request(request)).await?.into_inner();
            while let Some(chunk) = self.in_time(CHUNK, stream.message()).await? {
                if let Err(error) = writer.write_all(&chunk.data) {
                    return Ok(Response::new(Err(error)));
                }
                read_offset += chunk.data.len() as i64;
            }
            Ok(Response::new(Ok(())))
        };
        self.call(digest.size, ask).await
    }
}
