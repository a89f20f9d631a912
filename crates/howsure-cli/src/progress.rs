//! A progress bar on standard error.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use howsure::Settings;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Work that ends sooner than this shows no bar.
const DELAY: Duration = Duration::from_millis(400);

/// Shows only on a terminal, and only once the work has taken a moment. Any thread may drive it, and
/// dropping it clears the line.
pub(crate) struct Bar {
    /// When the work began; `None` if nobody is watching.
    start: Option<Instant>,
    shown: OnceLock<ProgressBar>,
}

impl Bar {
    pub(crate) fn new() -> Self {
        Self { start: io::stderr().is_terminal().then(Instant::now), shown: OnceLock::new() }
    }

    /// Says that `done` of `total` steps are finished.
    pub(crate) fn set(&self, done: usize, total: usize) {
        if self.start.is_none_or(|start| start.elapsed() < DELAY) {
            return;
        }
        let bar = self.shown.get_or_init(|| {
            let style = ProgressStyle::with_template("{bar:30} {percent:>3}%, {eta} left")
                .unwrap_or_else(|_| ProgressStyle::default_bar());
            let bar = ProgressBar::new(total as u64).with_style(style).with_position(done as u64);
            // The steps made so far would otherwise seem to have taken no time.
            bar.reset_eta();
            bar.with_finish(ProgressFinish::AndClear)
        });
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    }

    /// Calls `analyse` with `settings` that drive a bar, which is gone when this returns.
    pub(crate) fn during<T>(settings: Settings, analyse: impl FnOnce(&Settings) -> T) -> T {
        let bar = Arc::new(Self::new());
        if bar.start.is_none() {
            return analyse(&settings);
        }
        let driven = Arc::downgrade(&bar);
        analyse(&settings.on_progress(move |progress| {
            if let Some(bar) = driven.upgrade() {
                bar.set(progress.done, progress.total);
            }
            ControlFlow::Continue(())
        }))
    }
}
