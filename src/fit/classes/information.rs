//! The Fisher information matrix of some chosen parameters, which stands in for their Hessian.
//!
//! The classes with a cut edge give Σ h · g gᵀ, where h is a class's information on its ln P, and g is the
//! gradient of that ln P. Taken as written, each class would cost a whole matrix. Here it costs one vector
//! operation, however long its path is.
//!
//! Let J(link) be the sum of the gradients of the links' logarithms, from that link up to its root. Then g =
//! J(near end) + R, where R is the same for a whole row: the sum of J over its [signed
//! links](super::links::Row::signed_links). Multiplying out, the matrix is S + Sᵀ, with
//!
//! ```text
//! S = Σ over ends:  J(end) · (½ H(end) · J(end))ᵀ
//!   + Σ over rows:  R · (½ H(row) · R + Σ over its classes: h · J(near end))ᵀ
//! ```
//!
//! and H the total of h over an end's or a row's classes. Every left factor is made of J's, so this is Σ
//! J(link) · Z(link)ᵀ, where Z(link) collects the right factors. Adding each Z to its parent's then lets each
//! link's own gradient, which has only a few entries, take the place of its J.
//!
//! The mixtures' information is found by [`blobs`](crate::fit::blobs), and added at the end.

use std::hint::select_unpredictable;

use multiversion::multiversion;

use super::links::NO_LINK;
use super::results::Slopes;
use super::{Classes, sites};
use crate::fit::derivatives::LinkSlope;
use crate::fit::kernels::{LANES, Matrix, VECTORS_AT_ONCE, add_scaled};
use crate::model::Evidence;

/// The column of a variable that no chosen parameter moves.
const HELD: u32 = u32::MAX;

/// The columns of a chosen edge in a blob's skeleton, and of the nearest chosen edge above it.
#[derive(Clone, Copy, Debug)]
struct NestedEdge {
    edge: usize,
    above: usize,
}

/// The matrix, and the buffers in which it is made. It is reusable.
#[derive(Debug, Default)]
pub struct Information {
    /// A row and a column for each chosen parameter.
    pub matrix: Matrix,
    /// The column of the matrix to which each variable goes. A vertex's [depth](crate::fit::blobs) goes to
    /// that of the nearest chosen edge above it.
    columns: Vec<u32>,
    /// The chosen edges that are below another in their blob, from the top down.
    nested: Vec<NestedEdge>,
    /// The nonzero derivatives of each link's logarithm, each with its column in place of its variable.
    entries: Vec<LinkSlope>,
    /// Room for a few columns of J and of Z.
    scratch: Matrix,
}

