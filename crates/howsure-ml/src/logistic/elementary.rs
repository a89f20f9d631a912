//! Exponentials and logarithms without branches or calls, so that loops over them vectorise and
//! give the same bits with any system library.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use crate::vector::larger;

/// Adding this leaves a small number's nearest integer in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// e to the `x`, for `x` of at most 0. It stops at e⁻³⁰⁰, whose square is still a normal number.
#[inline(always)]
pub(super) fn exp(x: f64) -> f64 {
    const TAYLOR: [f64; 13] = {
        let (mut terms, mut power) = ([1.0; 13], 1);
        while power < terms.len() {
            terms[power] = terms[power - 1] / power as f64;
            power += 1;
        }
        terms
    };
    let x = larger(x, -300.0);
    let rounded = x * LOG2_E + ROUNDER;
    let rest = x - (rounded - ROUNDER) * LN_2;
    polynomial(&TAYLOR, rest) * f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52)
}

/// The logarithm of 1 + `x`, for `x` that is not below 0 by more than rounding.
#[inline(always)]
pub(super) fn ln_1p(x: f64) -> f64 {
    const ATANH: [f64; 10] = {
        let (mut terms, mut at) = ([0.0; 10], 0);
        while at < terms.len() {
            terms[at] = 2.0 / (2 * at + 1) as f64;
            at += 1;
        }
        terms
    };
    // 1 + x is 2 to the `power`, times a number within a factor of √2 of 1.
    let power = (1.0 + x).to_bits().wrapping_sub(FRAC_1_SQRT_2.to_bits()) >> 52;
    let scale = f64::from_bits(power.wrapping_add(1023) << 52);
    let ratio = (x + (1.0 - scale)) / (x + (1.0 + scale));
    (f64::from_bits(ROUNDER.to_bits() | power) - ROUNDER) * LN_2 + ratio * polynomial(&ATANH, ratio * ratio)
}

#[inline(always)]
fn polynomial<const N: usize>(coefficients: &[f64; N], x: f64) -> f64 {
    let mut sum = coefficients[N - 1];
    for power in 1..N {
        sum = sum * x + coefficients[N - 1 - power];
    }
    sum
}

#[cfg(test)]
mod tests {
    #[test]
    fn they_agree_with_the_standard_library() {
        for step in 0..30_000 {
            let x = -f64::from(step) / 100.0;
            assert!((super::exp(x) / x.exp() - 1.0).abs() < 1e-15 * (1.0 - x), "exp({x})");
            let y = (x + 12.0).exp();
            assert!((super::ln_1p(y) / y.ln_1p() - 1.0).abs() < 1e-15, "ln_1p({y})");
        }
    }
}
