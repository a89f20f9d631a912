//! Drawing a run's inputs without allocating.

use howsure_core::Run;

const BLOCK: usize = 64;

/// Calls `step` `count` times, with the next value of each of the first `INPUTS` inputs. A negative
/// value, which only a fitted normal gives, becomes zero.
#[inline]
pub(crate) fn each<const INPUTS: usize>(run: &mut Run, count: usize, mut step: impl FnMut([f64; INPUTS])) {
    let mut blocks = [[0.0; BLOCK]; INPUTS];
    for done in (0..count).step_by(BLOCK) {
        let len = BLOCK.min(count - done);
        for (input, block) in blocks.iter_mut().enumerate() {
            run.fill(input, &mut block[..len]);
        }
        (0..len).for_each(|at| step(std::array::from_fn(|input| larger(blocks[input][at], 0.0))));
    }
}

/// `f64::max` without its care for NaN, so that it is one instruction.
#[inline]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// `f64::min` without its care for NaN.
#[inline]
pub(crate) fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
