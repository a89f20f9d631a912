//! What must hold for any bytes as a worker's answer. It panics on a fault.

#[cfg(fuzzing)]
pub(crate) use howsure_journal::fuzz::journal;

use super::answer::Answer;

fn require_inert(message: &str) {
    assert!(!message.contains(char::is_control), "{message:?}");
}

/// A line is refused in a short, inert message, or gives finite numbers.
pub(crate) fn answer(bytes: &[u8]) {
    match Answer::parse(bytes) {
        Ok(answer) => {
            assert!(answer.values().count() > 0 && answer.values().all(f64::is_finite));
        }
        Err(message) => {
            require_inert(&message);
            assert!(message.len() < 4000, "{message}");
        }
    }
}
