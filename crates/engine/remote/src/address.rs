//! Where a server is, and the headers that it wants. No error here repeats what the user wrote,
//! because that may be a secret.

use std::fmt;
use tonic::metadata::{AsciiMetadataKey, AsciiMetadataValue};
use tonic::transport::Uri;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    authority: String,
    pub(crate) uses_tls: bool,
}

impl Address {
    /// The error is the end of a sentence about the URL.
    pub fn parse(url: &str) -> Result<Self, &'static str> {
        let (uses_tls, rest) = match url.split_once("://") {
            Some(("grpc", rest)) => (false, rest),
            Some(("grpcs", rest)) => (true, rest),
            _ => return Err("must start with `grpc://` or `grpcs://`"),
        };
        let authority = rest.strip_suffix('/').unwrap_or(rest);
        if authority.contains('@') {
            return Err("cannot hold a user or a password; send those with `--remote-header`");
        }
        if authority.contains(['/', '?', '#']) {
            return Err("cannot have a path; name an instance with `--remote-instance`");
        }
        let address = Self {
            authority: authority.to_owned(),
            uses_tls,
        };
        let has_port = authority
            .rsplit(']')
            .next()
            .is_some_and(|end| end.contains(':'));
        let is_sound = |uri: Uri| {
            uri.host().is_some_and(|host| !host.is_empty()) && uri.port_u16().is_some() == has_port
        };
        address
            .uri()
            .is_some_and(is_sound)
            .then_some(address)
            .ok_or("must have a host, and may have a port")
    }

    pub(crate) fn uri(&self) -> Option<Uri> {
        format!(
            "http{}://{}",
            if self.uses_tls { "s" } else { "" },
            self.authority
        )
        .parse()
        .ok()
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "grpc{}://{}",
            if self.uses_tls { "s" } else { "" },
            self.authority
        )
    }
}

/// Sent with every call.
#[derive(Clone)]
pub struct Header {
    pub(crate) name: AsciiMetadataKey,
    pub(crate) value: AsciiMetadataValue,
}

impl Header {
    /// From `NAME=VALUE` or `NAME: VALUE`.
    pub fn parse(text: &str) -> Option<Self> {
        let (name, value) = text.split_once(['=', ':']).filter(|_| text.is_ascii())?;
        let mut header = Self {
            name: name.trim().to_ascii_lowercase().parse().ok()?,
            value: value.trim().parse().ok()?,
        };
        header.value.set_sensitive(true);
        Some(header)
    }

    /// A server may quote the value, or only the token in it.
    pub(crate) fn hide_in(&self, text: String) -> String {
        let value = self.value.to_str().unwrap_or("");
        let secrets = [value]
            .into_iter()
            .chain(value.split_whitespace().next_back());
        secrets
            .filter(|secret| !secret.is_empty())
            .fold(text, |text, secret| text.replace(secret, "(hidden)"))
    }
}
