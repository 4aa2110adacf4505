//! What is measured.

use crate::build_files;
use crate::configuring;
use crate::measure::{Job, Sample, compare};
use crate::rebuilding;
use crate::report;
use crate::workload::{self, Shape, Target, write};
use anyhow::Result;
use camino::{Utf8Path, Utf8PathBuf};
use std::cell::Cell;
use std::fs;

const XCPP_IDLE: &str = "nothing to do";
const NINJA_IDLE: &str = "no work to do";

pub struct Bench {
    pub xcpp: Utf8PathBuf,
    /// Holds the tree `tree`, and the outputs beside it.
    pub top: Utf8PathBuf,
    stand_in: Utf8PathBuf,
    targets: Vec<Target>,
    pub libraries: usize,
    pub runs: usize,
}

/// Lets the kernel finish writing, which would otherwise slow whatever is measured first.
pub fn settle(directory: &Utf8Path) -> Result<()> {
    Job::new(directory, "sync", "").run().map(drop)
}

impl Bench {
    pub fn new(xcpp: Utf8PathBuf, top: Utf8PathBuf, libraries: usize, runs: usize) -> Result<Self> {
        let (tree, targets) = (top.join("tree"), workload::targets(Shape::Usual, libraries));
        workload::write_sources(&[&tree], &targets)?;
        for write_build_files in [
            build_files::xcpp,
            build_files::gn,
            build_files::cmake,
            build_files::meson,
        ] {
            write_build_files(&tree, &targets)?;
        }
        write(&top.join("stand_in.c"), include_str!("stand_in.c"))?;
        Job::new(&top, "gcc", "-O1 -static stand_in.c -o stand-in").run()?;
        settle(&top)?;
        Ok(Self {
            xcpp,
            stand_in: top.join("stand-in"),
            top,
            targets,
            libraries,
            runs,
        })
    }

    pub fn xcpp(&self, arguments: &str) -> Job {
        Job::new(&self.top, &self.xcpp, arguments)
    }

    pub fn tool(&self, program: &str, arguments: &str) -> Job {
        Job::new(&self.top, program, arguments)
    }

    fn generation(&self, format: &str, tree: &str) -> Job {
        self.xcpp(&format!("gen {tree}/All.xcws -G {format} -o generated"))
            .into_empty("generated")
    }

    pub fn generate(&self) -> Result<()> {
        let gn = self
            .tool("gn", "gen --root=tree generated-gn")
            .into_empty("generated-gn");
        let [ours, theirs] = compare([&self.generation("ninja", "tree"), &gn], self.runs)?;
        report::against("`gen -G ninja`", ours, "`gn gen`", theirs);
        let cmake = self
            .tool("cmake", "-G Ninja -S tree -B generated-cmake")
            .into_empty("generated-cmake");
        let [ours, theirs] = compare(
            [&self.generation("vs2022", "tree"), &cmake],
            self.runs.min(5),
        )?;
        report::against("`gen -G vs2022`", ours, "`cmake -G Ninja`", theirs);
        Ok(())
    }

    pub fn slow_peers(&self) -> Result<()> {
        // MPC writes among the sources, so it gets a copy of its own.
        let copy = self.top.join("tree-mpc");
        workload::write_sources(&[&copy], &self.targets)?;
        build_files::mpc(&copy, &self.targets)?;
        settle(&copy)?;
        let meson = self
            .tool("meson", "setup generated-meson tree")
            .into_empty("generated-meson");
        let mpc = Job::new(&copy, "mwc-ace", "-type make -static All.mwc");
        let [ours, meson, mpc] = compare([&self.generation("ninja", "tree"), &meson, &mpc], 1)?;
        report::against("`gen -G ninja`", ours, "`meson setup`", meson);
        report::against("`gen -G ninja`", ours, "`mwc-ace -type make`", mpc);
        Ok(())
    }

    pub fn checks(&self) -> Result<()> {
        configuring::write_checks(&self.top.join("checks"))?;
        let xcpp = self
            .xcpp("gen checks/p.xcpj -G ninja -o checked")
            .into_empty("checked");
        let cmake = self
            .tool("cmake", "-G Ninja -S checks -B checked-cmake")
            .into_empty("checked-cmake");
        let meson = self
            .tool("meson", "setup checked-meson checks")
            .into_empty("checked-meson");
        let [ours, cmake, meson] = compare([&xcpp, &cmake, &meson], self.runs.min(5))?;
        self.tool("ninja", "-C checked/build").run()?;
        self.tool("find", "checked/build -name config.h -exec cp {} checked ;")
            .run()?;
        self.tool("diff", "checked/config.h checked-cmake/config.h")
            .run()?;
        report::against("100 checks", ours, "`cmake -G Ninja`", cmake);
        report::against("100 checks", ours, "`meson setup`", meson);
        Ok(())
    }

