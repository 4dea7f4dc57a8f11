//! Between a skeleton's edges and its paths: survivals one way, and derivatives the other.
//!
//! Depths are defined in [the module above](super). Each direction costs the square of the blob's size.

use super::BlobFormulas;
use super::accumulator::{Accumulator, BlobSlopes};
use crate::fit::derivatives::Derivatives;

impl BlobFormulas {
    /// Tabulates the survival between each vertex and each earlier one, at `paths[vertex * size + earlier]`.
    /// No earlier vertex is below it, so each of those paths is one from its parent, with one more edge.
    #[inline(always)]
    pub(super) fn fill_paths(&self, values: &[f64], paths: &mut Vec<f64>) {
        let size = self.blob.skeleton;
        paths.resize(size * size, 0.0);
        paths[0] = 1.0;
        for (vertex, parent) in self.nested() {
            let (earlier, row) = paths.split_at_mut(vertex * size);
            let edge = values[vertex];
            row.iter_mut()
                .zip(&earlier[parent * size..][..=parent])
                .for_each(|(path, above)| *path = above * edge);
            (parent + 1..vertex).for_each(|cousin| row[cousin] = earlier[cousin * size + parent] * edge);
            row[vertex] = 1.0;
        }
    }

    /// Adds each vertex's row to its parent's, from the leaves up.
    #[inline(always)]
    fn add_up_rows(&self, matrix: &mut [f64], size: usize) {
        for (vertex, parent) in self.nested().rev() {
            let (earlier, row) = matrix.split_at_mut(vertex * size);
            earlier[parent * size..][..size].iter_mut().zip(row).for_each(|(total, cell)| *total += *cell);
        }
    }

    /// Turns the derivatives with respect to depths into those with respect to edges, and makes the whole
    /// information matrix from the half that was accumulated.
    #[inline(always)]
    pub(super) fn finish_derivatives(&self, accumulator: &mut Accumulator) {
        let BlobSlopes { size, information } = &mut *accumulator.own;
        let size = *size;
        // Add up the rows, transpose, add up what were the columns, and then add the transpose. The diagonal
        // is doubled further down.
        if self.has_mixtures() {
            self.add_up_rows(information, size);
            for row in 1..size {
                (0..row).for_each(|column| information.swap(row * size + column, column * size + row));
            }
            self.add_up_rows(information, size);
            for row in 1..size {
                for column in 0..row {
                    let sum = information[row * size + column] + information[column * size + row];
                    (information[row * size + column], information[column * size + row]) = (sum, sum);
                }
            }
        }

        for (vertex, parent) in self.nested().rev() {
            let below = accumulator.of_parameters[vertex];
            accumulator.of_parameters[parent] += below;
        }
        for (vertex, own) in accumulator.of_parameters.iter_mut().enumerate() {
            information[vertex * size + vertex] *= 2.0;
            own.information += information[vertex * size + vertex];
        }
        // The root has no edge, and what it has gathered is rounding.
        accumulator.of_parameters[0] = Derivatives::default();
    }
}
