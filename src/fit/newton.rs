//! One damped Newton step that keeps within bounds.

use multiversion::multiversion;

use super::kernels::{LANES, Lanes, Matrix, add_scaled, dot};

/// The step that lowers g·s + ½ sᵀHs, for low ≤ s ≤ high.
#[derive(Debug, Default)]
pub struct Newton {
    /// Of H = LDLᵀ: DLᵀ and −L, both without their diagonals, and the inverse of D.
    upper: Matrix,
    lower: Matrix,
    inverse_pivots: Vec<f64>,
    /// The step so far, the step aimed at, then a column of H⁻¹ for each bound that was met.
    vectors: Matrix,
    pinned: Vec<usize>,
}

/// A parameter that may move.
#[derive(Clone, Copy, Debug)]
pub struct Free {
    pub slope: f64,
    /// Its own information, which is positive.
    pub curvature: f64,
    /// On its step, with 0 between them.
    pub bounds: Bounds,
}

#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub low: f64,
    pub high: f64,
}

impl Free {
    /// What the quadratic model predicts for the best step in this parameter alone.
    pub fn gain(&self) -> f64 {
        let step = (-self.slope / self.curvature).max(self.bounds.low).min(self.bounds.high);
        -step * (self.slope + 0.5 * self.curvature * step)
    }
}

pub struct Problem<'a> {
    pub free: &'a [Free],
    pub information: &'a Matrix,
    /// Added to the diagonal, as a share of it. It also copes with what is not identifiable.
    pub damping: f64,
}

const SO_FAR: usize = 0;
const AIM: usize = 1;
const COLUMNS: usize = 2;

impl Newton {
    /// Finds the [step](Self::step), and returns the gain that the quadratic model predicts for it.
    pub fn solve(&mut self, problem: &Problem) -> f64 {
        solve(self, problem)
    }

    pub fn step(&self) -> &[f64] {
        self.vectors.row(SO_FAR).as_flattened()
    }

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
            for first in (first..width).step_by(3) {
                match width - first {
                    1 => add_rows::<1>(cells, source, first, earlier, multipliers),
                    2 => add_rows::<2>(cells, source, first, earlier, multipliers),
                    _ => add_rows::<3>(cells, source, first, earlier, multipliers),
                }
            }
            let cells = cells.as_flattened_mut();
            let damping = problem.damping * free.curvature;
            self.inverse_pivots.push(1.0 / (cells[row].max(0.0) + damping));
            cells[first * LANES..][..LANES]
                .iter_mut()
                .enumerate()
                .for_each(|(lane, cell)| *cell = if lane > row % LANES { *cell } else { 0.0 });
        }
    }

    /// Multiplies one of the `vectors`, which is 0 before `first`, by H⁻¹.
    #[inline(always)]
    fn divide(&mut self, vector: usize, first: usize) {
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

    /// Goes toward the aim until a bound is met; returns the place that met it, if one did.
    #[inline(always)]
    fn advance(&mut self, free: &[Free]) -> Option<usize> {
        let (so_far, aim) = self.vectors.rows_mut(SO_FAR, AIM);
        let (so_far, aim) = (so_far.as_flattened_mut(), aim.as_flattened());
        let (mut share, mut met) = (1.0, None);
        for (place, &Free { bounds: Bounds { low, high }, .. }) in free.iter().enumerate() {
            let allowed = aim[place].max(low).min(high);
            if allowed != aim[place] && !self.pinned.contains(&place) {
                let reach = ((allowed - so_far[place]) / (aim[place] - so_far[place])).max(0.0);
                if reach < share {
                    (share, met) = (reach, Some(place));
                }
            }
        }
        so_far.iter_mut().zip(aim).for_each(|(so_far, aim)| *so_far += share * (aim - *so_far));
        met
    }

    /// Holds a parameter where it is, and aims at the best step for the others. This conditions H⁻¹
    /// on it, which costs far less than factorising again.
    #[inline(always)]
    fn pin(&mut self, place: usize) {
        let column = COLUMNS + self.pinned.len();
        self.vectors.add_row();
        self.vectors[(column, place)] = 1.0;
        self.divide(column, place);
        for (number, &earlier) in self.pinned.iter().enumerate() {
            let share = self.vectors[(column, earlier)] / self.vectors[(COLUMNS + number, earlier)];
            let (earlier, new) = self.vectors.rows_mut(COLUMNS + number, column);
            add_scaled(new, -share, earlier);
        }
        let shift =
            (self.vectors[(SO_FAR, place)] - self.vectors[(AIM, place)]) / self.vectors[(column, place)];
        let (aim, new) = self.vectors.rows_mut(AIM, column);
        add_scaled(aim, shift, new);
        self.pinned.push(place);
    }
}

/// Sets `N` lanes of `cells` to those of `source` plus multiples of some `rows`. Several sums at once
/// keep the adder busy.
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
    newton.vectors.reset(COLUMNS, free.len());
    for (aim, free) in newton.vectors.row_mut(AIM).as_flattened_mut().iter_mut().zip(free) {
        *aim = -free.slope;
    }
    newton.divide(AIM, 0);
    newton.pinned.clear();
    while let Some(place) = newton.advance(free) {
        newton.pin(place);
    }

    let (step, mut gain) = (newton.vectors.row(SO_FAR), 0.0);
    for (place, (free, size)) in free.iter().zip(step.as_flattened()).enumerate() {
        gain -= size * (free.slope + 0.5 * dot(information.row(place), step));
    }
    gain
}
