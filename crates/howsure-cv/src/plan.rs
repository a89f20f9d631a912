//! A scheme bound to a data set and a seed.

use howsure_core::plan::{Design, Estimand, Series, Session};
use howsure_core::{
    Bounds, Dataset, Error, InputSummary, Learner, Loss, Method, Report, Result, Seed, Settings, Warning,
    checks,
};

use crate::fitter::{Fitter, Kept};
use crate::schemes::{CALIBRATED, Resampled, Scheme, Subject};
use crate::{method, warnings};

/// Each thread holds about this many numbers before they are added to the tally.
const HELD_NUMBERS: usize = 1 << 20;
/// The version of what a task's result holds. It is part of every key, so that a result stored in
/// another layout is made again and never misread.
const RESULT_LAYOUT: u64 = 1;

/// The fits of one analysis of prediction error, in tasks of about ten.
///
/// [`analyse`](Self::analyse) does everything. To make the fits elsewhere, [`evaluate`](Self::evaluate)
/// each task there, and add the results to a [`tally`](Self::tally).
pub struct PredictionPlan<'a> {
    data: &'a Dataset,
    loss: Loss,
    bounds: Bounds,
    scheme: Box<dyn Scheme>,
    session: Session,
}

impl<'a> PredictionPlan<'a> {
    /// A plan of at most `budget` fits for each learner; [`Method::BiasCorrected`] makes more.
    ///
    /// # Errors
    /// If an option or the budget is out of range, or the loss does not suit the target.
    pub fn new(
        data: &'a Dataset,
        loss: Loss,
        method: Method,
        budget: usize,
        settings: &Settings,
    ) -> Result<Self> {
        Self::with_scheme(data, loss, method::scheme(method, data.units().len(), budget)?, settings)
    }

    /// Algorithm 1 of Vahdat and Shashaani under any `design` for one input, whose observations are
    /// the data's units. A run's output is (24): a fifth of its resample is drawn for testing, and
    /// the learner is trained on the rest, without any copy of a test row.
    ///
    /// # Errors
    /// As for [`new`](Self::new), and if the design is not for one input.
    pub fn with_design(
        data: &'a Dataset,
        loss: Loss,
        design: Box<dyn Design>,
        settings: &Settings,
    ) -> Result<Self> {
        checks::design(&*design, 1)?;
        Self::with_scheme(data, loss, Box::new(Resampled(design)), settings)
    }

    fn with_scheme(
        data: &'a Dataset,
        loss: Loss,
        scheme: Box<dyn Scheme>,
        settings: &Settings,
    ) -> Result<Self> {
        checks::magnitude(
            "target",
            data.target().iter().copied(),
            if loss == Loss::Squared { 4 } else { 2 },
        )?;
        let session =
            Session::new(vec![InputSummary::new(warnings::noun(data), data.units().len())], settings)?;
        Ok(Self { data, loss, bounds: loss.bounds(data)?, scheme, session })
    }

    /// The seed, given or drawn.
    pub fn seed(&self) -> u64 {
        self.session.seed().value()
    }

    /// The number of tasks.
    pub fn tasks(&self) -> usize {
        self.scheme.tasks()
    }

    /// A digest of what `task` asks for: the method, the seed, the loss, the number of rows or groups,
    /// and which fits. It does not depend on the budget or the level, so [`Tally::add`] takes a stored
    /// result in any plan that has a task with the same key. The values of the data and the learners
    /// are not part of it.
    pub fn task_key(&self, task: usize) -> u64 {
        let names = [self.scheme.name(), self.loss.name()];
        let shape = [RESULT_LAYOUT, self.data.rows() as u64, self.data.units().len() as u64];
        let parts = shape.into_iter().chain(names.iter().flat_map(|name| name.bytes()).map(u64::from));
        parts.chain(self.scheme.request(task)).fold(self.session.seed(), Seed::child).value()
    }

    /// Fits the named learners on shared splits, and compares them if there are several.
    ///
    /// # Errors
    /// If a learner refuses the data or fails, or the work is cancelled.
    pub fn analyse(&self, learners: &[(&str, &dyn Learner)]) -> Result<Report> {
        let mut tally = self.tally(learners)?;
        let learners: Vec<&dyn Learner> = learners.iter().map(|&(_, learner)| learner).collect();
        let window = (HELD_NUMBERS / (self.data.units().len() * tally.kept.len())).max(2);
        let work = |fitter: &mut Fitter, task| self.work(fitter, task);
        self.session.in_order(
            self.tasks(),
            window,
            || self.fitter(&learners),
            work,
            |result| tally.add_unstamped(&result),
        )?;
        tally.finish()
    }

    /// Makes one task's fits. The result means something only to [`Tally::add`].
    ///
    /// # Errors
    /// If there is no such task, or a learner fails.
    pub fn evaluate(&self, task: usize, learners: &[&dyn Learner]) -> Result<Vec<f64>> {
        if task >= self.tasks() {
            return Err(Error::setting(
                "task",
                format!("the plan has {} tasks, from 0, and no {task}", self.tasks()),
            ));
        }
        let mut result = self.work(&mut self.fitter(learners), task)?;
        result.push(self.stamp(task));
        Ok(result)
    }

