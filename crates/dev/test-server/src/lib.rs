//! A Remote Execution API server for tests. It listens on loopback, keeps all in memory, insists on
//! the rules of the protocol, and can be told to misbehave in ways that a real one cannot.

mod delay;
mod execution;
mod state;
mod storage;

pub use delay::delaying_proxy;
pub use state::{Fault, State};

use bazel_remote_apis::build::bazel::remote::execution::v2 as api;
use bazel_remote_apis::google::bytestream::byte_stream_server::ByteStreamServer;
use state::Service;
use std::sync::MutexGuard;
use tokio::runtime::Runtime;
use tonic::transport::{Certificate, Identity, Server, ServerTlsConfig};

/// All in PEM.
pub struct Tls {
    pub certificate: String,
    pub key: String,
    /// Clients must have a certificate from it.
    pub client_authority: String,
}

/// Serves until it is dropped.
pub struct TestServer {
    pub url: String,
    service: Service,
    runtime: Option<Runtime>,
}

impl TestServer {
    pub fn start(tls: Option<Tls>) -> Self {
        let runtime = tokio::runtime::Builder::new_multi_thread()
            .worker_threads(1)
            .enable_all()
            .build()
            .unwrap();
        let listener = runtime
            .block_on(tokio::net::TcpListener::bind("127.0.0.1:0"))
            .unwrap();
        let url = format!(
            "grpc{}://{}",
            if tls.is_some() { "s" } else { "" },
            listener.local_addr().unwrap()
        );
        let (service, mut server) = (Service::default(), Server::builder());
        if let Some(tls) = tls {
            let config = ServerTlsConfig::new()
                .identity(Identity::from_pem(tls.certificate, tls.key))
                .client_ca_root(Certificate::from_pem(tls.client_authority));
            server = server.tls_config(config).unwrap();
        }
        let router = server
            .add_service(api::capabilities_server::CapabilitiesServer::new(
                service.clone(),
            ))
            .add_service(api::action_cache_server::ActionCacheServer::new(
                service.clone(),
            ))
            .add_service(
                api::content_addressable_storage_server::ContentAddressableStorageServer::new(
                    service.clone(),
                ),
            )
            .add_service(api::execution_server::ExecutionServer::new(service.clone()))
            .add_service(ByteStreamServer::new(service.clone()));
        let incoming = tokio_stream::StreamExt::map(
            tokio_stream::wrappers::TcpListenerStream::new(listener),
            |stream| stream.inspect(|stream| _ = stream.set_nodelay(true)),
        );
        runtime.spawn(router.serve_with_incoming(incoming));
        Self {
            url,
            service,
            runtime: Some(runtime),
        }
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.service.state()
    }
}

impl Drop for TestServer {
    fn drop(&mut self) {
        self.runtime
            .take()
            .into_iter()
            .for_each(Runtime::shutdown_background);
    }
}
