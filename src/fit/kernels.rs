//! Arithmetic written so that the compiler turns it into vector instructions.
//!
//! A *vector* here is eight numbers, its *lanes*, whatever the width of the processor's registers. Sums run
//! lane by lane and nothing is fused, so SSE2, AVX2, NEON and wasm SIMD all give the same bits.

pub const LANES: usize = 8;
pub type Lanes = [f64; LANES];
/// The loops over a matrix's row work on up to so many vectors at a time. Several independent sums keep the
/// processor's adder busy, and these few still fit in its registers.
pub const VECTORS_AT_ONCE: usize = 3;

/// The constants that [`ln`] needs. They are a value so that [`weighted_logs`] can hide them from the compiler.
#[derive(Clone, Copy)]
struct Logarithm {
    root_half_bits: u64,
    /// Adding this to a float's bits raises its exponent exactly when its mantissa is √2 or more.
    shift: u64,
    mantissa_mask: u64,
    /// An integer that is put in the mantissa of 2⁵² gives the float 2⁵² plus that integer.
    two_52_bits: u64,
    /// 2⁵² plus the bias of a float's exponent.
    exponent_offset: f64,
    ln_2: f64,
    one: f64,
    least_positive: f64,
    /// The coefficients of s³, s⁵, s⁷, … in the series of 2 atanh(s).
    series: [f64; 9],
}

impl Logarithm {
    const NUMBERS: Self = {
        let (root_half_bits, two_52) = (std::f64::consts::FRAC_1_SQRT_2.to_bits(), (1u64 << 52) as f64);
        Self {
            root_half_bits,
            shift: 1f64.to_bits() - root_half_bits,
            mantissa_mask: (1 << 52) - 1,
            two_52_bits: two_52.to_bits(),
            exponent_offset: two_52 + 1023.0,
            ln_2: std::f64::consts::LN_2,
            one: 1.0,
            least_positive: f64::MIN_POSITIVE,
            series: [2. / 3., 2. / 5., 2. / 7., 2. / 9., 2. / 11., 2. / 13., 2. / 15., 2. / 17., 2. / 19.],
        }
    };

    /// Writes x as 2ᵉ · m, with m between √½ and √2. Then ln x = e · ln 2 + 2 atanh(s), where s = (m − 1)/(m
    /// + 1). Unlike a library's logarithm this has no branch, so it can run in every lane at once.
    #[inline(always)]
    fn of(&self, x: f64) -> f64 {
        let Self { root_half_bits, shift, mantissa_mask, two_52_bits, exponent_offset, .. } = *self;
        let Self { ln_2, one, least_positive, series: c, .. } = *self;
        let shifted = if least_positive < x { x } else { least_positive }.to_bits().wrapping_add(shift);
        let exponent = f64::from_bits(two_52_bits | shifted >> 52) - exponent_offset;
        let mantissa = f64::from_bits((shifted & mantissa_mask) + root_half_bits);
        let s = (mantissa - one) / (mantissa + one);
        let (z, zz) = (s * s, s * s * (s * s));
        let even = c[0] + zz * (c[2] + zz * (c[4] + zz * (c[6] + zz * c[8])));
        let odd = c[1] + zz * (c[3] + zz * (c[5] + zz * c[7]));
        exponent * ln_2 + (s + s + s * z * (even + z * odd))
    }
}

/// The natural logarithm, to about one unit in the last place. 0 counts as the least positive number.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    Logarithm::NUMBERS.of(x)
}

/// Σ weight · ln(value), with this module's [`ln`]. Both slices must be padded to a whole number of vectors.
#[inline(always)]
pub fn weighted_logs(weights: &[f64], values: &[f64]) -> f64 {
    // Chromium builds a vector constant anew at each use, so these are hidden from the compiler.
    let logarithm = std::hint::black_box(Logarithm::NUMBERS);
    let mut totals = [0.0; LANES];
    for (weights, values) in weights.as_chunks::<LANES>().0.iter().zip(values.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            totals[lane] += weights[lane] * logarithm.of(values[lane]);
        }
    }
    totals.iter().sum()
}

#[inline(always)]
pub fn add<const N: usize>(total: &mut [f64; N], term: [f64; N]) {
    *total = std::array::from_fn(|lane| total[lane] + term[lane]);
}

