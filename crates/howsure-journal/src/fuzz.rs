//! What must hold for any bytes as a journal's file.

use crate::record::Record;
use crate::{Header, Request, line, records};

/// Reads the bytes as a header and as records, as they are and with a right checksum on each line.
///
/// # Panics
/// Only on a fault of this crate's.
pub fn journal(bytes: &[u8]) {
    let sealed: Vec<_> =
        bytes.split(|&byte| byte == b'\n').map(|body| line::close(body.to_vec(), 0)).collect();
    for header in sealed.iter().map(Vec::as_slice).chain([bytes]).flat_map(Header::parse) {
        assert!(header.differences(&header, str::to_owned).is_empty());
        assert!(!header.differences(&Header::new("simulation", !header.seed(), 1), str::to_owned).is_empty());
    }
    for record in read(bytes).into_iter().chain(read(&sealed.concat())).flatten() {
        let Some(request) = record.request(&[Request::new(7, 1)]) else { continue };
        let written = line::seal(&Record::new(record.id, request, record.answer), 0);
        let again = read(&written).remove(0).expect("it is undamaged");
        assert_eq!((again.request(&[]), line::seal(&again, 0)), (Some(request), written));
    }
}

/// The records in a file whose checksums have the seed 0, with `None` for a damaged line.
pub(crate) fn read(bytes: &[u8]) -> Vec<Option<Record>> {
    records::lines(bytes, 0).map(|line| line.expect("memory can be read").record).collect()
}
