//! The Fisher information of some of the parameters, which stands in for their Hessian.
//!
//! The gradient of ln P is a sum along the class's path, so it is J(u) + J(v) + J(apex) less J above
//! the two tops, where J(link) is the sum from the link up to its root. The information is
//! Σ h · ∇ln P · ∇ln Pᵀ. Written as S + Sᵀ with S = Σ J(link) · Z(link)ᵀ, it costs one vector
//! operation for each class, however long the paths are.

use std::hint::select_unpredictable;

use multiversion::multiversion;

use super::slopes::{Entry, Mixture, by_positions};
use super::{Classes, NO_LINK, Slopes};
use crate::model::kernels::{LANES, Matrix, add_scaled};

/// The column of a variable that no chosen parameter moves.
const HELD: u32 = u32::MAX;

#[derive(Debug, Default)]
pub struct Information {
    /// A row and a column for each chosen parameter.
    pub matrix: Matrix,
    /// For each variable. A position shares the column of the last chosen edge before it.
    columns: Vec<u32>,
    /// The columns of a ring's chosen edges, but for its last.
    leading: Vec<usize>,
    /// With columns for variables.
    entries: Vec<Entry>,
    /// Some columns of J and of Z.
    scratch: Matrix,
}

impl Classes {
    /// `chosen` are the numbers of some parameters, in order.
    pub fn inform(&self, slopes: &Slopes, chosen: &[usize], information: &mut Information) {
        inform(self, slopes, chosen, information);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn inform(classes: &Classes, slopes: &Slopes, chosen: &[usize], information: &mut Information) {
    information.choose_columns(classes, slopes, chosen);
    information.matrix.reset(chosen.len(), chosen.len());
    let width = information.matrix.width();
    for first in (0..width).step_by(3) {
        match width - first {
            1 => information.fill_columns::<1>(classes, slopes, first),
            2 => information.fill_columns::<2>(classes, slopes, first),
            _ => information.fill_columns::<3>(classes, slopes, first),
        }
    }
    for mixture in &slopes.mixtures {
        information.add_mixture(mixture);
    }
    information.conclude(chosen.len());
}

impl Information {
    #[inline(always)]
    fn choose_columns(&mut self, classes: &Classes, slopes: &Slopes, chosen: &[usize]) {
        self.columns.clear();
        self.columns.resize(classes.parameters.len(), HELD);
        chosen.iter().zip(0..).for_each(|(&parameter, column)| self.columns[parameter] = column);
        self.leading.clear();
        for ring in &classes.rings {
            let mut last = HELD;
            for column in &mut self.columns[ring.first..ring.gamma()] {
                if *column == HELD {
                    *column = last;
                } else if std::mem::replace(&mut last, *column) != HELD {
                    self.leading.push(*column as usize - 1);
                }
            }
        }

        self.entries.resize(slopes.entries.len(), Entry::default());
        let mut count = 0;
        for entry in &slopes.entries {
            let variable = self.columns[entry.variable as usize];
            self.entries[count] = Entry { variable, ..*entry };
            count += usize::from(variable != HELD);
        }
        self.entries.truncate(count);
    }

    /// Fills `N` lanes of every row of S, from lane `first`. Columns do not depend on each other, so
    /// a few at a time keep J and Z in the nearest cache, and the sums in registers.
    #[inline(always)]
    fn fill_columns<const N: usize>(&mut self, classes: &Classes, slopes: &Slopes, first: usize) {
        let links = &classes.links[..];
        self.scratch.reset(2 * links.len(), N * LANES);
        let cells = self.scratch.lanes_mut().as_flattened_mut();
        // Entries of other columns go to Z(NO_LINK), which nothing reads. A branch would cost more.
        let nowhere = links.len() * N * LANES;
        for entry in &self.entries {
            let column = (entry.variable as usize).wrapping_sub(first * LANES);
            let cell = (entry.link as usize * N * LANES).wrapping_add(column);
            cells[select_unpredictable(column < N * LANES, cell, nowhere)] += entry.slope;
        }
        let (paths, partners) = self.scratch.lanes_mut().as_chunks_mut::<N>().0.split_at_mut(links.len());
        let partners = &mut partners[..links.len()];
        for (number, link) in links.iter().enumerate().filter(|(_, link)| link.parent != NO_LINK) {
            let above = paths[link.parent];
            add_scaled(&mut paths[number], 1.0, &above);
        }

        for (row, &[_, total]) in classes.rows.iter().zip(&slopes.of_rows) {
            let ([apex, other], [left, right]) = (row.taken, row.above);
            let signed = [(apex, 1.0), (other, 1.0), (left, -1.0), (right, -1.0)];
            let (mut shared, mut partner) = ([[0.0; LANES]; N], [[0.0; LANES]; N]);
            signed.iter().for_each(|&(link, sign)| add_scaled(&mut shared, sign, &paths[link]));
            add_scaled(&mut partner, 0.5 * total, &shared);
            for (end, &[_, h]) in
                classes.ends[row.ends.clone()].iter().zip(&slopes.of_classes[row.classes.clone()])
            {
                add_scaled(&mut partner, h, &paths[end.link]);
            }
            signed.iter().for_each(|&(link, sign)| add_scaled(&mut partners[link], sign, &partner));
        }
        for (end, &[_, h]) in classes.ends.iter().zip(&slopes.of_ends) {
            add_scaled(&mut partners[end.link], 0.5 * h, &paths[end.link]);
        }

        for (number, link) in links.iter().enumerate().rev().filter(|(_, link)| link.parent != NO_LINK) {
            let partner = partners[number];
            add_scaled(&mut partners[link.parent], 1.0, &partner);
        }
        let width = self.matrix.width();
        let rows = &mut self.matrix.lanes_mut()[first..];
        for entry in &self.entries {
            add_scaled(
                &mut rows[entry.variable as usize * width..][..N],
                entry.slope,
                &partners[entry.link as usize],
            );
        }
    }

    #[inline(always)]
    fn add_mixture(&mut self, mixture: &Mixture) {
        let columns = mixture.variables.map(|variable| self.columns[variable]);
        if columns[0] == HELD && columns[1] == columns[3] {
            return;
        }
        let rows = mixture.information.map(by_positions);
        for (place, row) in columns.into_iter().enumerate().filter(|&(_, row)| row != HELD) {
            let cells = self.matrix.row_mut(row as usize).as_flattened_mut();
            for (column, value) in columns.into_iter().zip(by_positions(rows.map(|row| row[place]))) {
                if let Some(cell) = cells.get_mut(column as usize) {
                    *cell += 0.5 * value;
                }
            }
        }
    }

    /// Makes S into S + Sᵀ, and goes from positions to edges.
    #[inline(always)]
    fn conclude(&mut self, count: usize) {
        self.matrix.add_transpose(count);
        for &edge in self.leading.iter().rev() {
            let (here, after) = self.matrix.rows_mut(edge, edge + 1);
            add_scaled(here, 1.0, after);
        }
        let stride = (self.matrix.width() * LANES).max(1);
        for &edge in self.leading.iter().rev() {
            for row in self.matrix.lanes_mut().as_flattened_mut().chunks_exact_mut(stride) {
                row[edge] += row[edge + 1];
            }
        }
    }
}