/// `total += times · term`
#[inline(always)]
pub fn add_scaled(total: &mut [Lanes], times: f64, term: &[Lanes]) {
    for (total, term) in total.iter_mut().zip(term) {
        // Working on copies tells the compiler that the two do not overlap.
        let (mut sum, term) = (*total, *term);
        for lane in 0..LANES {
            sum[lane] += times * term[lane];
        }
        *total = sum;
    }
}

#[inline(always)]
pub fn dot(first: &[Lanes], second: &[Lanes]) -> f64 {
    let mut totals = [0.0; LANES];
    for (first, second) in first.iter().zip(second) {
        for lane in 0..LANES {
            totals[lane] += first[lane] * second[lane];
        }
    }
    let [a, b, c, d, e, f, g, h] = totals;
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

/// A matrix whose rows are padded with zeros to whole vectors. It is reusable, so that a fit allocates
/// nothing.
#[derive(Clone, Debug, Default)]
pub struct Matrix {
    cells: Vec<f64>,
    /// Where the first row starts: on a cache line, so that no vector straddles two.
    start: usize,
    width: usize,
}

impl Matrix {
    /// Makes it a matrix of zeros, of this size.
    #[inline(always)]
    pub fn reset(&mut self, rows: usize, columns: usize) {
        self.width = columns.div_ceil(LANES);
        self.cells.clear();
        self.cells.reserve((rows * self.width + 1) * LANES);
        self.start = self.cells.as_ptr().align_offset(size_of::<Lanes>()) % LANES;
        self.cells.resize(self.start + rows * self.width * LANES, 0.0);
    }

    #[inline(always)]
    pub fn add_row(&mut self) {
        self.cells.resize(self.cells.len() + self.width * LANES, 0.0);
    }

    /// All the rows, end to end.
    #[inline(always)]
    pub fn lanes_mut(&mut self) -> &mut [Lanes] {
        self.cells[self.start..].as_chunks_mut().0
    }

    /// Adds its own transpose to a square matrix that has so many `rows`.
    #[inline(always)]
    pub fn add_transpose(&mut self, rows: usize) {
        let stride = self.width * LANES;
        for row in 0..rows {
            let (earlier, cells) = self.split(row);
            let cells = cells.as_flattened_mut();
            for (cell, above) in cells.iter_mut().zip(earlier.as_flattened_mut().chunks_exact_mut(stride)) {
                *cell += above[row];
                above[row] = *cell;
            }
            cells[row] *= 2.0;
        }
    }

    /// The number of vectors in a row.
    #[inline(always)]
    pub fn width(&self) -> usize {
        self.width
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[Lanes] {
        self.cells[self.start + row * self.width * LANES..][..self.width * LANES].as_chunks().0
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [Lanes] {
        self.cells[self.start + row * self.width * LANES..][..self.width * LANES].as_chunks_mut().0
    }

    /// Borrows the rows before `row`, end to end, and that row itself.
    #[inline(always)]
    pub fn split(&mut self, row: usize) -> (&mut [Lanes], &mut [Lanes]) {
        let width = self.width;
        let (earlier, later) = self.lanes_mut().split_at_mut(row * width);
        (earlier, &mut later[..width])
    }

    /// Two rows, of which `earlier` must come first.
    #[inline(always)]
    pub fn rows_mut(&mut self, earlier: usize, later: usize) -> (&mut [Lanes], &mut [Lanes]) {
        let width = self.width;
        let (before, later) = self.split(later);
        (&mut before[earlier * width..][..width], later)
    }
}

impl std::ops::Index<(usize, usize)> for Matrix {
    type Output = f64;

    #[inline(always)]
    fn index(&self, (row, column): (usize, usize)) -> &f64 {
        &self.cells[self.start + row * self.width * LANES + column]
    }
}

impl std::ops::IndexMut<(usize, usize)> for Matrix {
    #[inline(always)]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut f64 {
        &mut self.cells[self.start + row * self.width * LANES + column]
    }
}

#[cfg(test)]
mod tests {
    use crate::random::{between, seeded};

    #[test]
    fn the_logarithm_agrees_with_libm() {
        let mut rng = seeded(1, 0);
        for spread in [1e-9, 1.0, 700.0] {
            for _ in 0..10_000 {
                let x = libm::exp(between(&mut rng, -spread, spread));
                assert!((super::ln(x) - libm::log(x)).abs() <= 5e-16 * libm::log(x).abs(), "{x}");
            }
        }
    }
}
