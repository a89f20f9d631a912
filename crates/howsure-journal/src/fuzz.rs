//! What must hold for any bytes as a journal's file. It panics on a fault.

use crate::{Header, Record, line, records};

/// The header of a small analysis.
pub(crate) fn header() -> &'static Header {
    static HEADER: std::sync::LazyLock<Header> = std::sync::LazyLock::new(|| {
        let start =
            br#"{"format":"howsure-journal","version":1,"command":["model"],"inputs":[],"method":"crude",
            "budget":1002,"confidence_level":0.95,"ranges":[],"options":[],"seed":1,"runs":1000,"plan":"0""#;
        Header::parse(&line::close(start.to_vec(), 0)).expect("it is a header")
    });
    &HEADER
}

/// The records in a file's `bytes`, with `None` for a damaged line.
pub(crate) fn records(bytes: &[u8]) -> Vec<Option<Record>> {
    records::read(bytes, header()).map(|record| record.expect("memory can be read")).collect()
}

/// Reads the bytes as a header and as records, as they are and with a right checksum on each line.
pub fn journal(bytes: &[u8]) {
    let sealed = |key: u64| {
        let lines = bytes.split(|&byte| byte == b'\n');
        lines.map(|body| line::close(body.to_vec(), key)).collect::<Vec<_>>()
    };
    for candidate in sealed(0).iter().map(Vec::as_slice).chain([bytes]) {
        if let Ok(found) = Header::parse(candidate) {
            assert_eq!(found.differences(header()).is_empty(), &found == header());
            assert_eq!(Header::parse(&found.to_bytes()), Ok(found));
        }
    }
    for record in records(bytes).into_iter().chain(records(&sealed(header().key()).concat())).flatten() {
        assert!(record.answer.values().all(|value| value.is_finite()));
    }
}
