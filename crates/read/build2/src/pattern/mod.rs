//! Path patterns: what they match, and how the virtual tree is searched for them.

mod search;
mod wildcard;

pub use search::search;
pub use wildcard::{Wildcard, has_wildcard};

/// How many directories a component may pass over before the entry that it is tried on.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    /// None: `*`.
    Here,
    /// Any number: `**`.
    Below,
    /// As `Below`, and it also tries the directory where it starts: `***`.
    StartAndBelow,
}

struct Component<'a> {
    text: &'a str,
    /// `None` for a component that is spelled out.
    wildcard: Option<Wildcard>,
    reach: Reach,
}

impl<'a> Component<'a> {
    fn new(text: &'a str) -> Self {
        let reach = match (text.contains("***"), text.contains("**")) {
            (true, _) => Reach::StartAndBelow,
            (_, true) => Reach::Below,
            _ => Reach::Here,
        };
        let wildcard = has_wildcard(text).then(|| Wildcard::new(text));
        Self {
            text,
            wildcard,
            reach,
        }
    }

    fn matches(&self, name: &str) -> bool {
        (self.wildcard.as_ref()).map_or(self.text == name, |wildcard| wildcard.matches(name))
    }
}

/// A `/`-separated pattern. It selects directories if it ends in `/`, and files otherwise.
pub struct PathPattern<'a> {
    components: Vec<Component<'a>>,
    selects_directories: bool,
}

fn segments(path: &str) -> impl Iterator<Item = &str> {
    path.split('/').filter(|segment| !segment.is_empty())
}

impl<'a> PathPattern<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            components: segments(text).map(Component::new).collect(),
            selects_directories: text.ends_with('/'),
        }
    }

    /// Whether the pattern matches the whole of a path, which is taken as it is spelled.
    /// `start` is the name of the directory that the path is relative to.
    pub fn matches(&self, path: &str, start: &str) -> bool {
        // The first name stands for the start, and `reached[n]` says whether the components so
        // far can end on the name at `n`.
        let names: Vec<_> = std::iter::once(start).chain(segments(path)).collect();
        let mut reached = vec![false; names.len()];
        reached[0] = true;
        for (index, component) in self.components.iter().enumerate() {
            let is_file = !self.selects_directories && index + 1 == self.components.len();
            let (mut parent, mut ancestor) = (false, false);
            for (name, reached) in names.iter().zip(&mut reached) {
                let can_end_here = match component.reach {
                    Reach::Here => parent,
                    Reach::StartAndBelow if !is_file => ancestor || *reached,
                    _ => ancestor,
                };
                parent = *reached;
                ancestor |= *reached;
                *reached = can_end_here && component.matches(name);
            }
        }
        self.selects_directories == path.ends_with('/') && reached[names.len() - 1]
    }
}
