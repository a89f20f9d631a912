//! Python's values as the library's, and back.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use howsure::{Bounds, Goal, Input, Method, Report, Settings};
use numpy::{PyArray1, PyReadonlyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::OrRaise;

/// A name and its observations, one to a row.
pub(crate) type Table<'py> = (String, PyReadonlyArray2<'py, f64>);

/// The attributes of `howsure._options.Options` that shape a plan.
#[derive(FromPyObject)]
pub(crate) struct Options {
    method: String,
    budget: Option<usize>,
    confidence_level: f64,
    seed: u64,
    maximise: bool,
}

impl Options {
    /// The settings of an analysis that takes one of `methods`.
    pub(crate) fn settings(&self, methods: &[Method]) -> PyResult<Settings> {
        let settings = Settings::new()
            .method(Method::among(&self.method, methods).or_raise()?)
            .confidence_level(self.confidence_level)
            .seed(self.seed)
            .goal(if self.maximise { Goal::Highest } else { Goal::Lowest });
        Ok(self.budget.into_iter().fold(settings, Settings::budget))
    }
}

pub(crate) fn inputs(tables: Vec<Table>) -> PyResult<Vec<Input>> {
    let input = |(name, table): Table| {
        let table = table.as_array();
        Input::from_rows(name, table.iter().copied().collect::<Vec<_>>(), table.ncols()).or_raise()
    };
    tables.into_iter().map(input).collect()
}

pub(crate) fn bounds((low, high): (f64, f64)) -> PyResult<Bounds> {
    Bounds::new(low, high).or_raise()
}

/// A flat copy of `rows`, which Python may change as it likes.
pub(crate) fn array<'py, 'a>(
    py: Python<'py>,
    rows: impl Iterator<Item = &'a [f64]>,
) -> Bound<'py, PyArray1<f64>> {
    let mut values = Vec::with_capacity(rows.size_hint().0);
    rows.for_each(|row| values.extend(row.iter().copied()));
    PyArray1::from_vec(py, values)
}

pub(crate) fn json(report: howsure::Result<Report>) -> PyResult<String> {
    serde_json::to_string(&report.or_raise()?).map_err(|error| PyValueError::new_err(error.to_string()))
}

/// The JSON of `analyse` on `threads` threads, without the GIL. It stops if a signal's handler raises.
pub(crate) fn detached(
    py: Python,
    settings: &Settings,
    threads: usize,
    analyse: impl FnOnce(&Settings) -> howsure::Result<Report> + Send,
) -> PyResult<String> {
    let raised = Arc::new(Mutex::new(None));
    let slot = Arc::clone(&raised);
    // With a number of threads set, the pool ends with the call, so a later fork is safe.
    let settings = settings.clone().threads(threads).on_progress(move |_| {
        let Err(error) = Python::attach(|py| py.check_signals()) else { return ControlFlow::Continue(()) };
        *slot.lock().expect("no holder panics") = Some(error);
        ControlFlow::Break(())
    });
    let report = py.detach(|| analyse(&settings));
    raised.lock().expect("no holder panics").take().map_or_else(|| json(report), Err)
}
