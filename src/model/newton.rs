//! One damped Newton step that keeps within bounds.

use multiversion::multiversion;

use super::kernels::{LANES, Matrix, add_scaled, dot};

/// The step that lowers g·s + ½ sᵀHs, for low ≤ s ≤ high.
#[derive(Debug, Default)]
pub struct Newton {
    /// For each parameter, the bounds on its step, with 0 between them.
    pub bounds: Vec<[f64; 2]>,
    pub step: Vec<f64>,
    /// The parameters that may move.
    free: Vec<usize>,
    /// U of UᵀDU, without its diagonal of ones, and the inverse of D.
    upper: Matrix,
    inverse_pivots: Vec<f64>,
    multipliers: Vec<f64>,
    /// The step so far, the step aimed at, then a column of H⁻¹ for each bound that was met.
    vectors: Matrix,
    pinned: Vec<usize>,
}

pub struct Problem<'a> {
    pub gradient: &'a [f64],
    pub information: &'a Matrix,
    /// Added to the diagonal, as a share of it. It also copes with what is not identifiable.
    pub damping: f64,
    /// A parameter with less information than this is left alone.
    pub negligible: f64,
}

const SO_FAR: usize = 0;
const AIM: usize = 1;
const COLUMNS: usize = 2;

impl Newton {
    /// Fills `step`, and returns the gain that the quadratic model predicts for it.
    pub fn solve(&mut self, problem: &Problem) -> f64 {
        solve(self, problem)
    }

    #[inline(always)]
    fn factorise(&mut self, problem: &Problem) {
        let count = self.free.len();
        self.upper.reset(count, count);
        self.inverse_pivots.clear();
        let width = self.upper.width();
        for (row, &parameter) in self.free.iter().enumerate() {
            let source = problem.information.row(parameter).as_flattened();
            let (earlier, cells) = self.upper.split(row);
            for (cell, &other) in cells.as_flattened_mut().iter_mut().zip(&self.free).skip(row) {
                *cell = source[other];
            }
            let first = row / LANES;
            self.multipliers.clear();
            let column = earlier.chunks_exact(width).map(|above| above[first][row % LANES]);
            self.multipliers.extend(column.zip(&self.inverse_pivots).map(|(cell, inverse)| -cell * inverse));
            for lanes in first..width {
                let mut sum = [cells[lanes]];
                for (above, &multiplier) in earlier.chunks_exact(width).zip(&self.multipliers) {
                    add_scaled(&mut sum, multiplier, &above[lanes..=lanes]);
                }
                [cells[lanes]] = sum;
            }
            let cells = cells.as_flattened_mut();
            let damping = problem.damping * source[parameter];
            self.inverse_pivots.push(1.0 / (cells[row].max(0.0) + damping));
            cells[first * LANES..=row].fill(0.0);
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
        for (row, inverse) in self.inverse_pivots.iter().enumerate().rev() {
            let lanes = row / LANES;
            let known = dot(&self.upper.row(row)[lanes..], &vector[lanes..]);
            vector[lanes][row % LANES] = (vector[lanes][row % LANES] - known) * inverse;
        }
    }

    /// Goes toward the aim until a bound is met; returns the place that met it, if one did.
    #[inline(always)]
    fn advance(&mut self) -> Option<usize> {
        let (so_far, aim) = self.vectors.rows_mut(SO_FAR, AIM);
        let (so_far, aim) = (so_far.as_flattened_mut(), aim.as_flattened());
        let (mut share, mut met) = (1.0, None);
        for (place, &parameter) in self.free.iter().enumerate() {
            let [low, high] = self.bounds[parameter];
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

#[multiversion(targets("x86_64+avx2"))]
fn solve(newton: &mut Newton, problem: &Problem) -> f64 {
    let Problem { gradient, information, .. } = *problem;
    newton.free.clear();
    for (parameter, (&slope, &[low, high])) in gradient.iter().zip(&newton.bounds).enumerate() {
        let blocked = if slope > 0.0 { low >= 0.0 } else { high <= 0.0 };
        if !blocked && information[(parameter, parameter)] > problem.negligible {
            newton.free.push(parameter);
        }
    }
    newton.factorise(problem);
    newton.vectors.reset(COLUMNS, newton.free.len());
    for (place, &parameter) in newton.free.iter().enumerate() {
        newton.vectors[(AIM, place)] = -gradient[parameter];
    }
    newton.divide(AIM, 0);
    newton.pinned.clear();
    while let Some(place) = newton.advance() {
        newton.pin(place);
    }

    newton.step.clear();
    newton.step.resize(gradient.len().next_multiple_of(LANES), 0.0);
    for (place, &parameter) in newton.free.iter().enumerate() {
        newton.step[parameter] = newton.vectors[(SO_FAR, place)];
    }
    let mut gain = 0.0;
    for &parameter in &newton.free {
        let curvature = dot(information.row(parameter), newton.step.as_chunks().0);
        gain -= newton.step[parameter] * (gradient[parameter] + 0.5 * curvature);
    }
    gain
}
