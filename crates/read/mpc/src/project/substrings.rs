//! Finds the names that contain a text, without a pass over all of them.

/// Every tail of every name, sorted, so that the tails with one beginning are neighbours.
pub(super) struct Substrings<'a, K>(Vec<(&'a str, K)>);

impl<'a, K: Copy + Ord> Substrings<'a, K> {
    pub fn new(names: impl Iterator<Item = (&'a str, K)>) -> Self {
        let tails_of =
            |(name, key): (&'a str, K)| name.char_indices().map(move |(at, _)| (&name[at..], key));
        let mut tails = Vec::from_iter(names.flat_map(tails_of));
        tails.sort_unstable_by_key(|&(tail, _)| tail);
        Self(tails)
    }

    /// The keys of the names that contain the text, in ascending order.
    pub fn containing(&self, text: &str) -> Vec<K> {
        let onward = &self.0[self.0.partition_point(|&(tail, _)| tail < text)..];
        let found = onward.iter().take_while(|(tail, _)| tail.starts_with(text));
        let mut keys = Vec::from_iter(found.map(|&(_, key)| key));
        keys.sort_unstable();
        keys.dedup();
        keys
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_name_is_found_once_wherever_it_has_the_text() {
        let names = Substrings::new(["abab", "é", "b", "cab"].into_iter().zip(0..));
        assert_eq!(names.containing("ab"), [0, 3]);
        assert_eq!(names.containing("é"), [1]);
        assert!(names.containing("bc").is_empty());
    }
}
