//! Prediction problems.

use howsure::ndarray::Array2;
use howsure::{Dataset, Learner, Loss, Report, Result, Settings, Split, Stream, ml, plan};
use rand_distr::{Distribution, Gamma, StudentT};
use rayon::prelude::*;

use super::problem::{Problem, TRUTH, exponential, normal, poisson, shipped};

/// Draws one unit: a row, or a group of rows. A row is its features and then its target.
type Source = Box<dyn Fn(&mut Stream) -> Vec<Vec<f64>> + Sync>;

struct Prediction {
    name: String,
    units: usize,
    learners: Vec<Box<dyn Learner + Send>>,
    loss: Loss,
    source: Source,
    known: Option<f64>,
}

impl Prediction {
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
        let (data, groups) = self.sample(self.units + self.units.max(500), stream)?;
        let train = groups.iter().map(|&unit| u32::from(unit < self.units)).collect();
        let split = Split::new(train, (0..data.rows()).filter(|&row| groups[row] >= self.units).collect());
        let mut predictions = vec![0.0; split.test().len() * data.outputs()];
        let mut error = 0.0;
        for (learner, sign) in self.learners.iter().zip([1.0, -1.0]) {
            learner.predict(&data, &split, &mut predictions).expect("built-in learners do not fail");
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

    fn truth(&self) -> Result<f64> {
        if let Some(known) = self.known {
            return Ok(known);
        }
        let sets = (2_000_000 / self.units.max(500)) as u64;
        let errors = (0..sets).into_par_iter().map(|set| self.fresh_error(&mut TRUTH.child(set).stream()));
        Ok(errors.collect::<Result<Vec<f64>>>()?.iter().sum::<f64>() / sets as f64)
    }

    fn analyse(&self, stream: &mut Stream, settings: &[Settings]) -> Result<Vec<Report>> {
        let data = self.sample(self.units, stream)?.0;
        let learners: Vec<&dyn Learner> =
            self.learners.iter().map(|learner| &**learner as &dyn Learner).collect();
        let plan = plan::prediction_error(&data, self.loss, &settings[0])?;
        let results: Vec<_> =
            (0..plan.tasks()).map(|task| plan.evaluate(task, &learners)).collect::<Result<_>>()?;
        let report = |settings| {
            let plan = plan::prediction_error(&data, self.loss, settings)?;
            let mut tally = plan
                .tally(&["first", "second"].into_iter().zip(learners.iter().copied()).collect::<Vec<_>>())?;
            results.iter().try_for_each(|result| tally.add(result))?;
            tally.finish()
        };
        settings.iter().map(report).collect()
    }
}

/// Rows of `width` standard normal features, whose target comes from their scaled sum.
fn gaussian(width: usize, target: impl Fn(f64, &mut Stream) -> f64 + Sync + 'static) -> Source {
    Box::new(move |stream| {
        let mut row: Vec<f64> = (0..width).map(|_| normal(stream)).collect();
        row.push(target(row.iter().sum::<f64>() / (width as f64).sqrt(), stream));
        vec![row]
    })
}

fn linear(width: usize, slope: f64) -> Source {
    gaussian(width, move |x, stream| slope * x + normal(stream))
}

fn two_classes(width: usize, slope: f64, intercept: f64) -> Source {
    gaussian(width, move |x, stream| {
        f64::from(stream.uniform() < 1.0 / (1.0 + (-intercept - slope * x).exp()))
    })
}

fn student(freedom: f64) -> Source {
    let noise = StudentT::new(freedom).expect("positive degrees of freedom");
    gaussian(3, move |x, stream| x + noise.sample(stream))
}

fn mostly_zero(share: f64, size: fn(&mut Stream) -> f64) -> Source {
    gaussian(3, move |_, stream| if stream.uniform() < share { size(stream) } else { 0.0 })
}

/// `size` with the probability `share`, and otherwise 1.
fn spike(share: f64, size: f64, stream: &mut Stream) -> f64 {
    if stream.uniform() < share { size } else { 1.0 }
}

/// Groups of `sizes` rows that share an effect on a feature and on the target.
fn groups(sizes: std::ops::RangeInclusive<usize>, target: fn(f64) -> f64) -> Source {
    Box::new(move |stream| {
        let (place, effect) = (normal(stream), normal(stream));
        let size = sizes.start() + stream.index(sizes.end() - sizes.start() + 1);
        let row = |_| {
            let x = normal(stream);
            vec![place, x, target(place + x + effect + 0.7 * normal(stream))]
        };
        (0..size).map(row).collect()
    })
}

/// Rows drawn from a shipped table, whose last column is the target.
fn population(file: &str, columns: &[&str]) -> Source {
    let rows = shipped(file, columns);
    Box::new(move |stream| vec![rows[stream.index(rows.len())].clone()])
}

/// Vahdat and Shashaani's Table 2, with the exact errors of least squares on 100 rows.
fn table_2() -> Vec<(String, Source, f64)> {
    type Shape = fn([f64; 3]) -> f64;
    let shapes: [(&str, Shape, [f64; 2]); 3] = [
        ("linear", |[a, b, c]| 5.0 * a + b + 2.0 * c, [9.383, 37.53]),
        ("polynomial", |[a, b, c]| a * a + a * b + c * c, [53.136, 81.286]),
        ("complex", |[a, b, c]| 5.0 / a.sqrt() + b + 1.0 / c, [12.648, 40.796]),
    ];
    let features =
        [(2.0, 1.0), (5.0, 0.5), (3.0, 1.0)].map(|(k, scale)| Gamma::new(k, scale).expect("positive"));
    let mut problems = Vec::new();
    for (name, shape, truths) in shapes {
        for (noise, truth) in [3.0, 6.0].into_iter().zip(truths) {
            let source: Source = Box::new(move |stream| {
                let z = features.map(|gamma| gamma.sample(stream));
                vec![vec![z[0], z[1], z[2], shape(z) + noise * normal(stream)]]
            });
            problems.push((format!("Table 2 {name}, noise {noise}"), source, truth));
        }
    }
    problems
}

pub(super) fn problems() -> Result<Vec<Box<dyn Problem>>> {
    use Loss::{Absolute, Brier, Log, Squared, ZeroOne};
    let visits = ["lncoins", "idp", "lpi", "fmde", "physlm", "disea", "hlthg", "hlthf", "hlthp", "mdvis"];
    let birds = ["bill_length_mm", "bill_depth_mm", "flipper_length_mm", "body_mass_g", "species"];
    let counts = || gaussian(3, |x, stream| poisson((0.5 + 0.5 * x).exp(), stream));
    let curve = gaussian(2, |x, stream| (2.0 * x).sin() + 0.5 * normal(stream));
    let three = gaussian(4, |x, stream| (x + 0.5 * normal(stream) + 1.5).clamp(0.0, 2.0).floor());
    let others: Vec<(&str, usize, &str, Loss, Source)> = vec![
        ("normal noise, 1 feature", 10, "ols", Squared, linear(1, 1.0)),
        ("normal noise", 30, "ols", Squared, linear(3, 1.0)),
        ("normal noise", 1000, "ols", Squared, linear(3, 1.0)),
        ("normal noise", 10_000, "ols", Squared, linear(3, 1.0)),
        ("normal noise", 50, "ols", Absolute, linear(3, 1.0)),
        ("t(5) noise", 100, "ols", Squared, student(5.0)),
        ("t(3) noise", 100, "ols", Squared, student(3.0)),
        ("t(3) noise", 100, "ols", Absolute, student(3.0)),
        ("exponential noise", 50, "ols", Squared, gaussian(3, |x, stream| x + exponential(stream))),
        ("lognormal noise", 200, "ols", Squared, gaussian(3, |x, stream| x + normal(stream).exp())),
        ("Poisson counts", 100, "ols", Squared, counts()),
        ("90% zeros, else exponential", 200, "ols", Squared, mostly_zero(0.1, exponential)),
        ("90% zeros, else exponential", 100, "baseline", Absolute, mostly_zero(0.1, exponential)),
        ("95% zeros, else lognormal", 100, "ols", Squared, mostly_zero(0.05, |s| (0.75 * normal(s)).exp())),
        ("96% zeros, else 8 to 12", 100, "ols", Squared, mostly_zero(0.04, |s| 8.0 + 4.0 * s.uniform())),
        ("20 features", 40, "ols", Squared, linear(20, 1.0)),
        ("20 features", 100, "ols", Squared, linear(20, 1.0)),
        ("50 features", 30, "ridge:10", Squared, linear(50, 2.0)),
        ("a curve", 100, "knn:5", Squared, curve),
        ("two classes", 100, "logistic", ZeroOne, two_classes(5, 2.0, 0.0)),
        ("two classes", 100, "logistic", Log, two_classes(5, 2.0, 0.0)),
        ("two classes", 30, "logistic", Brier, two_classes(5, 2.0, 0.0)),
        ("two classes", 100, "knn:1", ZeroOne, two_classes(3, 2.0, 0.0)),
        ("two classes, no signal", 50, "logistic", ZeroOne, two_classes(5, 0.0, 0.0)),
        ("a class of 5%", 200, "logistic", ZeroOne, two_classes(3, 1.0, -3.4)),
        ("a class of 5%", 100, "logistic", Log, two_classes(3, 1.0, -3.4)),
        ("three classes", 60, "logistic", ZeroOne, three),
        ("groups of 20", 6, "ols", Squared, groups(20..=20, |y| y)),
        ("groups of 8", 15, "ols", Squared, groups(8..=8, |y| y)),
        ("groups of 2 to 10", 40, "logistic", ZeroOne, groups(2..=10, |y| f64::from(y > 0.0))),
        ("diabetes.csv", 100, "ols", Squared, population("diabetes.csv", &[])),
        ("randhie.csv", 200, "ols", Squared, population("randhie.csv", &visits)),
        ("randhie.csv", 2000, "ols", Squared, population("randhie.csv", &visits)),
        ("breast_cancer.csv", 100, "logistic", ZeroOne, population("breast_cancer.csv", &[])),
        ("breast_cancer.csv", 100, "logistic", Log, population("breast_cancer.csv", &[])),
        ("penguins.csv", 60, "knn:5", ZeroOne, population("penguins.csv", &birds)),
        ("10 features", 50, "ols - ridge:10", Squared, linear(10, 1.0)),
        ("a weak signal", 100, "ols - baseline", Squared, linear(3, 0.2)),
        ("Poisson counts", 200, "ols - baseline", Squared, counts()),
        ("two classes", 100, "logistic - knn:5", ZeroOne, two_classes(5, 2.0, 0.0)),
        ("two classes", 100, "logistic - logistic:3", ZeroOne, two_classes(5, 2.0, 0.0)),
        ("diabetes.csv", 100, "ols - knn:10", Squared, population("diabetes.csv", &[])),
        ("5 features", 200, "ols - ridge:5", Squared, linear(5, 1.0)),
        ("5 features", 60, "ridge:1 - ridge:30", Squared, linear(5, 0.5)),
        ("a line", 80, "knn:5 - knn:7", Squared, linear(2, 1.0)),
        ("two classes", 100, "logistic - logistic:5", Log, two_classes(5, 2.0, 0.0)),
        ("t(5) noise", 100, "ols - ridge:10", Absolute, student(5.0)),
        // The method's constants were chosen without the problems marked †.
        ("† uniform noise", 60, "ols", Squared, gaussian(2, |x, stream| x + 3.0 * stream.uniform())),
        (
            "† noise that grows with x",
            150,
            "ols",
            Squared,
            gaussian(2, |x, s| x + (0.5 * x).exp() * normal(s)),
        ),
        ("† 5% outliers", 120, "ridge:1", Squared, gaussian(4, |x, s| x + normal(s) * spike(0.05, 5.0, s))),
        ("† a missed square", 40, "ols", Squared, gaussian(2, |x, stream| x * x + normal(stream))),
        (
            "† 80% zeros, else gamma",
            60,
            "ols",
            Squared,
            mostly_zero(0.2, |s| exponential(s) + exponential(s)),
        ),
        ("† 98% zeros, else exponential", 300, "ridge:1", Squared, mostly_zero(0.02, exponential)),
        ("† 97% zeros, else lognormal", 150, "ols", Absolute, mostly_zero(0.03, |s| normal(s).exp())),
        ("† a line", 50, "knn:1", Squared, linear(2, 2.0)),
        ("† nearly separable", 80, "logistic", Log, two_classes(2, 8.0, 0.0)),
        ("† two classes", 20, "knn:3", ZeroOne, two_classes(2, 3.0, 0.0)),
        ("† coal_intervals.csv", 80, "baseline", Squared, population("coal_intervals.csv", &[])),
        ("† t(5) noise", 60, "ols - knn:5", Absolute, student(5.0)),
    ];

    let mut problems: Vec<Box<dyn Problem>> = Vec::new();
    for (name, source, truth) in table_2() {
        let learners = vec![ml::by_name("ols")?];
        problems.push(Box::new(Prediction {
            name,
            units: 100,
            learners,
            loss: Squared,
            source,
            known: Some(truth),
        }));
    }
    for (about, units, learners, loss, source) in others {
        let name = format!("{about}, n = {units}, {learners}, {loss}");
        let learners = learners.split(" - ").map(ml::by_name).collect::<Result<_>>()?;
        problems.push(Box::new(Prediction { name, units, learners, loss, source, known: None }));
    }
    Ok(problems)
}
