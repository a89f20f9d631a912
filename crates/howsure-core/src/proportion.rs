//! Intervals for shares, and for the difference of two. None of them ever has zero width.

use statrs::distribution::{ContinuousCDF, Gamma};

use crate::Interval;
use crate::numeric::{normal_cdf, wilson};

/// Wilson's interval for the share `p` of `trials`, at `critical` standard errors, with the
/// correction of Brown, Cai and DasGupta (2001, section 4.1.1): with one to three cases on a side,
/// the end towards that side is the exact Poisson bound. Neither number need be whole.
pub fn one_share(p: f64, trials: f64, critical: f64) -> Interval {
    let (low, high) = wilson(p, trials, critical);
    // They stop at two cases in up to 50 trials, which leaves a share of 2% in 50 covered 92% of the time.
    let few = 3.5;
    // Their bound spends the whole of the two tails on this side, as the other cannot miss.
    let tail = (2.0 * normal_cdf(-critical)).min(0.5);
    let poisson_bound = |cases: f64| {
        let law = Gamma::new(cases, 1.0).ok().filter(|_| cases < few);
        law.map_or(1.0, |law| if cases < 0.5 { 0.0 } else { law.inverse_cdf(tail) / trials })
    };
    Interval {
        low: low.min(poisson_bound(p * trials)),
        high: high.max(1.0 - poisson_bound((1.0 - p) * trials)),
    }
}

/// Tango's (1998) score interval for one share less another on the same `trials`. `first_only` and
/// `second_only` are the shares of the trials that count for just one of the two.
pub fn paired_difference(first_only: f64, second_only: f64, trials: f64, critical: f64) -> Interval {
    let observed = first_only - second_only;
    let is_rejected = |difference: f64| {
        // The likeliest `second_only` under this difference is the root of a quadratic.
        let linear = (2.0 - observed) * difference - first_only - second_only;
        let constant = -second_only * difference * (1.0 - difference);
        let second = ((linear * linear - 8.0 * constant).max(0.0).sqrt() - linear) / 4.0;
        let variance = (2.0 * second + difference * (1.0 - difference)) / trials;
        (observed - difference).powi(2) > critical * critical * variance
    };
    let end = |mut outside: f64| {
        let mut inside = observed;
        for _ in 0..60 {
            let middle = (inside + outside) / 2.0;
            if is_rejected(middle) { outside = middle } else { inside = middle }
        }
        inside
    };
    Interval { low: end(-1.0), high: end(1.0) }
}

/// The interval for the difference of two independent estimates, from each one's own: the squares
/// of their distances to the ends add. With Wilson's intervals it is Newcombe's (1998).
pub fn independent_difference(first: (f64, Interval), second: (f64, Interval)) -> Interval {
    let ((a, around_a), (b, around_b)) = (first, second);
    Interval {
        low: a - b - (a - around_a.low).hypot(around_b.high - b),
        high: a - b + (around_a.high - a).hypot(b - around_b.low),
    }
}

/// Widens the `interval` around a `difference` of two bounded means, to allow for an imagined
/// observation on which each side wins by the whole `range`. A sample of `observations`
/// can lack every case on which the two differ, and would otherwise give no width.
pub fn with_imagined_wins(
    difference: f64,
    interval: Interval,
    range: f64,
    observations: f64,
    critical: f64,
) -> Interval {
    // By the rule of three, an outcome that was never seen may still have this many cases' worth of
    // probability. The imagined observations also draw the mean towards zero.
    let unseen = -(2.0 * normal_cdf(-critical)).ln();
    let (spread, pull) = (unseen * range / (observations + 1.0), difference / (observations + 1.0));
    Interval {
        low: difference - (difference - interval.low).hypot(spread) - pull.max(0.0),
        high: difference + (interval.high - difference).hypot(spread) - pull.min(0.0),
    }
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{Binomial, Discrete};

    use super::*;

    const Z: f64 = 1.959_963_984_540_054;

    #[test]
    fn one_share_holds_its_level_at_every_small_probability() {
        for trials in [30, 50, 200] {
            for p in (1..200).map(|step| f64::from(step) / 1000.0) {
                let law = Binomial::new(p, trials).unwrap();
                let covers = |&k: &u64| one_share(k as f64 / trials as f64, trials as f64, Z).contains(p);
                let coverage: f64 = (0..=trials).filter(covers).map(|k| law.pmf(k)).sum();
                assert!(coverage > 0.915, "{coverage} at {p} of {trials}");
            }
        }
        assert!((one_share(0.02, 50.0, Z).low + 0.95f64.ln() / 50.0).abs() < 1e-6);
    }

    #[test]
    fn tangos_interval_leaves_out_zero_just_when_mcnemars_test_rejects() {
        for (first, second) in (0..12).flat_map(|first| (0..12).map(move |second| (first, second))) {
            let (b, c) = (f64::from(first), f64::from(second));
            let interval = paired_difference(b / 100.0, c / 100.0, 100.0, Z);
            assert_eq!(interval.contains(0.0), (b - c).powi(2) <= Z * Z * (b + c), "{b} to {c}");
            let mirrored = paired_difference(c / 100.0, b / 100.0, 100.0, Z);
            assert!((interval.low + mirrored.high).abs() < 1e-12);
        }
        // With no disagreement, the ends solve n·d² = z²·d·(1 − d).
        assert!((paired_difference(0.0, 0.0, 100.0, Z).high - Z * Z / (100.0 + Z * Z)).abs() < 1e-12);
    }

    #[test]
    fn newcombes_example_is_matched() {
        let [a, b] = [(56.0, 70.0), (48.0, 80.0)].map(|(k, n)| (k / n, one_share(k / n, n, Z)));
        let Interval { low, high } = independent_difference(a, b);
        assert!((low - 0.0524).abs() < 5e-5 && (high - 0.3339).abs() < 5e-5, "{low} to {high}");
    }
}
