//! Clean builds that use a cache, with the real compiler and a tenth of the libraries.

use crate::cases::{Bench, settle};
use crate::measure::{Job, compare};
use crate::workload::{self, Shape};
use crate::{build_files, report};
use anyhow::{Context, Result, bail};
use camino::Utf8Path;
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

const ROUND_TRIP: Duration = Duration::from_millis(50);

/// Ends when it is dropped.
struct Server(Child);

impl Server {
    fn start(program: &Utf8Path, storage: &Utf8Path) -> Result<(Self, u16)> {
        let address = TcpListener::bind("127.0.0.1:0")?.local_addr()?;
        std::fs::create_dir_all(storage)?;
        let mut command = Command::new(program);
        command
            .args(["--bind", &address.to_string(), storage.as_str()])
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let mut server = Self(command.spawn().context("--casd")?);
        while TcpStream::connect(address).is_err() {
            if server.0.try_wait()?.is_some() {
                bail!("{program} does not start");
            }
            std::thread::sleep(Duration::from_millis(20));
        }
        Ok((server, address.port()))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

impl Bench {
    /// Each run starts without these folders, and with nothing left for the kernel to write.
    fn clean_build(&self, options: &str, folders: &'static str) -> Job {
        let (top, remove) = (
            self.top.clone(),
            self.tool("rm", &format!("-rf cached-out {folders}")),
        );
        self.xcpp(&format!("build cached/All.xcws -o cached-out {options}"))
            .before_each(move || remove.run().and_then(|_| settle(&top)))
    }

    pub fn caches(&self, casd: &Utf8Path) -> Result<()> {
        let (tree, targets) = (
            self.top.join("cached"),
            workload::targets(Shape::Usual, self.libraries / 10),
        );
        workload::write_sources(&[&tree], &targets)?;
        build_files::xcpp(&tree, &targets)?;
        // All but the two steps of the export.
        let shared: usize = targets.iter().map(|target| target.sources + 1).sum();
        let all_cached = format!(" {shared} from a cache");

        let cold = self
            .clean_build("--cache store", "store")
            .expecting(" 0 from a cache");
        let [ours, plain] = compare([&cold, &self.clean_build("", "")], self.runs.min(5))?;
        report::against("Clean `build`, cold cache", ours, "No cache", plain);

        let top = self.top.clone();
        let generate = self
            .xcpp("gen cached/All.xcws -G ninja --launcher ccache -o cached-ninja")
            .into_empty("cached-ninja");
        let ninja = self
            .tool("ninja", "-C cached-ninja/build")
            .with_environment("CCACHE_DIR", &self.top.join("ccache"));
        let ninja = ninja.before_each(move || generate.run().and_then(|_| settle(&top)));
        ninja.run()?;
        let [ours, theirs] = compare(
            [
                &self.clean_build("--cache store", "").expecting(&all_cached),
                &ninja,
            ],
            self.runs.min(5),
        )?;
        report::against(
            "Clean `build`, warm cache",
            ours,
            "Ninja with warm ccache",
            theirs,
        );

        let (_server, port) = Server::start(casd, &self.top.join("casd"))?;
        let from = |port| self.clean_build(&format!("--remote-cache grpc://127.0.0.1:{port}"), "");
        from(port).run()?;
        let distant =
            from(xcpp_test_server::delaying_proxy(port, ROUND_TRIP)?).expecting(&all_cached);
        let [distant, near] = compare(
            [&distant, &from(port).expecting(&all_cached)],
            self.runs.min(5),
        )?;
        report::against(
            "Clean `build`, remote cache 50 ms away",
            distant,
            "The same with no delay",
            near,
        );
        Ok(())
    }
}
