//! The default for prediction error: its steadiness, its differences, and learners that need many rows.

use std::io;

use howsure::ml::{Baseline, LeastSquares, NearestNeighbours, Ridge};
use howsure::ndarray::s;
use howsure::{Estimate, Failure, Learner, Loss, Method, Report, Split, WarningCode as Code};
use howsure_core::numeric::{mean, variance};

use crate::*;

#[test]
fn the_length_is_steady_across_seeds_and_the_advice_foretells_a_larger_budget() {
    let table = Array2::from_shape_vec((442, 11), shipped("diabetes.csv")).unwrap();
    let data = Dataset::regression(table.slice(s![.., ..10]).to_owned(), table.column(10).to_vec()).unwrap();
    let results = |budget| -> Vec<Estimate> {
        let one = |seed| {
            howsure::prediction_error(
                &LeastSquares::new(),
                &data,
                Loss::Squared,
                &seeded(seed).budget(budget),
            )
        };
        (0..100).map(|seed| one(seed).unwrap().results.remove(0)).collect()
    };
    let lengths = |results: &[Estimate]| results.iter().map(|one| one.interval.width()).collect::<Vec<_>>();
    for (budget, most) in [(1000, 0.05), (100, 0.12)] {
        let (found, doubled) = (results(budget), results(2 * budget));
        let (length, spread) = (mean(&lengths(&found)), variance(&lengths(&found)).sqrt());
        assert!(spread < most * length, "{length} ± {spread} at {budget}");
        let advice: Vec<f64> = found.iter().map(|one| one.advice.as_ref().unwrap().double_budget).collect();
        let narrowing = mean(&lengths(&doubled)) / length;
        assert!((narrowing - mean(&advice)).abs() < 0.02, "{narrowing} at {budget}");
    }
}

/// Compares two classifiers that ignore their training, each of which errs on the rows that it is given.
fn compare_errors(first: &[bool], second: &[bool], groups: usize) -> Report {
    let mut data = classes(&[50, 50], 0.0, &mut stream(1));
    if groups < 100 {
        data = data.grouped((0..100).map(|row| row % groups)).unwrap();
    }
    let erring = |errors: Vec<bool>| {
        move |data: &Dataset, split: &Split, out: &mut [f64]| {
            for (&row, chances) in split.test().iter().zip(out.chunks_mut(2)) {
                let later = f64::from((data.target()[row] == 1.0) != errors[row]);
                chances.copy_from_slice(&[1.0 - later, later]);
            }
        }
    };
    let learners: [(&str, &dyn Learner); 2] =
        [("a", &erring(first.to_vec())), ("b", &erring(second.to_vec()))];
    howsure::compare_learners(&learners, &data, Loss::ZeroOne, &seeded(1).budget(100)).unwrap()
}

#[test]
fn a_few_rows_that_go_one_way_name_no_winner() {
    let errs_on = |count| (0..100).map(|row| row < count).collect::<Vec<_>>();
    for groups in [100, 50] {
        for (more, contenders) in [(0, 2), (3, 2), (20, 1)] {
            let report = compare_errors(&errs_on(10), &errs_on(10 + more), groups);
            assert_eq!(report.best.as_ref().unwrap().len(), contenders, "{report}");
            assert!(report.differences[0].interval.width() > 0.05, "{report}");
        }
    }
    for discordant in [0.03, 0.08, 0.3] {
        assert_coverage("equal classifiers", (0.94, 1.0), |seed| {
            let stream = &mut stream(seed);
            let draws: Vec<f64> = (0..100).map(|_| stream.uniform() / discordant).collect();
            let errors =
                |from: f64| draws.iter().map(|draw| (from..from + 0.5).contains(draw)).collect::<Vec<_>>();
            compare_errors(&errors(0.0), &errors(0.5), 100).best.unwrap().len() == 2
        });
    }
}

#[test]
fn the_difference_of_two_penalties_is_narrower_than_its_rows_suggest_and_still_covered() {
    let learners: [(&str, &dyn Learner); 2] = [("a", &LeastSquares::new()), ("b", &Ridge::new(5.0).unwrap())];
    let difference = |seed, method| {
        let data = regression(200, 1, &mut stream(seed), normal);
        let report = howsure::compare_learners(&learners, &data, Loss::Squared, &seeded(seed).method(method));
        report.unwrap().differences.remove(0).interval
    };
    // The penalty shrinks the slope by the share s: it adds s² of squared bias, and takes about
    // 2s/n off the variance.
    let shrinkage = 5.0 / 205.0;
    let truth = 2.0 * shrinkage / 200.0 - shrinkage * shrinkage;
    let narrowing = |seed| {
        let interval = difference(seed, Method::Auto);
        assert!(interval.contains(truth), "{interval:?}");
        interval.width() / difference(seed, Method::KFold).width()
    };
    let narrowing = mean(&(0..40).map(narrowing).collect::<Vec<_>>());
    assert!(narrowing < 0.5, "{narrowing}");
}

