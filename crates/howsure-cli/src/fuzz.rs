//! Entry points for the targets in `fuzz/`. Each takes any bytes, and panics only on a fault.

/// Reads the bytes as a worker's answer.
pub fn answer(bytes: &[u8]) {
    crate::run::fuzz::answer(bytes);
}

/// Reads the bytes as a journal's header, and as a file of its records.
pub fn journal(bytes: &[u8]) {
    howsure_journal::fuzz::journal(bytes);
}
