//! Time that does not pass while the command is suspended.

use std::time::{Duration, Instant};

/// How often a waiting thread looks at the clock, the process and the other threads.
pub(super) const TICK: Duration = Duration::from_millis(20);
/// A thread that looks every [`TICK`] and finds that more than this has passed was not running.
const LONGEST_GAP: Duration = Duration::from_millis(100);

/// Counts the time in which this process was running, and not that of a Ctrl-Z or of a scheduler's
/// suspension. It must be read about every [`TICK`].
pub(super) struct Stopwatch {
    last_read: Instant,
    counted: Duration,
}

impl Stopwatch {
    pub(super) fn start() -> Self {
        Self { last_read: Instant::now(), counted: Duration::ZERO }
    }

    pub(super) fn elapsed(&mut self) -> Duration {
        let before = std::mem::replace(&mut self.last_read, Instant::now());
        self.counted += (self.last_read - before).min(LONGEST_GAP);
        self.counted
    }
}
