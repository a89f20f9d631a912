//! Each warning fires when it should, and clean data raise none.

use howsure::ml::{LeastSquares, Logistic};
use howsure::sim::Inventory;
use howsure::{BuiltinStatistic, Loss, Method, Report, WarningCode as Code};

use crate::*;

const SELDOM: (f64, f64) = (0.0, 0.02);
const USUALLY: (f64, f64) = (0.9, 1.0);

fn mean_of(sample: Input) -> Report {
    howsure::bootstrap(&BuiltinStatistic::Mean, &[sample], &seeded(1).method(Method::Percentile).budget(50))
        .unwrap()
}

fn ols_on(data: &Dataset) -> Report {
    howsure::prediction_error(&LeastSquares::new(), data, Loss::Squared, &seeded(1).budget(200)).unwrap()
}

#[test]
fn clean_data_raise_no_warning() {
    for draw in [
        normal,
        exponential,
        |s: &mut Stream| f64::from(s.uniform() < 0.05),
        |s: &mut Stream| poisson(2.0)(s),
    ] {
        assert_rate("a sample", 300, SELDOM, |seed| {
            !mean_of(input("x", 150, &mut stream(seed), draw)).warnings.is_empty()
        });
    }
    assert_rate("a regression", 300, SELDOM, |seed| {
        !ols_on(&regression(100, 3, &mut stream(seed), normal)).warnings.is_empty()
    });
    assert_rate("classes", 50, SELDOM, |seed| {
        let data = classes(&[40, 40], 1.5, &mut stream(seed));
        !howsure::prediction_error(&Logistic::default(), &data, Loss::ZeroOne, &seeded(1))
            .unwrap()
            .warnings
            .is_empty()
    });
    assert_rate("a simulation", 200, SELDOM, |seed| {
        let demand = input("demand", 50, &mut stream(seed), poisson(30.0));
        !howsure::simulation(&Inventory::new(20.0, 45.0).unwrap(), &[demand], &seeded(seed))
            .unwrap()
            .warnings
            .is_empty()
    });
}

fn series(seed: u64, len: usize, next: impl Fn(f64, usize, f64) -> f64) -> Vec<f64> {
    let (mut stream, mut last) = (stream(seed), 0.0);
    (0..len)
        .map(|at| {
            last = next(last, at, normal(&mut stream));
            last
        })
        .collect()
}

#[test]
fn trends_and_autocorrelation_are_seen() {
    let fires = |values: Vec<f64>| mean_of(Input::new("x", values).unwrap()).warns(Code::SerialCorrelation);
    assert_rate("autoregression", 100, USUALLY, |seed| fires(series(seed, 100, |last, _, e| 0.6 * last + e)));
    assert_rate("alternation", 100, USUALLY, |seed| fires(series(seed, 100, |last, _, e| -0.6 * last + e)));
    assert_rate("trend", 100, USUALLY, |seed| fires(series(seed, 100, |_, at, e| 0.02 * at as f64 + e)));
    assert!(fires(series(1, 100_000, |_, at, e| 1e-5 * at as f64 + e)));
    assert_rate("residuals", 50, USUALLY, |seed| {
        let target = series(seed, 200, |last, _, e| 0.9 * last + e);
        ols_on(&Dataset::regression(Array2::zeros((200, 0)), target).unwrap()).warns(Code::SerialCorrelation)
    });
}

#[test]
fn heavy_tails_are_seen() {
    let pareto = |stream: &mut Stream| stream.uniform().powf(-1.0 / 1.5);
    assert_rate("a sample", 100, USUALLY, |seed| {
        mean_of(input("x", 500, &mut stream(seed), pareto)).warns(Code::HeavyTail)
    });
    assert_rate("losses", 100, USUALLY, |seed| {
        ols_on(&regression(200, 2, &mut stream(seed), |s| normal(s).exp())).warns(Code::HeavyTail)
    });
    let median =
        howsure::bootstrap(&BuiltinStatistic::Median, &[input("x", 500, &mut stream(1), pareto)], &seeded(1));
    assert!(!median.unwrap().warns(Code::HeavyTail));
}

