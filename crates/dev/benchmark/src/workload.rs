//! The synthetic code base: static libraries of small C files, and programs that use them.

use anyhow::Result;
use camino::Utf8Path;
use std::collections::BTreeSet;
use std::fs;

const PROGRAMS: usize = 20;
const SOURCES_IN_LIBRARY: usize = 20;

#[derive(Clone, Copy)]
pub enum Shape {
    /// Each library uses up to three earlier ones.
    Usual,
    /// Each library uses the one before it.
    Chain,
    /// One library holds all the sources.
    OneProject,
}

pub struct Target {
    pub name: String,
    pub is_program: bool,
    pub sources: usize,
    pub uses: Vec<String>,
}

impl Target {
    pub fn source_names(&self) -> impl Iterator<Item = String> {
        (0..self.sources).map(|number| format!("src/f{number}.c"))
    }

    pub fn source_text(&self, number: usize) -> String {
        let name = &self.name;
        let includes = self.uses.iter().chain([name]);
        let includes: String = includes
            .map(|used| format!("#include \"{used}/{used}.h\"\n"))
            .collect();
        let calls: String = self
            .uses
            .iter()
            .map(|used| format!("{used}_0(x) + "))
            .collect();
        let main = if self.is_program {
            "int main(void) { return 0; }\n"
        } else {
            ""
        };
        format!("{includes}int {name}_{number}(int x) {{ return {calls}x * {number}; }}\n{main}")
    }
}

/// The libraries, each after those that it uses, and then the programs. Always the same.
pub fn targets(shape: Shape, libraries: usize) -> Vec<Target> {
    let (libraries, sources) = match shape {
        Shape::OneProject => (1, libraries * 5),
        _ => (libraries, SOURCES_IN_LIBRARY),
    };
    let mut random = fastrand::Rng::with_seed(1);
    let mut uses_of = |earlier: usize| -> Vec<String> {
        let chosen: BTreeSet<_> = match shape {
            Shape::Usual if earlier > 0 => (0..3).map(|_| random.usize(..earlier)).collect(),
            _ => earlier.checked_sub(1).into_iter().collect(),
        };
        chosen.iter().map(|number| format!("lib{number}")).collect()
    };
    let targets = (0..libraries + PROGRAMS).map(|number| match number.checked_sub(libraries) {
        None => Target {
            name: format!("lib{number}"),
            is_program: false,
            sources,
            uses: uses_of(number),
        },
        Some(program) => Target {
            name: format!("app{program}"),
            is_program: true,
            sources: 1,
            uses: uses_of(libraries),
        },
    });
    targets.collect()
}

pub fn write(path: &Utf8Path, text: &str) -> Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    Ok(fs::write(path, text)?)
}

/// With several roots, each source goes into the next in turn, and the first root also hides
/// every tenth header.
pub fn write_sources(roots: &[&Utf8Path], targets: &[Target]) -> Result<()> {
    for (index, target) in targets.iter().enumerate() {
        let name = &target.name;
        let (header, text) = (
            format!("{name}/{name}.h"),
            format!("int {name}_0(int x);\n"),
        );
        write(&roots[roots.len() - 1].join(&header), &text)?;
        if index % 10 == 0 {
            write(&roots[0].join(&header), &text)?;
        }
        for (number, source) in target.source_names().enumerate() {
            write(
                &roots[number % roots.len()].join(name).join(source),
                &target.source_text(number),
            )?;
        }
    }
    Ok(())
}
