//! `FILE[:COL[,COL...]]` arguments.

use std::path::{Path, PathBuf};
use std::str::FromStr;

/// A file and some of its columns, parsed from `FILE`, `FILE:COL` or `FILE:A,B`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Source {
    /// The file; `-` is standard input.
    pub path: PathBuf,
    /// The columns; empty if none was named.
    pub columns: Vec<String>,
}

impl FromStr for Source {
    type Err = String;

    /// The longest part that names a file is the path, so paths and columns may both hold colons.
    fn from_str(argument: &str) -> Result<Self, String> {
        let is_drive = |at: usize| match argument.trim_start_matches(r"\\?\").as_bytes() {
            rest @ [letter, b':', b'/' | b'\\', ..] => {
                letter.is_ascii_alphabetic() && at == argument.len() - rest.len() + 1
            }
            _ => false,
        };
        let colons = || argument.rmatch_indices(':').map(|(at, _)| at).filter(|&at| !is_drive(at));
        let is_file = |&end: &usize| &argument[..end] == "-" || Path::new(&argument[..end]).exists();
        let end = [argument.len()].into_iter().chain(colons()).find(is_file);
        let (path, rest) = argument.split_at(end.or_else(|| colons().next()).unwrap_or(argument.len()));
        let columns: Vec<String> =
            rest.strip_prefix(':').into_iter().flat_map(|names| names.split(',')).map(Into::into).collect();
        if path.is_empty() || columns.iter().any(|column| column.trim().is_empty()) {
            return Err("write FILE, FILE:COLUMN or FILE:A,B".to_owned());
        }
        Ok(Self { path: path.into(), columns })
    }
}