    pub fn tests(&self) -> Result<()> {
        configuring::write_tests(&self.top.join("tests"))?;
        self.tool("cmake", "-G Ninja -S tests -B tested-cmake")
            .run()?;
        self.tool("ninja", "-C tested-cmake").run()?;
        self.tool("meson", "setup tested-meson tests").run()?;
        let jobs = std::thread::available_parallelism()?.get() + 2;
        let jobs = [
            &self
                .xcpp(&format!("test tests/p.xcpj -o tested -j{jobs}"))
                .expecting(configuring::XCPP_PASSED),
            &self
                .tool("ctest", &format!("--test-dir tested-cmake -j{jobs}"))
                .expecting("out of 1000"),
            &self
                .tool(
                    "meson",
                    &format!("test -C tested-meson --num-processes {jobs}"),
                )
                .expecting("1000/1000"),
        ];
        // The first round builds the program.
        compare(jobs, 1)?;
        let [ours, ctest, meson] = compare(jobs, self.runs.min(5))?;
        report::against("1,000 tests", ours, "`ctest -j`", ctest);
        report::against("1,000 tests", ours, "`meson test`", meson);
        Ok(())
    }

    /// Builds with the stand-in compiler, and gives the command that then has nothing to do.
    fn finished_build(&self, arguments: &str) -> Result<Job> {
        let job = self.xcpp(&format!("build {arguments}"));
        let job = job
            .with_environment("CC", &self.stand_in)
            .with_environment("AR", &self.stand_in);
        job.run()?;
        job.run()?;
        settle(&self.top)?;
        Ok(job.expecting(XCPP_IDLE))
    }

    fn finished_gn_build(&self, tree: &str, folder: &str) -> Result<Job> {
        let stand_in = &self.stand_in;
        write(
            &self.top.join(folder).join("args.gn"),
            &format!("cc = \"{stand_in}\"\nar = \"{stand_in}\"\n"),
        )?;
        self.tool("gn", &format!("gen --root={tree} {folder}"))
            .run()?;
        let job = self.tool("ninja", &format!("-C {folder}"));
        job.run()?;
        Ok(job.expecting(NINJA_IDLE))
    }

    pub fn no_op(&self) -> Result<()> {
        let roots = ["top", "middle", "bottom"].map(|name| self.top.join(name));
        workload::write_sources(&roots.each_ref().map(Utf8PathBuf::as_path), &self.targets)?;
        build_files::xcpp(&roots[2], &self.targets)?;
        let ninja = self.finished_gn_build("tree", "idle-gn")?;
        let one_root = self.finished_build("tree/All.xcws -o idle")?;
        let three_roots =
            self.finished_build("All.xcws --root top --root middle --root bottom -o idle-roots")?;
        let [one_root, three_roots, ninja] = compare([&one_root, &three_roots, &ninja], self.runs)?;
        report::against("No-op `build`", one_root, "Ninja on GN's files", ninja);
        report::against(
            "No-op `build`, three roots",
            three_roots,
            "Ninja on GN's files",
            ninja,
        );
        self.smaller_no_op()?;
        self.tiny_no_op()
    }

    fn smaller_no_op(&self) -> Result<()> {
        let (_, xcpp) = self.sized(Shape::Usual, "fifth", self.libraries / 5)?;
        build_files::gn(
            &self.top.join("fifth"),
            &workload::targets(Shape::Usual, self.libraries / 5),
        )?;
        let ninja = self.finished_gn_build("fifth", "idle-fifth-gn")?;
        let [ours, theirs] = compare([&xcpp, &ninja], self.runs * 2)?;
        report::against(
            "No-op `build`, a fifth of the size",
            ours,
            "Ninja on GN's files",
            theirs,
        );
        Ok(())
    }

    pub fn rebuilds(&self) -> Result<()> {
        let (_, idle) = self.sized(Shape::Usual, "rewritten", self.libraries)?;
        let tree = self.top.join("rewritten");
        let rewritten =
            idle.before_each(move || rebuilding::rewrite_all(&tree).and_then(|()| settle(&tree)));
        let [ours, theirs] = compare(
            [&rewritten, &self.finished_gn_build("tree", "idle-gn")?],
            self.runs.min(5),
        )?;
        report::against(
            "`build`, every file rewritten unchanged",
            ours,
            "Ninja's no-op",
            theirs,
        );

        rebuilding::write_shared_library(&self.top.join("users"))?;
        self.tool("cmake", "-G Ninja -S users -B users-cmake")
            .run()?;
        let editing = |job: Job| {
            let (path, edits) = (self.top.join("users/shared/src/shared.c"), Cell::new(0));
            job.run().map(|_| {
                job.before_each(move || {
                    write(
                        &path,
                        &rebuilding::shared_source(edits.replace(edits.get() + 1) + 1),
                    )
                })
            })
        };
        let xcpp =
            editing(self.xcpp("build users/shared -o users-out"))?.expecting("done: 2 steps");
        let ninja = editing(self.tool("ninja", "-C users-cmake"))?.expecting("Linking");
        let [ours, theirs] = compare([&xcpp, &ninja], self.runs.min(5))?;
        report::against(
            "Edit a function that 100 programs load",
            ours,
            "CMake with Ninja",
            theirs,
        );

        rebuilding::write_chain(&self.top.join("chain"))?;
        let generate = self
            .xcpp("gen chain/All.xcws -G ninja -o chain-ninja")
            .into_empty("chain-ninja");
        let ninja = self
            .tool("ninja", "-C chain-ninja/build")
            .before_each(move || generate.run().map(drop));
        let [ours, theirs] = compare(
            [
                &self
                    .xcpp("build chain/All.xcws -o chain-out")
                    .into_empty("chain-out"),
                &ninja,
            ],
            self.runs.min(3),
        )?;
        report::against(
            "Full `build`, a long chain listed last",
            ours,
            "Ninja, same commands",
            theirs,
        );
        Ok(())
    }

