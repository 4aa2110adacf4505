//! The caches of results and of blobs.

use crate::api;
use crate::state::{BATCH_SIZE, Fault, Service, digest};
use bazel_remote_apis::google::{bytestream, rpc};
use prost::Message;
use tonic::{Request, Response, Status, Streaming};
use xcpp_cache::Digest;

pub(crate) type Answer<T> = Result<Response<T>, Status>;
pub(crate) type Stream<T> =
    std::pin::Pin<Box<dyn tokio_stream::Stream<Item = Result<T, Status>> + Send>>;

pub(crate) fn inner_status<T>(result: &Result<T, Status>) -> Option<rpc::Status> {
    let failure = result.as_ref().err();
    Some(
        failure.map_or_else(rpc::Status::default, |status| rpc::Status {
            code: status.code() as i32,
            message: status.message().to_owned(),
            details: Vec::new(),
        }),
    )
}

fn within_batch(size: i64) -> Result<(), Status> {
    (size <= BATCH_SIZE)
        .then_some(())
        .ok_or_else(|| Status::invalid_argument("the batch is too large"))
}

/// The instance and the digest in `INSTANCE/KEYWORD/.../HASH/SIZE`.
fn resource<'n>(name: &'n str, keyword: &str) -> Result<(&'n str, Digest), Status> {
    let parsed = name.split_once(keyword).and_then(|(instance, rest)| {
        let mut segments = rest.rsplit('/');
        let message = api::Digest {
            size_bytes: segments.next()?.parse().ok()?,
            hash: segments.next()?.to_owned(),
        };
        Some((
            instance.trim_end_matches('/'),
            Digest::from_message(&message)?,
        ))
    });
    parsed
        .filter(|_| !name.starts_with('/'))
        .ok_or_else(|| Status::invalid_argument("not the name of a resource"))
}

#[tonic::async_trait]
impl api::action_cache_server::ActionCache for Service {
    async fn get_action_result(
        &self,
        request: Request<api::GetActionResultRequest>,
    ) -> Answer<api::ActionResult> {
        self.admit(
            "GetActionResult",
            request.metadata(),
            Some(&request.get_ref().instance_name),
        )
        .await?;
        let mut state = self.state();
        let result = state
            .results
            .get(&digest(request.get_ref().action_digest.as_ref())?)
            .cloned();
        Ok(Response::new(
            state.present(result.ok_or_else(|| Status::not_found(""))?),
        ))
    }

    async fn update_action_result(
        &self,
        request: Request<api::UpdateActionResultRequest>,
    ) -> Answer<api::ActionResult> {
        self.admit(
            "UpdateActionResult",
            request.metadata(),
            Some(&request.get_ref().instance_name),
        )
        .await?;
        let (mut state, request) = (self.state(), request.into_inner());
        let action = api::Action::decode(state.needed(request.action_digest.as_ref())?).unwrap();
        state.needed(action.command_digest.as_ref())?;
        let result = request.action_result.unwrap_or_default();
        result
            .output_files
            .iter()
            .try_for_each(|file| state.needed(file.digest.as_ref()).map(drop))?;
        state
            .results
            .insert(digest(request.action_digest.as_ref())?, result.clone());
        Ok(Response::new(result))
    }
}

#[tonic::async_trait]
impl api::content_addressable_storage_server::ContentAddressableStorage for Service {
    type GetTreeStream = Stream<api::GetTreeResponse>;
    type GetChunkMappingStream = Stream<api::GetChunkMappingResponse>;

    async fn find_missing_blobs(
        &self,
        request: Request<api::FindMissingBlobsRequest>,
    ) -> Answer<api::FindMissingBlobsResponse> {
        self.admit(
            "FindMissingBlobs",
            request.metadata(),
            Some(&request.get_ref().instance_name),
        )
        .await?;
        let mut missing_blob_digests = request.into_inner().blob_digests;
        missing_blob_digests.retain(|digest| self.state().needed(Some(digest)).is_err());
        Ok(Response::new(api::FindMissingBlobsResponse {
            missing_blob_digests,
        }))
    }

    async fn batch_update_blobs(
        &self,
        request: Request<api::BatchUpdateBlobsRequest>,
    ) -> Answer<api::BatchUpdateBlobsResponse> {
        self.admit(
            "BatchUpdateBlobs",
            request.metadata(),
            Some(&request.get_ref().instance_name),
        )
        .await?;
        within_batch(
            request
                .get_ref()
                .requests
                .iter()
                .map(|each| each.data.len() as i64)
                .sum(),
        )?;
        let responses = request.into_inner().requests.into_iter().map(|each| {
            let received = digest(each.digest.as_ref())
                .and_then(|claimed| self.state().receive(claimed, each.data));
            api::batch_update_blobs_response::Response {
                digest: each.digest,
                status: inner_status(&received),
            }
        });
        Ok(Response::new(api::BatchUpdateBlobsResponse {
            responses: responses.collect(),
        }))
    }

