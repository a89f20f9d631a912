//! The file beside a plan that says what it was written with. Results hold only ids, so it is what ties
//! them to their runs.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use howsure::plan::{DEFAULT_BUDGET, Schedule};
use howsure_journal::{Header, Request};

use crate::error::{CommandError, Result};
use crate::run::analysis::{Analysis, spell};
use crate::run::note;

const ENDING: &str = ".howsure.json";
/// The setting that is a digest of every run's resampled observations.
const RUNS: &str = "runs";
const MOST_BYTES: u64 = 1 << 26;

/// The name of `plan` with `ending` in place of a table's. Any other stays, so that `plan.v1` and `plan.v2`
/// share no files.
pub(super) fn named_after(plan: &Path, ending: &str) -> OsString {
    let is_table = |own: &OsStr| ["csv", "tsv", "txt", "xlsx"].iter().any(|it| own.eq_ignore_ascii_case(it));
    let name = if plan.extension().is_some_and(is_table) { plan.file_stem() } else { plan.file_name() };
    let mut name = name.unwrap_or_default().to_owned();
    name.push(ending);
    name
}

/// Where the record of `plan` goes.
pub(super) fn beside(plan: &Path) -> PathBuf {
    plan.with_file_name(named_after(plan, ENDING))
}

/// When a file was last written.
pub(super) fn changed(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).and_then(|found| found.modified()).ok()
}

/// The record of a plan of these runs.
pub(super) fn header(analysis: &Analysis, schedule: &Schedule) -> Header {
    let common = &analysis.flags.common;
    let mut settings = vec![("budget".to_owned(), common.budget.unwrap_or(DEFAULT_BUDGET).into())];
    settings.extend(common.group.as_deref().map(|column| ("group".to_owned(), column.into())));
    settings.extend(common.series.then(|| ("series".to_owned(), "set".into())));
    for (number, (name, definition)) in (1..).zip(schedule.scenarios()) {
        settings.push((format!("scenario {number}"), format!("\"{name}\" {definition}").into()));
    }
    // A summary's resamples follow from the seed alone, and their last digit may differ between systems.
    let observed = || analysis.data.inputs.iter().enumerate().filter(|(_, input)| input.summary().is_none());
    let (mut runner, mut all) = (schedule.plan().runner(), Request::new(0, 0));
    for index in 0..schedule.plan().runs() {
        let run = runner.run(index);
        all = observed().fold(all, |so_far, (at, _)| so_far.with_values(run.rows(at).flatten().copied()));
    }
    let digest = all.digest;
    settings.push((RUNS.to_owned(), format!("{digest:016x}").into()));
    analysis.header(settings, schedule)
}

pub(super) fn read(path: &Path) -> Result<Header> {
    let (mut bytes, shown) = (Vec::new(), path.display());
    File::open(path).and_then(|file| file.take(MOST_BYTES).read_to_end(&mut bytes)).map_err(|error| {
        CommandError::usage(format!(
            "{shown} cannot be read: {error}; --write-plan leaves it beside the plan"
        ))
    })?;
    Header::from_bytes(&bytes).ok_or_else(|| {
        CommandError::usage(format!(
            "{shown} is damaged, or is from a newer howsure; restore it, or delete it"
        ))
    })
}

/// Finds the plan that `results` answer, makes `analysis` follow its seed, and checks that it has the same runs.
pub(super) fn require(analysis: &mut Analysis, results: &Path) -> Result<()> {
    let records = analysis.flags.plan.as_deref().map_or_else(|| search(results), |plan| vec![beside(plan)]);
    let refuse = |problem: String| Err(CommandError::usage(format!("--read-results: {problem}")));
    if records.is_empty() {
        let lost = format!("no plan's {ENDING} file was found near {}", results.display());
        if analysis.flags.common.seed.is_none() {
            return refuse(format!("{lost}; name the plan with --plan"));
        }
        note(&format!("{lost}, so these flags and data could not be checked against the plan's; see --plan"));
        return Ok(());
    }
    let mut compared = Vec::new();
    for path in &records {
        let stored = read(path)?;
        analysis.follow(&stored);
        let found = differences(&stored, &header(analysis, &analysis.whole()?));
        compared.push((found, stored, path));
    }
    compared.sort_by_key(|(found, ..)| found.len());
    match &compared[..] {
        [(found, _, path), ..] if !found.is_empty() => refuse(format!(
            "the plan of {} was written with {}; give the flags and the data that it had",
            path.display(),
            found.join(" and ")
        )),
        [(_, first, path), rest @ ..] => {
            if let Some((.., other)) =
                rest.iter().find(|(found, stored, _)| found.is_empty() && stored != first)
            {
                return refuse(format!(
                    "the results could be for {} or {}; name their plan with --plan",
                    path.display(),
                    other.display()
                ));
            }
            if results.is_file() && changed(results) < changed(path) {
                note(&format!(
                    "{} is older than the plan of {}. If it answers an earlier plan with other flags or data, \
                     this report is wrong: make the runs again.",
                    results.display(),
                    path.display()
                ));
            }
            analysis.follow(first);
            Ok(())
        }
        [] => Ok(()),
    }
}

fn differences(stored: &Header, wanted: &Header) -> Vec<String> {
    let mut found = stored.differences(wanted, spell);
    let any = !found.is_empty();
    // Any other difference changes the runs too.
    found.retain(|difference| !difference.starts_with(RUNS));
    if any && found.is_empty() {
        found.push("other resamples, from other group labels or another order of a series".to_owned());
    }
    found
}

/// The records in the nearest of these places that has any: the folder of `results`, the working folder, and
/// the folders in those two.
fn search(results: &Path) -> Vec<PathBuf> {
    let entries = |folder: &PathBuf| -> Vec<PathBuf> {
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect()
    };
    let own = results.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let near = [vec![own.to_owned()], vec![PathBuf::from(".")]];
    let inside =
        near.iter().map(|folders| folders.iter().flat_map(entries).filter(|path| path.is_dir()).collect());
    let records = |folders: Vec<PathBuf>| {
        let mut paths: Vec<PathBuf> = folders.iter().flat_map(entries).collect();
        paths.retain(|path| path.to_string_lossy().ends_with(ENDING));
        paths.sort();
        paths
    };
    near.iter().cloned().chain(inside).map(records).find(|paths| !paths.is_empty()).unwrap_or_default()
}