    fn tiny_no_op(&self) -> Result<()> {
        let program = [Target {
            name: "app".to_owned(),
            is_program: true,
            sources: 1,
            uses: Vec::new(),
        }];
        let tree = self.top.join("tiny");
        workload::write_sources(&[&tree], &program)?;
        build_files::xcpp(&tree, &program)?;
        build_files::gn(&tree, &program)?;
        let ninja = self.finished_gn_build("tiny", "idle-tiny-gn")?;
        let xcpp = self.finished_build("tiny/All.xcws -o idle-tiny")?;
        let [ours, theirs] = compare([&xcpp, &ninja], self.runs * 20)?;
        report::against(
            "No-op `build`, one file",
            ours,
            "Ninja on GN's files",
            theirs,
        );
        Ok(())
    }

    pub fn build(&self) -> Result<()> {
        let (xcpp, top) = (self.xcpp.clone(), self.top.clone());
        let generate = move || {
            Job::new(&top, &xcpp, "gen tree/All.xcws -G ninja -o built-ninja")
                .into_empty("built-ninja")
                .run()
                .map(drop)
        };
        let direct = || self.xcpp("build tree/All.xcws -o built");
        let ninja = || self.tool("ninja", "-C built-ninja/build");
        let jobs = [
            &direct().into_empty("built"),
            &ninja().before_each(generate),
        ];
        let [ours, theirs] = compare(jobs, 1)?;
        report::against("Full `build`", ours, "Ninja, same commands", theirs);
        settle(&self.top)?;
        // A library that a program names, so that each rebuild compiles, archives and links.
        let used = self
            .targets
            .iter()
            .filter(|target| target.is_program)
            .flat_map(|program| &program.uses);
        let used: Vec<_> = used.collect();
        let library = self
            .targets
            .iter()
            .rev()
            .find(|target| used.contains(&&target.name));
        let library = library.unwrap_or(&self.targets[0]);
        let editing = |job: Job| {
            let (path, text) = (
                self.top.join(format!("tree/{}/src/f0.c", library.name)),
                library.source_text(0),
            );
            let edits = Cell::new(0);
            job.expecting("link").before_each(move || {
                edits.set(edits.get() + 1);
                Ok(fs::write(
                    &path,
                    format!("{text}static const int edit = {};\n", edits.get()),
                )?)
            })
        };
        let [ours, theirs] = compare([&editing(direct()), &editing(ninja())], self.runs)?;
        report::against(
            "Edit one source, `build`",
            ours,
            "Ninja, same commands",
            theirs,
        );
        Ok(())
    }

    pub fn scale(&self) -> Result<()> {
        for (shape, name) in [
            (Shape::Usual, "the usual shape"),
            (Shape::Chain, "one long chain"),
            (Shape::OneProject, "one project"),
        ] {
            let (small, large) = (
                self.sized(shape, "small", self.libraries)?,
                self.sized(shape, "large", 10 * self.libraries)?,
            );
            let samples: [Sample; 4] =
                compare([&large.0, &small.0, &large.1, &small.1], self.runs.min(5))?;
            report::growth(
                &format!("`gen -G ninja`, ten times, {name}"),
                samples[0],
                samples[1],
            );
            report::growth(
                &format!("No-op `build`, ten times, {name}"),
                samples[2],
                samples[3],
            );
            for folder in ["small", "small-out", "large", "large-out"] {
                fs::remove_dir_all(self.top.join(folder))?;
            }
        }
        Ok(())
    }

    /// The generation and the no-op of a workspace of this size.
    fn sized(&self, shape: Shape, name: &str, libraries: usize) -> Result<(Job, Job)> {
        let (tree, targets) = (self.top.join(name), workload::targets(shape, libraries));
        workload::write_sources(&[&tree], &targets)?;
        build_files::xcpp(&tree, &targets)?;
        let idle = self.finished_build(&format!("{name}/All.xcws -o {name}-out"))?;
        Ok((self.generation("ninja", name), idle))
    }
}
