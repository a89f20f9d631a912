//! Processes on Unix: one thread serves all three pipes, and a process group holds the descendants.

#![allow(unsafe_code)]

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicI32, Ordering};
use std::time::Duration;

use super::{BLOCK, Received};

/// A process with piped streams. Dropping it kills it and its descendants.
pub(in crate::run) struct Process {
    child: Child,
    /// Standard input, output and error, each until it closes.
    pipes: [Option<File>; 3],
    block: Vec<u8>,
    _watchdog: Watchdog,
}

impl Process {
    /// On Linux the process is killed when the calling thread ends.
    pub(in crate::run) fn start(mut command: Command) -> io::Result<Self> {
        let mut watchdog = Watchdog::start();
        command.process_group(watchdog.0.as_ref().map_or(0, |watchdog| watchdog.id().cast_signed()));
        #[cfg(target_os = "linux")]
        super::orphans::die_with_this_thread(&mut command);
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        watchdog.watch(&child);
        let pipes: [Option<OwnedFd>; 3] = [
            child.stdin.take().map(Into::into),
            child.stdout.take().map(Into::into),
            child.stderr.take().map(Into::into),
        ];
        for pipe in pipes.iter().flatten() {
            // SAFETY: the descriptor is open, and the call takes no pointer.
            unsafe { libc::fcntl(pipe.as_raw_fd(), libc::F_SETFL, libc::O_NONBLOCK) };
        }
        Ok(Self {
            child,
            pipes: pipes.map(|pipe| pipe.map(File::from)),
            block: vec![0; BLOCK],
            _watchdog: watchdog,
        })
    }

    /// Sends what it can of `unsent`, and waits up to `timeout` for any pipe to be ready. Says
    /// whether one was.
    pub(in crate::run) fn exchange(
        &mut self,
        unsent: &mut &[u8],
        into: &mut Received,
        timeout: Duration,
    ) -> bool {
        if let Some(input) = self.pipes[0].as_mut().filter(|_| !unsent.is_empty()) {
            match input.write(unsent) {
                Ok(sent) => *unsent = &unsent[sent..],
                Err(error) if is_transient(&error) => {}
                Err(_) => self.close_input(),
            }
        }
        let mut polled = self.pipes.each_ref().map(|pipe| libc::pollfd {
            fd: pipe.as_ref().map_or(-1, File::as_raw_fd),
            events: libc::POLLIN,
            revents: 0,
        });
        polled[0].events = libc::POLLOUT;
        if unsent.is_empty() {
            polled[0].fd = -1;
        }
        // SAFETY: `polled` holds three entries. Those with a negative descriptor are skipped.
        let ready = unsafe { libc::poll(polled.as_mut_ptr(), 3, timeout.as_millis() as i32) };
        for (at, add) in [(1, Received::add_output as fn(&mut Received, &[u8])), (2, Received::add_errors)] {
            let Some(pipe) = self.pipes[at].as_mut().filter(|_| polled[at].revents != 0) else { continue };
            let read = match pipe.read(&mut self.block) {
                Err(error) if is_transient(&error) => continue,
                read => read.unwrap_or(0),
            };
            add(into, &self.block[..read]);
            self.pipes[at].take_if(|_| read == 0);
        }
        ready > 0
    }

    /// How many of the bytes sent are known not to have been read.
    pub(in crate::run) fn unread(&self) -> usize {
        let mut count: libc::c_int = 0;
        if let Some(input) = self.pipes[0].as_ref().filter(|_| cfg!(target_os = "linux")) {
            // SAFETY: the descriptor is open, and FIONREAD writes one integer.
            unsafe { libc::ioctl(input.as_raw_fd(), libc::FIONREAD, &raw mut count) };
        }
        count.try_into().unwrap_or(0)
    }

    pub(in crate::run) fn close_input(&mut self) {
        self.pipes[0] = None;
    }

    pub(in crate::run) fn ended(&mut self) -> Option<ExitStatus> {
        self.child.try_wait().ok().flatten()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        kill_with_group(&mut self.child);
    }
}

fn is_transient(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

/// Kills a child, and the process group that it leads if there is one.
fn kill_with_group(child: &mut Child) {
    // SAFETY: the call takes no pointer. A group's number is not reused while it has a member.
    unsafe { libc::killpg(child.id().cast_signed(), libc::SIGKILL) };
    let _ = child.kill();
    let _ = child.wait();
}

/// A shell that leads a worker's process group, and kills it when the pipe from this process
/// closes. Nothing else reaches a worker's children after `kill -9`. It is absent without `/bin/sh`.
struct Watchdog(Option<Child>);

impl Watchdog {
    fn start() -> Self {
        const SCRIPT: &str =
            r#"trap '' HUP INT TERM; read -r worker && read -r _; kill -s KILL -- ${worker:+"-$worker"} 0"#;
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", SCRIPT]).env_clear().process_group(0);
        Self(shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok())
    }

    /// Names the worker, which may leave for a group of its own, as `timeout` does.
    fn watch(&mut self, worker: &Child) {
        if let Some(pipe) = self.0.as_mut().and_then(|shell| shell.stdin.as_mut()) {
            let _ = pipe.write_all(format!("{}\n", worker.id()).as_bytes());
        }
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        self.0.iter_mut().for_each(kill_with_group);
    }
}

static SIGNAL: AtomicI32 = AtomicI32::new(0);

extern "C" fn note(signal: libc::c_int) {
    SIGNAL.store(signal, Ordering::Relaxed);
}

/// While this lives, Ctrl-C and SIGTERM are only noted, so that the workers can be ended first.
/// It belongs to the main thread, and processes must be started on others.
pub(in crate::run) struct Supervision {
    earlier: [(libc::c_int, libc::sighandler_t); 2],
    #[cfg(target_os = "linux")]
    orphans: super::orphans::Orphans,
}

impl Supervision {
    pub(in crate::run) fn start() -> Self {
        // SAFETY: the handler only stores to an atomic.
        let catch =
            |signal| (signal, unsafe { libc::signal(signal, note as *const () as libc::sighandler_t) });
        Self {
            earlier: [libc::SIGINT, libc::SIGTERM].map(catch),
            #[cfg(target_os = "linux")]
            orphans: super::orphans::Orphans::adopt(),
        }
    }

    /// The signal that has arrived, if any. Call it now and then.
    pub(in crate::run) fn check(&self) -> Option<i32> {
        #[cfg(target_os = "linux")]
        self.orphans.reap();
        Some(SIGNAL.load(Ordering::Relaxed)).filter(|&signal| signal != 0)
    }
}

impl Drop for Supervision {
    fn drop(&mut self) {
        for (signal, handler) in self.earlier {
            // SAFETY: `handler` is what `signal` returned for this signal.
            unsafe { libc::signal(signal, handler) };
        }
    }
}

/// Ends this process as `signal` would have, so that a calling script stops too.
pub(in crate::run) fn end_by(signal: i32) -> ! {
    // SAFETY: neither call takes a pointer.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
    std::process::exit(128 + signal)
}
