//! Quantiles against statrs and published values, and numbers as they are shown.

use howsure_core::numeric::{t_critical, wilson};
use howsure_core::{Interval, text};
use statrs::distribution::{ContinuousCDF, StudentsT};

#[test]
fn critical_values_have_the_tails_that_they_should() {
    for freedom in [1.0, 2.0, 2.7, 9.0, 49.0, 999.0, 1001.0, 1e5] {
        for level in [0.01, 0.5, 0.8, 0.95, 0.99, 0.999_99] {
            let tails = 2.0 * StudentsT::new(0.0, 1.0, freedom).unwrap().sf(t_critical(level, freedom));
            assert!((tails / (1.0 - level) - 1.0).abs() < 1e-5, "{level} with {freedom}");
        }
        assert!([1e-300, 1.0 - f64::EPSILON].iter().all(|&level| t_critical(level, freedom).is_finite()));
    }
    assert!((t_critical(0.95, f64::INFINITY) - 1.959_964).abs() < 1e-6);
}

#[test]
fn wilsons_ends_solve_the_score_equation() {
    let (low, high) = wilson(0.3, 50.0, 1.96);
    for end in [low, high] {
        assert!(((0.3 - end).abs() / (end * (1.0 - end) / 50.0).sqrt() - 1.96).abs() < 1e-12);
    }
    let (low, high) = wilson(0.0, 20.0, 2.0);
    assert!(low == 0.0 && (high - 4.0 / 24.0).abs() < 1e-15, "{low} to {high}");
}

#[test]
fn numbers_are_rounded_to_what_the_interval_supports() {
    for (value, half_width, shown) in [
        (2987.65, 412.0, "2990"),
        (131.379, 5.2, "131.4"),
        (-0.000_04, 0.03, "0.000"),
        (0.1 + 0.2, 0.0, "0.3"),
        (1.234_56e-12, 2e-14, "1.235e-12"),
        (6.021e23, 3e22, "6.02e23"),
    ] {
        assert_eq!(text::rounded(value, Interval::around(value, half_width)), shown);
    }
    assert_eq!([0.95, 0.999, 0.5].map(text::level), ["95%", "99.9%", "50%"]);
    assert_eq!(
        [1, 999, 1000, 20_190_000].map(|count| text::counted(count, "row")),
        ["1 row", "999 rows", "1,000 rows", "20,190,000 rows"]
    );
    assert_eq!(text::printable("a\u{1b}[2Jé\n"), "a\\u{1b}[2Jé\\n");
}

#[test]
fn a_width_that_is_only_rounding_shows_as_none() {
    let interval = Interval { low: 1.0 - f64::EPSILON, high: 1.0 + f64::EPSILON };
    assert_eq!(text::answer(1.0, interval, 0.95), "1 (95% interval 1 to 1)");
}

#[test]
fn an_input_is_in_the_order_of_a_stable_sort_however_many_values_it_has() {
    let mut stream = howsure_core::Seed::new(1).stream();
    for (distinct, last) in [(1, 0.0), (2, 0.0), (2, -0.0), (2, -7.0), (8, 3.0), (9, 3.0), (500, 0.5)] {
        let values: Vec<f64> = (0..999).map(|_| stream.index(distinct) as f64).chain([last]).collect();
        let mut order: Vec<u32> = (0..1000).collect();
        order.sort_by(|&a, &b| values[a as usize].total_cmp(&values[b as usize]));
        assert_eq!(howsure_core::Input::new("x", values).unwrap().origins(), order);
    }
}
