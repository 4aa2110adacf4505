//! The bounds that make every expansion end, and the accounting for them.

use xcpp_source::{Diagnostic, Result};

/// Invocations and imports inside each other, plus the nesting within the innermost one.
pub const MAX_DEPTH: usize = 500;
/// Bodies and arguments being expanded at once, over all those invocations. Bounds the stack.
pub const MAX_FRAMES: usize = 4000;
/// Loop passes and macro invocations for one top-level file.
pub const MAX_STEPS: usize = 1_000_000;
/// The length of an expansion, in bytes.
pub const MAX_TEXT: usize = 64 << 20;
/// What definitions, variables and arguments hold at one time, in bytes.
pub const MAX_HELD: usize = 256 << 20;
/// Bytes scanned and copied for one top-level file. Bounds the time of a loop that emits nothing.
pub const MAX_WORK: usize = 1 << 30;

/// What a directive or invocation counts as against [`MAX_WORK`], besides its text.
pub const CONSTRUCT_WORK: usize = 64;
/// What copying one entry of a source map counts as.
pub const RUN_WORK: usize = 8;
/// What looking for a file, or wording an error, counts as.
pub const SLOW_WORK: usize = 16 << 10;

/// What has been used of the limits that only ever run down.
#[derive(Clone, Copy, Default)]
pub struct Budget {
    steps: usize,
    work: usize,
}

impl Budget {
    pub fn step(&mut self) -> Result<()> {
        self.spend(Self {
            steps: 1,
            work: CONSTRUCT_WORK,
        })
    }

    pub fn work(&mut self, work: usize) -> Result<()> {
        self.spend(Self { steps: 0, work })
    }

    pub fn spend(&mut self, amount: Self) -> Result<()> {
        self.steps += amount.steps;
        self.work = self.work.saturating_add(amount.work);
        if self.steps > MAX_STEPS {
            Err(too_many_steps())
        } else if self.work > MAX_WORK {
            let size = MAX_WORK >> 30;
            Err(exceeded(format!("{size} GiB of text scanned and copied")))
        } else {
            Ok(())
        }
    }

    pub fn since(self, earlier: Self) -> Self {
        Self {
            steps: self.steps - earlier.steps,
            work: self.work - earlier.work,
        }
    }
}

pub fn check_text(bytes: usize) -> Result<()> {
    if bytes > MAX_TEXT {
        return Err(exceeded(format!("{} MiB of expanded text", MAX_TEXT >> 20)));
    }
    Ok(())
}

pub fn check_held(bytes: usize) -> Result<()> {
    if bytes > MAX_HELD {
        let size = MAX_HELD >> 20;
        return Err(exceeded(format!("{size} MiB in macros and arguments")));
    }
    Ok(())
}

pub fn too_many_steps() -> Diagnostic {
    exceeded(format!("{MAX_STEPS} loop passes and macro invocations"))
}

pub fn too_deep(limit: usize) -> Diagnostic {
    exceeded(format!("{limit} nested expansions"))
        .help("a macro that mentions itself needs an `@if` that ends the recursion")
}

pub fn exceeded(limit: String) -> Diagnostic {
    Diagnostic::error(format!("exceeded the limit of {limit}"))
}
