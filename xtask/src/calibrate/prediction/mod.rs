//! Problems in which a learner is trained.

mod losses;
mod python;
mod sources;

use howsure::ndarray::Array2;
use howsure::{Dataset, Error, Learner, Loss, Method, Report, Result, Settings, Split, Stream, ml, plan};
use rayon::prelude::*;

use self::python::ScikitLearn;
use self::sources::Source;
use super::problem::{HELD_OUT, Problem, TRUTH};

/// A truth is the mean over about this many test rows.
const TEST_ROWS: usize = 2_000_000;
/// Each training set for a truth is tested on at least this many units.
const LEAST_TESTED: usize = 500;

struct Prediction {
    name: String,
    units: usize,
    learners: Vec<Box<dyn Learner + Send>>,
    loss: Loss,
    source: Source,
    known: Option<f64>,
    budget: Option<usize>,
    most_sets: Option<usize>,
}

pub(super) fn problems() -> Vec<Box<dyn Problem>> {
    let marked = |one: Prediction| Prediction { name: format!("{} {HELD_OUT}", one.name), ..one };
    let all = losses::tuning().into_iter().chain(losses::held_out().into_iter().map(marked));
    all.map(|one| Box::new(one) as _).collect()
}

impl Prediction {
    /// `learners` is one name, or two with ` - ` between them.
    fn new(about: &str, units: usize, learners: &str, loss: Loss, source: Source) -> Self {
        let learner = |name| match ScikitLearn::by_name(name) {
            Some(learner) => Box::new(learner),
            None => ml::by_name(name).expect("a built-in learner"),
        };
        let name = format!("{about}, n = {units}, {learners}, {loss}");
        let learners = learners.split(" - ").map(learner).collect();
        Self { name, units, learners, loss, source, known: None, budget: None, most_sets: None }
    }

    fn budget(self, budget: usize) -> Self {
        Self { name: format!("{}, budget {budget}", self.name), budget: Some(budget), ..self }
    }

    fn sets(self, most: usize) -> Self {
        Self { name: format!("{}, {most} data sets", self.name), most_sets: Some(most), ..self }
    }

    fn plan<'a>(&self, data: &'a Dataset, settings: &Settings) -> Result<plan::PredictionPlan<'a>> {
        let settings = settings.clone().budget(self.budget.unwrap_or(plan::DEFAULT_BUDGET));
        plan::prediction_error(data, self.loss, &settings)
    }

    /// A data set of `units` units, and each row's unit. One with a single class is drawn again.
    fn sample(&self, units: usize, stream: &mut Stream) -> Result<(Dataset, Vec<usize>)> {
        let (mut features, mut target, mut groups) = (Vec::new(), Vec::new(), Vec::new());
        for unit in 0..units {
            for mut row in (self.source)(stream) {
                target.extend(row.pop());
                features.extend(row);
                groups.push(unit);
            }
        }
        let features = Array2::from_shape_vec((target.len(), features.len() / target.len()), features);
        let features = features.expect("rows of one length");
        let data = if !self.loss.is_for_classes() {
            Dataset::regression(features, target)?
        } else if target.iter().all(|&class| class == target[0]) {
            return self.sample(units, stream);
        } else {
            Dataset::classification(features, &target.iter().map(|&class| class as u8).collect::<Vec<_>>())?
        };
        Ok((if groups.len() > units { data.grouped(&groups)? } else { data }, groups))
    }

    /// The error on fresh rows after training on one fresh data set.
    fn fresh_error(&self, stream: &mut Stream) -> Result<f64> {
        let (data, groups) = self.sample(self.units + self.units.max(LEAST_TESTED), stream)?;
        let train = groups.iter().map(|&unit| u32::from(unit < self.units)).collect();
        let split = Split::new(train, (0..data.rows()).filter(|&row| groups[row] >= self.units).collect());
        let mut predictions = vec![0.0; split.test().len() * data.outputs()];
        let mut error = 0.0;
        for (learner, sign) in self.learners.iter().zip([1.0, -1.0]) {
            learner.predict(&data, &split, &mut predictions).map_err(|cause| Error::run(0, 0u64, cause))?;
            let scored = predictions.chunks(data.outputs()).zip(split.test());
            error += sign
                * scored.map(|(prediction, &row)| self.loss.of(prediction, data.target()[row])).sum::<f64>();
        }
        Ok(error / split.test().len() as f64)
    }
}

impl Problem for Prediction {
    fn name(&self) -> &str {
        &self.name
    }

    fn most_sets(&self) -> Option<usize> {
        self.most_sets
    }

    fn takes(&self, _: Method) -> bool {
        self.budget.is_none() && self.most_sets.is_none()
    }

    fn truth(&self) -> Result<f64> {
        if let Some(known) = self.known {
            return Ok(known);
        }
        let sets = (TEST_ROWS / self.units.max(LEAST_TESTED)) as u64;
        let errors = (0..sets).into_par_iter().map(|set| self.fresh_error(&mut TRUTH.child(set).stream()));
        Ok(errors.collect::<Result<Vec<f64>>>()?.iter().sum::<f64>() / sets as f64)
    }

    fn analyse(&self, stream: &mut Stream, settings: &[Settings]) -> Result<Vec<Report>> {
        let data = self.sample(self.units, stream)?.0;
        let learners: Vec<&dyn Learner> =
            self.learners.iter().map(|learner| &**learner as &dyn Learner).collect();
        let plan = self.plan(&data, &settings[0])?;
        let results: Vec<_> =
            (0..plan.tasks()).map(|task| plan.evaluate(task, &learners)).collect::<Result<_>>()?;
        let report = |settings| {
            let plan = self.plan(&data, settings)?;
            let mut tally = plan
                .tally(&["first", "second"].into_iter().zip(learners.iter().copied()).collect::<Vec<_>>())?;
            results.iter().try_for_each(|result| tally.add(result))?;
            tally.finish()
        };
        settings.iter().map(report).collect()
    }
}
