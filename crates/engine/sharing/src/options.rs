//! What the user says about caches and servers.

use camino::{Utf8Path, Utf8PathBuf};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::time::Duration;
use xcpp_remote::{Access, Address, Header};
use xcpp_source::{Diagnostic, Result};

/// Holds headers, one a line. The commands of a build do not get it.
pub const HEADERS_VARIABLE: &str = "XCPP_REMOTE_HEADERS";
const USUAL_SIZE: u64 = 5 << 30;
const USUAL_TIMEOUT: Duration = Duration::from_secs(10);

/// As written, but with absolute paths. An empty directory or URL turns that part off.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Options {
    pub cache: Option<Utf8PathBuf>,
    pub cache_size: Option<String>,
    pub remote_cache: Option<String>,
    pub remote_exec: Option<String>,
    pub is_read_only: bool,
    pub instance: Option<String>,
    /// Each is `NAME=VALUE`.
    pub platform: Vec<String>,
    /// These may be secrets, and so are never stored.
    #[serde(skip)]
    pub headers: Vec<String>,
    pub header_file: Option<Utf8PathBuf>,
    pub authority: Option<Utf8PathBuf>,
    pub certificate: Option<Utf8PathBuf>,
    pub key: Option<Utf8PathBuf>,
    pub timeout: Option<String>,
    /// Plans as if work were shared, but uses no cache and no server.
    #[serde(skip)]
    pub is_pretence: bool,
}

fn address(url: &Option<String>, what: &str) -> Result<Option<Address>> {
    let parsed = url
        .as_deref()
        .filter(|url| !url.is_empty())
        .map(Address::parse)
        .transpose();
    parsed.map_err(|problem| Diagnostic::error(format!("the URL of {what} {problem}")))
}

fn read(path: &Utf8Path) -> Result<Vec<u8>> {
    std::fs::read(path).map_err(|error| Diagnostic::io("read", path, &error))
}

impl Options {
    /// Takes from `other` whatever these leave open.
    pub fn or(&self, other: &Self) -> Self {
        let (own, other) = (self.clone(), other.clone());
        Self {
            cache: own.cache.or(other.cache),
            cache_size: own.cache_size.or(other.cache_size),
            remote_cache: own.remote_cache.or(other.remote_cache),
            remote_exec: own.remote_exec.or(other.remote_exec),
            is_read_only: own.is_read_only || other.is_read_only,
            instance: own.instance.or(other.instance),
            platform: if own.platform.is_empty() {
                other.platform
            } else {
                own.platform
            },
            headers: [own.headers, other.headers].concat(),
            header_file: own.header_file.or(other.header_file),
            authority: own.authority.or(other.authority),
            certificate: own.certificate.or(other.certificate),
            key: own.key.or(other.key),
            timeout: own.timeout.or(other.timeout),
            is_pretence: own.is_pretence,
        }
    }

    /// For the local cache, the remote one and the workers: whether it is named, turned off, or left open.
    pub fn choices(&self) -> [Option<bool>; 3] {
        [
            self.cache.as_ref().map(|path| path.as_str()),
            self.remote_cache.as_deref(),
            self.remote_exec.as_deref(),
        ]
        .map(|text| text.map(|text| !text.is_empty()))
    }

    pub fn is_on(&self) -> bool {
        self.is_pretence || self.choices().contains(&Some(true))
    }

    /// Finds the mistakes that need no file to be read.
    pub fn check(&self) -> Result<()> {
        self.servers()
            .and(self.size())
            .and(self.time_limit())
            .and(self.properties())
            .map(drop)
    }

    /// That of the cache, and that of the workers.
    pub(crate) fn servers(&self) -> Result<[Option<Address>; 2]> {
        Ok([
            address(&self.remote_cache, "the remote cache")?,
            address(&self.remote_exec, "remote execution")?,
        ])
    }

    pub(crate) fn size(&self) -> Result<u64> {
        let Some(text) = &self.cache_size else {
            return Ok(USUAL_SIZE);
        };
        let upper = text.to_ascii_uppercase();
        let (number, unit) = upper.split_at(
            upper
                .find(|c: char| c.is_ascii_alphabetic())
                .unwrap_or(upper.len()),
        );
        let power = ["", "K", "M", "G", "T"]
            .iter()
            .position(|known| *known == unit.trim_end_matches('B').trim_end_matches('I'));
        let size = number
            .trim()
            .parse::<f64>()
            .ok()
            .zip(power)
            .map(|(number, power)| (number * 1024_f64.powi(power as i32)) as u64);
        size.filter(|size| *size > 0).ok_or_else(|| {
            Diagnostic::error(format!("`{text}` is not a size for the cache"))
                .help("write it like `500M` or `20G`")
        })
    }

    fn time_limit(&self) -> Result<Duration> {
        let Some(text) = &self.timeout else {
            return Ok(USUAL_TIMEOUT);
        };
        let seconds = text
            .parse()
            .ok()
            .filter(|seconds| (0.001..=1e6).contains(seconds));
        seconds.map(Duration::from_secs_f64).ok_or_else(|| {
            Diagnostic::error(format!("`{text}` is not a time limit for a server"))
                .help("write a number of seconds")
        })
    }

    pub(crate) fn properties(&self) -> Result<BTreeSet<(String, String)>> {
        let pair = |text: &String| match text.split_once('=') {
            Some((name, value)) if !name.is_empty() => Ok((name.to_owned(), value.to_owned())),
            _ => Err(
                Diagnostic::error(format!("`{text}` is not a platform property"))
                    .help("write it as NAME=VALUE"),
            ),
        };
        self.platform.iter().map(pair).collect()
    }

    pub(crate) fn access(&self) -> Result<Access> {
        let of_file = xcpp_source::decode(
            self.header_file
                .as_deref()
                .map(read)
                .transpose()?
                .unwrap_or_default(),
        );
        let of_variable = std::env::var(HEADERS_VARIABLE).unwrap_or_default();
        let file = format!("`{}`", self.header_file.clone().unwrap_or_default());
        let sources = [
            (self.headers.join("\n"), "`--remote-header`"),
            (of_variable, "`XCPP_REMOTE_HEADERS`"),
            (of_file, &file),
        ];
        let mut headers = Vec::new();
        for (text, source) in &sources {
            for (line, number) in text
                .lines()
                .zip(1..)
                .filter(|(line, _)| !line.trim().is_empty() && !line.starts_with('#'))
            {
                let malformed = || {
                    Diagnostic::error(format!("line {number} of {source} is not a header"))
                        .help("write it as NAME=VALUE, in printable ASCII")
                };
                headers.push(Header::parse(line).ok_or_else(malformed)?);
            }
        }
        let identity = match (&self.certificate, &self.key) {
            (Some(certificate), Some(key)) => Some((read(certificate)?, read(key)?)),
            (None, None) => None,
            _ => {
                return Err(Diagnostic::error(
                    "`--remote-certificate` and `--remote-key` go together",
                ));
            }
        };
        Ok(Access {
            instance: self.instance.clone().unwrap_or_default(),
            headers,
            authority: self.authority.as_deref().map(read).transpose()?,
            identity,
            timeout: self.time_limit()?,
        })
    }
}
