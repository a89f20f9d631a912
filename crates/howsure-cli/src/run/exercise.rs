//! What must hold for any bytes as a worker's answer or a journal's file. It panics on a fault.

use howsure::{Input, Settings};

use super::answer::Answer;
use super::answers::Answers;
use super::journal::{Analysis, Header, Record, line, records};
use super::schedule::Schedule;

/// The header of a small analysis.
pub(super) fn header() -> &'static Header {
    static HEADER: std::sync::LazyLock<Header> = std::sync::LazyLock::new(|| {
        let inputs = [Input::new("x", [1.0, 2.0, 4.0]).expect("three numbers make an input")];
        let plan =
            howsure::plan::simulation(&inputs, &Settings::new().seed(1)).expect("the defaults suit it");
        let (command, ranges, options) = (&["model".into()], &[], Vec::new());
        Header::new(
            &Analysis { command, inputs: &inputs, budget: 1002, confidence_level: 0.95, ranges, options },
            &plan,
        )
    });
    &HEADER
}

/// The records in a file's `bytes`, with `None` for a damaged line.
pub(super) fn records(bytes: &[u8]) -> Vec<Option<Record>> {
    records::read(bytes, header()).map(|record| record.expect("memory can be read")).collect()
}

fn require_inert(message: &str) {
    assert!(!message.contains(char::is_control), "{message:?}");
}

/// A line is refused in a short, inert message, or gives finite numbers that a journal keeps exactly.
pub(crate) fn answer(bytes: &[u8]) {
    match Answer::parse(bytes) {
        Ok(answer) => {
            assert!(answer.values().count() > 0 && answer.values().all(f64::is_finite));
            let bits = |record: &Record| record.answer.values().map(f64::to_bits).collect::<Vec<_>>();
            let record = Record { id: 0, seed: 1, answer };
            let kept = records(&line::seal(&record, header().key())).remove(0).expect("it is undamaged");
            assert_eq!((bits(&kept), &kept), (bits(&record), &record));
        }
        Err(message) => {
            require_inert(&message);
            assert!(message.len() < 4000, "{message}");
        }
    }
}

/// Reads the bytes as a header and as records, as they are and with a right checksum on each line.
pub(crate) fn journal(bytes: &[u8]) {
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
    let mut answers = Answers::new(Schedule { planned: 1000 }, &[], false);
    for record in records(bytes).into_iter().chain(records(&sealed(header().key()).concat())).flatten() {
        assert!(record.answer.values().all(f64::is_finite));
        if answers.insert(record.id, &record.answer).is_ok() {
            assert!(answers.done()[record.id]);
        }
    }
}
