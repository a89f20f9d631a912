use howsure_core::{Input, Model, Run};
use howsure_sim::{Family, Inventory};
use proptest::prelude::*;
use statrs::distribution::{Discrete, Poisson};

use crate::{assert_mean, input, once, refused_row, refused_setting, seeded, stratified};

/// The chances of each demand: a Poisson count plus a uniform one from 0 to `extra`.
fn demand(mean: f64, extra: u64) -> Vec<f64> {
    let poisson = Poisson::new(mean).unwrap();
    let chance = |total: u64| (0..=extra.min(total)).map(|part| poisson.pmf(total - part)).sum::<f64>();
    (0..120).map(|total| chance(total) / (extra + 1) as f64).collect()
}

fn observed(chances: &[f64]) -> Input {
    let below = |sum: &mut f64, chance: &f64| {
        *sum += chance;
        Some(*sum)
    };
    let cdf: Vec<f64> = chances.iter().scan(0.0, below).collect();
    input(stratified(200_000, |p| cdf.partition_point(|&below| below < p) as f64))
}

/// The expected cost of each of 400 periods under (20, `top`), from the Markov chain of opening stock.
fn exact_costs(chances: &[f64], top: usize) -> Vec<f64> {
    let mut opening = vec![0.0; top + 1];
    opening[top] = 1.0;
    let mut ordering = 0.0;
    let period = |_| {
        let mut cost = std::mem::take(&mut ordering);
        for (stock, here) in std::mem::replace(&mut opening, vec![0.0; top + 1]).into_iter().enumerate() {
            for (demand, chance) in chances.iter().enumerate() {
                let (left, both) = (stock as f64 - demand as f64, here * chance);
                cost += both * left.max(-5.0 * left);
                if left < 20.0 {
                    ordering += both * (32.0 + 3.0 * (top as f64 - left));
                }
                opening[if left < 20.0 { top } else { left as usize }] += both;
            }
        }
        cost
    };
    (0..400).map(period).collect()
}

fn policy(top: usize) -> Inventory {
    Inventory::new(20.0, top as f64).unwrap()
}

#[test]
fn costs_from_full_stock_are_the_exact_ones() {
    let at_30 = [(40, 128.483), (45, 131.379), (50, 130.634), (55, 127.381)];
    let at_25 = [(40, 114.176), (50, 107.232), (60, 109.015)];
    for (mean, costs) in [(30.0, &at_30[..]), (25.0, &at_25)] {
        let chances = demand(mean, 0);
        let fitted = input([mean - 5.0, mean, mean + 5.0]).fitted(Family::Poisson).unwrap();
        for source in [observed(&chances), fitted] {
            for &(top, cost) in costs {
                assert!((exact_costs(&chances, top)[..30].iter().sum::<f64>() / 30.0 - cost).abs() < 6e-4);
                assert_mean(&policy(top), std::slice::from_ref(&source), 40_000, cost, 0.15);
            }
        }
    }
}

#[test]
fn costs_in_the_steady_state_are_the_exact_ones() {
    let at_30 = [(40, 132.614), (45, 135.802), (50, 135.482), (55, 132.494)];
    let corrupt = [(40, 132.760), (45, 135.535), (50, 135.320), (55, 132.834)];
    let at_25 = [(40, 117.909), (50, 111.550), (60, 113.540)];
    for (mean, extra, costs) in [(30.0, 0, &at_30[..]), (25.0, 10, &corrupt), (25.0, 0, &at_25)] {
        let chances = demand(mean, extra);
        let inputs = [observed(&chances)];
        for &(top, cost) in costs {
            assert!((exact_costs(&chances, top)[399] - cost).abs() < 6e-4);
            let model = policy(top).warm_up(10_000).unwrap().periods(10_000).unwrap();
            assert_mean(&model, &inputs, 300, cost, 0.1);
        }
    }
}

#[test]
fn stock_at_the_reorder_point_is_not_topped_up() {
    // Closing stock is 30, 20 and 10; then 30 are ordered, and it is 30 again.
    assert_eq!(once(&policy(40).periods(4).unwrap(), &[input([10.0; 3])], 0), (90.0 + 32.0 + 90.0) / 4.0);
}

#[test]
fn a_negative_draw_is_no_demand() {
    let inputs = [input([0.0, 0.0, 0.0, 1.0]).fitted(Family::Normal).unwrap()];
    let most = (0..200).map(|seed| once(&policy(40).periods(1).unwrap(), &inputs, seed)).fold(0.0, f64::max);
    assert_eq!(most, 40.0);
}

#[test]
fn bad_settings_and_inputs_are_refused() {
    for (low, high) in [(40.0, 40.0), (50.0, 40.0), (f64::NAN, 40.0), (20.0, f64::INFINITY)] {
        assert_eq!(refused_setting(Inventory::new(low, high)), "policy");
    }
    assert_eq!(refused_setting(policy(40).periods(0)), "periods");
    assert_eq!(refused_setting(policy(40).warm_up(usize::MAX)), "warm-up");
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(refused_setting(policy(40).order_cost(bad)), "order-cost");
        assert_eq!(refused_setting(policy(40).unit_cost(bad)), "unit-cost");
        assert_eq!(refused_setting(policy(40).holding_cost(bad)), "holding-cost");
        assert_eq!(refused_setting(policy(40).shortage_cost(bad)), "shortage-cost");
    }
    assert_eq!(refused_setting(policy(40).check(&[])), "inputs");
    assert_eq!(refused_row(policy(40).check(&[input([3.0, -1.0, -2.0])])), Some(1));
    assert_eq!(refused_row(policy(40).check(&[Input::from_rows("x", [1.0; 6], 2).unwrap()])), None);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_run_is_the_plain_loop(
        demands in prop::collection::vec(0.0..50.0, 3..20),
        (low, range) in (-20.0..40.0, 0.5..60.0),
        (warm_up, periods) in (0..150usize, 1..150usize),
        [order, unit, holding, shortage] in prop::array::uniform4(0.0..20f64),
        seed: u64,
    ) {
        let (inputs, top) = ([input(demands)], low + range);
        let (mut run, mut stock, mut total) = (Run::on_data(&inputs, seed), top, 0.0);
        for period in 0..warm_up + periods {
            let mut cost = 0.0;
            if stock < low {
                cost += order + unit * (top - stock);
                stock = top;
            }
            stock -= run.draw(0);
            cost += if stock > 0.0 { holding * stock } else { -shortage * stock };
            total += if period < warm_up { 0.0 } else { cost / periods as f64 };
        }
        let model = Inventory::new(low, top)?.warm_up(warm_up)?.periods(periods)?;
        let model = model.order_cost(order)?.unit_cost(unit)?.holding_cost(holding)?.shortage_cost(shortage)?;
        prop_assert!((once(&model, &inputs, seed) - total).abs() < 1e-9);
    }
}
