use howsure_core::numeric::{normal_cdf, normal_quantile};
use howsure_core::{Input, Model, Result};
use howsure_sim::{CallOption, Family};

use crate::{assert_mean, input, once, refused_row, refused_setting, stratified};

fn black_scholes(spot: f64, strike: f64, rate: f64, volatility: f64, maturity: f64) -> f64 {
    let spread = volatility * maturity.sqrt();
    let upper = ((spot / strike).ln() + rate * maturity) / spread + spread / 2.0;
    spot * normal_cdf(upper) - strike * (-rate * maturity).exp() * normal_cdf(upper - spread)
}

fn returns(rate: f64, volatility: f64, time: f64) -> Input {
    let spread = volatility * time.sqrt();
    input(stratified(50_000, |p| (rate * time - spread * spread / 2.0 + spread * normal_quantile(p)).exp()))
}

#[test]
fn the_price_is_black_and_scholes() -> Result<()> {
    assert!((black_scholes(100.0, 95.0, 0.15, 0.15, 2.0) - 29.98275).abs() < 1e-5);
    assert_mean(&CallOption::new(), &[returns(0.15, 0.15, 1.0)], 200, 29.98275, 0.025);

    let other = CallOption::new().spot(50.0)?.strike(60.0)?.rate(0.03)?.volatility(0.3)?;
    let truth = black_scholes(50.0, 60.0, 0.03, 0.3, 3.5);
    assert_mean(&other.horizon(3.0)?.maturity(3.5)?, &[returns(0.03, 0.3, 0.5)], 100, truth, 0.05);
    Ok(())
}

#[test]
fn a_fitted_family_takes_the_place_of_the_rows() -> Result<()> {
    // Two values with the moments of the true logarithms.
    let values = [-0.15, 0.15, -0.15, 0.15].map(|shock: f64| (0.15 - 0.15 * 0.15 / 2.0 + shock).exp());
    let option = CallOption::new().strike(110.0)?.horizon(0.0)?.maturity(1.0)?;
    let truth = black_scholes(100.0, 110.0, 0.15, 0.15, 1.0);
    assert!((once(&option, &[input(values)], 0) - truth).abs() > 0.5);
    assert_mean(&option, &[input(values).fitted(Family::Lognormal)?], 100_000, truth, 0.1);
    Ok(())
}

#[test]
fn bad_terms_and_inputs_are_refused() {
    let option = CallOption::new;
    for bad in [-2.0, f64::NAN, f64::INFINITY] {
        assert_eq!(refused_setting(option().spot(bad)), "spot");
        assert_eq!(refused_setting(option().strike(bad)), "strike");
        assert_eq!(refused_setting(option().rate(bad)), "rate");
        assert_eq!(refused_setting(option().volatility(bad)), "volatility");
        assert_eq!(refused_setting(option().horizon(bad)), "horizon");
        assert_eq!(refused_setting(option().maturity(bad)), "maturity");
    }
    assert_eq!(refused_setting(option().horizon(3.0).unwrap().check(&[input([1.0; 3])])), "horizon");
    assert_eq!(refused_row(option().check(&[input([0.02, -0.01, 0.03])])), Some(1));
}
