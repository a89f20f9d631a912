//! Processes with the standard library alone, for Windows: a thread for each pipe.

#![cfg_attr(unix, allow(dead_code))]

use std::io::{self, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::thread;
use std::time::Duration;

use super::{BLOCK, Received};

/// A block from a pipe, and the method that takes it.
type Block = (fn(&mut Received, &[u8]), Vec<u8>);

/// A process with piped streams. Dropping it kills it and its descendants.
pub(in crate::run) struct Process {
    child: Child,
    input: Option<Sender<Vec<u8>>>,
    blocks: Receiver<Block>,
    /// Keeps the channel open, so that waiting on it takes time even when both pipes have closed.
    _open: SyncSender<Block>,
}

impl Process {
    pub(in crate::run) fn start(mut command: Command) -> io::Result<Self> {
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let (input, requests) = mpsc::channel::<Vec<u8>>();
        let (sender, blocks) = mpsc::sync_channel(4);
        let mut pipe = child.stdin.take().expect("it is piped");
        thread::spawn(move || requests.iter().try_for_each(|request| pipe.write_all(&request)));
        forward(child.stdout.take().expect("it is piped"), Received::add_output, sender.clone());
        forward(child.stderr.take().expect("it is piped"), Received::add_errors, sender.clone());
        Ok(Self { child, input: Some(input), blocks, _open: sender })
    }

    /// Sends `unsent`, and waits up to `timeout` for something to come. Says whether it did.
    pub(in crate::run) fn exchange(
        &mut self,
        unsent: &mut &[u8],
        into: &mut Received,
        timeout: Duration,
    ) -> bool {
        if let Some(input) = self.input.as_ref().filter(|_| !unsent.is_empty()) {
            let _ = input.send(std::mem::take(unsent).to_vec());
        }
        self.blocks.recv_timeout(timeout).map(|(add, bytes)| add(into, &bytes)).is_ok()
    }

    /// How many of the bytes sent are known not to have been read.
    pub(in crate::run) fn unread(&self) -> usize {
        0
    }

    pub(in crate::run) fn close_input(&mut self) {
        self.input = None;
    }

    pub(in crate::run) fn ended(&mut self) -> Option<ExitStatus> {
        self.child.try_wait().ok().flatten()
    }
}

fn forward(mut pipe: impl Read + Send + 'static, add: fn(&mut Received, &[u8]), to: SyncSender<Block>) {
    thread::spawn(move || {
        let mut block = vec![0; BLOCK];
        loop {
            let read = pipe.read(&mut block).unwrap_or(0);
            if to.send((add, block[..read].to_vec())).is_err() || read == 0 {
                break;
            }
        }
    });
}

impl Drop for Process {
    fn drop(&mut self) {
        if cfg!(windows) && self.ended().is_none() {
            let _ =
                Command::new("taskkill").args(["/F", "/T", "/PID", &self.child.id().to_string()]).output();
        }
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// There is nothing to watch for: Ctrl-C reaches every process of the console.
pub(in crate::run) struct Supervision;

impl Supervision {
    pub(in crate::run) fn start() -> Self {
        Self
    }

    pub(in crate::run) fn check(&self) -> Option<i32> {
        None
    }
}

pub(in crate::run) fn end_by(signal: i32) -> ! {
    std::process::exit(128 + signal)
}
