//! A simulation study's inputs and settings, from Python's.

use howsure::{Input, Method, Report, Settings, Summary, plan};
use numpy::PyReadonlyArray2;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::convert::Options;
use crate::errors::OrRaise;

/// The name, kind, numbers and labels of a `howsure._inputs.Described`.
pub(crate) type Described<'py> = (String, String, PyReadonlyArray2<'py, f64>, Vec<String>);

pub(crate) fn input((name, kind, table, labels): Described) -> PyResult<Input> {
    let (numbers, width) = (table.as_array().iter().copied().collect::<Vec<_>>(), table.as_array().ncols());
    let rows = || Input::from_rows(&name, &numbers, width);
    let summary = |summary| Input::from_summary(&name, summary);
    match (kind.as_str(), &numbers[..]) {
        ("groups", _) => rows().and_then(|rows| rows.grouped(labels)),
        ("series", _) => rows().and_then(Input::series),
        ("share", &[cases, total]) => summary(Summary::Share { cases, total }),
        ("counts", counts) => {
            summary(Summary::Counts(labels.into_iter().zip(counts.iter().copied()).collect()))
        }
        ("rate", &[events, exposure]) => summary(Summary::Rate { events, exposure }),
        ("rates", pairs) => {
            summary(Summary::Rates(pairs.as_chunks::<2>().0.iter().map(|&pair| pair.into()).collect()))
        }
        ("mean", &[mean, sd, n]) => summary(Summary::Mean { mean, sd, n }),
        _ => rows(),
    }
    .or_raise()
}

/// The attributes of `howsure._simulation.Study`.
#[derive(FromPyObject)]
pub(crate) struct Study {
    objective: Option<String>,
    ratios: Vec<(String, String, String)>,
    quantiles: Vec<(String, String, f64)>,
    target_width: Option<f64>,
}

impl Study {
    pub(crate) fn settings(self, options: &Options) -> PyResult<Settings> {
        let mut settings =
            self.objective.into_iter().fold(options.settings(Method::FOR_SIMULATION)?, Settings::objective);
        settings =
            self.ratios.into_iter().fold(settings, |all, (name, above, below)| all.ratio(name, above, below));
        settings =
            self.quantiles.into_iter().fold(settings, |all, (name, output, p)| all.quantile(name, output, p));
        Ok(self.target_width.into_iter().fold(settings, Settings::target_width))
    }
}

/// The settings of one stage of an analysis.
#[pyclass(frozen, module = "howsure._native")]
pub(crate) struct Stage(pub(crate) Settings);

#[pymethods]
impl Stage {
    #[getter]
    fn budget(&self) -> Option<usize> {
        self.0.choice().budget
    }
}

/// Calls `analyse` with each stage that the target width takes, and gives the JSON of the last.
#[pyfunction]
pub(crate) fn in_stages(options: Options, study: Study, analyse: &Bound<PyAny>) -> PyResult<String> {
    let mut json = String::new();
    plan::in_stages(&study.settings(&options)?, |settings| {
        json = analyse.call1((Stage(settings.clone()),))?.extract()?;
        serde_json::from_str::<Report>(&json).map_err(|error| PyValueError::new_err(error.to_string()))
    })?;
    Ok(json)
}
