//! A line of a journal: a JSON object whose last member is a checksum of the bytes before it.

use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh64::xxh64;

/// No line is written that is this long, so a damaged file cannot fill the memory.
pub(crate) const MAX_BYTES: u64 = 1 << 30;

fn ending(checksum: u64) -> String {
    format!(r#","check":"{checksum:016x}"}}"#)
}

/// `object` as a line, with its newline. `key` seeds the checksum.
pub(crate) fn seal(object: &impl Serialize, key: u64) -> Vec<u8> {
    let mut line = serde_json::to_vec(object).expect("the journal's types are plain JSON");
    line.pop();
    close(line, key)
}

/// Ends an object that lacks only its last brace.
pub(crate) fn close(mut line: Vec<u8>, key: u64) -> Vec<u8> {
    let ending = ending(xxh64(&line, key));
    line.extend_from_slice(ending.as_bytes());
    line.push(b'\n');
    line
}

/// The object on `line`, if it was sealed with `key` and is whole.
pub(crate) fn unseal<T: DeserializeOwned>(line: &[u8], key: u64) -> Option<T> {
    let line = line.trim_ascii_end();
    let (body, end) = line.split_at(line.len().checked_sub(ending(0).len())?);
    (end == ending(xxh64(body, key)).as_bytes()).then(|| serde_json::from_slice(line).ok())?
}
