//! Multinomial counts with equal probabilities.

use std::hint::black_box;

use multiversion::multiversion;
use rand::RngCore;

use crate::Stream;

/// Below this many draws, setting up the vector path costs more than it saves.
const VECTOR_DRAWS: usize = 1024;
const LANES: usize = 8;
/// A Poisson count with a mean of at most 1 passes this with a probability below 2⁻³².
const STEPS: usize = 12;
/// It reaches this once in 12,000, so most blocks of counts need no later step.
const USUAL_STEPS: usize = 7;

/// Overwrites `counts` with how often each row comes up in `draws` draws with replacement.
///
/// # Panics
/// If there are draws to make and no rows.
pub fn multinomial(counts: &mut [u32], draws: usize, stream: &mut Stream) {
    let rows = counts.len();
    let mut drawn = 0;
    if draws >= VECTOR_DRAWS && draws <= rows && rows <= 4 * draws {
        // Given their total, independent Poisson counts are multinomial, and they need no
        // scattered writes. Aim a little low, and make up the rest one draw at a time.
        let thresholds = poisson_cdf((draws as f64 - 2.0 * (draws as f64).sqrt()) / rows as f64);
        loop {
            let state = std::array::from_fn(|_| std::array::from_fn(|_| stream.next_u64()));
            drawn = poisson_counts(counts, &thresholds, state);
            if drawn <= draws {
                break;
            }
        }
    } else {
        counts.fill(0);
    }
    let mut local = stream.clone();
    for _ in drawn..draws {
        counts[local.index(rows)] += 1;
    }
    *stream = local;
}

/// The Poisson distribution function in units of 2⁻³². It uses no `exp`, whose last bit differs
/// between platforms.
fn poisson_cdf(mean: f64) -> [u32; STEPS] {
    let mut terms = [1.0; 2 * STEPS];
    for k in 1..terms.len() {
        terms[k] = terms[k - 1] * mean / k as f64;
    }
    let total: f64 = terms.iter().sum();
    let mut below = 0.0;
    std::array::from_fn(|k| {
        below += terms[k];
        (below / total * 2f64.powi(32)) as u32
    })
}

/// Fills `counts` by inversion from eight xoshiro256++ streams side by side; returns their total.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
fn poisson_counts(counts: &mut [u32], thresholds: &[u32; STEPS], state: [[u64; LANES]; 4]) -> usize {
    const WORDS: usize = 32 * LANES;
    let [mut a, mut b, mut c, mut d] = state;
    // The low halves of the words, and the high halves.
    let [mut lows, mut highs] = [[[0u32; LANES]; WORDS / LANES]; 2];
    let mut total = 0;
    for block in counts.chunks_mut(2 * WORDS) {
        for (low, high) in lows.iter_mut().zip(&mut highs).take(block.len().div_ceil(2 * LANES)) {
            for lane in 0..LANES {
                let word = a[lane].wrapping_add(d[lane]).rotate_left(23).wrapping_add(a[lane]);
                (low[lane], high[lane]) = (word as u32, (word >> 32) as u32);
                let shifted = b[lane] << 17;
                c[lane] ^= a[lane];
                d[lane] ^= b[lane];
                b[lane] ^= c[lane];
                a[lane] ^= d[lane];
                c[lane] ^= shifted;
                d[lane] = d[lane].rotate_left(45);
            }
        }
        let (first, second) = block.split_at_mut(block.len() / 2);
        for (half, uniforms) in [(first, &lows), (second, &highs)] {
            let (mut sum, most) = invert::<USUAL_STEPS>(half, uniforms.as_flattened(), thresholds);
            if most == USUAL_STEPS as u32 {
                sum = invert::<STEPS>(half, uniforms.as_flattened(), thresholds).0;
            }
            total += sum as usize;
        }
    }
    total
}

/// Counts the first `USED` thresholds that each of `uniforms` passes. Gives the counts' sum and the largest.
#[inline(always)]
fn invert<const USED: usize>(counts: &mut [u32], uniforms: &[u32], thresholds: &[u32; STEPS]) -> (u32, u32) {
    // AVX2 compares only signed numbers. Hidden from the compiler, the thresholds stay signed.
    let signed = |value: u32| (value ^ (1 << 31)) as i32;
    let thresholds: [i32; USED] = black_box(std::array::from_fn(|step| signed(thresholds[step])));
    let (mut sum, mut most) = (0u32, 0);
    for (count, &uniform) in counts.iter_mut().zip(uniforms) {
        *count = thresholds.iter().map(|&threshold| u32::from(signed(uniform) > threshold)).sum();
        (sum, most) = (sum.wrapping_add(*count), most.max(*count));
    }
    (sum, most)
}