/// The baseline, which fails with this kind of error unless it has so many rows of every class.
struct Demanding(usize, io::ErrorKind);

impl Learner for Demanding {
    fn predict(&self, data: &Dataset, split: &Split, out: &mut [f64]) -> Result<(), Failure> {
        let is_of = |class| move |&row: &usize| data.outputs() == 1 || data.target()[row] as usize == class;
        let trained =
            |class| (0..data.rows()).filter(is_of(class)).filter(|&row| split.train()[row] > 0).count();
        if (0..data.outputs()).any(|class| trained(class) < self.0) {
            return Err(io::Error::from(self.1).into());
        }
        Baseline::new().predict(data, split, out)
    }
}

#[test]
fn a_learner_that_fails_on_fewer_rows_gets_a_wider_interval_and_a_warning() {
    let data = regression(60, 1, &mut stream(2), normal);
    let needing =
        |rows, kind| howsure::prediction_error(&Demanding(rows, kind), &data, Loss::Squared, &seeded(1));
    let [easy, no_halves, no_coarse] = [1, 30, 54].map(|rows| needing(rows, io::ErrorKind::Other).unwrap());
    assert!(!easy.warns(Code::FailedFits));
    for report in [&no_halves, &no_coarse] {
        let widening = report.result().interval.width() / easy.result().interval.width();
        assert!(report.warns(Code::FailedFits) && (1.25..1.5).contains(&widening), "{report}");
    }
    assert_eq!(no_halves.result().estimate, easy.result().estimate);
    assert_eq!(Some(no_coarse.result().estimate), easy.result().plug_in);
    assert!(needing(55, io::ErrorKind::Other).is_err());
    assert!(needing(30, io::ErrorKind::Interrupted).is_err());
}

#[test]
fn every_half_has_its_share_of_a_rare_class() {
    let data = classes(&[88, 12], 1.0, &mut stream(3));
    let report =
        howsure::prediction_error(&Demanding(5, io::ErrorKind::Other), &data, Loss::Brier, &seeded(1));
    assert!(!report.unwrap().warns(Code::FailedFits));
}

/// Rows whose three features and whose noise are each an AR(1) with this `memory`. The class is the
/// sign of the first feature plus the noise.
fn drifting(rows: usize, memory: f64, stream: &mut Stream) -> Dataset {
    let mut table = Array2::from_shape_simple_fn((rows, 4), || normal(stream));
    for (row, column) in (1..rows).flat_map(|row| (0..4).map(move |column| (row, column))) {
        table[(row, column)] =
            memory * table[(row - 1, column)] + (1.0 - memory * memory).sqrt() * table[(row, column)];
    }
    let labels: Vec<bool> = table.rows().into_iter().map(|row| row[0] + row[3] > 0.0).collect();
    Dataset::classification(table.slice(s![.., ..3]).to_owned(), &labels).unwrap()
}

#[test]
fn classes_in_time_order_are_warned_of_and_a_series_gets_their_true_error() {
    let nearest = NearestNeighbours::new(1).unwrap();
    let analyse = |data: &Dataset| {
        howsure::prediction_error(&nearest, data, Loss::ZeroOne, &seeded(1).budget(50)).unwrap()
    };
    assert_rate("independent rows", 200, (0.0, 0.005), |seed| {
        analyse(&drifting(60, 0.0, &mut stream(seed))).warns(Code::SerialCorrelation)
    });
    let errors = |seed| {
        let data = drifting(400, 0.95, &mut stream(seed));
        let as_rows = analyse(&data);
        assert!(as_rows.to_string().contains("--series"), "{as_rows}");
        let as_series = analyse(&data.series());
        assert_eq!(as_series.inputs[0].name, "stretches");
        (as_rows.result().estimate, as_series.result().estimate)
    };
    let (as_rows, as_series): (Vec<f64>, Vec<f64>) = (0..30).map(errors).unzip();
    // With unlimited rows the nearest neighbour errs on a third of them.
    assert!(mean(&as_rows) < 0.26 && (mean(&as_series) - 0.35).abs() < 0.04, "{as_rows:?} {as_series:?}");
}
