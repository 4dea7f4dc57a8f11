//! Four patterns at once, written so that the compiler turns their arithmetic into vector instructions.
//!
//! Sums run lane by lane and nothing is fused, so SSE2, AVX2, NEON and wasm SIMD all give the same bits.

use std::ops::{Add, Div, Mul, Sub};

pub const LANES: usize = 4;

/// One number for each pattern of a *block*.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub struct Lanes(pub [f64; LANES]);

impl Lanes {
    #[inline(always)]
    pub fn all(value: f64) -> Self {
        Self([value; LANES])
    }

    /// The items in blocks, of which the last is filled up with `padding`.
    pub fn blocks<T: Copy>(items: &[T], padding: T) -> impl Iterator<Item = [T; LANES]> {
        items.chunks(LANES).map(move |block| std::array::from_fn(|lane| *block.get(lane).unwrap_or(&padding)))
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        (self.0[0] + self.0[1]) + (self.0[2] + self.0[3])
    }
}

macro_rules! lane_by_lane {
    ($($operator:ident $method:ident $in_wasm:ident),*) => {$(
        impl $operator for Lanes {
            type Output = Self;

            // For wasm the compiler leaves some loops scalar, unless it is given the vectors.
            #[cfg(target_arch = "wasm32")]
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                use std::arch::wasm32::{f64x2, f64x2_extract_lane as lane, $in_wasm};
                let (Self([a, b, c, d]), Self([e, f, g, h])) = (self, other);
                let (low, high) = ($in_wasm(f64x2(a, b), f64x2(e, f)), $in_wasm(f64x2(c, d), f64x2(g, h)));
                Self([lane::<0>(low), lane::<1>(low), lane::<0>(high), lane::<1>(high)])
            }

            #[cfg(not(target_arch = "wasm32"))]
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let (Self([a, b, c, d]), Self([e, f, g, h])) = (self, other);
                Self([a.$method(e), b.$method(f), c.$method(g), d.$method(h)])
            }
        }
    )*};
}

lane_by_lane!(Add add f64x2_add, Sub sub f64x2_sub, Mul mul f64x2_mul, Div div f64x2_div);