#[test]
fn copies_few_rows_and_steep_learning_curves_are_seen() {
    let data = regression(50, 2, &mut stream(1), normal);
    let twice = Array2::from_shape_fn((100, 2), |(row, column)| data.row(row % 50)[column]);
    let twice = Dataset::regression(twice, data.target().repeat(2)).unwrap();
    assert!(ols_on(&twice).warns(Code::DuplicateRows));
    assert!(!ols_on(&twice.grouped((0..100).map(|row| row % 50)).unwrap()).warns(Code::DuplicateRows));
    assert!(mean_of(input("x", 19, &mut stream(1), normal)).warns(Code::FewObservations));
    assert!(!mean_of(input("x", 20, &mut stream(1), normal)).warns(Code::FewObservations));
    assert_rate("steep", 50, USUALLY, |seed| {
        ols_on(&regression(40, 28, &mut stream(seed), normal)).warns(Code::UnstableLearner)
    });
}

#[test]
fn just_the_methods_that_under_cover_say_so() {
    let (data, demand) =
        (regression(50, 2, &mut stream(1), normal), [input("d", 50, &mut stream(1), poisson(30.0))]);
    for &method in Method::FOR_SIMULATION {
        let report =
            howsure::simulation(&Inventory::new(20.0, 45.0).unwrap(), &demand, &seeded(1).method(method));
        assert_eq!(report.unwrap().warns(Code::UnderCovers), method == Method::Crude);
    }
    for &method in Method::FOR_PREDICTION {
        let report =
            howsure::prediction_error(&LeastSquares::new(), &data, Loss::Squared, &seeded(1).method(method));
        assert_eq!(
            report.unwrap().warns(Code::UnderCovers),
            matches!(method, Method::RepeatedCv | Method::KFold)
        );
    }
}

#[test]
fn only_learners_that_err_alike_are_called_similar() {
    for (rival, rates) in [("ridge:1", USUALLY), ("knn:5", SELDOM), ("baseline", SELDOM)] {
        let rival = howsure::ml::by_name(rival).unwrap();
        assert_rate("a comparison", 100, rates, |seed| {
            let data = regression(80, 3, &mut stream(seed), normal);
            let learners: [(&str, &dyn howsure::Learner); 2] = [("a", &LeastSquares::new()), ("b", &*rival)];
            let report = howsure::compare_learners(&learners, &data, Loss::Squared, &seeded(1).budget(200));
            report.unwrap().warns(Code::SimilarLearners)
        });
    }
}

#[test]
fn what_resampling_does_not_suit_is_flagged() {
    use howsure::{Run, Sample};
    let sample = |seed| [input("x", 200, &mut stream(seed), exponential)];
    let statistic = |of: fn(&[Sample]) -> f64, seed| {
        howsure::bootstrap(&of, &sample(seed), &seeded(1).budget(300)).unwrap()
    };
    assert_rate("a maximum", 30, USUALLY, |seed| {
        statistic(|x| x[0].quantile(1.0), seed).warns(Code::LargeBias)
    });
    assert_rate("a median", 100, SELDOM, |seed| !statistic(|x| x[0].quantile(0.5), seed).warnings.is_empty());
    assert_rate("a mean", 100, SELDOM, |seed| !statistic(|x| x[0].mean(0), seed).warnings.is_empty());

    let ties = |run: &mut Run| run.rows(0).zip(run.rows(0).skip(1)).filter(|(a, b)| a == b).count() as f64;
    assert!(howsure::simulation(&ties, &sample(1), &seeded(1)).unwrap().warns(Code::LargeBias));

    let longley = shipped("longley.csv");
    let features = Array2::from_shape_fn((16, 6), |(row, column)| longley[7 * row + 1 + column]);
    let data = Dataset::regression(features, longley.iter().step_by(7).copied().collect::<Vec<_>>()).unwrap();
    let report = howsure::prediction_error(
        &LeastSquares::new(),
        &data,
        Loss::Squared,
        &seeded(1).method(Method::NestedCv),
    )
    .unwrap();
    assert!(report.result().estimate == 0.0 && report.warns(Code::LargeBias), "{report}");
}

#[test]
fn a_share_with_one_event_stays_in_range_and_flags_only_the_bootstrap() {
    for rare in [0.0, 1.0] {
        let values: Vec<f64> = (0..50).map(|row| if row == 20 { rare } else { 1.0 - rare }).collect();
        let sample = [Input::new("x", values).unwrap()];
        for method in [Method::Auto, Method::Bca] {
            let report =
                howsure::bootstrap(&BuiltinStatistic::Mean, &sample, &seeded(1).method(method)).unwrap();
            let interval = report.result().interval;
            assert!(0.0 <= interval.low && interval.width() > 0.05 && interval.high <= 1.0, "{report}");
            assert_eq!(report.warns(Code::HeavyTail), method == Method::Bca, "{report}");
        }
    }
}
