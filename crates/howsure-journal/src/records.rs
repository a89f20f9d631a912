//! Finding finished runs by what was asked.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::PathBuf;

use howsure_core::plan::Value;

use crate::record::Record;
use crate::{Answer, Error, Request, Result, line};

/// A longer line's answer is read again when it is wanted. A task of fits gives numbers for every row
/// of the data, and all the tasks' together may not fit in memory.
const LONGEST_HELD: usize = 4096;

/// The runs that a journal held when it was read.
#[derive(Debug)]
pub struct Records {
    folder: PathBuf,
    key: u64,
    /// The names of the files.
    files: Vec<String>,
    /// In order of request, and then of file and line.
    entries: Vec<Entry>,
    damage: Vec<String>,
}

#[derive(Debug)]
struct Entry {
    request: Request,
    id: usize,
    answer: Place,
}

#[derive(Debug)]
enum Place {
    InMemory(Answer),
    OnDisk { file: usize, offset: u64 },
}

impl Records {
    /// Reads the named `files`, whose checksums have the seed `key`. `by_id` is what each id of format
    /// version 1 asked.
    pub(crate) fn read(folder: PathBuf, files: Vec<String>, key: u64, by_id: &[Request]) -> Result<Self> {
        let mut records = Self { folder, key, files, entries: Vec::new(), damage: Vec::new() };
        for file in 0..records.files.len() {
            records.add(file, by_id).map_err(|error| records.unreadable(file, &error))?;
        }
        records.entries.sort_by_key(|entry| entry.request);
        Ok(records)
    }

    fn add(&mut self, file: usize, by_id: &[Request]) -> io::Result<()> {
        let path = self.folder.join(&self.files[file]);
        let (mut offset, mut first_damaged, mut damaged) = (0, None, 0_u64);
        for (number, line) in (1_u64..).zip(lines(BufReader::new(File::open(&path)?), self.key)) {
            let Line { length, record } = line?;
            if let Some((request, record)) = record.and_then(|one| Some((one.request(by_id)?, one))) {
                let is_short = length <= LONGEST_HELD;
                let answer =
                    if is_short { Place::InMemory(record.answer) } else { Place::OnDisk { file, offset } };
                self.entries.push(Entry { request, id: record.id, answer });
            } else {
                first_damaged.get_or_insert(number);
                damaged += 1;
            }
            offset += length as u64;
        }
        self.damage.extend(first_damaged.map(|first| {
            let more = if damaged > 1 { format!(" and {} more", damaged - 1) } else { String::new() };
            format!(
                "{} is damaged on line {first}{more}; damaged lines are not used, and any run that is \
                 missing as a result is made again",
                path.display()
            )
        }));
        Ok(())
    }

    /// Whether there is no run at all. Working out requests can then be skipped.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// A note for the user on each file that has damaged lines.
    pub fn damage(&self) -> &[String] {
        &self.damage
    }

    /// Whether `request` has an answer.
    pub fn contains(&self, request: Request) -> bool {
        !self.matching(request).is_empty()
    }

    /// The answers to `request` for the run `id`: none if it must be made, and several if it was made
    /// more than once.
    ///
    /// Two planned runs may be the same request. Each gets the answers stored under its own id if there
    /// are any, so that a finished analysis reads back as it was even if the model ignores its seed.
    ///
    /// # Errors
    /// If a file can no longer be read.
    pub fn answers(&self, id: usize, request: Request) -> Result<Vec<Answer>> {
        let matching = self.matching(request);
        let own: Vec<&Entry> = matching.iter().filter(|entry| entry.id == id).collect();
        let chosen = if own.is_empty() { matching.iter().take(1).collect() } else { own };
        let answer = |entry: &Entry| match entry.answer {
            Place::InMemory(ref answer) => Ok(answer.clone()),
            Place::OnDisk { file, offset } => {
                self.read_again(file, offset).map_err(|error| self.unreadable(file, &error))
            }
        };
        chosen.into_iter().map(answer).collect()
    }

    /// The [`answers`](Self::answers) that are a simulation's outputs.
    ///
    /// # Errors
    /// If a file can no longer be read.
    pub fn outputs(&self, id: usize, request: Request) -> Result<Vec<Vec<(String, Value)>>> {
        let outputs = |answer| if let Answer::Outputs(outputs) = answer { Some(outputs) } else { None };
        Ok(self.answers(id, request)?.into_iter().filter_map(outputs).collect())
    }

    fn matching(&self, request: Request) -> &[Entry] {
        let from = &self.entries[self.entries.partition_point(|entry| entry.request < request)..];
        &from[..from.partition_point(|entry| entry.request == request)]
    }

    fn read_again(&self, file: usize, offset: u64) -> io::Result<Answer> {
        let mut file = File::open(self.folder.join(&self.files[file]))?;
        file.seek(SeekFrom::Start(offset))?;
        let record = lines(BufReader::new(file), self.key).next().transpose()?.and_then(|line| line.record);
        record.map(|record| record.answer).ok_or_else(|| io::Error::other("it has changed"))
    }

    fn unreadable(&self, file: usize, error: &io::Error) -> Error {
        Error::unreadable(&self.folder, &self.files[file], error)
    }
}

pub(crate) struct Line {
    length: usize,
    /// `None` if the line is damaged.
    pub(crate) record: Option<Record>,
}

/// The lines of a file of runs. A last line that was cut short is left out.
pub(crate) fn lines(mut file: impl BufRead, key: u64) -> impl Iterator<Item = io::Result<Line>> {
    let mut bytes = Vec::new();
    let mut next = move || {
        bytes.clear();
        let length = file.by_ref().take(line::MAX_BYTES).read_until(b'\n', &mut bytes)?;
        let record = line::unseal(&bytes, key);
        let is_last = !bytes.ends_with(b"\n") && (length as u64) < line::MAX_BYTES;
        Ok((record.is_some() || !is_last).then_some(Line { length, record }))
    };
    // A file that is still being written must not be read on from the middle of a line.
    std::iter::from_fn(move || next().transpose()).fuse()
}
