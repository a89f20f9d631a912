//! What differs between operating systems: talking to a process, and making sure that it ends.

#[cfg(target_os = "linux")]
mod orphans;
#[cfg(any(not(unix), test))]
pub(super) mod portable;
#[cfg(unix)]
mod unix;

#[cfg(not(unix))]
pub(super) use portable::{Process, Supervision, end_by};
#[cfg(unix)]
pub(super) use unix::{Process, Supervision, end_by};

/// What has come from a process and is still of use.
#[derive(Default)]
pub(super) struct Received {
    pub(super) output: Vec<u8>,
    pub(super) output_closed: bool,
    /// The end of its standard error.
    pub(super) errors: Vec<u8>,
}

/// The most that is read from a pipe at once.
const BLOCK: usize = 1 << 16;

impl Received {
    /// Takes the result of one read of standard output, in which nothing means its end.
    fn add_output(&mut self, bytes: &[u8]) {
        self.output_closed = bytes.is_empty();
        self.output.extend_from_slice(bytes);
    }

    fn add_errors(&mut self, bytes: &[u8]) {
        self.errors.extend_from_slice(bytes);
        if self.errors.len() > 2 * BLOCK {
            self.errors.drain(..self.errors.len() - BLOCK);
        }
    }
}
