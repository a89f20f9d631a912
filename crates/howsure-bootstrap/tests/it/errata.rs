//! Each formula of Vahdat and Shashaani that docs/errata.md corrects, as printed and corrected. Those
//! of the influence functions are tested in their own crate.

use howsure_bootstrap::{Allocation, BiasCorrected, Crude, Formulas};
use howsure_core::Seed;
use howsure_core::numeric::{mean, normal_quantile, variance};

use crate::{assert_near, bell, conclude, mean_of_draws, resample_mean, resample_variance, simulate};

const BOTH: [Formulas; 2] = [Formulas::Printed, Formulas::Corrected];

/// A design without control variates on `observations` rows, with B₁, R, B₂ and m.
fn design(observations: usize, [a, b, c, size]: [usize; 4], formulas: Formulas) -> BiasCorrected {
    let allocation = Allocation::new(a, b, c, size).unwrap();
    BiasCorrected::new(&[observations], allocation).formulas(formulas).control_variates(false)
}

#[test]
fn theorem_4_shrinks_to_a_point_as_the_budget_grows() {
    let half_width = |resamples, formulas| {
        simulate(design(25, [resamples, 2, 1, 25], formulas), resample_mean, &bell(25), 1).interval.width()
            / 2.0
    };
    assert_near(half_width(200, Formulas::Printed) / half_width(20_000, Formulas::Printed), 10.0, 1.5);
    // Student's interval for the mean of the 25 observations.
    assert_near(half_width(20_000, Formulas::Corrected), 2.0639 / 5.0, 0.01);
}

/// The variance (8), with one run on each of many resamples of `size` out of 40 rows, as a multiple
/// of the variance of the mean of all 40.
fn variance_multiple(size: usize, formulas: Formulas) -> f64 {
    let found = simulate(design(40, [20_000, 1, 1, size], formulas), resample_mean, &bell(40), 2);
    let divisor = if formulas == Formulas::Printed { 19_999.0 } else { 1.0 };
    found.standard_error.unwrap().powi(2) * divisor * 40.0
}

#[test]
fn equation_7_is_the_variance_of_a_resample_and_not_of_the_data() {
    assert_near(
        variance_multiple(10, Formulas::Printed) / variance_multiple(40, Formulas::Printed),
        4.0,
        0.2,
    );
    assert_near(variance_multiple(10, Formulas::Corrected), 1.0, 0.04);
}

#[test]
fn equation_8_counts_the_input_variance_twice() {
    assert_near(variance_multiple(40, Formulas::Printed), 2.0 * 39.0 / 40.0, 0.08);
    assert_near(variance_multiple(40, Formulas::Corrected), 1.0, 0.04);
}

/// The mean variance of (1, 2, 4, 9) over every chain of `depth` resamples from `counts`.
fn expected_variance(counts: [u32; 4], depth: usize) -> f64 {
    let shares = counts.map(|count| f64::from(count) / 4.0);
    if depth == 0 {
        let moment =
            |power| [1f64, 2.0, 4.0, 9.0].iter().zip(shares).map(|(x, p)| p * x.powi(power)).sum::<f64>();
        return moment(2) - moment(1) * moment(1);
    }
    let all = (0..625).map(|code| [code % 5, code / 5 % 5, code / 25 % 5, code / 125]);
    let chance = |next: [u32; 4]| {
        let factor = |(p, count): (f64, u32)| p.powi(count as i32) / f64::from((1..=count).product::<u32>());
        24.0 * shares.into_iter().zip(next).map(factor).product::<f64>()
    };
    let possible = all.filter(|&next| next.iter().sum::<u32>() == 4 && chance(next) > 0.0);
    possible.map(|next| chance(next) * expected_variance(next, depth - 1)).sum()
}