impl Classes {
    /// Makes the information matrix of the `chosen` parameters, whose numbers must ascend.
    pub fn fill_information(&self, slopes: &Slopes, chosen: &[usize], information: &mut Information) {
        match self.evidence {
            Evidence::Genes => fill_information(self, slopes, chosen, information),
            Evidence::Sites => sites::fill_information(
                self,
                slopes,
                chosen,
                &mut information.matrix,
                &mut information.scratch,
            ),
        }
        information.add_mixtures(self, slopes, chosen);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn fill_information(classes: &Classes, slopes: &Slopes, chosen: &[usize], information: &mut Information) {
    information.choose_columns(classes, slopes, chosen);
    information.matrix.reset(chosen.len(), chosen.len());
    let width = information.matrix.width();
    for first in (0..width).step_by(VECTORS_AT_ONCE) {
        match width - first {
            1 => information.fill_columns::<1>(classes, slopes, first),
            2 => information.fill_columns::<2>(classes, slopes, first),
            _ => information.fill_columns::<VECTORS_AT_ONCE>(classes, slopes, first),
        }
    }
    information.finish(chosen.len());
}

impl Information {
    /// Fills `columns`, `nested` and `entries`.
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
                    self.nested
                        .push(NestedEdge { edge: columns[vertex] as usize, above: columns[parent] as usize });
                }
            }
        }

        self.entries.resize(slopes.link_slopes.len(), LinkSlope::default());
        let mut count = 0;
        for entry in &slopes.link_slopes {
            let variable = self.columns[entry.variable as usize];
            // Each is written, but kept only if `count` moves past it. This needs no branch.
            self.entries[count] = LinkSlope { variable, ..*entry };
            count += usize::from((variable != HELD) & (entry.slope != 0.0));
        }
        self.entries.truncate(count);
    }

    /// Fills `N` vectors of every row of S, from the vector `first` on. Columns do not depend on each other,
    /// and taking a few at a time keeps J and Z in the nearest cache, and the sums in registers.
    #[inline(always)]
    fn fill_columns<const N: usize>(&mut self, classes: &Classes, slopes: &Slopes, first: usize) {
        let links = &classes.parents[..];
        self.scratch.reset(2 * links.len(), N * LANES);
        let cells = self.scratch.lanes_mut().as_flattened_mut();
        // Put each link's own gradient in its J. Entries of other columns go to Z(NO_LINK), which nothing
        // reads, since a branch would cost more.
        let nowhere = links.len() * N * LANES;
        for entry in &self.entries {
            let column = (entry.variable as usize).wrapping_sub(first * LANES);
            let cell = (entry.link as usize * N * LANES).wrapping_add(column);
            cells[select_unpredictable(column < N * LANES, cell, nowhere)] += entry.slope;
        }
        // These are J and Z. Going down, add each J to those of the link's children.
        let (from_root, right_factors) =
            self.scratch.lanes_mut().as_chunks_mut::<N>().0.split_at_mut(links.len());
        let right_factors = &mut right_factors[..links.len()];
        for (link, &parent) in links.iter().enumerate().filter(|&(_, &parent)| parent != NO_LINK) {
            let above = from_root[parent];
            add_scaled(&mut from_root[link], 1.0, &above);
        }

        // Collect the rows' right factors in Z, and then the ends'. `shared` is a row's R.
        for (row, total) in classes.rows.iter().zip(&slopes.of_rows) {
            let signed = row.signed_links();
            let (mut shared, mut right_factor) = ([[0.0; LANES]; N], [[0.0; LANES]; N]);
            signed.iter().for_each(|&(link, sign)| add_scaled(&mut shared, sign, &from_root[link]));
            add_scaled(&mut right_factor, 0.5 * total.information, &shared);
            for (end, class) in
                classes.ends[row.ends.clone()].iter().zip(&slopes.of_classes[row.classes.clone()])
            {
                add_scaled(&mut right_factor, class.information, &from_root[end.link]);
            }
            signed.iter().for_each(|&(link, sign)| add_scaled(&mut right_factors[link], sign, &right_factor));
        }
        for (end, total) in classes.ends.iter().zip(&slopes.of_ends) {
            add_scaled(&mut right_factors[end.link], 0.5 * total.information, &from_root[end.link]);
        }

        // Going up, add each Z to its parent's. Then multiply by the links' own gradients.
        for (link, &parent) in links.iter().enumerate().rev().filter(|&(_, &parent)| parent != NO_LINK) {
            let right_factor = right_factors[link];
            add_scaled(&mut right_factors[parent], 1.0, &right_factor);
        }
        let width = self.matrix.width();
        let rows = &mut self.matrix.lanes_mut()[first..];
        for entry in &self.entries {
            add_scaled(
                &mut rows[entry.variable as usize * width..][..N],
                entry.slope,
                &right_factors[entry.link as usize],
            );
        }
    }

    /// Turns S into S + Sᵀ. Then goes from depths to edges: an edge moves every depth below it, so the rows
    /// and columns of those are added to its own.
    #[inline(always)]
    fn finish(&mut self, count: usize) {
        self.matrix.add_transpose(count);
        for &NestedEdge { edge, above } in self.nested.iter().rev() {
            let (above, edge) = self.matrix.rows_mut(above, edge);
            add_scaled(above, 1.0, edge);
        }
        let stride = (self.matrix.width() * LANES).max(1);
        for &NestedEdge { edge, above } in self.nested.iter().rev() {
            for row in self.matrix.lanes_mut().as_flattened_mut().chunks_exact_mut(stride) {
                row[above] += row[edge];
            }
        }
    }

    /// Adds the information that each blob's mixtures hold on its chosen parameters.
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
