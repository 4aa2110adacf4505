//! What a compiler's own list of headers lacks.

use crate::invocation::{parent, places};
use crate::{Invocation, Reads, Run, assembler, mentions};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, PoisonError};
use xcpp_tree::{MAX_FILE_SIZE, Stamp};

const INCLUDE_OPTIONS: [&str; 6] = [
    "-I",
    "/I",
    "-isystem",
    "-iquote",
    "-idirafter",
    "/external:I",
];
const INCLUDE_VARIABLES: [&str; 4] = ["CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH", "INCLUDE"];
/// Where packages put the headers that come later than the compiler.
const SYSTEM_DIRECTORIES: [&str; 2] = ["/usr/local/include", "/usr/include"];

#[derive(Default)]
struct Scan {
    probed_headers: Vec<String>,
    has_assembler_input: bool,
    uses_clock: bool,
}

/// Reads each source and header once in a build.
#[derive(Default)]
pub struct Scans(Mutex<FxHashMap<Stamp, Arc<Scan>>>);

impl Scans {
    fn of(&self, invocation: &Invocation, file: &str) -> Arc<Scan> {
        let path = invocation.directory.join(file);
        let Some(metadata) = path
            .metadata()
            .ok()
            .filter(|found| found.is_file() && found.len() <= MAX_FILE_SIZE)
        else {
            return Arc::default();
        };
        let (stamp, known) = (Stamp::from_metadata(&metadata), || {
            self.0.lock().unwrap_or_else(PoisonError::into_inner)
        });
        if let Some(scan) = known().get(&stamp) {
            return scan.clone();
        }
        let text = std::fs::read(path).unwrap_or_default();
        let scan = Arc::new(Scan {
            probed_headers: mentions::probed_headers(&text),
            has_assembler_input: mentions::has_assembler_input(&text),
            uses_clock: mentions::uses_clock(&text),
        });
        known().insert(stamp, scan.clone());
        scan
    }

    /// The word or the file that makes a compile depend on when it runs.
    pub fn user_of_clock<'a>(
        &self,
        invocation: &'a Invocation,
        source: &'a str,
        headers: &'a [String],
    ) -> Option<&'a str> {
        let mut files = [source]
            .into_iter()
            .chain(headers.iter().map(String::as_str));
        let word = invocation
            .options()
            .find(|word| mentions::uses_clock(word.as_bytes()));
        word.or_else(|| files.find(|file| self.of(invocation, file).uses_clock))
    }

    /// All that a compile of `source` read, given the headers that the compiler has listed.
    pub fn complete(
        &self,
        invocation: &Invocation,
        source: &str,
        headers: Vec<String>,
        run: Run,
    ) -> Reads {
        let (mut reads, mut has_assembler_input) = (Reads::default(), false);
        let directories = std::cell::LazyCell::new(|| invocation.include_directories());
        for file in headers.iter().map(String::as_str).chain([source]) {
            let scan = self.of(invocation, file);
            has_assembler_input |= scan.has_assembler_input;
            for name in &scan.probed_headers {
                let system = SYSTEM_DIRECTORIES.into_iter().filter(|_| cfg!(unix));
                reads.looked_for.extend(places(
                    name,
                    directories
                        .iter()
                        .map(String::as_str)
                        .chain([parent(file)])
                        .chain(system),
                ));
            }
        }
        reads.files = headers;
        reads.files.extend(invocation.named_files());
        if has_assembler_input {
            assembler::add_reads(invocation, source, run, &mut reads);
        }
        reads
    }
}

impl Invocation<'_> {
    /// Those that a compiler is given, by options or by variables.
    pub fn include_directories(&self) -> indexmap::IndexSet<String> {
        self.directories(&INCLUDE_OPTIONS, &INCLUDE_VARIABLES)
    }
}
