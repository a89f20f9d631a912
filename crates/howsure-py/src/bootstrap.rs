//! The plan of a statistic.

use howsure::plan::{self, StatisticPlan};
use howsure::{Bounds, BuiltinStatistic, Error, Input, Method, Sample, Settings, Statistic};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::convert::{self, Options, Table};
use crate::errors::OrRaise;

/// What a plan needs to know of a statistic whose values Python computes.
struct Outside(Bounds);

impl Statistic for Outside {
    fn value(&self, _: &[Sample]) -> f64 {
        f64::NAN
    }

    fn bounds(&self) -> Bounds {
        self.0
    }
}

#[derive(FromPyObject)]
enum Given {
    Name(String),
    Function(Py<PyAny>),
}

enum Source {
    Builtin(BuiltinStatistic),
    Function(Py<PyAny>),
}

#[pyclass(frozen, module = "howsure._native")]
pub(crate) struct Bootstrap {
    samples: Vec<Input>,
    source: Source,
    settings: Settings,
    plan: StatisticPlan,
}

#[pymethods]
impl Bootstrap {
    #[new]
    fn new(samples: Vec<Table>, statistic: Given, bounds: (f64, f64), options: Options) -> PyResult<Self> {
        let (samples, settings) = (convert::inputs(samples)?, options.settings(Method::FOR_STATISTIC)?);
        let outside = Outside(convert::bounds(bounds)?);
        let source = match statistic {
            Given::Name(name) => Source::Builtin(name.parse().or_raise()?),
            Given::Function(function) => Source::Function(function),
        };
        let plan = match &source {
            Source::Builtin(builtin) => plan::bootstrap(builtin, &samples, &settings),
            Source::Function(_) => plan::bootstrap(&outside, &samples, &settings),
        };
        Ok(Self { samples, source, settings, plan: plan.or_raise()? })
    }

    #[getter]
    fn steps(&self) -> usize {
        self.plan.runs()
    }

    /// The whole analysis on `threads` threads, if the statistic is built in.
    fn analyse(&self, py: Python, threads: usize) -> PyResult<Option<String>> {
        let Source::Builtin(builtin) = &self.source else { return Ok(None) };
        let analyse = |settings: &Settings| howsure::bootstrap(builtin, &self.samples, settings);
        convert::detached(py, &self.settings, threads, analyse).map(Some)
    }

    /// The statistic in each run from `start` up to `stop`. A function is given `(run, samples)`.
    fn evaluate<'py>(
        &self,
        py: Python<'py>,
        start: usize,
        stop: usize,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let (mut sampler, runs) = (self.plan.sampler(), start..stop.min(self.plan.runs()));
        let values = match &self.source {
            Source::Builtin(builtin) => {
                py.detach(|| runs.map(|run| builtin.value(&sampler.samples(run))).collect())
            }
            Source::Function(function) => {
                let value = |run: usize| {
                    let samples = sampler.samples(run);
                    let arrays: Vec<_> = samples.iter().map(|one| convert::array(py, one.rows())).collect();
                    let value = function.bind(py).call1((run, arrays)).and_then(|value| value.extract());
                    value.map_err(|raised| Error::run(run, self.plan.seed(), raised))
                };
                runs.map(value).collect::<Result<_, _>>().or_raise()?
            }
        };
        Ok(PyArray1::from_vec(py, values))
    }

    fn estimate(&self, values: PyReadonlyArray1<f64>) -> PyResult<String> {
        let name = match &self.source {
            Source::Builtin(builtin) => builtin.to_string(),
            Source::Function(_) => "statistic".to_owned(),
        };
        convert::json(self.plan.estimate(&name, values.as_slice()?))
    }
}
