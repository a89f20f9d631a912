use std::fs;

use howsure_core::plan::Value;
use howsure_core::{Input, Run};
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};
use xxhash_rust::xxh64::xxh64;

use crate::fuzz::{self, read};
use crate::record::Record;
use crate::{Answer, Header, Journal, Request, line};

fn header() -> Header {
    let input = Input::new("x", [1.0, 2.0, 4.0]).unwrap();
    Header::new("simulation", 7, 1).setting("command", vec!["sh", "model.sh"]).input(&input)
}

fn number(value: f64) -> Answer {
    Answer::Numbers(vec![value])
}

/// Some records, and the file that holds them.
fn file() -> impl Strategy<Value = (Vec<Record>, Vec<u8>)> {
    let real = || any::<u64>().prop_map(f64::from_bits).prop_filter("a number", |value| !value.is_nan());
    let value = prop_oneof![real().prop_map(Value::Number), any::<bool>().prop_map(Value::Event)];
    let answer = prop_oneof![
        btree_map("(?s).{1,8}", value, 1..4)
            .prop_map(|named| Answer::Outputs(named.into_iter().rev().collect())),
        vec(real(), 0..4).prop_map(Answer::Numbers),
    ];
    let record =
        (any::<(usize, u32, u64, bool)>(), answer).prop_map(|((id, seed, digest, repeat), answer)| {
            Record::new(id, Request::new(seed, digest).repeated(repeat), answer)
        });
    vec(record, 1..6).prop_map(|written| {
        let bytes = written.iter().flat_map(|record| line::seal(record, 0)).collect();
        (written, bytes)
    })
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_file_cut_anywhere_gives_its_whole_lines_and_no_damage((written, bytes) in file(), cut: Index) {
        let cut = cut.index(bytes.len());
        // A line that lacks only its newline is whole.
        let whole = bytes[..=cut].iter().filter(|&&byte| byte == b'\n').count();
        prop_assert_eq!(read(&bytes[..cut]), written.into_iter().take(whole).map(Some).collect::<Vec<_>>());
    }

    #[test]
    fn a_changed_byte_is_seen_and_spares_the_other_lines((written, mut bytes) in file(), at: Index, by in 1..=255_u8) {
        let at = at.index(bytes.len() - 1);
        bytes[at] ^= by;
        let found = read(&bytes);
        prop_assert!(found.contains(&None));
        prop_assert!(found.iter().flatten().all(|record| written.contains(record)));
        prop_assert!(found.iter().flatten().count() + 2 >= written.len());
        fuzz::journal(&bytes);
    }

    #[test]
    fn a_changed_header_is_refused(at: Index, by in 1..=255_u8) {
        let mut bytes = header().to_bytes();
        prop_assert_eq!(Header::parse(&bytes).unwrap(), header());
        let at = at.index(bytes.len() - 1);
        bytes[at] ^= by;
        prop_assert!(Header::parse(&bytes).is_err());
    }

    #[test]
    fn a_request_is_the_documented_hash(first in vec(-9.0..9.0, 3..400), second in vec(-9.0..9.0, 3..9)) {
        let inputs = [Input::new("a", first).unwrap(), Input::new("b", second).unwrap()];
        let bytes = |at: usize| inputs[at].sorted().iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<_>>();
        let run = Run::on_data(&inputs, 3);
        prop_assert_eq!(Request::of_run(&run), Request::new(run.seed(), xxh64(&bytes(1), xxh64(&bytes(0), 0))));
    }
}

#[test]
fn numbers_that_json_lacks_are_kept() {
    let numbers = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, -0.0, 5e-324];
    let line = line::seal(&Record::new(0, Request::new(0, 0), Answer::Numbers(numbers.to_vec())), 0);
    assert!(String::from_utf8_lossy(&line).contains(r#"[null,"inf","-inf",-0.0,5e-324]"#));
    let Answer::Numbers(kept) = read(&line).remove(0).unwrap().answer else { panic!("they were a list") };
    assert!(kept.into_iter().map(f64::to_bits).eq(numbers.map(f64::to_bits)));
}

#[test]
fn a_run_gets_its_own_answers_or_else_the_first_to_its_request() {
    let folder = tempfile::tempdir().unwrap();
    let (journal, request) = (Journal::open_or_create(folder.path(), &header()).unwrap(), Request::new(1, 2));
    let (writer, long) = (journal.writer("all"), Answer::Numbers(vec![0.1; 5000]));
    for (id, answer) in [(3, number(1.0)), (4, long.clone()), (4, number(2.0))] {
        writer.append(id, request, &answer).unwrap();
    }
    let records = journal.records(None).unwrap();
    assert_eq!(records.answers(4, request).unwrap(), [long, number(2.0)]);
    assert_eq!(records.answers(9, request).unwrap(), [number(1.0)]);
    for other in [request.repeated(true), Request::new(2, 2), request.with_values([])] {
        assert!(records.answers(3, other).unwrap().is_empty() && !records.contains(other));
    }
}

#[test]
fn a_record_of_another_journal_is_damage() {
    let folders = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let ours = Journal::open_or_create(folders[0].path(), &header()).unwrap();
    let theirs = Journal::open_or_create(folders[1].path(), &header().setting("method", "crude")).unwrap();
    let record = line::seal(&Record::new(0, Request::new(1, 2), number(1.0)), theirs.key);
    fs::write(folders[0].path().join("runs-all-0.jsonl"), record).unwrap();
    let records = ours.records(None).unwrap();
    assert!(records.is_empty() && records.damage()[0].contains("damaged on line 1"));
}

/// A later release may spell the header otherwise, and say more about an input.
#[test]
fn checks_cover_the_stored_bytes_and_an_unknown_detail_is_a_difference() {
    let folder = tempfile::tempdir().unwrap();
    let mut members: serde_json::Value = serde_json::from_slice(&header().to_bytes()).unwrap();
    members.as_object_mut().unwrap().remove("check");
    members["inputs"][0]["groups"] = "0123456789abcdef".into();
    let start = members.to_string().replace(',', ", ").trim_end_matches('}').to_owned();
    let stored = line::close(start.into_bytes(), 0);
    let record = line::seal(&Record::new(0, Request::new(1, 2), number(1.0)), xxh64(&stored, 0));
    fs::write(folder.path().join("journal.json"), [stored.trim_ascii_end(), b"\r\n"].concat()).unwrap();
    fs::write(folder.path().join("runs-all-0.jsonl"), record).unwrap();

    let journal = Journal::open(folder.path()).unwrap().unwrap();
    assert!(journal.records(None).unwrap().contains(Request::new(1, 2)));
    let refusal = journal.require(&header(), str::to_owned).unwrap_err().to_string();
    assert!(refusal.contains("other data for input x (a change of groups)"), "{refusal}");
}
