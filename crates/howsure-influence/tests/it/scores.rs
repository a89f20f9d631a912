use howsure_core::numeric::mean;
use howsure_influence::{Formulas, Scores};
use ndarray::{Array2, array};

use crate::{POINTS, assert_all_near, plug_in_variance};

/// Every sequence of `size` draws from the points, as counts, and the variance of each.
fn every_resample(size: u32) -> (Array2<u32>, Vec<f64>) {
    let count =
        |(code, row): (usize, usize)| (0..size).filter(|draw| (code >> (2 * draw)) & 3 == row).count() as u32;
    let counts = Array2::from_shape_fn((4usize.pow(size), 4), count);
    let weights = counts.mapv(|count| f64::from(count) / f64::from(size));
    let outputs = weights.rows().into_iter().map(|row| plug_in_variance(&row.to_vec())).collect();
    (counts, outputs)
}

#[test]
fn equation_17_gives_the_influence_of_the_resampled_statistic() {
    for size in [3, 4] {
        let (counts, outputs) = every_resample(size);
        let shrinkage = f64::from(size - 1) / f64::from(size);
        assert_all_near(&[mean(&outputs)], &[9.5 * shrinkage], 1e-12);
        let expected = [-0.5, -5.5, -9.5, 15.5].map(|influence| influence * shrinkage);
        assert_all_near(&Scores::new(counts.view(), &outputs).unwrap().first_order(), &expected, 1e-12);
    }
}

#[test]
fn the_corrected_second_order_score_is_unbiased_and_equation_18_is_not() {
    // The variance's second derivative is −2(xᵢ − x̄)(xⱼ − x̄).
    let exact: Vec<f64> = POINTS.iter().flat_map(|a| POINTS.map(|b| -2.0 * (a - 4.0) * (b - 4.0))).collect();
    assert_eq!(exact[..4], [-18.0, -12.0, 0.0, 30.0]);
    for size in [2, 3, 4, 5] {
        let (counts, outputs) = every_resample(size);
        assert_all_near(&Scores::new(counts.view(), &outputs).unwrap().second_order(), &exact, 1e-10);
    }
    let (counts, outputs) = every_resample(4);
    let printed = Scores::new(counts.view(), &outputs).unwrap().second_order_as_printed(9.5);
    assert_all_near(printed.row(0), &[5.3125, 0.1, 0.7, 0.8875], 1e-10);
}

#[test]
fn the_corrected_bias_is_exact_and_equation_22_is_nearly_zero() {
    let bias = |size, formulas| {
        let (counts, outputs) = every_resample(size);
        Scores::new(counts.view(), &outputs).unwrap().bias(formulas)
    };
    assert_all_near(&[2, 3, 4, 5].map(|size| bias(size, Formulas::Corrected)), &[-2.375; 4], 1e-12);
    assert_all_near(&[bias(4, Formulas::Printed)], &[-0.002348], 5e-7);
}

#[test]
fn an_offset_in_the_outputs_changes_no_corrected_estimate() {
    let counts = array![[2, 1, 0], [0, 3, 0], [1, 1, 1], [0, 1, 2], [1, 0, 2]];
    let all = |offset: f64| {
        let outputs = [3.0, 1.0, 4.0, 1.0, 5.0].map(|output| output + offset);
        let scores = Scores::new(counts.view(), &outputs).unwrap();
        let orders = scores.first_order().into_iter().chain(scores.second_order());
        orders.chain([scores.bias(Formulas::Corrected)]).collect::<Vec<f64>>()
    };
    assert_all_near(&all(1e9), &all(0.0), 1e-5);
}

#[test]
fn unusable_resamples_are_refused() {
    let refusal =
        |counts: Array2<u32>, outputs: &[f64]| Scores::new(counts.view(), outputs).unwrap_err().to_string();
    assert!(refusal(array![[1, 1], [2, 0]], &[1.0]).contains("for each resample"));
    assert!(refusal(array![[1, 1], [2, 0]], &[1.0, f64::NAN]).contains("finite"));
    assert!(refusal(array![[1, 1], [2, 1]], &[1.0, 2.0]).contains("one size"));
    assert!(refusal(array![[1, 0], [0, 1]], &[1.0, 2.0]).contains("at least 2"));
    assert!(refusal(Array2::zeros((0, 2)), &[]).contains("at least 2"));
}
