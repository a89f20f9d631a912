//! A design bound to inputs and a seed.

use std::borrow::Cow;

use super::{Design, Estimand, Series, Session};
use crate::numeric::is_constant;
use crate::{Bounds, Error, Input, Model, Report, Result, Run, Settings, checks};

/// The name and range of one number that every run gives.
#[derive(Clone, Debug, PartialEq)]
pub struct Output {
    name: String,
    bounds: Bounds,
}

impl Output {
    /// An output called `name` that lies within `bounds`.
    pub fn new(name: impl Into<String>, bounds: Bounds) -> Self {
        Self { name: name.into(), bounds }
    }
}

/// The runs of one analysis of a simulation. Any run can be rebuilt from its number.
///
/// [`analyse`](Self::analyse) does everything. To make the runs elsewhere, take each from a
/// [`runner`](Self::runner), and give the outputs to [`estimate`](Self::estimate) or
/// [`compare`](Self::compare).
pub struct SimulationPlan {
    design: Box<dyn Design>,
    session: Session,
}

/// Rebuilds a plan's runs. Asking in order is fastest.
pub struct Runner<'a> {
    plan: &'a SimulationPlan,
    run: Run,
}

impl Runner<'_> {
    /// Run `index`, with its streams at their start.
    #[inline]
    pub fn run(&mut self, index: usize) -> &mut Run {
        let planned = self.plan.design.run(index);
        self.run.start(planned, planned.seed(self.plan.session.seed()));
        &mut self.run
    }
}

impl SimulationPlan {
    /// The plan of `design`, which must have been made for the sizes of these `inputs`.
    ///
    /// # Errors
    /// If an option is out of range, there is no input, or two inputs have one name.
    pub fn new(design: Box<dyn Design>, inputs: &[Input], settings: &Settings) -> Result<Self> {
        let session = Session::on_inputs(inputs, settings)?;
        checks::design(&*design, inputs.len())?;
        Ok(Self { design, session })
    }

    /// The method's name.
    pub fn method(&self) -> &'static str {
        self.design.name()
    }

    /// The seed, given or drawn.
    pub fn seed(&self) -> u64 {
        self.session.seed().value()
    }

    /// The number of runs.
    pub fn runs(&self) -> usize {
        self.design.runs()
    }

    /// A source of runs for one thread.
    pub fn runner(&self) -> Runner<'_> {
        let resamplers = self.session.resamplers(self.design.resample_sizes());
        Runner { plan: self, run: Run::new(self.session.data(), resamplers.into_iter()) }
    }

    /// Runs the named models on shared resamples and random numbers, and compares them if there
    /// are several.
    ///
    /// # Errors
    /// If a model refuses the inputs, a run's output is out of bounds, or the work is cancelled.
    pub fn analyse(&self, models: &[(&str, &dyn Model)]) -> Result<Report> {
        checks::distinct("model", models.iter().map(|&(name, _)| name))?;
        models.iter().try_for_each(|(_, model)| model.check(self.session.data()))?;
        let outputs: Vec<Output> =
            models.iter().map(|&(name, model)| Output::new(name, model.bounds())).collect();
        let evaluate = |runner: &mut Runner, index: usize, row: &mut [f64]| {
            for ((value, (_, model)), output) in row.iter_mut().zip(models).zip(&outputs) {
                *value = model.run(runner.run(index));
                self.check(index, output, *value)?;
            }
            Ok(())
        };
        let values = self.session.table(self.runs(), models.len(), || self.runner(), evaluate)?;
        self.report(&outputs, &values, true)
    }

    /// The report on unrelated `outputs`. `values` holds the first run's value of each, then the
    /// second run's, and so on.
    ///
    /// # Errors
    /// If values are missing, not finite or out of bounds.
    pub fn estimate(&self, outputs: &[Output], values: &[f64]) -> Result<Report> {
        self.check_all(outputs, values)?;
        self.report(outputs, values, false)
    }

    /// As [`estimate`](Self::estimate), for outputs that are alternatives to each other.
    ///
    /// # Errors
    /// If values are missing, not finite or out of bounds.
    pub fn compare(&self, outputs: &[Output], values: &[f64]) -> Result<Report> {
        self.check_all(outputs, values)?;
        self.report(outputs, values, true)
    }

    fn check_all(&self, outputs: &[Output], values: &[f64]) -> Result<()> {
        checks::distinct("output", outputs.iter().map(|output| output.name.as_str()))?;
        if values.len() != self.runs() * outputs.len() {
            let problem =
                format!("got {} values for {} runs of {} outputs", values.len(), self.runs(), outputs.len());
            return Err(Error::setting("output", problem));
        }
        let cells = values.iter().zip(outputs.iter().cycle()).enumerate();
        cells.into_iter().try_for_each(|(at, (&value, output))| self.check(at / outputs.len(), output, value))
    }

    #[inline]
    fn check(&self, index: usize, output: &Output, value: f64) -> Result<()> {
        if value.is_finite() && output.bounds.contains(value) {
            Ok(())
        } else {
            Err(self.refusal(index, output, value))
        }
    }

    #[cold]
    fn refusal(&self, index: usize, Output { name, bounds }: &Output, value: f64) -> Error {
        let cause = if value.is_finite() {
            format!("{name} was {value}, outside its range of {} to {}", bounds.low(), bounds.high())
        } else {
            format!("{name} was {value}, and every run must give a finite number")
        };
        Error::run(index, self.design.run(index).seed(self.session.seed()).portable(), cause)
    }

    fn report(&self, outputs: &[Output], values: &[f64], compare: bool) -> Result<Report> {
        let rows = || values.chunks_exact(outputs.len());
        for (at, output) in outputs.iter().enumerate() {
            checks::magnitude(&output.name, rows().map(|row| row[at]), 2)?;
        }
        let bounds = |at: usize| {
            // An output that is sometimes 0 and otherwise 1 is a probability, unless it has a range of its own.
            let column = || rows().map(|row| row[at]);
            let binary = || column().all(|y| y == 0.0 || y == 1.0) && column().any(|y| y != values[at]);
            if outputs[at].bounds == Bounds::NONE && binary() {
                Bounds::PROBABILITY
            } else {
                outputs[at].bounds
            }
        };
        let names: Vec<&str> = outputs.iter().map(|output| output.name.as_str()).collect();
        let is_named = !compare && names != ["output"];
        let estimands =
            if is_named { Estimand::grid(&[], &names, bounds) } else { Estimand::grid(&names, &[], bounds) };
        self.session.report((self.method(), self.runs()), &estimands, |series, context| {
            let series: Cow<[f64]> = match series {
                Series::One(_) if outputs.len() == 1 => values.into(),
                Series::One(at) => rows().map(|row| row[at]).collect(),
                Series::Difference(first, second) => rows().map(|row| row[first] - row[second]).collect(),
            };
            let finding = self.design.estimate(&series, context);
            let hint = if context.bounds.is_finite() {
                "Values that the data lack could change that, if the model uses its inputs."
            } else {
                "Values that the data lack could change that. If the model is your own, check that it uses its \
                 inputs, and give a probability its range."
            };
            if is_constant(&series) { finding.constant(series[0], hint) } else { finding }
        })
    }
}
