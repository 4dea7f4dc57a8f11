//! One damped Newton step that keeps within bounds.
//!
//! With the gradient g and the damped information H, the step s is to lower g·s + ½ sᵀHs, subject to low ≤ s
//! ≤ high. This is an active-set method that never releases a bound:
//!
//! - Factorise H = LDLᵀ, in O(p³) for p parameters. The *target* is the unbounded step, −H⁻¹g.
//! - Move toward the target until some parameter meets its bound.
//! - *Pin* that parameter there, correct the target for the others in O(p²), and move on.
//!
//! The factorisation is our own because it is hot, and must round alike on every platform.

use multiversion::multiversion;

use super::kernels::{LANES, Lanes, Matrix, VECTORS_AT_ONCE, add_scaled, dot};
use crate::model::Bounds;

/// The factors of H and the vectors of one step. It is reusable.
#[derive(Debug, Default)]
pub struct Newton {
    /// DLᵀ, without its diagonal.
    upper: Matrix,
    /// −L, without its diagonal.
    lower: Matrix,
    /// The diagonal of D⁻¹.
    inverse_pivots: Vec<f64>,
    /// Its rows are the [`STEP`], the [`TARGET`], and from [`FIRST_COLUMN`] on one for each pinned parameter.
    vectors: Matrix,
    /// The places of the parameters that have met a bound, in the order in which they did.
    pinned: Vec<usize>,
}

/// A parameter that may move.
#[derive(Clone, Copy, Debug)]
pub struct FreeParameter {
    pub slope: f64,
    /// Its entry on the diagonal of the information matrix, which is positive.
    pub information: f64,
    /// The least and the greatest step that it may take. They have 0 between them.
    pub bounds: Bounds,
}

impl FreeParameter {
    /// What the quadratic model predicts for the best step in this parameter alone.
    pub fn gain(&self) -> f64 {
        let step = (-self.slope / self.information).max(self.bounds.low).min(self.bounds.high);
        -step * (self.slope + 0.5 * self.information * step)
    }
}

/// The quadratic model for one step. The `information` has a row and a column for each of the `free`
/// parameters.
pub struct Problem<'a> {
    pub free: &'a [FreeParameter],
    pub information: &'a Matrix,
    /// The share by which the diagonal is raised. It keeps H invertible when parameters are not identifiable.
    pub damping: f64,
}

/// The row of [`Newton::vectors`] that holds the step taken so far.
const STEP: usize = 0;
/// The row that holds the best step, if no further bound were met.
const TARGET: usize = 1;
/// From this row on, each holds a pinned parameter's column of H⁻¹, given those pinned before it.
const FIRST_COLUMN: usize = 2;

impl Newton {
    /// Finds the [step](Self::step), and returns the gain that the quadratic model predicts for it.
    pub fn solve(&mut self, problem: &Problem) -> f64 {
        solve(self, problem)
    }

    pub fn step(&self) -> &[f64] {
        self.vectors.row(STEP).as_flattened()
    }

    /// Gaussian elimination, one row at a time: each row of DLᵀ is that of H, less multiples of the rows
    /// above.
    #[inline(always)]
    fn factorise(&mut self, problem: &Problem) {
        let count = problem.free.len();
        self.upper.reset(count, count);
        self.lower.reset(count, count);
        self.inverse_pivots.clear();
        let width = self.upper.width();
        for (row, free) in problem.free.iter().enumerate() {
            let (source, first) = (problem.information.row(row), row / LANES);
            let (earlier, cells) = self.upper.split(row);
            let multipliers = &mut self.lower.row_mut(row).as_flattened_mut()[..row];
            let column = earlier.chunks_exact(width).map(|above| above[first][row % LANES]);
            for ((multiplier, cell), inverse) in multipliers.iter_mut().zip(column).zip(&self.inverse_pivots)
            {
                *multiplier = -cell * inverse;
            }
            for first in (first..width).step_by(VECTORS_AT_ONCE) {
                match width - first {
                    1 => add_rows::<1>(cells, source, first, earlier, multipliers),
                    2 => add_rows::<2>(cells, source, first, earlier, multipliers),
                    _ => add_rows::<VECTORS_AT_ONCE>(cells, source, first, earlier, multipliers),
                }
            }
            let cells = cells.as_flattened_mut();
            let damping = problem.damping * free.information;
            // A pivot can be negative only by rounding.
            self.inverse_pivots.push(1.0 / (cells[row].max(0.0) + damping));
            // Whole vectors were computed, so clear the lanes up to and including the diagonal.
            cells[first * LANES..][..LANES]
                .iter_mut()
                .enumerate()
                .for_each(|(lane, cell)| *cell = if lane > row % LANES { *cell } else { 0.0 });
        }
    }

