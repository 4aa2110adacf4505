//! The headers that `/showIncludes` lists, in any language and any code page.

use camino::Utf8Path;

/// Stands for a character that the output could not hold, or that was decoded wrongly.
fn is_uncertain(character: char) -> bool {
    !character.is_ascii() || character == '?'
}

/// The name with each run of uncertain characters as one `?`.
fn skeleton(name: &str) -> Vec<char> {
    let mut characters = Vec::from_iter(name.chars().map(|c| {
        if is_uncertain(c) {
            '?'
        } else {
            c.to_ascii_lowercase()
        }
    }));
    characters.dedup_by(|a, b| (*a, *b) == ('?', '?'));
    characters
}

/// The files that a printed path may mean. One too many costs little.
fn files_meant(directory: &Utf8Path, printed: &str) -> Vec<String> {
    if directory.join(printed).is_file() {
        return vec![printed.to_owned()];
    }
    let mut ways = Vec::from_iter(printed.contains(is_uncertain).then(String::new));
    for piece in printed.split_inclusive('/') {
        let name = piece.trim_end_matches('/');
        let further = |way: &String| {
            if !name.contains(is_uncertain) {
                return vec![[way, piece].concat()];
            }
            let entries = directory
                .join(way)
                .read_dir_utf8()
                .into_iter()
                .flatten()
                .flatten();
            let alike = entries.filter(|entry| skeleton(entry.file_name()) == skeleton(name));
            alike
                .map(|entry| [way, entry.file_name(), &piece[name.len()..]].concat())
                .collect()
        };
        ways = ways.iter().flat_map(further).collect();
    }
    ways.retain(|way| directory.join(way).is_file());
    ways
}

/// `None` unless the line is a note about a header.
fn headers_in(directory: &Utf8Path, line: &str) -> Option<Vec<String>> {
    let line = line.trim_ascii_end().replace('\\', "/");
    if let Some(path) = line
        .strip_prefix("Note: including file:")
        .map(str::trim_ascii)
    {
        return Some(
            Some(files_meant(directory, path))
                .filter(|files| !files.is_empty())
                .unwrap_or_else(|| vec![path.to_owned()]),
        );
    }
    // Every translation is a word, a colon, some words, a colon or a wide gap, and the path.
    // A message has a file and its line before the first colon.
    let (first, rest) = line.split_once([':', '：'])?;
    let is_note = !first.contains(['(', '/', '.']) && first.len() > 1;
    let ends = rest
        .match_indices([':', '：'])
        .chain(rest.match_indices("  "))
        .filter(|_| is_note);
    let paths = ends
        .filter(|(at, _)| *at > 1)
        .map(|(at, mark)| rest[at + mark.len()..].trim_ascii());
    paths
        .map(|path| files_meant(directory, path))
        .find(|files| !files.is_empty())
}

/// Takes the notes out of a compiler's output, and returns the files that they name. Relative paths
/// start at `directory`. Also takes out the name of the source, which Microsoft's compiler always prints.
pub fn take(output: &mut String, directory: &Utf8Path, source: &str) -> Vec<String> {
    let source_name = skeleton(source.rsplit('/').next().unwrap_or(""));
    let mut files = Vec::new();
    let kept = output
        .split_inclusive('\n')
        .filter(|line| match headers_in(directory, line) {
            Some(headers) => {
                files.extend(headers);
                false
            }
            None => source.is_empty() || skeleton(line.trim_ascii_end()) != source_name,
        });
    *output = kept.collect();
    files.sort_unstable();
    files.dedup();
    files
}
