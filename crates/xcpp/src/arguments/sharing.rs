//! The options for caches and servers.

use camino::Utf8PathBuf;
use clap::Args;
use xcpp_sharing::Options;
use xcpp_source::Result;

/// URLs and headers are taken as plain text, so that no usage error can repeat a secret.
#[derive(Args, Default)]
#[command(next_help_heading = "Sharing work")]
pub struct SharingArguments {
    /// Keep results in this directory, and use those of other builds [env: XCPP_CACHE]
    #[arg(long, value_name = "DIR")]
    cache: Option<String>,
    /// The limit of that directory, such as 500M [env: XCPP_CACHE_SIZE] [default: 5G]
    #[arg(long, value_name = "SIZE")]
    cache_size: Option<String>,
    /// Use the cache of a Remote Execution API server: grpc://HOST:PORT, or grpcs:// for TLS
    #[arg(long, value_name = "URL")]
    remote_cache: Option<String>,
    /// Compile on such a server, and use its cache. -j then counts its slots
    #[arg(long, value_name = "URL")]
    remote_exec: Option<String>,
    /// Store no result on the server
    #[arg(long)]
    remote_read_only: bool,
    /// The server's instance name
    #[arg(long, value_name = "NAME")]
    remote_instance: Option<String>,
    /// A platform property that workers must have; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    remote_platform: Vec<String>,
    /// Send this header with each call; may be repeated [env: XCPP_REMOTE_HEADERS]
    #[arg(long, value_name = "NAME=VALUE")]
    remote_header: Vec<String>,
    /// Send the headers in this file, one a line
    #[arg(long, value_name = "FILE")]
    remote_header_file: Option<String>,
    /// Trust this certificate authority [default: the system's]
    #[arg(long, value_name = "PEM")]
    remote_ca: Option<String>,
    /// Show the server this certificate
    #[arg(long, value_name = "PEM")]
    remote_certificate: Option<String>,
    /// The key of that certificate
    #[arg(long, value_name = "PEM")]
    remote_key: Option<String>,
    /// How long the server may take to answer [default: 10]
    #[arg(long, value_name = "SECONDS")]
    remote_timeout: Option<String>,
}

impl SharingArguments {
    pub fn options(&self) -> Result<Options> {
        let or_variable = |option: &Option<String>, name| {
            option
                .clone()
                .or_else(|| std::env::var(name).ok().filter(|value| !value.is_empty()))
        };
        let path = |text: Option<String>| {
            let absolute = |text: String| {
                if text.is_empty() {
                    Ok(Utf8PathBuf::new())
                } else {
                    xcpp_driver::input::absolute_as_named(text.as_ref())
                }
            };
            text.map(absolute).transpose()
        };
        let options = Options {
            cache: path(or_variable(&self.cache, "XCPP_CACHE"))?,
            cache_size: or_variable(&self.cache_size, "XCPP_CACHE_SIZE"),
            remote_cache: self.remote_cache.clone(),
            remote_exec: self.remote_exec.clone(),
            is_read_only: self.remote_read_only,
            instance: self.remote_instance.clone(),
            platform: self.remote_platform.clone(),
            headers: self.remote_header.clone(),
            header_file: path(self.remote_header_file.clone())?,
            authority: path(self.remote_ca.clone())?,
            certificate: path(self.remote_certificate.clone())?,
            key: path(self.remote_key.clone())?,
            timeout: self.remote_timeout.clone(),
            is_pretence: false,
        };
        options.check().map(|()| options)
    }
}
