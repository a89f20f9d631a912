//! The plan of a simulation, and the outputs of its runs.

use std::collections::HashSet;

use howsure::plan::{self, Collector, Refusal, Schedule, Value};
use howsure::{Error, Input, Method, text};
use howsure_journal::{Answer, Header, Request};
use howsure_report::Description;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBool;

use crate::convert::{self, Options};
use crate::errors::OrRaise;
use crate::journal::{Journal, Place};
use crate::study::{self, Described, Stage};

/// The runs whose generators and resamples are made together, and the most numbers that those may hold.
/// Seeding a generator costs several times as much when a run has just emptied the processor's caches.
const PREPARED_RUNS: usize = 64;
const PREPARED_NUMBERS: usize = 1 << 15;

/// Its steps are a schedule's ids, in the order of its tasks.
#[pyclass(frozen, module = "howsure._native")]
pub(crate) struct Simulation {
    schedule: Schedule,
    inputs: Vec<Input>,
    /// Takes an alternative's position, a generator and the resamples, and gives the named outputs.
    model: Py<PyAny>,
    /// The ids of the first steps, which are the tasks of the seed check.
    checks: Vec<usize>,
}

impl Simulation {
    fn id(&self, step: usize) -> usize {
        // Half of the seed check's ids are repeats, which come after all the others.
        self.checks.get(step).copied().unwrap_or_else(|| step - self.checks.len() / 2)
    }

    fn refusal(&self, id: usize, refusal: Refusal) -> PyErr {
        let quoted = |names: &[String]| format!("['{}']", names.join("', '"));
        let seed = self.schedule.plan().runner().run(self.schedule.planned_run(id)).seed();
        let scenario = self.schedule.scenarios().get(self.schedule.scenario(id));
        let under = scenario.map(|(name, _)| format!(" of '{name}'")).unwrap_or_default();
        let run = format!("run {}{under} (seed {seed})", self.schedule.planned_run(id));
        PyValueError::new_err(text::printable(&match refusal {
            Refusal::OtherNames { given, earlier } => format!(
                "model: {run} gave {}, and an earlier one {}; every run must give the same outputs",
                quoted(&given),
                quoted(&earlier)
            ),
            Refusal::Impossible { name, value, bounds } if value.is_finite() => {
                let (low, high) = (bounds.low(), bounds.high());
                format!("model: in {run}, '{name}' was {value:?}, outside bounds=({low:?}, {high:?})")
            }
            Refusal::Impossible { name, value, .. } => {
                format!(
                    "model: in {run}, '{name}' was {value}; give a finite number, or NaN if it has no value"
                )
            }
            Refusal::UnknownRange { name, given } => {
                format!("bounds: '{name}' is not one of the outputs {}", quoted(&given))
            }
            Refusal::TooLarge => format!("budget: {refusal}"),
            other => format!("model: in {run}, {other}"),
        }))
    }
}

#[pymethods]
impl Simulation {
    /// `alternatives` are each a name and a definition; a lone model has none. Only the plan that
    /// reports needs its `stage`.
    #[new]
    fn new(
        inputs: Vec<Described>,
        alternatives: Vec<(String, String)>,
        model: Py<PyAny>,
        options: Options,
        stage: Option<&Stage>,
    ) -> PyResult<Self> {
        let inputs = inputs.into_iter().map(study::input).collect::<PyResult<Vec<_>>>()?;
        let settings =
            stage.map_or_else(|| options.settings(Method::FOR_SIMULATION), |stage| Ok(stage.0.clone()))?;
        // A budget with no room for the seed check goes without it.
        let unchecked = |_| plan::simulation(&inputs, &settings).map(Schedule::without_repeats);
        let schedule = plan::schedule(&inputs, &settings).or_else(unchecked);
        let schedule = schedule.and_then(|schedule| schedule.under(alternatives)).or_raise()?;
        let checks = schedule.tasks().take_while(|task| task.len() > 1).flatten().collect();
        Ok(Self { schedule, inputs, model, checks })
    }

    #[getter]
    fn steps(&self) -> usize {
        self.schedule.runs()
    }

    /// The steps that must go to the same worker as the one before.
    #[getter]
    fn joined(&self) -> HashSet<usize> {
        let scenario = |step: usize| self.schedule.scenario(self.checks[step]);
        (1..self.checks.len()).filter(|&step| scenario(step) == scenario(step - 1)).collect()
    }

    /// The journal of this analysis, by id.
    fn journal(&self, py: Python, place: Place) -> PyResult<Journal> {
        let header = place.header("simulation").setting("method", self.schedule.plan().method());
        let requests = Request::of_ids(&self.schedule, 0..self.schedule.runs()).map(|(_, request)| request);
        Journal::open(py, &place, &self.inputs.iter().fold(header, Header::input), requests)
    }

