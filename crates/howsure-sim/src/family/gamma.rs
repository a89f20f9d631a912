//! The gamma distribution's CDF and its inverse.
//!
//! The logarithm of a quantile is a smooth function of the log-odds of its probability, so a few
//! dozen quintic pieces hold it to about six digits. Their ends come from the CDF, with no root to find.

use howsure_core::InverseCdf;
use howsure_core::numeric::{normal_cdf, normal_quantile};
use statrs::function::gamma::{gamma_lr, gamma_ur, ln_gamma};

/// Above this shape the incomplete gamma function is slow, and expansions about the normal are close.
const LARGE_SHAPE: f64 = 300.0;
/// The log-odds of the most extreme uniform draw are within this.
const MAX_ODDS: f64 = 37.0;
/// Below this logarithm, the CDF is a power of the value to seven digits.
const MIN_LOG: f64 = -16.0;

/// The CDF at unit scale; for a large shape, by the cube root of Wilson and Hilferty (1931).
pub(super) fn cdf(shape: f64, value: f64) -> f64 {
    if shape > LARGE_SHAPE {
        normal_cdf(((value / shape).cbrt() - 1.0 + 1.0 / (9.0 * shape)) * 3.0 * shape.sqrt())
    } else if value < MIN_LOG.exp() {
        (shape * value.ln() - ln_gamma(shape + 1.0)).exp()
    } else {
        gamma_lr(shape, value.min(f64::MAX))
    }
}

pub(super) fn quantile(shape: f64, scale: f64) -> InverseCdf {
    if shape > LARGE_SHAPE {
        let root = shape.sqrt();
        return Box::new(move |p| scale * cornish_fisher(root, normal_quantile(p).max(-9.0)));
    }
    let knots = knots(shape);
    let lowest = knots[0];
    let pieces: Vec<Piece> = knots.windows(2).map(|ends| Piece::between(ends[0], ends[1])).collect();
    Box::new(move |p| {
        let odds = (p / (1.0 - p)).ln();
        let log = match pieces.partition_point(|piece| piece.start <= odds).checked_sub(1) {
            Some(piece) => pieces[piece].at(odds),
            None => lowest.log + (p / lowest.below).ln() / shape,
        };
        scale * log.exp()
    })
}

/// The quantile at the normal score `z`, for the shape `root` squared.
fn cornish_fisher(root: f64, z: f64) -> f64 {
    let square = z * z;
    let terms = [
        (square - 1.0) / 3.0,
        z * (square - 7.0) / 36.0,
        (16.0 - square * (7.0 + 3.0 * square)) / 810.0,
        z * (square * (256.0 + 9.0 * square) - 433.0) / 38880.0,
    ];
    let step = root.recip();
    root * (root + z) + terms.iter().rev().fold(0.0, |sum, term| sum * step + term)
}

/// A value's logarithm, with its first two derivatives in the log-odds of the chance of being below it.
#[derive(Clone, Copy)]
struct Knot {
    below: f64,
    odds: f64,
    log: f64,
    slope: f64,
    bend: f64,
}

impl Knot {
    fn at(log: f64, shape: f64, ln_gamma_shape: f64) -> Self {
        let value = log.exp();
        let (below, above) = if value <= shape.max(1.0) {
            let below = gamma_lr(shape, value);
            (below, 1.0 - below)
        } else {
            let above = gamma_ur(shape, value);
            (1.0 - above, above)
        };
        let density = (shape * log - value - ln_gamma_shape).exp();
        let slope = below * above / density;
        let bend = slope * (above - below - slope * (shape - value));
        Self { below, odds: (below / above).ln(), log, slope, bend }
    }
}

/// Knots in ascending order, found by walking out from the middle in steps that lengthen.
fn knots(shape: f64) -> Vec<Knot> {
    let ln_gamma_shape = ln_gamma(shape);
    let middle = Knot::at(shape.max(0.3).ln(), shape, ln_gamma_shape);
    let walk = |direction: f64| {
        std::iter::successors(Some(middle), move |knot| {
            let step = (knot.slope * (0.4 + 0.15 * (knot.odds - middle.odds).abs())).min(1.0);
            (knot.odds.abs() < MAX_ODDS && knot.log > MIN_LOG)
                .then(|| Knot::at(knot.log + direction * step, shape, ln_gamma_shape))
        })
    };
    let mut knots = Vec::with_capacity(64);
    knots.extend(walk(-1.0));
    knots.reverse();
    knots.extend(walk(1.0).skip(1));
    knots
}

/// The quintic that meets two knots with their slopes and bends.
struct Piece {
    start: f64,
    per_width: f64,
    coefficients: [f64; 6],
}

impl Piece {
    fn between(left: Knot, right: Knot) -> Self {
        let width = right.odds - left.odds;
        let (linear, square) = (left.slope * width, left.bend * width * width / 2.0);
        // What the first three terms leave over at the right end.
        let rise = right.log - left.log - linear - square;
        let slope = right.slope * width - linear - 2.0 * square;
        let bend = right.bend * width * width / 2.0 - square;
        let cubic = 10.0 * rise - 4.0 * slope + bend;
        let quartic = -15.0 * rise + 7.0 * slope - 2.0 * bend;
        let quintic = 6.0 * rise - 3.0 * slope + bend;
        let coefficients = [quintic, quartic, cubic, square, linear, left.log];
        Self { start: left.odds, per_width: width.recip(), coefficients }
    }

    #[inline]
    fn at(&self, odds: f64) -> f64 {
        let along = ((odds - self.start) * self.per_width).min(1.0);
        self.coefficients.iter().fold(0.0, |sum, coefficient| sum * along + coefficient)
    }
}
