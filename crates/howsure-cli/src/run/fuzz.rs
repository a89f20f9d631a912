//! What must hold for any bytes as a worker's answer. It panics on a fault.

use super::answer::Answer;

/// A line is refused in a short message that is safe to print, or gives no infinity.
pub(crate) fn answer(bytes: &[u8]) {
    match Answer::parse(bytes) {
        Ok(answer) => {
            assert!(
                !answer.outputs().is_empty()
                    && answer.outputs().iter().all(|&(_, value)| !f64::from(value).is_infinite())
            );
        }
        Err(message) => {
            assert!(!message.contains(char::is_control), "{message:?}");
            assert!(message.len() < 4000, "{message}");
        }
    }
}
