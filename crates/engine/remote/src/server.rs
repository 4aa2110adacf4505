//! The connection to a server, and what that server says it can do.

use crate::blobs::Present;
use crate::{Address, Header, api};
use prost::Message;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;
use tokio::runtime::Runtime;
use tokio::sync::{OnceCell, watch};
use tokio::task::JoinHandle;
use tonic::metadata::MetadataValue;
use tonic::transport::{Certificate, Channel, ClientTlsConfig, Endpoint, Identity};
use xcpp_cache::Error;

/// Uploads that run beside the build.
const BACKGROUND_THREADS: usize = 64;
/// Servers refuse a message over 4 MiB, even if they announce no limit.
const LARGEST_BATCH: u64 = 3 << 20;

/// How to talk to a server.
#[derive(Clone)]
pub struct Access {
    pub instance: String,
    pub headers: Vec<Header>,
    /// In PEM. Without it, the system's authorities are trusted.
    pub authority: Option<Vec<u8>>,
    /// A certificate and its key, in PEM.
    pub identity: Option<(Vec<u8>, Vec<u8>)>,
    /// For one small call.
    pub timeout: Duration,
}

/// A connection that has answered.
pub(crate) struct Link {
    pub channel: Channel,
    pub batch_size: u64,
    pub largest_blob: u64,
    pub takes_results: bool,
    pub executes: bool,
}

pub struct Server {
    pub address: Address,
    pub(crate) access: Access,
    /// Why no more calls are made, once that is so.
    pub(crate) failure: watch::Sender<Option<String>>,
    pub(crate) present: Present,
    /// Tells this build's calls and uploads from others.
    pub(crate) build: uuid::Uuid,
    link: OnceCell<Link>,
    background: Mutex<Vec<JoinHandle<()>>>,
    runtime: OnceLock<std::io::Result<Runtime>>,
}

impl Server {
    /// Connects only when it is first used.
    pub fn new(address: Address, access: Access) -> Arc<Self> {
        Arc::new(Self {
            address,
            access,
            failure: watch::Sender::new(None),
            present: Present::default(),
            build: uuid::Uuid::new_v4(),
            link: OnceCell::new(),
            background: Mutex::default(),
            runtime: OnceLock::new(),
        })
    }

    pub fn has_failed(&self) -> bool {
        self.failure.borrow().is_some()
    }

    fn runtime(&self) -> Result<&Runtime, Error> {
        let start = || {
            tokio::runtime::Builder::new_multi_thread()
                .worker_threads(1)
                .max_blocking_threads(BACKGROUND_THREADS)
                .enable_all()
                .build()
        };
        self.runtime
            .get_or_init(start)
            .as_ref()
            .map_err(|error| Error::Unusable(error.to_string()))
    }

    /// Ends early if another call finds that the server has failed.
    pub(crate) fn wait_for<T>(
        &self,
        work: impl AsyncFnOnce(&Link) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut failure = self.failure.subscribe();
        self.runtime()?.handle().block_on(async {
            tokio::select! {
                biased;
                Ok(reason) = failure.wait_for(Option::is_some) => Err(Error::Unusable(reason.clone().unwrap_or_default())),
                result = async { work(self.link.get_or_try_init(|| self.connect()).await?).await } => result,
            }
        })
    }

    /// For work that the build does not wait for until [`finish`](Self::finish).
    pub fn in_background(&self, work: impl FnOnce() + Send + 'static) {
        let started = self.runtime().map(|runtime| runtime.spawn_blocking(work));
        self.background
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .extend(started);
    }

    pub fn finish(&self) {
        let pending = std::mem::take(
            &mut *self
                .background
                .lock()
                .unwrap_or_else(PoisonError::into_inner),
        );
        for work in pending {
            _ = self.runtime().map(|runtime| runtime.block_on(work));
        }
    }

    pub(crate) fn request<T>(&self, message: T) -> tonic::Request<T> {
        let about = api::RequestMetadata {
            tool_details: Some(api::ToolDetails {
                tool_name: "xcpp".to_owned(),
                tool_version: env!("CARGO_PKG_VERSION").to_owned(),
            }),
            tool_invocation_id: self.build.to_string(),
            ..Default::default()
        };
        let mut request = tonic::Request::new(message);
        let metadata = request.metadata_mut();
        metadata.insert_bin(
            "build.bazel.remote.execution.v2.requestmetadata-bin",
            MetadataValue::from_bytes(&about.encode_to_vec()),
        );
        for header in &self.access.headers {
            metadata.append(header.name.clone(), header.value.clone());
        }
        request
    }

    fn channel(&self) -> Result<Channel, tonic::transport::Error> {
        let mut endpoint = Endpoint::from(self.address.uri().expect("the address was checked"))
            .tcp_nodelay(true)
            .http2_adaptive_window(true);
        if self.address.uses_tls {
            let mut tls = match &self.access.authority {
                Some(pem) => ClientTlsConfig::new().ca_certificate(Certificate::from_pem(pem)),
                None => ClientTlsConfig::new().with_native_roots(),
            };
            if let Some((certificate, key)) = &self.access.identity {
                tls = tls.identity(Identity::from_pem(certificate, key));
            }
            endpoint = endpoint.tls_config(tls)?;
        }
        Ok(endpoint.connect_lazy())
    }

    pub(crate) async fn capabilities(
        &self,
        channel: &Channel,
    ) -> Result<api::ServerCapabilities, Error> {
        let request = api::GetCapabilitiesRequest {
            instance_name: self.access.instance.clone(),
        };
        let ask = async || {
            api::capabilities_client::CapabilitiesClient::new(channel.clone())
                .get_capabilities(self.request(request.clone()))
                .await
        };
        self.call(0, ask).await.map_err(|status| self.fail(&status))
    }

    async fn connect(&self) -> Result<Link, Error> {
        let channel = self
            .channel()
            .map_err(|error| self.give_up(crate::calls::deepest_cause(&error)))?;
        let offer = self.capabilities(&channel).await?;
        let (cache, execution) = (
            offer.cache_capabilities.unwrap_or_default(),
            offer.execution_capabilities.unwrap_or_default(),
        );
        let sha256 = api::digest_function::Value::Sha256 as i32;
        if !cache.digest_functions.is_empty() && !cache.digest_functions.contains(&sha256) {
            return Err(self.give_up("it does not take SHA-256 digests".to_owned()));
        }
        let limit = |announced: i64| {
            u64::try_from(announced)
                .ok()
                .filter(|limit| *limit > 0)
                .unwrap_or(u64::MAX)
        };
        Ok(Link {
            channel,
            batch_size: limit(cache.max_batch_total_size_bytes).min(LARGEST_BATCH),
            largest_blob: limit(cache.max_cas_blob_size_bytes),
            takes_results: cache
                .action_cache_update_capabilities
                .is_none_or(|update| update.update_enabled),
            // `output_paths` came with version 2.1.
            executes: execution.exec_enabled
                && (execution.digest_function == sha256
                    || execution.digest_functions.contains(&sha256))
                && offer
                    .high_api_version
                    .is_none_or(|version| (version.major, version.minor) >= (2, 1)),
        })
    }
}
