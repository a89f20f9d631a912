use howsure_core::InputFamily;
use howsure_sim::Family;
use proptest::prelude::*;
use statrs::distribution::{ContinuousCDF, DiscreteCDF, Exp, LogNormal, Normal, Poisson};
use statrs::function::gamma::{gamma_lr, gamma_ur, ln_gamma};

use crate::{input, refused_row, refused_setting, seeded, stratified};

/// The smallest uniform draw.
const EDGE: f64 = f64::EPSILON / 2.0;

/// Ascending probabilities, evenly spaced in their log-odds up to `reach`.
fn probabilities(reach: f64) -> Vec<f64> {
    stratified(1001, |along| 1.0 / (1.0 + (reach * (1.0 - 2.0 * along)).exp()))
}

#[test]
fn closed_forms_agree_with_statrs() {
    let (values, logs) = ([1.0, 7.0], [1f64.exp(), 7f64.exp()]);
    let cases: [(_, _, &dyn ContinuousCDF<f64, f64>); 3] = [
        (Family::Exponential, values, &Exp::new(0.25).unwrap()),
        (Family::Normal, values, &Normal::new(4.0, 3.0).unwrap()),
        (Family::Lognormal, logs, &LogNormal::new(4.0, 3.0).unwrap()),
    ];
    for (family, values, truth) in cases {
        let quantile = family.fit(&values);
        for p in probabilities(12.0) {
            assert!((truth.cdf(quantile(p)) - p).abs() < 1e-7 * p.min(1.0 - p), "{family} at {p}");
        }
    }
}

#[test]
fn poisson_quantiles_agree_with_statrs() {
    for mean in [1e-6, 0.3, 4.0, 30.0, 81.5, 700.0, 2000.0, 2000.5, 1e5, 1e7] {
        let (quantile, truth) = (Family::Poisson.fit(&[mean]), Poisson::new(mean).unwrap());
        for p in probabilities(15.0) {
            let count = quantile(p) as u64;
            assert!(truth.cdf(count) >= p && (count == 0 || truth.cdf(count - 1) < p), "{mean} at {p}");
        }
    }
}

#[test]
fn gamma_quantiles_agree_with_statrs() {
    for shape in [1e-4, 0.02, 0.1, 0.3, 0.7, 1.0, 2.5, 9.0, 40.0, 100.0, 299.0, 301.0, 1e3, 1e6] {
        // Two values with the mean and variance of this shape at scale 3.
        let spread = f64::sqrt(shape);
        let quantile = Family::Gamma.fit(&[3.0 * (shape - spread), 3.0 * (shape + spread)]);
        for p in probabilities(30.0) {
            let value = quantile(p) / 3.0;
            if value < 1e-12 {
                let exact = ((p.ln() + ln_gamma(shape + 1.0)) / shape).exp();
                assert!((value - exact).abs() <= 1e-5 * exact + 1e-300, "{shape} at {p}");
                continue;
            }
            let miss = if p < 0.5 { gamma_lr(shape, value) - p } else { 1.0 - p - gamma_ur(shape, value) };
            let relative = miss / (shape * value.ln() - value - ln_gamma(shape)).exp();
            assert!(relative.abs() < 3e-5 / spread.max(1.0), "{shape} at {p}: out by {relative:e}");
        }
    }
}

#[test]
fn equal_values_give_a_constant() {
    for p in [EDGE, 0.5, 1.0 - EDGE] {
        for family in [Family::Gamma, Family::Lognormal, Family::Normal] {
            assert_eq!(family.fit(&[0.7; 5])(p), 0.7);
        }
        for family in [Family::Poisson, Family::Exponential, Family::Gamma, Family::Normal] {
            assert_eq!(family.fit(&[0.0; 5])(p), 0.0);
        }
    }
}

#[test]
fn values_outside_a_family_are_refused_by_row() {
    let values = input([2.0, 1.5, 0.0, -1.0]);
    let refusals =
        [(Family::Poisson, 1), (Family::Lognormal, 2), (Family::Gamma, 3), (Family::Exponential, 3)];
    for (family, row) in refusals {
        assert_eq!(refused_row(values.clone().fitted(family)), Some(row));
    }
    assert!(values.fitted(Family::Normal).is_ok());
}

#[test]
fn families_parse_and_print() {
    for &family in Family::ALL {
        assert_eq!(family.to_string().to_uppercase().parse::<Family>().unwrap(), family);
    }
    assert_eq!(refused_setting("weibull".parse::<Family>()), "fit");
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn quantiles_are_finite_and_rise(
        family in prop::sample::select(Family::ALL),
        counts in prop::collection::vec(prop_oneof![0..2u32, 0..1000u32], 3..12),
        offset in prop::sample::select(&[0.0, 1.0, 1e3, 1e15][..]),
        unit in prop::sample::select(&[1e-300, 1e-3, 1.0, 1e55f64][..]),
    ) {
        let unit = if family == Family::Poisson { unit.max(1.0) } else { unit };
        let values = input(counts.iter().map(|&count| (f64::from(count) + offset) * unit).collect::<Vec<_>>());
        prop_assume!(family != Family::Lognormal || values.sorted()[0] > 0.0);
        family.check(&values)?;
        let all = [vec![EDGE], probabilities(30.0), vec![1.0 - EDGE]].concat();
        let draws: Vec<f64> = all.into_iter().map(family.fit(values.sorted())).collect();
        prop_assert!(draws.is_sorted() && draws.iter().all(|draw| draw.is_finite()));
        prop_assert!(family == Family::Normal || draws[0] >= 0.0);
    }
}