    /// Multiplies one of the `vectors` by H⁻¹, by forward substitution, scaling and back substitution. Its
    /// entries before `first` must be 0.
    #[inline(always)]
    fn apply_inverse(&mut self, vector: usize, first: usize) {
        let vector = self.vectors.row_mut(vector);
        for (row, inverse) in self.inverse_pivots.iter().enumerate().skip(first) {
            let (lanes, share) = (row / LANES, vector[row / LANES][row % LANES] * inverse);
            add_scaled(&mut vector[lanes..], -share, &self.upper.row(row)[lanes..]);
        }
        vector
            .as_flattened_mut()
            .iter_mut()
            .zip(&self.inverse_pivots)
            .for_each(|(cell, inverse)| *cell *= inverse);
        for row in (1..self.inverse_pivots.len()).rev() {
            let known = vector[row / LANES][row % LANES];
            add_scaled(&mut vector[..row.div_ceil(LANES)], known, self.lower.row(row));
        }
    }

    /// Moves the step toward the target until a bound is met. Returns the place of the parameter that met it,
    /// if any did.
    #[inline(always)]
    fn advance(&mut self, free: &[FreeParameter]) -> Option<usize> {
        let (step, target) = self.vectors.rows_mut(STEP, TARGET);
        let (step, target) = (step.as_flattened_mut(), target.as_flattened());
        let (mut share, mut met) = (1.0, None);
        for (place, &FreeParameter { bounds: Bounds { low, high }, .. }) in free.iter().enumerate() {
            let allowed = target[place].max(low).min(high);
            if allowed != target[place] && !self.pinned.contains(&place) {
                let reach = ((allowed - step[place]) / (target[place] - step[place])).max(0.0);
                if reach < share {
                    (share, met) = (reach, Some(place));
                }
            }
        }
        step.iter_mut().zip(target).for_each(|(step, target)| *step += share * (target - *step));
        met
    }

    /// Holds a parameter where it is, and makes the target the best step for the others. Shifting the target
    /// along that parameter's column of H⁻¹ does this, and costs far less than factorising again.
    #[inline(always)]
    fn pin(&mut self, place: usize) {
        let column = FIRST_COLUMN + self.pinned.len();
        self.vectors.add_row();
        self.vectors[(column, place)] = 1.0;
        self.apply_inverse(column, place);
        // Make the column 0 at the parameters that are already pinned, so that the shift leaves them alone.
        for (number, &earlier) in self.pinned.iter().enumerate() {
            let share = self.vectors[(column, earlier)] / self.vectors[(FIRST_COLUMN + number, earlier)];
            let (earlier, new) = self.vectors.rows_mut(FIRST_COLUMN + number, column);
            add_scaled(new, -share, earlier);
        }
        let shift =
            (self.vectors[(STEP, place)] - self.vectors[(TARGET, place)]) / self.vectors[(column, place)];
        let (target, new) = self.vectors.rows_mut(TARGET, column);
        add_scaled(target, shift, new);
        self.pinned.push(place);
    }
}

/// Sets `N` vectors of `cells`, from `first` on, to those of `source` plus multiples of the `rows`.
#[inline(always)]
fn add_rows<const N: usize>(
    cells: &mut [Lanes],
    source: &[Lanes],
    first: usize,
    rows: &[Lanes],
    multipliers: &[f64],
) {
    let mut sums: [Lanes; N] = std::array::from_fn(|lanes| source[first + lanes]);
    for (row, &multiplier) in rows.chunks_exact(cells.len()).zip(multipliers) {
        add_scaled(&mut sums, multiplier, &row[first..][..N]);
    }
    cells[first..][..N].copy_from_slice(&sums);
}

#[multiversion(targets("x86_64+avx2"))]
fn solve(newton: &mut Newton, problem: &Problem) -> f64 {
    let Problem { free, information, .. } = *problem;
    newton.factorise(problem);
    newton.vectors.reset(FIRST_COLUMN, free.len());
    for (target, free) in newton.vectors.row_mut(TARGET).as_flattened_mut().iter_mut().zip(free) {
        *target = -free.slope;
    }
    newton.apply_inverse(TARGET, 0);
    newton.pinned.clear();
    while let Some(place) = newton.advance(free) {
        newton.pin(place);
    }

    let (step, mut gain) = (newton.vectors.row(STEP), 0.0);
    for (place, (free, size)) in free.iter().zip(step.as_flattened()).enumerate() {
        gain -= size * (free.slope + 0.5 * dot(information.row(place), step));
    }
    gain
}
