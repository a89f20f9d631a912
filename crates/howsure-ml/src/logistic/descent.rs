//! The search for the best coefficients: L-BFGS (Nocedal 1980), started from a factored Hessian.
//!
//! A Hessian costs many gradients, so it is renewed only once about as much has been spent on those.
//! Small problems thus converge as under Newton's method, and large ones never form a large matrix.

use std::mem::swap;

use howsure_core::Dataset;

use super::objective::Objective;
use crate::cholesky::Cholesky;
use crate::vector::{Buffer, add_scaled, at_least, dot};

/// The search ends when a full step promises less than this share of the loss.
const TOLERANCE: f64 = 1e-15;
/// A change in the loss of this share may be rounding.
const ROUNDING: f64 = 1e-12;
/// A step must gain this share of what its slope foretells: the usual constant of Armijo's rule.
const ARMIJO: f64 = 1e-4;
/// Backtracking keeps at least this share of a step, and at most half.
const LEAST_BACKTRACK: f64 = 0.1;
const MOST_STEPS: usize = 2000;
const MOST_BACKTRACKS: usize = 60;
/// How many past steps correct the Hessian.
const MEMORY: usize = 12;
/// The most coefficients whose whole Hessian is factored.
const WHOLE_HESSIAN: usize = 200;
/// The most coefficients in a class whose own block is factored, and the most values in all the blocks.
const CLASS_HESSIAN: (usize, usize) = (512, 1 << 23);

/// A step, and how the gradient changed over it.
#[derive(Default)]
struct Secant {
    step: Buffer,
    change: Buffer,
    /// The inner product of the two.
    curvature: f64,
    share: f64,
}

#[derive(Default)]
pub(super) struct Descent {
    position: Buffer,
    gradient: Buffer,
    trial: Buffer,
    trial_gradient: Buffer,
    /// What to subtract from the position.
    direction: Buffer,
    hessian: Vec<Cholesky>,
    /// The newest first; only `remembered` of them count.
    secants: [Secant; MEMORY],
    remembered: usize,
}

impl Descent {
    pub(super) fn position(&self) -> &[f64] {
        &self.position
    }

    /// Returns whether the search converged. With `resume` it starts from the last position and Hessian.
    pub(super) fn minimise(&mut self, data: &Dataset, objective: &mut Objective, resume: bool) -> bool {
        let len = objective.vectors() * objective.size;
        if !resume {
            objective.start(self.position.reshape(len));
        }
        if len == 0 {
            return true;
        }
        let (parts, period) = plan(objective);
        let mut loss = objective.evaluate(data, &self.position, self.gradient.reshape(len));
        self.remembered = 0;
        let mut age = if resume { 0 } else { period };
        for _ in 0..MOST_STEPS {
            if parts > 0 && age >= period {
                objective.factor_hessian(data, &self.position, at_least(&mut self.hessian, parts));
                age = 0;
                if parts == 1 {
                    self.remembered = 0;
                }
            }
            age += 1;
            self.aim(objective, parts);
            let slope = dot(&self.direction, &self.gradient);
            if slope.abs() <= TOLERANCE * loss.max(ROUNDING) {
                return true;
            }
            match self.advance(data, objective, loss, slope) {
                Some(lower) => loss = lower,
                None if self.remembered == 0 && (age == 1 || parts == 0) => return false,
                None => (self.remembered, age) = (0, period),
            }
        }
        false
    }

    /// Sets the direction to the gradient, divided by the best guess at the Hessian.
    fn aim(&mut self, objective: &Objective, parts: usize) {
        let direction = self.direction.set(&self.gradient);
        let secants = &mut self.secants[..self.remembered];
        for secant in secants.iter_mut() {
            secant.share = dot(&secant.step, direction) / secant.curvature;
            add_scaled(direction, -secant.share, &secant.change);
        }
        if let Some(len) = direction.len().checked_div(parts) {
            self.hessian.iter().zip(direction.chunks_exact_mut(len)).for_each(|(part, it)| part.solve(it));
        } else {
            let scale = match secants.first() {
                Some(newest) => newest.curvature / dot(&newest.change, &newest.change),
                None => 1.0 / objective.typical_curvature(),
            };
            direction.iter_mut().for_each(|value| *value *= scale);
        }
        objective.centre(direction);
        for secant in secants.iter().rev() {
            add_scaled(
                direction,
                secant.share - dot(&secant.change, direction) / secant.curvature,
                &secant.step,
            );
        }
    }

    /// Moves as far along the direction as lowers the loss, and returns the new loss.
    fn advance(&mut self, data: &Dataset, objective: &mut Objective, loss: f64, slope: f64) -> Option<f64> {
        let mut length = 1.0;
        for _ in (0..MOST_BACKTRACKS).take_while(|_| slope > 0.0) {
            add_scaled(self.trial.set(&self.position), -length, &self.direction);
            let found = objective.evaluate(data, &self.trial, self.trial_gradient.reshape(self.trial.len()));
            if found <= loss * (1.0 + ROUNDING) - ARMIJO * length * slope {
                self.remember();
                swap(&mut self.position, &mut self.trial);
                swap(&mut self.gradient, &mut self.trial_gradient);
                return Some(found);
            }
            // The bottom of the parabola through what is known.
            let shrink = 0.5 * length * slope / (found - loss + length * slope);
            length *= if shrink > LEAST_BACKTRACK { shrink.min(0.5) } else { LEAST_BACKTRACK };
        }
        None
    }

    fn remember(&mut self) {
        let spare = self.remembered.min(MEMORY - 1);
        let secant = &mut self.secants[spare];
        add_scaled(secant.step.set(&self.trial), -1.0, &self.position);
        add_scaled(secant.change.set(&self.trial_gradient), -1.0, &self.gradient);
        secant.curvature = dot(&secant.step, &secant.change);
        self.remembered = spare;
        if secant.curvature > f64::MIN_POSITIVE {
            self.secants[..=spare].rotate_right(1);
            self.remembered += 1;
        }
    }
}

/// In how many parts the Hessian is factored, if any, and after how many steps it is renewed.
fn plan(objective: &Objective) -> (usize, usize) {
    let (vectors, size) = (objective.vectors(), objective.size);
    let (parts, side) = if vectors * size <= WHOLE_HESSIAN {
        (1, vectors * size)
    } else if size <= CLASS_HESSIAN.0.min(objective.rows()) && vectors * size * size <= CLASS_HESSIAN.1 {
        (vectors, size)
    } else {
        return (0, 0);
    };
    // What forming and then factoring the Hessian cost, in gradients.
    (parts, 2 + side / 8 + side * side / (12 * objective.rows()))
}