    /// An empty tally for these named learners, which are checked against the data but not fitted.
    ///
    /// # Errors
    /// If there is no learner, a name is repeated, or a learner refuses the data.
    pub fn tally(&self, learners: &[(&str, &dyn Learner)]) -> Result<Tally<'_>> {
        checks::distinct("learner", learners.iter().map(|&(name, _)| name))?;
        let names: Vec<&str> = learners.iter().map(|&(name, _)| name).collect();
        self.session.check(&Estimand::grid(&names, &[], |_| self.bounds))?;
        let mut warnings = Vec::new();
        for (_, learner) in learners {
            let new: Vec<Warning> =
                learner.check(self.data)?.into_iter().filter(|one| !warnings.contains(one)).collect();
            warnings.extend(new);
        }
        let kept = Series::all(learners.len()).map(|_| Kept::default()).collect();
        let names = learners.iter().map(|&(name, _)| name.to_owned()).collect();
        Ok(Tally { plan: self, names, warnings, kept, added: 0 })
    }

    /// As much of a task's key as a float holds exactly. It ends a result that leaves the plan.
    fn stamp(&self, task: usize) -> f64 {
        (self.task_key(task) >> (u64::BITS - f64::MANTISSA_DIGITS)) as f64
    }

    fn fitter<'b>(&'b self, learners: &'b [&'b dyn Learner]) -> Fitter<'b> {
        let size = self.scheme.resample_size().unwrap_or(self.data.units().len());
        let resampler = self.session.resamplers(&[size]).remove(0);
        Fitter::new(self.data, self.loss, learners, self.session.seed(), resampler)
    }

    /// The lengths of each series's two parts, and then the parts.
    fn work(&self, fitter: &mut Fitter, task: usize) -> Result<Vec<f64>> {
        for kept in &mut fitter.kept {
            kept.numbers.clear();
            kept.sums.clear();
        }
        let failed = |cause| Error::run(task, self.seed(), cause);
        self.scheme.work(task, fitter).map_err(failed)?;
        let (numbers, sums) =
            fitter.kept.first().map_or((0, 0), |kept| (kept.numbers.len(), kept.sums.len()));
        let mut result = Vec::with_capacity(3 + fitter.kept.len() * (numbers + sums));
        result.extend([numbers as f64, sums as f64]);
        for kept in &fitter.kept {
            result.extend_from_slice(&kept.numbers);
            result.extend_from_slice(&kept.sums);
        }
        Ok(result)
    }
}

/// The results of a plan's tasks so far. It holds a few numbers for each row, however many fits
/// there are.
pub struct Tally<'a> {
    plan: &'a PredictionPlan<'a>,
    names: Vec<String>,
    warnings: Vec<Warning>,
    kept: Vec<Kept>,
    added: usize,
}

impl Tally<'_> {
    /// Adds the next task's `result`.
    ///
    /// # Errors
    /// If it is another task's or another plan's, or for another number of learners.
    pub fn add(&mut self, result: &[f64]) -> Result<()> {
        match result.split_last() {
            Some((&stamp, rest))
                if self.added < self.plan.tasks() && stamp == self.plan.stamp(self.added) =>
            {
                self.add_unstamped(rest)
            }
            _ => Err(self.unexpected()),
        }
    }

    fn unexpected(&self) -> Error {
        Error::setting("task", format!("expected the result of task {}", self.added))
    }

    fn add_unstamped(&mut self, result: &[f64]) -> Result<()> {
        let (numbers, parts) = match *result {
            [numbers, sums, ref parts @ ..]
                if parts.len() as f64 == self.kept.len() as f64 * (numbers + sums) =>
            {
                (numbers as usize, parts)
            }
            _ => return Err(self.unexpected()),
        };
        let each = (parts.len() / self.kept.len()).max(1);
        for (kept, part) in self.kept.iter_mut().zip(parts.chunks(each)) {
            let (numbers, sums) = part.split_at(numbers);
            kept.numbers.extend_from_slice(numbers);
            kept.sums.resize(kept.sums.len().max(sums.len()), 0.0);
            kept.sums.iter_mut().zip(sums).for_each(|(total, value)| *total += value);
        }
        self.added += 1;
        Ok(())
    }

    /// The report.
    ///
    /// # Errors
    /// If a task has not been added.
    pub fn finish(self) -> Result<Report> {
        let PredictionPlan { data, loss, bounds, ref scheme, ref session } = *self.plan;
        if self.added != scheme.tasks() {
            return Err(Error::setting(
                "task",
                format!("only {} of {} were added", self.added, scheme.tasks()),
            ));
        }
        let names: Vec<&str> = self.names.iter().map(String::as_str).collect();
        let outputs = Estimand::grid(&names, &[], |_| bounds);
        let all: Vec<(Series, &Kept)> = Series::all(outputs.len()).zip(&self.kept).collect();
        let mut report = session.report((scheme.name(), scheme.fits()), &outputs, |series, context| {
            let kept = all.iter().find(|(other, _)| *other == series).map_or(&self.kept[0], |(_, kept)| kept);
            let finding = scheme.estimate(kept, &Subject { data, loss }, context);
            let hint = "Check that no feature gives the target away, and that the target varies.";
            let flawless = finding.estimate.estimate == 0.0 && finding.estimate.standard_error == Some(0.0);
            if flawless { finding.constant(0.0, hint) } else { finding }
        })?;
        report.warnings.splice(0..0, warnings::about(data));
        report.warnings.extend(self.warnings);
        if scheme.name() == CALIBRATED && loss != Loss::ZeroOne {
            report.warnings.extend(warnings::similar_learners(&report));
        }
        Ok(report)
    }
}
