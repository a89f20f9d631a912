//! Plain statistics against published values and naive versions.

use howsure::{BuiltinStatistic, Method, Sample, Statistic, plan};

use crate::*;

#[test]
fn the_air_conditioner_mean_has_the_published_bca_interval() {
    let hours = [Input::new("hours", shipped("aircondit.csv")).unwrap()];
    let report =
        howsure::bootstrap(&BuiltinStatistic::Mean, &hours, &seeded(1).method(Method::Bca).budget(200_000))
            .unwrap();
    let result = report.result();
    assert!((result.estimate - 108.083).abs() < 0.001);
    assert!(
        (result.interval.low - 57.0).abs() < 1.0 && (result.interval.high - 226.0).abs() < 3.0,
        "{report}"
    );
}

#[test]
fn the_city_ratio_has_the_bias_that_a_naive_bootstrap_finds() {
    let swapped: Vec<f64> = shipped("city.csv").chunks(2).flat_map(|row| [row[1], row[0]]).collect();
    let city = [Input::from_rows("city", swapped, 2).unwrap()];
    let settings = seeded(1).method(Method::BiasCorrected).budget(200_000);
    let result = howsure::bootstrap(&BuiltinStatistic::Ratio, &city, &settings).unwrap().results.remove(0);
    assert!((result.plug_in.unwrap() - 1.520312).abs() < 1e-6);

    let (rows, mut stream): (Vec<&[f64]>, _) = (city[0].sorted().chunks(2).collect(), stream(2));
    let mut resampled = || naive(BuiltinStatistic::Ratio, &[(); 10].map(|()| rows[stream.index(10)]));
    let bias = (0..200_000).map(|_| resampled() - 1.520312).sum::<f64>() / 200_000.0;
    // The two agree to second order, and with ten rows the higher orders are not small.
    assert!((result.bias.unwrap() / bias - 1.0).abs() < 0.25, "{result:?} against {bias}");
}

fn naive(statistic: BuiltinStatistic, rows: &[&[f64]]) -> f64 {
    let n = rows.len() as f64;
    let mean = |column: usize| rows.iter().map(|row| row[column]).sum::<f64>() / n;
    let product = |a: usize, b: usize| {
        let (a_mean, b_mean) = (mean(a), mean(b));
        rows.iter().map(|row| (row[a] - a_mean) * (row[b] - b_mean)).sum::<f64>()
    };
    match statistic {
        BuiltinStatistic::Mean => mean(0),
        BuiltinStatistic::Median => naive(BuiltinStatistic::Quantile(0.5), rows),
        BuiltinStatistic::Variance => product(0, 0) / (n - 1.0),
        BuiltinStatistic::Quantile(probability) => {
            let at = probability * (n - 1.0);
            rows[at.floor() as usize][0] * (1.0 - at.fract()) + rows[at.ceil() as usize][0] * at.fract()
        }
        BuiltinStatistic::Correlation => product(0, 1) / (product(0, 0) * product(1, 1)).sqrt(),
        _ => mean(0) / mean(1),
    }
}

#[test]
fn built_in_statistics_match_naive_ones_on_every_run() {
    use BuiltinStatistic::{Correlation, Mean, Median, Quantile, Ratio, Variance};
    for statistic in [Mean, Median, Variance, Quantile(0.03), Quantile(0.999), Correlation, Ratio] {
        for size in [9, 130, 1501] {
            let values =
                input("x", size * statistic.columns(), &mut stream(1), exponential).sorted().to_vec();
            let mut shuffled = values;
            stream(2).shuffle(&mut shuffled);
            let inputs = [Input::from_rows("x", shuffled, statistic.columns()).unwrap()];
            let plan =
                plan::bootstrap(&statistic, &inputs, &seeded(1).method(Method::Bca).budget(150)).unwrap();
            let mut sampler = plan.sampler();
            for run in 0..plan.runs() {
                let samples = sampler.samples(run);
                let rows: Vec<&[f64]> = samples[0].rows().collect();
                assert_eq!(rows.len(), samples[0].size());
                assert!(
                    (statistic.value(&samples) - naive(statistic, &rows)).abs() < 1e-10,
                    "{statistic}, run {run}"
                );
            }
        }
    }
}

#[test]
fn every_interval_for_a_large_normal_sample_is_the_textbook_one() {
    let stream = &mut stream(5);
    let samples = [input("a", 2000, stream, normal), input("b", 500, stream, normal)];
    let gap = |samples: &[Sample]| samples[0].mean(0) - samples[1].mean(0);
    let half_width = 1.96 * (1.0 / 2000.0 + 1.0 / 500.0f64).sqrt();
    for method in [Method::Auto, Method::BiasCorrected, Method::Percentile, Method::Basic, Method::Bca] {
        let report = howsure::bootstrap(&gap, &samples, &seeded(1).method(method)).unwrap();
        let result = report.result();
        for reach in [result.estimate - result.interval.low, result.interval.high - result.estimate] {
            assert!((reach / half_width - 1.0).abs() < 0.15, "{report}");
        }
        assert!(report.runs == 9999 || method == Method::BiasCorrected);
    }
}

#[test]
fn a_statistic_without_a_value_is_an_error_or_a_counted_warning() {
    let flat = [Input::from_rows("x", [1.0, 5.0, 2.0, 5.0, 3.0, 5.0], 2).unwrap()];
    let error = howsure::bootstrap(&BuiltinStatistic::Correlation, &flat, &seeded(1)).unwrap_err();
    assert!(error.to_string().contains("a column is constant"), "{error}");
    let few = [Input::from_rows("x", [1.0, 2.0, 2.0, 1.0, 3.0, 5.0, 4.0, 4.0], 2).unwrap()];
    let report = howsure::bootstrap(&BuiltinStatistic::Correlation, &few, &seeded(1)).unwrap();
    assert!(
        report.warns(howsure::WarningCode::UndefinedResamples)
            && report.result().interval.width().is_finite()
    );
}
