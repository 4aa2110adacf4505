//! The caches and the workers of one run. A fault of any of them is a warning, and never an error.

use crate::{Options, Origin, lock};
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use xcpp_cache::{Action, Entry, Error, LocalStore, Store};
use xcpp_remote::Server;
use xcpp_source::{Diagnostic, Result};

/// Lets each cache or server warn once.
#[derive(Clone)]
pub(crate) struct Voice {
    name: String,
    has_warned: Arc<AtomicBool>,
    warnings: Arc<Mutex<Vec<Diagnostic>>>,
}

impl Voice {
    pub fn warn(&self, problem: impl std::fmt::Display) {
        if !self.has_warned.swap(true, Relaxed) {
            let warning = Diagnostic::warning(format!("{}: {problem}", self.name));
            lock(&self.warnings)
                .push(warning.note("this costs only time: the work is done on this machine"));
        }
    }
}

/// One cache.
#[derive(Clone)]
pub(crate) struct Cache {
    pub store: Arc<dyn Store>,
    pub origin: Origin,
    pub voice: Voice,
    server: Option<Arc<Server>>,
    is_writable: Arc<AtomicBool>,
    /// Whether the user named it as a cache to write, and not only as workers.
    expects_writes: bool,
}

impl Cache {
    /// Warns of a failure to read.
    pub fn keep<T>(&self, result: Result<T, Error>) -> Result<T, Error> {
        result.inspect_err(|error| match error {
            Error::OwnFile => {}
            // A local store evicts files one by one.
            Error::Evicted if self.server.is_none() => {}
            _ => self.voice.warn(error),
        })
    }

    /// A server is written beside the build.
    pub fn write(&self, work: impl FnOnce(&dyn Store) -> Result<(), Error> + Send + 'static) {
        let cache = self.clone();
        let write = move || {
            if !cache.is_writable.load(Relaxed) {
                return;
            }
            let problem = match cache
                .server
                .as_ref()
                .map_or(Ok(true), |server| server.takes_results())
            {
                Ok(true) => work(&*cache.store)
                    .err()
                    .filter(|error| !matches!(error, Error::OwnFile))
                    .map(|error| format!("cannot store results: {error}")),
                Ok(false) if cache.expects_writes => Some(
                    "it takes no results from this client, so use `--remote-read-only`".to_owned(),
                ),
                Ok(false) => None,
                Err(error) => Some(error.to_string()),
            };
            if let Some(problem) = problem {
                cache.is_writable.store(false, Relaxed);
                cache.voice.warn(problem);
            }
        };
        match self
            .server
            .as_ref()
            .filter(|_| self.is_writable.load(Relaxed))
        {
            Some(server) => server.in_background(write),
            None => write(),
        }
    }
}

/// A server that runs compiles.
pub(crate) struct Workers {
    pub server: Arc<Server>,
    pub voice: Voice,
    pub platform: BTreeSet<(String, String)>,
    pub is_dismissed: AtomicBool,
}

/// Where a run shares its work.
pub struct Sharing {
    local: Option<Arc<LocalStore>>,
    /// The local one comes first.
    pub(crate) caches: Vec<Cache>,
    pub(crate) workers: Option<Workers>,
    warnings: Arc<Mutex<Vec<Diagnostic>>>,
}

impl Sharing {
    /// `None` if the options ask for nothing. Touches no cache and no server yet.
    pub fn open(options: &Options) -> Result<Option<Self>> {
        if !options.is_on() {
            return Ok(None);
        }
        let options = if options.is_pretence {
            &Options::default()
        } else {
            options
        };
        let warnings = Arc::<Mutex<Vec<_>>>::default();
        let voice = |name| Voice {
            name,
            has_warned: Arc::default(),
            warnings: warnings.clone(),
        };
        let (mut caches, mut local) = (Vec::new(), None);
        if let Some(directory) = options
            .cache
            .as_ref()
            .filter(|path| !path.as_str().is_empty())
        {
            let store = local
                .insert(Arc::new(LocalStore::new(directory, options.size()?)))
                .clone();
            caches.push(Cache {
                store,
                origin: Origin::Cache,
                voice: voice(format!("the cache `{directory}`")),
                server: None,
                is_writable: Arc::new(true.into()),
                expects_writes: true,
            });
        }
        let connect = |address: xcpp_remote::Address| -> Result<_> {
            Ok((
                voice(format!("the server {address}")),
                Server::new(address, options.access()?),
            ))
        };
        let [for_results, for_work] = options.servers()?;
        let expects_writes = for_results.is_some();
        let is_another = for_results.is_some() && for_results != for_work;
        let for_work = for_work.map(connect).transpose()?;
        let for_results = for_results
            .filter(|_| is_another)
            .map(connect)
            .transpose()?
            .or(for_work.clone());
        caches.extend(for_results.map(|(voice, server)| Cache {
            store: server.clone(),
            origin: Origin::RemoteCache,
            voice,
            server: Some(server),
            is_writable: Arc::new((!options.is_read_only).into()),
            expects_writes,
        }));
        let platform = options.properties()?;
        let workers = for_work.map(|(voice, server)| Workers {
            server,
            voice,
            platform,
            is_dismissed: false.into(),
        });
        Ok(Some(Self {
            local,
            caches,
            workers,
            warnings,
        }))
    }

    /// Whether a lookup may have to wait for the network.
    pub fn has_server(&self) -> bool {
        self.caches.iter().any(|cache| cache.server.is_some())
    }

    pub fn has_workers(&self) -> bool {
        self.workers.is_some()
    }

    pub fn take_warnings(&self) -> Vec<Diagnostic> {
        std::mem::take(&mut lock(&self.warnings))
    }

    fn wait_for_uploads(&self) {
        self.caches
            .iter()
            .flat_map(|cache| &cache.server)
            .for_each(|server| server.finish());
    }

    /// Waits for uploads, and brings the local cache within its limit.
    pub fn finish(&self) {
        self.wait_for_uploads();
        if let Some(Err(error)) = self.local.as_ref().map(|store| store.finish()) {
            self.caches[0].voice.warn(error);
        }
    }

    /// The bytes that [`put_answers`](Self::put_answers) stored under this name.
    pub fn answers(&self, name: &str) -> Option<Vec<u8>> {
        let key = answers_key(name);
        self.caches
            .iter()
            .find_map(|cache| Some(cache.keep(cache.store.find(&key)).ok()??.text))
    }

    /// For the answers to checks. The name must stand for all that they rest on.
    pub fn put_answers(&self, name: &str, text: Vec<u8>) {
        let (key, entry) = (
            answers_key(name),
            Entry {
                outputs: Vec::new(),
                text,
            },
        );
        for cache in &self.caches {
            let (key, entry) = (key.clone(), entry.clone());
            cache.write(move |store| store.put(&key, &entry, &[]));
        }
    }
}

fn answers_key(name: &str) -> xcpp_cache::Key {
    Action {
        arguments: vec!["checks".to_owned(), name.to_owned()],
        ..Action::default()
    }
    .key()
}

/// A run that ends with an error still completes its uploads.
impl Drop for Sharing {
    fn drop(&mut self) {
        self.wait_for_uploads();
    }
}
