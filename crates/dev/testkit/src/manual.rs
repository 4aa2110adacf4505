//! Does what a page of the manual says.

use crate::{Outcome, Sandbox, repository};

/// The text of a page, by its path in the checkout.
pub fn page(path: &str) -> String {
    std::fs::read_to_string(repository().join(path)).unwrap()
}

/// In what is `shown`, `...` stands for any text.
fn matches(shown: &str, printed: &str) -> bool {
    match shown.split_once("...") {
        None => shown.trim_end() == printed.trim_end(),
        Some((start, rest)) => printed.strip_prefix(start).is_some_and(|printed| {
            let mut ends = printed
                .char_indices()
                .map(|(at, _)| at)
                .chain([printed.len()]);
            ends.any(|at| matches(rest, &printed[at..]))
        }),
    }
}

impl Sandbox {
    /// Writes each block that follows a line `` `path`: ``, and runs each `console` block.
    /// Returns how many commands ran.
    pub fn follow(&self, text: &str, shell: fn(&Self, &str) -> Outcome) -> usize {
        let parts: Vec<_> = text.split("```").collect();
        let mut commands = 0;
        for [before, block] in parts.as_chunks().0 {
            let (language, body) = block.split_once('\n').unwrap();
            let introduction = before.trim_end().lines().last().unwrap_or("");
            if let Some(path) = introduction
                .strip_prefix('`')
                .and_then(|line| line.strip_suffix("`:"))
            {
                self.write(path, body);
            }
            let mut directory = ".";
            for exchange in body.split("$ ").skip(1).filter(|_| language == "console") {
                let (command, shown) = exchange.split_once('\n').unwrap();
                let outcome = shell(self, &format!("cd {directory}; {command}")).succeeds();
                assert!(
                    matches(shown, &outcome.stdout),
                    "the manual shows:\n{shown}\n{outcome}"
                );
                directory = command.strip_prefix("cd ").unwrap_or(directory);
                commands += 1;
            }
        }
        commands
    }
}
