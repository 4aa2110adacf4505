//! Makes a server on this machine seem far away.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

/// Returns a port of 127.0.0.1 that leads to `port`, and adds `delay` to each round trip.
/// It serves until the process ends.
pub fn delaying_proxy(port: u16, delay: Duration) -> io::Result<u16> {
    let listener = TcpListener::bind("127.0.0.1:0")?;
    let own = listener.local_addr()?.port();
    let join = move |client: TcpStream| {
        let server = TcpStream::connect(("127.0.0.1", port))?;
        relay(client.try_clone()?, server.try_clone()?, delay / 2)?;
        relay(server, client, delay / 2)
    };
    thread::spawn(move || {
        listener
            .incoming()
            .flatten()
            .for_each(|client| _ = join(client))
    });
    Ok(own)
}

/// Reading goes on while earlier bytes wait, as on a long wire.
fn relay(mut from: TcpStream, mut to: TcpStream, delay: Duration) -> io::Result<()> {
    to.set_nodelay(true)?;
    let (sender, receiver) = mpsc::channel::<(Instant, Vec<u8>)>();
    thread::spawn(move || {
        let mut buffer = vec![0; 1 << 16];
        while let Ok(length @ 1..) = from.read(&mut buffer) {
            _ = sender.send((Instant::now() + delay, buffer[..length].to_vec()));
        }
    });
    thread::spawn(move || {
        for (due, bytes) in receiver {
            thread::sleep(due.saturating_duration_since(Instant::now()));
            _ = to.write_all(&bytes);
        }
        _ = to.shutdown(Shutdown::Write);
    });
    Ok(())
}
