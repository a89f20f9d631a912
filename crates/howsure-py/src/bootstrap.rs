//! The plan of a statistic.

use howsure::plan::{self, StatisticPlan};
use howsure::{Bounds, BuiltinStatistic, Error, Input, Method, Report, Sample, Settings, Statistic};
use howsure_journal::{Header, Request};
use howsure_report::Description;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::convert::{self, Options, Table};
use crate::errors::OrRaise;
use crate::journal::{Journal, Place};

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

impl Bootstrap {
    fn described(&self, report: &Report) -> PyResult<String> {
        let columns: Vec<String> = self
            .samples
            .iter()
            .flat_map(|one| one.name().splitn(one.width(), ','))
            .map(str::to_owned)
            .collect();
        convert::json(report, &convert::plotting(Description::statistic(report, &columns), &self.samples))
    }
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
    fn analyse(&self, py: Python, threads: usize, progress: Py<PyAny>) -> PyResult<Option<String>> {
        let Source::Builtin(builtin) = &self.source else { return Ok(None) };
        let analyse = |settings: &Settings| howsure::bootstrap(builtin, &self.samples, settings);
        self.described(&convert::detached(py, &self.settings, (threads, progress), analyse)?).map(Some)
    }

    /// The journal of this analysis, in which a run is known by its resamples.
    fn journal(&self, py: Python, place: Place) -> PyResult<Journal> {
        let mut sampler = self.plan.sampler();
        let add = |request: Request, sample: &Sample| request.with_values(sample.rows().flatten().copied());
        let requests =
            (0..self.plan.runs()).map(|run| sampler.samples(run).iter().fold(Request::new(0, 0), add));
        Journal::open(
            py,
            &place,
            &self.samples.iter().fold(place.header("statistic"), Header::input),
            requests,
        )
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
        self.described(&self.plan.estimate(&name, values.as_slice()?).or_raise()?)
    }
}