    async fn batch_read_blobs(
        &self,
        request: Request<api::BatchReadBlobsRequest>,
    ) -> Answer<api::BatchReadBlobsResponse> {
        self.admit(
            "BatchReadBlobs",
            request.metadata(),
            Some(&request.get_ref().instance_name),
        )
        .await?;
        within_batch(
            request
                .get_ref()
                .digests
                .iter()
                .map(|digest| digest.size_bytes)
                .sum(),
        )?;
        let responses = request.into_inner().digests.into_iter().map(|digest| {
            let data = self
                .state()
                .needed(Some(&digest))
                .map(<[u8]>::to_vec)
                .map_err(|_| Status::not_found(""));
            api::batch_read_blobs_response::Response {
                digest: Some(digest),
                status: inner_status(&data),
                data: data.unwrap_or_default(),
                ..Default::default()
            }
        });
        Ok(Response::new(api::BatchReadBlobsResponse {
            responses: responses.collect(),
        }))
    }

    async fn get_tree(&self, _: Request<api::GetTreeRequest>) -> Answer<Self::GetTreeStream> {
        Err(Status::unimplemented(""))
    }

    async fn split_blob(
        &self,
        _: Request<api::SplitBlobRequest>,
    ) -> Answer<api::SplitBlobResponse> {
        Err(Status::unimplemented(""))
    }

    async fn get_chunk_mapping(
        &self,
        _: Request<api::GetChunkMappingRequest>,
    ) -> Answer<Self::GetChunkMappingStream> {
        Err(Status::unimplemented(""))
    }

    async fn splice_blob(
        &self,
        _: Request<api::SpliceBlobRequest>,
    ) -> Answer<api::SpliceBlobResponse> {
        Err(Status::unimplemented(""))
    }

    async fn register_chunk_mapping(
        &self,
        _: Request<Streaming<api::RegisterChunkMappingRequest>>,
    ) -> Answer<api::RegisterChunkMappingResponse> {
        Err(Status::unimplemented(""))
    }
}

#[tonic::async_trait]
impl bytestream::byte_stream_server::ByteStream for Service {
    type ReadStream = Stream<bytestream::ReadResponse>;

    async fn read(&self, request: Request<bytestream::ReadRequest>) -> Answer<Self::ReadStream> {
        let (instance, digest) = resource(&request.get_ref().resource_name, "blobs/")?;
        self.admit("Read", request.metadata(), Some(instance))
            .await?;
        let (state, offset) = (self.state(), request.get_ref().read_offset as usize);
        let bytes = &state
            .blobs
            .get(&digest)
            .ok_or_else(|| Status::not_found(""))?[offset..];
        let mut chunks = Vec::from_iter(bytes.chunks(BATCH_SIZE as usize / 2).map(|data| {
            Ok(bytestream::ReadResponse {
                data: data.to_vec(),
            })
        }));
        if state.fault == Fault::BreaksStreams && offset == 0 {
            chunks[1] = Err(Status::unavailable("the stream broke"));
        }
        Ok(Response::new(Box::pin(tokio_stream::iter(chunks))))
    }

    async fn write(
        &self,
        request: Request<Streaming<bytestream::WriteRequest>>,
    ) -> Answer<bytestream::WriteResponse> {
        let (headers, _, mut stream) = request.into_parts();
        let (mut name, mut data) = (None, Vec::new());
        while let Some(chunk) = stream.message().await? {
            let name = name.get_or_insert(chunk.resource_name);
            if chunk.write_offset != data.len() as i64 {
                return Err(Status::invalid_argument("wrong offset"));
            }
            data.extend(chunk.data);
            if chunk.finish_write {
                let (instance, digest) = resource(name, "uploads/")?;
                self.admit("Write", &headers, Some(instance)).await?;
                self.state().receive(digest, data)?;
                return Ok(Response::new(bytestream::WriteResponse {
                    committed_size: digest.size as i64,
                }));
            }
        }
        Err(Status::invalid_argument("the upload was not finished"))
    }

    async fn query_write_status(
        &self,
        _: Request<bytestream::QueryWriteStatusRequest>,
    ) -> Answer<bytestream::QueryWriteStatusResponse> {
        Err(Status::unimplemented(""))
    }
}
