//! Seeds, and the random streams that they name.

use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A node in a tree of seeds. Each unit of work takes its own [`child`](Self::child), so results
/// do not depend on the order in which the work is done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Seed(u64);

impl Seed {
    /// The root of a tree.
    pub const fn new(value: u64) -> Self {
        Self(value)
    }

    /// A seed from the operating system, below 2³¹ so that it is short to type.
    pub fn random() -> Self {
        Self(u64::from(rand::random::<u32>() >> 1))
    }

    /// The number that [`Seed::new`] turns back into this seed.
    pub const fn value(self) -> u64 {
        self.0
    }

    /// The seed of the `index`th piece of this seed's work.
    #[inline]
    #[must_use]
    pub const fn child(self, index: u64) -> Self {
        const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
        let offset = index.wrapping_add(1).wrapping_mul(GOLDEN);
        Self(mix(mix(self.0 ^ GOLDEN).wrapping_add(offset)))
    }

    /// The stream that this seed names, from its start.
    #[inline]
    pub fn stream(self) -> Stream {
        Stream(Xoshiro256PlusPlus::seed_from_u64(self.0))
    }

    /// A digest below 2³¹, which every language's generator accepts as a seed.
    pub const fn portable(self) -> u32 {
        (mix(self.0) >> 33) as u32
    }
}

/// Stafford's 13th 64-bit finaliser, the one in SplitMix64.
#[inline]
const fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// A xoshiro256++ stream. It implements [`RngCore`], so `rand_distr` can draw from it.
#[derive(Clone, Debug)]
pub struct Stream(Xoshiro256PlusPlus);

impl Stream {
    /// A uniform number strictly between 0 and 1.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        ((self.0.next_u64() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }

    /// An index below `len`: `len` times what [`uniform`](Self::uniform) would have given, rounded
    /// down. It takes one word and is monotone in it, so streams stay in step whatever `len` is.
    #[inline]
    pub fn index(&mut self, len: usize) -> usize {
        ((u128::from(self.0.next_u64()) * len as u128) >> 64) as usize
    }

    /// Puts `items` in a uniformly random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        let mut stream = self.clone();
        for last in (1..items.len()).rev() {
            items.swap(last, stream.index(last + 1));
        }
        *self = stream;
    }
}

impl RngCore for Stream {
    #[inline]
    fn next_u32(&mut self) -> u32 {
        self.0.next_u32()
    }

    #[inline]
    fn next_u64(&mut self) -> u64 {
        self.0.next_u64()
    }

    fn fill_bytes(&mut self, bytes: &mut [u8]) {
        self.0.fill_bytes(bytes);
    }
}
