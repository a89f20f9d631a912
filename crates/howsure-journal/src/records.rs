//! The files of finished runs. Each command writes a new one, so none needs a lock.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufRead, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock};

use howsure_core::Seed;
use serde::{Deserialize, Serialize};

use crate::folder::sync_folder;
use crate::{Error, Result};
use crate::{Header, line};

/// The runs of the seed check, whose ids follow the planned ones.
const REPEATS: usize = 2;

/// One finished run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    /// The run's number.
    pub id: usize,
    /// The run's seed.
    pub seed: u32,
    /// The outputs, by name.
    pub answer: BTreeMap<String, f64>,
}

pub(super) fn is_file_name(name: &str) -> bool {
    name.starts_with("runs-") && name.ends_with(".jsonl")
}

/// Each line's record, or `None` for a damaged line. A last line that was cut short is left out.
pub(crate) fn read(
    mut file: impl BufRead,
    header: &Header,
) -> impl Iterator<Item = io::Result<Option<Record>>> {
    let (key, planned, mut bytes) = (header.key(), header.runs, Vec::new());
    let mut next = move || {
        bytes.clear();
        let length = file.by_ref().take(line::MAX_BYTES).read_until(b'\n', &mut bytes)?;
        let record =
            line::unseal::<Record>(&bytes, key).filter(|record| record.id.saturating_sub(REPEATS) < planned);
        let is_last = !bytes.ends_with(b"\n") && (length as u64) < line::MAX_BYTES;
        Ok((record.is_some() || !is_last).then_some(record))
    };
    // A file that is still being written must not be read on from the middle of a line.
    std::iter::from_fn(move || next().transpose()).fuse()
}

/// This command's file, which is created with its first record.
pub struct Writer {
    folder: PathBuf,
    stem: String,
    key: u64,
    file: OnceLock<(File, PathBuf)>,
    /// Why an append failed. No other may follow it, since it may have left part of a line.
    broken: Mutex<Option<String>>,
    unsynced: AtomicBool,
    is_listed: AtomicBool,
}

impl Writer {
    /// A writer whose file is named after the `part` of the work that it does.
    pub fn new(folder: &Path, header: &Header, part: &str) -> Self {
        Self {
            folder: folder.to_owned(),
            stem: format!("runs-{part}"),
            key: header.key(),
            file: OnceLock::new(),
            broken: Mutex::new(None),
            unsynced: AtomicBool::new(false),
            is_listed: AtomicBool::new(false),
        }
    }

    /// Hands the record to the operating system, after which it outlives this process.
    pub fn append(&self, record: &Record) -> Result<()> {
        let line = line::seal(record, self.key);
        let mut broken = self.broken.lock().expect("no thread panics while it appends");
        if broken.is_none() {
            *broken =
                self.file().and_then(|mut file| file.write_all(&line)).err().map(|error| error.to_string());
            self.unsynced.store(true, Ordering::Release);
        }
        broken.as_deref().map_or(Ok(()), |cause| Err(self.failure(cause)))
    }

    fn file(&self) -> io::Result<&File> {
        loop {
            if let Some((file, _)) = self.file.get() {
                return Ok(file);
            }
            let path = self.folder.join(format!("{}-{:08x}.jsonl", self.stem, Seed::random().value()));
            match File::create_new(&path) {
                Ok(file) => drop(self.file.set((file, path))),
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                Err(error) => return Err(error),
            }
        }
    }

    /// Flushes the records to the device, after which they outlive a loss of power.
    pub fn sync(&self) -> Result<()> {
        let unsynced = self.unsynced.swap(false, Ordering::Acquire);
        let Some((file, _)) = self.file.get().filter(|_| unsynced) else { return Ok(()) };
        file.sync_data().map_err(|error| self.failure(&error.to_string()))?;
        if !self.is_listed.swap(true, Ordering::Relaxed) {
            sync_folder(&self.folder);
        }
        Ok(())
    }

    /// Takes this command's runs out of the journal, and says so if there were any.
    pub fn reject(&self) -> Option<String> {
        let (_, path) = self.file.get()?;
        let aside = path.with_extension("rejected");
        let done = match fs::rename(path, &aside) {
            Ok(()) => format!("they are set aside in {} and will be made again", aside.display()),
            Err(error) => format!("delete {}, which could not be renamed: {error}", path.display()),
        };
        sync_folder(&self.folder);
        Some(format!("This command's earlier answers may belong to other runs, so {done}."))
    }

    fn failure(&self, cause: &str) -> Error {
        Error::Write(format!(
            "cannot write to the journal {}: {cause}; the runs already in it are safe, so make room or \
             restore access, and give the same command again",
            self.folder.display()
        ))
    }
}
