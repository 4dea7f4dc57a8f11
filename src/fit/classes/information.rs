//! The Fisher information of some of the parameters, which stands in for their Hessian.
//!
//! The gradient of ln P is a sum along the class's path, so it is J(u) + J(v) + J(apex) less J above
//! the two tops, where J(link) is the sum from the link up to its root. With h for a class's
//! information on ln P, the whole is Σ h · ∇ln P · ∇ln Pᵀ. Written as S + Sᵀ with S = Σ J(link) · Z(link)ᵀ, it costs one vector
//! operation for each class, however long the paths are.

use std::hint::select_unpredictable;

use multiversion::multiversion;

use super::{Classes, NO_LINK, Slopes, sites};
use crate::fit::derivatives::LinkSlope;
use crate::fit::kernels::{LANES, Matrix, add_scaled};
use crate::model::Evidence;

/// The column of a variable that no chosen parameter moves.
const HELD: u32 = u32::MAX;

#[derive(Debug, Default)]
pub struct Information {
    /// A row and a column for each chosen parameter.
    pub matrix: Matrix,
    /// For each variable. A depth shares the column of the nearest chosen edge above it.
    columns: Vec<u32>,
    /// The columns of chosen edges that are below another in their blob, with that other's. Top down.
    nested: Vec<(usize, usize)>,
    /// The links' slopes, each by the column that it goes to in place of its variable.
    entries: Vec<LinkSlope>,
    /// Some columns of J and of Z.
    pub(super) scratch: Matrix,
}

impl Classes {
    /// `chosen` are the numbers of some parameters, in order.
    pub fn inform(&self, slopes: &Slopes, chosen: &[usize], information: &mut Information) {
        match self.evidence {
            Evidence::Genes => inform(self, slopes, chosen, information),
            Evidence::Sites => sites::inform(self, slopes, chosen, information),
        }
        information.add_mixtures(self, slopes, chosen);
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
    information.conclude(chosen.len());
}

impl Information {
    #[inline(always)]
    fn choose_columns(&mut self, classes: &Classes, slopes: &Slopes, chosen: &[usize]) {
        self.columns.clear();
        self.columns.resize(classes.parameters.len(), HELD);
        chosen.iter().zip(0..).for_each(|(&parameter, column)| self.columns[parameter] = column);
        self.nested.clear();
        for blob in classes.blobs() {
            let columns = &mut self.columns[blob.parameters()];
            for (vertex, parent) in blob.nested() {
                if columns[vertex] == HELD {
                    columns[vertex] = columns[parent];
                } else if columns[parent] != HELD {
                    self.nested.push((columns[vertex] as usize, columns[parent] as usize));
                }
            }
        }

        self.entries.resize(slopes.link_slopes.len(), LinkSlope::default());
        let mut count = 0;
        for entry in &slopes.link_slopes {
            let variable = self.columns[entry.variable as usize];
            self.entries[count] = LinkSlope { variable, ..*entry };
            count += usize::from((variable != HELD) & (entry.slope != 0.0));
        }
        self.entries.truncate(count);
    }

    /// Fills `N` lanes of every row of S, from lane `first`. Columns do not depend on each other, so
    /// a few at a time keep J and Z in the nearest cache, and the sums in registers.
    #[inline(always)]
    fn fill_columns<const N: usize>(&mut self, classes: &Classes, slopes: &Slopes, first: usize) {
        let links = &classes.parents[..];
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
        for (link, &parent) in links.iter().enumerate().filter(|&(_, &parent)| parent != NO_LINK) {
            let above = paths[parent];
            add_scaled(&mut paths[link], 1.0, &above);
        }

        for (row, total) in classes.rows.iter().zip(&slopes.of_rows) {
            let ([apex, other], [left, right]) = (row.taken, row.above);
            let signed = [(apex, 1.0), (other, 1.0), (left, -1.0), (right, -1.0)];
            let (mut shared, mut partner) = ([[0.0; LANES]; N], [[0.0; LANES]; N]);
            signed.iter().for_each(|&(link, sign)| add_scaled(&mut shared, sign, &paths[link]));
            add_scaled(&mut partner, 0.5 * total.information, &shared);
            for (end, class) in
                classes.ends[row.ends.clone()].iter().zip(&slopes.of_classes[row.classes.clone()])
            {
                add_scaled(&mut partner, class.information, &paths[end.link]);
            }
            signed.iter().for_each(|&(link, sign)| add_scaled(&mut partners[link], sign, &partner));
        }
        for (end, total) in classes.ends.iter().zip(&slopes.of_ends) {
            add_scaled(&mut partners[end.link], 0.5 * total.information, &paths[end.link]);
        }

        for (link, &parent) in links.iter().enumerate().rev().filter(|&(_, &parent)| parent != NO_LINK) {
            let partner = partners[link];
            add_scaled(&mut partners[parent], 1.0, &partner);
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

    /// Makes S into S + Sᵀ, and goes from depths to edges.
    #[inline(always)]
    fn conclude(&mut self, count: usize) {
        self.matrix.add_transpose(count);
        for &(edge, above) in self.nested.iter().rev() {
            let (above, edge) = self.matrix.rows_mut(above, edge);
            add_scaled(above, 1.0, edge);
        }
        let stride = (self.matrix.width() * LANES).max(1);
        for &(edge, above) in self.nested.iter().rev() {
            for row in self.matrix.lanes_mut().as_flattened_mut().chunks_exact_mut(stride) {
                row[above] += row[edge];
            }
        }
    }

    #[inline(always)]
    fn add_mixtures(&mut self, classes: &Classes, slopes: &Slopes, chosen: &[usize]) {
        for (blob, own) in classes.blobs().iter().zip(&slopes.of_blobs) {
            let parameters = blob.parameters();
            let [first, end] = [parameters.start, parameters.end]
                .map(|bound| chosen.partition_point(|&other| other < bound));
            for row in first..end {
                let source = own.row(chosen[row] - blob.first);
                let cells = &mut self.matrix.row_mut(row).as_flattened_mut()[first..end];
                cells
                    .iter_mut()
                    .zip(&chosen[first..end])
                    .for_each(|(cell, other)| *cell += source[other - blob.first]);
            }
        }
    }
}
