use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use crate::fuzz::{self, header, records};
use crate::{Header, Record, line};

fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() }
}

/// Some records, and the file that holds them.
fn file() -> impl Strategy<Value = (Vec<Record>, Vec<u8>)> {
    let record = (0..1002_usize, any::<u32>(), btree_map("(?s).{1,8}", -1e9..1e9, 1..4))
        .prop_map(|(id, seed, outputs)| Record { id, seed, answer: outputs });
    vec(record, 1..6).prop_map(|written| {
        let bytes = written.iter().flat_map(|record| line::seal(record, header().key())).collect();
        (written, bytes)
    })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_file_cut_anywhere_gives_its_whole_lines_and_no_damage((written, bytes) in file(), cut: Index) {
        let cut = cut.index(bytes.len());
        // A line that lacks only its newline is whole.
        let whole = bytes[..=cut].iter().filter(|&&byte| byte == b'\n').count();
        prop_assert_eq!(records(&bytes[..cut]), written[..whole].iter().cloned().map(Some).collect::<Vec<_>>());
    }

    #[test]
    fn a_changed_byte_is_seen_and_spares_the_other_lines((written, mut bytes) in file(), at: Index, by in 1..=255_u8) {
        let at = at.index(bytes.len() - 1);
        bytes[at] ^= by;
        let read = records(&bytes);
        prop_assert!(read.contains(&None));
        prop_assert!(read.iter().flatten().all(|record| written.contains(record)));
        prop_assert!(read.iter().flatten().count() + 2 >= written.len());
        fuzz::journal(&bytes);
    }

    #[test]
    fn a_changed_header_is_refused(at: Index, by in 1..=255_u8) {
        let mut bytes = header().to_bytes();
        prop_assert_eq!(&Header::parse(&bytes).unwrap(), header());
        let at = at.index(bytes.len() - 1);
        bytes[at] ^= by;
        prop_assert!(Header::parse(&bytes).is_err());
    }
}

#[test]
fn a_record_of_another_journal_or_past_the_plan_is_damage() {
    let record = |id| Record { id, seed: 1, answer: [("a".to_owned(), 1.0)].into() };
    let read = |id, key| records(&line::seal(&record(id), key));
    assert_eq!(read(1001, header().key()), [Some(record(1001))]);
    assert_eq!(read(1002, header().key()), [None]);
    assert_eq!(read(1001, header().key() ^ 1), [None]);
}

#[test]
fn other_resamples_from_the_same_settings_are_a_difference() {
    let mut other = serde_json::to_value(header()).unwrap();
    other["plan"] = "0123456789abcdef".into();
    let differences = Header::parse(&line::seal(&other, 0)).unwrap().differences(header());
    assert!(differences.len() == 1 && differences[0].contains("resamples differently"));
}
