//! A journal, in terms of a plan's steps.

use std::path::PathBuf;

use howsure::plan::{self, Value};
use howsure::text;
use howsure_journal::{Answer, Header, Records, Request, Writer};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::{PyKeyError, PyOSError, PyValueError};
use pyo3::prelude::*;

use crate::convert::Options;

/// The attributes of `howsure._journal.Place`.
#[derive(FromPyObject)]
pub(crate) struct Place {
    folder: PathBuf,
    /// What must stay the same, by the name of its argument.
    settings: Vec<(String, String)>,
    options: Options,
}

impl Place {
    /// The header of this kind of `analysis`, but for its data.
    pub(crate) fn header(&self, analysis: &str) -> Header {
        let Options { seed, plan_version, .. } = self.options;
        let start = Header::new(analysis, seed, plan_version.unwrap_or(plan::VERSION));
        self.settings.iter().fold(start, |header, (name, value)| header.setting(name, value.as_str()))
    }
}

/// The seed and the plan's version of the journal in `folder`, if one has begun there.
#[pyfunction]
pub(crate) fn journalled(folder: PathBuf) -> PyResult<Option<(u64, u32)>> {
    let journal = howsure_journal::Journal::open(&folder).map_err(exception)?;
    Ok(journal.map(|journal| (journal.header().seed(), journal.header().plan_version())))
}

#[pyclass(frozen, module = "howsure._native")]
pub(crate) struct Journal {
    records: Records,
    writer: Writer,
    /// What each id asks.
    requests: Vec<Request>,
}

impl Journal {
    /// Starts the journal with `header`, or checks that it has that one.
    pub(crate) fn open(
        py: Python,
        place: &Place,
        header: &Header,
        requests: impl Iterator<Item = Request>,
    ) -> PyResult<Self> {
        let journal = howsure_journal::Journal::open_or_create(&place.folder, header).map_err(exception)?;
        let spell = |name: &str| if name == "seed" { "rng" } else { name }.to_owned();
        journal.require(header, spell).map_err(exception)?;
        let requests =
            requests.map(|request| py.check_signals().map(|()| request)).collect::<PyResult<_>>()?;
        Ok(Self {
            records: journal.records(None).map_err(exception)?,
            writer: journal.writer("all"),
            requests,
        })
    }

    /// Each set of a simulation's outputs that is stored for `id`.
    pub(crate) fn outputs(&self, id: usize) -> PyResult<Vec<Vec<(String, Value)>>> {
        self.records.outputs(id, self.requests[id]).map_err(exception)
    }

    pub(crate) fn append(&self, id: usize, answer: &Answer) -> PyResult<()> {
        self.writer.append(id, self.requests[id], answer).map_err(exception)
    }
}

#[pymethods]
impl Journal {
    /// A note on each file that has damaged lines.
    #[getter]
    fn damage(&self) -> Vec<String> {
        self.records.damage().iter().map(|note| text::printable(note)).collect()
    }

    fn has(&self, step: usize) -> bool {
        self.records.contains(self.requests[step])
    }

    /// The numbers that a step gave.
    fn get<'py>(&self, py: Python<'py>, step: usize) -> PyResult<Bound<'py, PyArray1<f64>>> {
        match self.records.answers(step, self.requests[step]).map_err(exception)?.into_iter().next() {
            Some(Answer::Numbers(numbers)) => Ok(PyArray1::from_vec(py, numbers)),
            _ => Err(PyKeyError::new_err(step)),
        }
    }

    fn add(&self, step: usize, numbers: PyReadonlyArray1<f64>) -> PyResult<()> {
        self.append(step, &Answer::Numbers(numbers.as_array().to_vec()))
    }

    /// Flushes what was added to the device.
    fn close(&self, py: Python) -> PyResult<()> {
        py.detach(|| self.writer.sync()).map_err(exception)
    }
}

fn exception(error: howsure_journal::Error) -> PyErr {
    match error {
        howsure_journal::Error::Write(message) => PyOSError::new_err(text::printable(&message)),
        other => PyValueError::new_err(text::printable(&format!("journal: {other}"))),
    }
}