#[test]
fn equation_11_leaves_more_bias_than_one_level_does() {
    let [on_data, first, second, third] = [0, 1, 2, 3].map(|depth| expected_variance([1; 4], depth));
    for (found, exact) in [(on_data, 9.5), (first, 7.125), (second, 5.34375), (third, 4.0078125)] {
        assert_near(found, exact, 1e-12);
    }
    assert_near(2.0 * first - second - on_data, -0.59375, 1e-12);
    for (formulas, left) in BOTH.into_iter().zip([-1.0390625, -0.1484375]) {
        let exact = conclude(design(4, [2, 1, 1, 4], formulas), 4, &[first, second, third].repeat(2));
        assert_near(exact.plug_in.unwrap() - on_data, left, 1e-12);
        let drawn =
            simulate(design(4, [150_000, 1, 1, 4], formulas), resample_variance, &[1.0, 2.0, 4.0, 9.0], 3);
        assert_near(drawn.plug_in.unwrap() - on_data, left, 0.14);
    }
}

#[test]
fn equation_12_lacks_the_root_of_its_sample_size() {
    // Each of the 16 terms of a bias is normal, with this mean and a standard deviation of 1.
    let rejected = |bias: f64, formulas| {
        let mut stream = Seed::new(4).stream();
        let third_level = |at: usize| (at % 33).is_multiple_of(2) && !at.is_multiple_of(33);
        let output = |at| if third_level(at) { bias + normal_quantile(stream.uniform()) } else { 0.0 };
        let outputs: Vec<f64> = (0..4000 * 33).map(output).collect();
        conclude(design(10, [4000, 1, 16, 10], formulas), 10, &outputs)
            .diagnostics
            .significant_bias_share
            .unwrap()
    };
    assert_near(rejected(0.0, Formulas::Corrected), 0.05, 0.012);
    assert_eq!(rejected(0.0, Formulas::Printed), 0.0);
    assert!(rejected(1.0, Formulas::Corrected) > 0.94 && rejected(1.0, Formulas::Printed) < 0.02);
}

#[test]
fn the_crude_interval_lacks_the_root_of_its_runs() {
    let outputs = bell(16);
    let [printed, corrected] =
        BOTH.map(|formulas| conclude(Crude::new(&[10], 16).unwrap().formulas(formulas), 10, &outputs));
    assert_near(printed.interval.high, 2.131450, 1e-6);
    assert_near(corrected.interval.high, 2.131450 / 4.0, 1e-6);
}

#[test]
fn equation_13_doubles_the_noise_that_it_should_remove() {
    // Two runs on each of three resamples, then the extra run. Every Ŵ is made equal to its control,
    // so the control should take it away.
    let runs = [([1.0, 2.0], 5.0), ([4.0, 0.0], 3.0), ([2.0, 3.0], 4.0)];
    let (mean_output, mean_control) = (2.0, 2.0);
    for (formulas, sign, left) in [(Formulas::Printed, 1.0, 2.0), (Formulas::Corrected, -1.0, 0.0)] {
        let block = |(outputs, extra): ([f64; 2], f64)| {
            outputs.into_iter().flat_map(move |y| [y, y, y + sign * (extra - y)]).chain([extra])
        };
        let outputs: Vec<f64> = runs.into_iter().flat_map(block).collect();
        let found = conclude(design(10, [3, 2, 1, 10], formulas).control_variates(true), 10, &outputs);
        assert_near(found.plug_in.unwrap(), mean_output - left * mean_control, 1e-12);
    }
}

#[test]
fn the_monte_carlo_variance_is_that_of_the_estimate_between_seeds() {
    let design = design(50, [50, 5, 4, 20], Formulas::Corrected).control_variates(true);
    let data = bell(50);
    let found: Vec<_> = (0..600).map(|seed| simulate(design.clone(), mean_of_draws, &data, seed)).collect();
    let claimed: Vec<f64> = found.iter().map(|one| one.variance.as_ref().unwrap().simulation).collect();
    let estimates: Vec<f64> = found.iter().map(|one| one.estimate).collect();
    assert_near(mean(&claimed) / variance(&estimates), 1.0, 0.2);
}
