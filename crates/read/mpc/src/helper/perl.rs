//! The `perl` that runs the helpers. `server.pl` describes the messages.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

const FIELD_END: &str = "\x1f";
const MESSAGE_END: u8 = 0x1e;

pub(super) struct Perl {
    process: Child,
    questions: Option<ChildStdin>,
    answers: Option<BufReader<ChildStdout>>,
}

impl Perl {
    pub fn start(module_directories: &[String]) -> io::Result<Self> {
        let mut process = Command::new("perl")
            .args(["-e", include_str!("server.pl"), "--"])
            .args(module_directories)
            // A helper that walks a hash must answer the same on every run.
            .envs([("PERL_HASH_SEED", "0"), ("PERL_PERTURB_KEYS", "0")])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        Ok(Self {
            questions: process.stdin.take(),
            answers: process.stdout.take().map(BufReader::new),
            process,
        })
    }

    /// The answer has at least one field.
    pub fn exchange(&mut self, fields: &[&str]) -> io::Result<Vec<String>> {
        let mut question = fields.join(FIELD_END).into_bytes();
        question.retain(|&byte| byte != MESSAGE_END);
        question.push(MESSAGE_END);
        let mut answer = Vec::new();
        if let (Some(questions), Some(answers)) = (&mut self.questions, &mut self.answers) {
            questions.write_all(&question)?;
            answers.read_until(MESSAGE_END, &mut answer)?;
        }
        if answer.pop() != Some(MESSAGE_END) {
            return Err(io::Error::other("`perl` ended without an answer"));
        }
        let answer = String::from_utf8_lossy(&answer);
        Ok(answer.split(FIELD_END).map(str::to_owned).collect())
    }
}

impl Drop for Perl {
    fn drop(&mut self) {
        // It ends when its input does.
        self.questions = None;
        _ = self.process.wait();
    }
}
