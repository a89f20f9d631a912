//! A simulator with no command line: its runs go out as a table of experiments, and come back as a table
//! of results.

mod columns;
mod read;
mod record;
mod write;

pub(super) use read::read_results;
pub(super) use write::write_plan;
