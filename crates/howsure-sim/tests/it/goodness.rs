use howsure_core::{InputFamily, Seed, Stream, WarningCode};
use howsure_sim::Family;
use rand_distr::{Distribution, Exp, Gamma, LogNormal, Normal, Poisson};

use crate::input;

type Source = Box<dyn Fn(&mut Stream) -> f64>;

fn source<E: std::fmt::Debug>(distribution: Result<impl Distribution<f64> + 'static, E>) -> Source {
    let distribution = distribution.unwrap();
    Box::new(move |stream| distribution.sample(stream))
}

/// How many of `sets` data sets of `len` values get the warning.
fn warned(family: Family, sets: u64, len: usize, draw: impl Fn(&mut Stream) -> f64) -> usize {
    let warns = |&set: &u64| {
        let mut stream = Seed::new(1).child(set).stream();
        let values: Vec<f64> = (0..len).map(|_| draw(&mut stream)).collect();
        family.check(&input(values)).unwrap().iter().any(|warning| warning.code == WarningCode::PoorFit)
    };
    (0..sets).filter(warns).count()
}

fn right_families() -> [(Family, Source); 8] {
    [
        (Family::Poisson, source(Poisson::new(0.8))),
        (Family::Poisson, source(Poisson::new(30.0))),
        (Family::Poisson, source(Poisson::new(1e6))),
        (Family::Exponential, source(Exp::new(0.2))),
        (Family::Gamma, source(Gamma::new(0.5, 40.0))),
        (Family::Gamma, source(Gamma::new(4.0, 3.0))),
        (Family::Lognormal, source(LogNormal::new(3.0, 0.5))),
        (Family::Normal, source(Normal::new(20.0, 3.0))),
    ]
}

#[test]
fn the_right_family_is_rejected_about_once_in_a_hundred() {
    let counts = right_families().map(|(family, draw)| warned(family, 400, 40, draw));
    // At 1%, each bound fails less than once in a thousand times.
    assert!(counts.iter().all(|&count| count <= 13), "{counts:?}");
    assert!((15..=52).contains(&counts.iter().sum::<usize>()), "{counts:?}");
}

#[test]
fn many_values_and_rounding_do_not_set_it_off() {
    for (family, draw) in right_families() {
        assert!(warned(family, 10, 3000, &draw) <= 1, "{family}");
        for rounding in [f64::round, f64::floor, f64::ceil] {
            assert!(warned(family, 30, 200, |stream| rounding(draw(stream))) <= 3, "{family}");
            assert_eq!(warned(family, 1, 100_000, |stream| rounding(draw(stream))), 0, "{family}");
        }
    }
}

#[test]
fn a_wrong_family_is_rejected() {
    let spread_out = source(Gamma::new(10.0, 3.0));
    let cases: [(Family, Source); 8] = [
        (Family::Poisson, Box::new(move |stream| spread_out(stream).round())),
        (Family::Poisson, Box::new(|stream| 25.0 + stream.index(11) as f64)),
        // The right mean and variance, and the wrong shape.
        (Family::Poisson, Box::new(|stream| 20.0 + 10.0 * stream.index(2) as f64)),
        (Family::Exponential, source(Gamma::new(2.5, 1.0))),
        (Family::Gamma, Box::new(|stream| stream.uniform() + 2.0 * stream.index(2) as f64)),
        (Family::Lognormal, source(Gamma::new(0.5, 1.0))),
        (Family::Normal, source(Exp::new(1.0))),
        (Family::Normal, Box::new(|stream| (-30.0 * stream.uniform().ln()).round())),
    ];
    for (case, (family, draw)) in cases.into_iter().enumerate() {
        assert!(warned(family, 20, 150, &draw) >= 17, "case {case}");
        assert_eq!(warned(family, 1, 100_000, &draw), 1, "case {case}");
    }
}