    /// What the model gives in each step from `start` up to `stop`.
    fn evaluate<'py>(&self, py: Python<'py>, start: usize, stop: usize) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let default_rng = py.import("numpy.random")?.getattr("default_rng")?;
        let (mut runner, mut outputs) = (self.schedule.plan().runner(), Vec::new());
        let mut prepare = |id: usize| {
            let run = runner.run(self.schedule.planned_run(id));
            let resamples: Vec<_> =
                (0..run.inputs()).map(|input| convert::array(py, run.rows(input))).collect();
            Ok((id, run.seed(), default_rng.call1((run.seed(),))?, resamples))
        };
        let numbers: usize = self.inputs.iter().map(|input| input.sorted().len()).sum();
        let (stop, at_once) = (stop.min(self.steps()), (PREPARED_NUMBERS / numbers).clamp(1, PREPARED_RUNS));
        for first in (start..stop).step_by(at_once) {
            let ids = (first..stop.min(first + at_once)).map(|step| self.id(step));
            for (id, seed, rng, resamples) in ids.map(&mut prepare).collect::<PyResult<Vec<_>>>()? {
                let given = self.model.bind(py).call1((self.schedule.scenario(id), rng, resamples));
                let failure = |raised| Error::run(self.schedule.planned_run(id), seed, raised);
                outputs.push(given.map_err(failure).or_raise()?);
            }
        }
        Ok(outputs)
    }
}

/// The outputs so far, in the process that reports.
#[pyclass(module = "howsure._native")]
pub(crate) struct Answers {
    plan: Py<Simulation>,
    collector: Collector,
    journal: Option<Py<Journal>>,
    is_checked: bool,
}

impl Answers {
    fn insert(&mut self, id: usize, outputs: &[(String, Value)]) -> PyResult<()> {
        let plan = self.plan.get();
        self.collector.insert(id, outputs).map_err(|refusal| plan.refusal(id, refusal))?;
        if !std::mem::replace(&mut self.is_checked, true) {
            self.collector.check(&plan.schedule).or_raise()?;
        }
        Ok(())
    }
}

#[pymethods]
impl Answers {
    /// Starts with what the `journal` and an `earlier` stage have. `ranges` are for the outputs that they name.
    #[new]
    fn new(
        py: Python,
        plan: Py<Simulation>,
        ranges: Vec<(String, (f64, f64))>,
        other_ranges: (f64, f64),
        journal: Option<Py<Journal>>,
        earlier: Option<PyRef<Self>>,
    ) -> PyResult<Self> {
        let mut collector = Collector::new(&plan.get().schedule).range(None, convert::bounds(other_ranges)?);
        for (name, range) in ranges {
            collector = collector.range(Some(&name), convert::bounds(range)?);
        }
        if let Some(earlier) = earlier {
            collector.clone_from(&earlier.collector);
            collector.grow(&plan.get().schedule).map_err(|refusal| plan.get().refusal(0, refusal))?;
        }
        let (ids, stored) = (0..plan.get().steps(), journal.as_ref().map(|journal| journal.clone_ref(py)));
        let mut answers = Self { plan, collector, journal, is_checked: false };
        if let Some(stored) = stored {
            for id in ids {
                stored.get().outputs(id)?.iter().try_for_each(|outputs| answers.insert(id, outputs))?;
            }
        }
        Ok(answers)
    }

    /// The steps that have no outputs yet.
    fn missing(&self) -> Vec<usize> {
        let plan = self.plan.get();
        (0..plan.steps()).filter(|&step| !self.collector.has(plan.id(step))).collect()
    }

    /// Checks and journals the outputs of the steps from `start` on.
    fn add(&mut self, start: usize, runs: Vec<Vec<(String, Bound<PyAny>)>>) -> PyResult<()> {
        let typed = |(name, value): (String, Bound<PyAny>)| match value.cast::<PyBool>() {
            Ok(happened) => Ok((name, Value::Event(happened.is_true()))),
            Err(_) => value.extract().map(|number| (name, Value::Number(number))),
        };
        for (step, outputs) in (start..).zip(runs) {
            let id = self.plan.get().id(step);
            let outputs = outputs.into_iter().map(typed).collect::<PyResult<Vec<_>>>()?;
            self.insert(id, &outputs)?;
            if let Some(journal) = &self.journal {
                journal.get().append(id, &Answer::Outputs(outputs))?;
            }
        }
        Ok(())
    }

    fn report(&self, only_means: bool) -> PyResult<String> {
        let plan = self.plan.get();
        let report = self.collector.report(&plan.schedule).or_raise()?;
        convert::json(
            &report,
            &convert::plotting(Description::simulation(&report, "model", only_means), &plan.inputs),
        )
    }
}
