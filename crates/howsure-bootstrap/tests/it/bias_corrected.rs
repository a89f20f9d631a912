use howsure_bootstrap::{Allocation, BiasCorrected, Formulas};
use howsure_core::numeric::{mean, variance};
use howsure_core::{Estimate, Run, WarningCode};

use crate::{assert_near, bell, mean_of_draws, plan, resample_mean, resample_variance, simulate, values};

#[test]
fn each_level_is_drawn_from_the_one_above_on_one_stream() {
    let plan = plan(BiasCorrected::new(&[200], Allocation::new(3, 2, 2, 12).unwrap()), &bell(200), 1);
    let mut runner = plan.runner();
    let seen = |index| {
        let run = runner.run(index);
        (values(run), run.seed())
    };
    let runs: Vec<(Vec<f64>, u32)> = (0..plan.runs()).map(seen).collect();
    let mut streams = Vec::new();
    for block in runs.chunks(11) {
        assert!(block[0].0 == block[5].0 && block[0].0 == block[10].0);
        streams.extend([block[0].1, block[5].1, block[10].1]);
        for (parent, child) in [(0, 1), (1, 2), (0, 3), (3, 4), (5, 6), (6, 7), (5, 8), (8, 9)] {
            let ((above, stream), (below, same)) = (&block[parent], &block[child]);
            assert!(below.len() == 12 && below != above && below.iter().all(|value| above.contains(value)));
            assert_eq!(stream, same);
        }
        assert!(block[1].0 != block[3].0 && block[1].0 != block[6].0);
    }
    streams.sort_unstable();
    streams.dedup();
    assert_eq!(streams.len(), 9);
}

#[test]
fn the_bias_of_a_variance_is_found_at_any_resample_size() {
    // The plug-in variance of the 20 rows is 0.95, and its bias a twentieth of that.
    for size in [10, 20] {
        let design = BiasCorrected::new(&[20], Allocation::new(60_000, 1, 1, size).unwrap());
        let found = simulate(design.clone(), resample_variance, &bell(20), 2);
        assert_near(found.bias.unwrap(), -0.0475, 0.007);
        assert_near(found.plug_in.unwrap(), 0.95, 0.02);
        let half = simulate(design.bias_share(0.5).unwrap(), resample_variance, &bell(20), 2);
        assert_near(half.bias.unwrap(), found.bias.unwrap() / 2.0, 1e-12);
    }
}

#[test]
fn the_input_variance_leaves_out_the_noise_of_the_runs() {
    let design = BiasCorrected::new(&[50], Allocation::new(8000, 5, 1, 20).unwrap());
    assert_near(simulate(design, mean_of_draws, &bell(50), 3).variance.unwrap().input, 1.0 / 50.0, 0.002);
}

/// The variance of `part` between seeds with the control variates, as a share of that without.
fn share_left(
    observations: usize,
    loops: [usize; 4],
    model: fn(&mut Run) -> f64,
    part: fn(Estimate) -> Option<f64>,
) -> f64 {
    let design =
        BiasCorrected::new(&[observations], Allocation::new(loops[0], loops[1], loops[2], loops[3]).unwrap());
    let data = bell(observations);
    let [with, without] = [true, false].map(|controlled| {
        let found =
            |seed| part(simulate(design.clone().control_variates(controlled), model, &data, seed)).unwrap();
        variance(&(0..300).map(found).collect::<Vec<_>>())
    });
    println!("the control variates leave {:.3} of the variance at {loops:?}", with / without);
    with / without
}

#[test]
fn the_control_variate_of_the_levels_gains_next_to_nothing() {
    // The levels share a stream, so Ŵ has little in common with a run on another one.
    assert_near(share_left(100, [50, 5, 4, 20], mean_of_draws, |found| found.plug_in), 1.0, 0.05);
}

#[test]
fn the_first_order_control_variate_pays_when_resamples_outnumber_rows() {
    assert!(share_left(20, [1000, 1, 1, 20], resample_mean, |found| found.bias) < 0.2);
    assert_near(share_left(100, [50, 5, 4, 20], mean_of_draws, |found| found.bias), 1.0, 0.1);
}

#[test]
fn the_first_order_control_variate_adds_no_bias() {
    let design = BiasCorrected::new(&[20], Allocation::new(400, 1, 1, 20).unwrap());
    let data = bell(20);
    let bias = |seed| simulate(design.clone(), resample_variance, &data, seed).bias.unwrap();
    assert_near(mean(&(0..300).map(bias).collect::<Vec<_>>()), -0.0475, 0.004);
}

#[test]
fn only_the_printed_formulas_warn_that_they_under_cover() {
    for formulas in [Formulas::Printed, Formulas::Corrected] {
        let design = BiasCorrected::new(&[50], Allocation::optimal(50, 100).unwrap()).formulas(formulas);
        let report = plan(design, &bell(50), 1).analyse(&[("y", &mean_of_draws)]).unwrap();
        assert_eq!(report.warns(WarningCode::UnderCovers), formulas == Formulas::Printed);
    }
}
