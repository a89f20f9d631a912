//! The journal: a folder with a header and files of finished runs. `docs/journal.md` gives the format.
//!
//! No file is ever changed by a command that did not create it, so any number can share the folder.

use std::fs::{self, File};
use std::io::{self, BufReader, ErrorKind, Read, Write};
use std::path::Path;

use crate::{Error, Header, Record, Result, line, records};

const HEADER: &str = "journal.json";
/// The start of the name of a header that is not yet in place.
const DRAFT: &str = ".journal-";

/// A journal's folder, which need not exist yet.
pub struct Journal<'a>(pub &'a Path);

impl Journal<'_> {
    /// The header, or `None` if a journal can be started here.
    pub fn header(&self) -> Result<Option<Header>> {
        // List first: whatever another command adds, it adds after the header.
        let names = self.names()?;
        let mut bytes = Vec::new();
        let read = File::open(self.0.join(HEADER))
            .and_then(|file| file.take(line::MAX_BYTES).read_to_end(&mut bytes));
        match read {
            Ok(_) => {
                Header::parse(&bytes).map(Some).map_err(|problem| self.error(format!("{HEADER} {problem}")))
            }
            Err(error) if error.kind() == ErrorKind::NotFound => {
                let litter = [DRAFT, ".nfs", ".DS_Store", "lost+found"];
                match names.iter().find(|name| !litter.iter().any(|start| name.starts_with(start))) {
                    Some(name) => Err(self.error(format!(
                        "is not a journal: it holds {name} but no {HEADER}; name a new or empty folder"
                    ))),
                    None => Ok(None),
                }
            }
            Err(error) => Err(self.unreadable(HEADER, &error)),
        }
    }

    /// Puts `header` in place unless another command got there first, and gives the one that stands.
    pub fn create(&self, header: &Header) -> Result<Header> {
        let write = || {
            fs::create_dir_all(self.0)?;
            // Created as any other file is, so that those who share the folder can read it.
            let mut draft =
                tempfile::Builder::new().prefix(DRAFT).make_in(self.0, |path| File::create_new(path))?;
            draft.as_file_mut().write_all(&header.to_bytes())?;
            draft.as_file().sync_all()?;
            match draft.persist_noclobber(self.0.join(HEADER)) {
                Err(failure) if failure.error.kind() != ErrorKind::AlreadyExists => Err(failure.error),
                _ => Ok(()),
            }
        };
        write().map_err(|error| self.error(format!("cannot be written: {error}; name another folder")))?;
        sync_folder(self.0);
        sync_folder(&self.0.join(".."));
        self.header()?.ok_or_else(|| self.error("was emptied while it was being started; try again"))
    }

    /// Refuses a journal whose header, `found`, is not the one that is `wanted`.
    pub fn require(&self, found: &Header, wanted: &Header) -> Result<()> {
        let differences = found.differences(wanted);
        if differences.is_empty() {
            return Ok(());
        }
        let way_out = if self.names()?.iter().any(|name| records::is_file_name(name)) {
            "go back to what it was made with, or name another folder"
        } else {
            "it holds no runs yet, so delete it or name another folder"
        };
        Err(self.error(format!("was made with {}; {way_out}", differences.join(" and "))))
    }

    /// Gives `take` each finished run with its file and line, and gives a note on each file with damaged lines.
    pub fn load<E: From<Error>>(
        &self,
        header: &Header,
        mut take: impl FnMut(Record, &str, u64) -> Result<(), E>,
    ) -> Result<Vec<String>, E> {
        let mut notes = Vec::new();
        for name in self.names()?.iter().filter(|name| records::is_file_name(name)) {
            let path = self.0.join(name);
            let file = File::open(&path).map_err(|error| self.unreadable(name, &error))?;
            let mut damaged = None;
            for (number, record) in (1_u64..).zip(records::read(BufReader::new(file), header)) {
                let Some(record) = record.map_err(|error| self.unreadable(name, &error))? else {
                    damaged.get_or_insert((number, 0_u64)).1 += 1;
                    continue;
                };
                take(record, name, number)?;
            }
            notes.extend(damaged.map(|(first, count)| {
                let more = if count > 1 { format!(" and {} more", count - 1) } else { String::new() };
                format!(
                    "{} is damaged on line {first}{more}; damaged lines are not used, and any run that is \
                     missing as a result is made again",
                    path.display()
                )
            }));
        }
        Ok(notes)
    }

    /// The names in the folder, in order.
    fn names(&self) -> Result<Vec<String>> {
        let name = |entry: io::Result<fs::DirEntry>| Ok(entry?.file_name().to_string_lossy().into_owned());
        let mut names: Vec<String> =
            match fs::read_dir(self.0).and_then(|entries| entries.map(name).collect()) {
                Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
                Err(_) if self.0.is_file() => return Err(self.error("is a file; name a folder")),
                names => names.map_err(|error| self.unreadable("the folder", &error))?,
            };
        names.sort();
        Ok(names)
    }

    fn error(&self, problem: impl AsRef<str>) -> Error {
        Error::Refused(format!("{}: {}", self.0.display(), problem.as_ref()))
    }

    fn unreadable(&self, name: &str, error: &io::Error) -> Error {
        self.error(format!("{name} cannot be read: {error}"))
    }
}

/// Flushes a folder's names to the device, where the system offers that.
pub(crate) fn sync_folder(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}
